using HarvestNode.Field.Frames;
using HarvestNode.Receiver.Messages;

namespace HarvestNode.Field.Reading;

/// <summary>Counts the messages in the frames that one receiver printed. What their bytes say is the application's affair.</summary>
internal static class HeardMessages
{
    /// <summary>The number of whole messages by stream, or null when the frames' payloads are not there to read.</summary>
    public static Dictionary<int, int>? Count(IEnumerable<LoggedPacket> heard, Action<string> warn)
    {
        LoggedPacket[] frames = [.. heard.Where(packet => packet.Length is not null)];
        if (frames.FirstOrDefault(frame => frame.Payload is null) is { } closed)
        {
            warn(closed.Frame is null
                ? "its log has frames without their payload, so its messages cannot be counted. Set radio.print_payload"
                : "its frames were made with other keys, so its messages cannot be counted. Give the node's key file with --keys");
            return null;
        }

        var reassembler = new Reassembler();
        long unreadable = 0;

        // A message that the node sends again after a power cut has the same number and time, and counts once.
        HashSet<(int Stream, int Number, long TakenUnixSeconds)> messages = [];
        foreach (byte[]? payload in frames.Select(frame => HexBytes.Parse(frame.Payload!)))
        {
            unreadable += payload is null ? 1 : 0;
            messages.UnionWith(reassembler.Add(payload ?? []).Select(whole => (whole.Stream, whole.Number, whole.TakenUnixSeconds)));
        }

        long foreign = unreadable + reassembler.MalformedFrames;
        if (foreign > 0)
        {
            warn($"{foreign} of its frames do not hold messages. Another node may use the same radio.network");
        }

        return messages.CountBy(message => message.Stream).ToDictionary();
    }
}
