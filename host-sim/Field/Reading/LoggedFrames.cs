using HarvestNode.Field.Frames;
using HarvestNode.Scenarios.Keys;

namespace HarvestNode.Field.Reading;

/// <summary>Checks again the frames that a receiver board took for authentic, and decrypts them.</summary>
internal static class LoggedFrames
{
    /// <summary>Of the nodes that a board serves, all are foreign but the one whose keys are given, or else the most heard.</summary>
    public static LoggedPacket[] OfOneNode(LoggedPacket[] packets, NodeKeys? keys, Action<string> warn)
    {
        var framesByNode = packets.Select(packet => packet.Address).OfType<uint>().CountBy(address => address);
        uint[] heard =
            [.. framesByNode.OrderByDescending(node => node.Key == keys?.Address)
                .ThenByDescending(node => node.Value).Select(node => node.Key)];
        if (heard.Length > 1 && heard[0] != keys?.Address)
        {
            warn($"it heard {heard.Length} nodes, and only {heard[0]:X8} is counted. --keys chooses the node");
        }

        return [.. packets.Select(packet =>
            packet.Address is uint address && address != heard[0] ? packet with { Origin = PacketOrigin.Foreign } : packet)];
    }

    /// <summary>The same packets, with their payloads in plain where the keys fit.</summary>
    /// <param name="keys">Null for the well-known ones.</param>
    public static LoggedPacket[] Open(LoggedPacket[] packets, NodeKeys? keys)
    {
        // The keys do not depend on the address, which is taken from each frame.
        using var cipher = new SessionCipher(keys ?? NodeKeys.WellKnown(0));
        LoggedPacket[] opened = [.. packets.Select(packet => IsSealed(packet) ? Open(packet, cipher, keys?.Address) : packet)];

        // If no frame holds, the fault is in the keys and not in the frames.
        return WithReplaysMarked(opened.Any(IsSealed) ? opened : packets);
    }

    private static bool IsSealed(LoggedPacket packet) => packet is { Origin: PacketOrigin.Authentic, Frame: not null };

    private static LoggedPacket Open(LoggedPacket packet, SessionCipher cipher, uint? address)
    {
        SealedFrame? frame = SealedFrame.Of(HexBytes.Parse(packet.Frame!) ?? []);
        if (frame is null || frame.IsDownlink || (address is not null && frame.Address != address))
        {
            return packet with { Origin = PacketOrigin.Foreign };
        }

        if (cipher.FindCounter(frame, (ushort)((packet.Counter ?? 0) >> 16), 1) is not uint counter)
        {
            return packet with { Origin = PacketOrigin.Forged };
        }

        DirectPayload? payload = DirectPayload.Of(frame.Port, cipher.Decrypt(frame, counter));
        return packet with { Payload = payload is { Content: DirectContent.Messages } row ? Convert.ToHexString(row.Data.Span) : "" };
    }

    // A board that has restarted has forgotten the counters that it took.
    private static LoggedPacket[] WithReplaysMarked(LoggedPacket[] packets)
    {
        HashSet<(long, long?, string?)> seen = [];
        return [.. packets.Select(packet =>
            packet is { Origin: PacketOrigin.Authentic, Counter: long counter } && !seen.Add((counter, packet.Bytes?.End, packet.Frame))
                ? packet with { Origin = PacketOrigin.Replayed }
                : packet)];
    }
}
