using HarvestNode.Scenarios.Keys;
using MathNet.Numerics.Statistics;

namespace HarvestNode.Field.Reading;

/// <summary>What one receiver board heard of a run.</summary>
/// <param name="Receiver">Counted from 1.</param>
/// <param name="Loss">The share of the sent bits that did not arrive.</param>
/// <param name="PathLossSpreadDb">The standard deviation from packet to packet.</param>
public sealed record ReceiverTally(
    int Receiver, long ReceivedBits, double? Loss, int Packets, int CrcErrors, double? PathLossDb, double? PathLossSpreadDb, double? SnrDb)
{
    /// <summary>This count and the next two are over the whole log. Their frames are in no other figure.</summary>
    public int ForgedFrames { get; init; }

    public int ForeignFrames { get; init; }

    public int ReplayedFrames { get; init; }

    /// <summary>For each stream, the messages that arrived whole. Null for bulk data, and when the log lacks the payloads.</summary>
    internal IReadOnlyDictionary<int, int>? Messages { get; init; }

    /// <summary>Null when the log holds nothing of this receiver.</summary>
    /// <param name="index">Counted from 0.</param>
    /// <param name="keys">Null for the well-known ones.</param>
    internal static ReceiverTally? Of(int index, LoggedPacket[] logged, JournalRun run, List<string> warnings, NodeKeys? keys)
    {
        if (logged.Length == 0)
        {
            return null;
        }

        LoggedPacket[] ofOneNode = LoggedFrames.OfOneNode(logged, keys, Warn);
        LoggedPacket[] judged = StreamPlaces.WithStraysMarked(LoggedFrames.Open(ofOneNode, keys));
        LoggedPacket[] all = [.. judged.Where(packet => !packet.IsRejected)];
        LoggedPacket[] heard = all[StreamPlaces.StartOfLastRun(all)..];
        if (heard.Length < all.Length)
        {
            Warn($"its stream starts again, so {all.Length - heard.Length} earlier packets are left out");
        }

        // Bulk data says where in the stream it lies, so a repeat counts once. A frame of messages gives only its length.
        (long Start, long End)[] placed = [.. heard.Select(packet => packet.Bytes).OfType<(long, long)>().Order()];
        long[] unplaced = [.. heard.Where(packet => packet.Bytes is null).Select(packet => packet.Length).OfType<long>()];
        long sentBits = run.SentBits.ElementAtOrDefault(index);
        long receivedBits = 8 * (Covered(placed, long.MaxValue) + unplaced.Sum());
        if (run.Wakes.Count > 0 && (receivedBits > sentBits || placed.Any(packet => 8 * packet.End > sentBits)))
        {
            Warn("heard more than the transmitter's log has sent. The loss covers only what both logs hold");
        }

        double[] losses = [.. heard.Select(packet => packet.PathLossDb).OfType<double>()];
        double[] snrs = [.. heard.Where(packet => !packet.CrcFailed).Select(packet => packet.SnrDb).OfType<double>()];
        return new ReceiverTally(
            index + 1,
            receivedBits,
            sentBits > 0 ? Math.Max(0, 1 - 8.0 * (Covered(placed, sentBits / 8) + unplaced.Sum()) / sentBits) : null,
            placed.Length + unplaced.Length,
            heard.Count(packet => packet.CrcFailed),
            losses.Length > 0 ? losses.Average() : null,
            losses.Length > 1 ? losses.StandardDeviation() : null,
            snrs.Length > 0 ? snrs.Average() : null)
        {
            ForgedFrames = judged.Count(packet => packet.Origin == PacketOrigin.Forged),
            ForeignFrames = judged.Count(packet => packet.Origin == PacketOrigin.Foreign),
            ReplayedFrames = judged.Count(packet => packet.Origin == PacketOrigin.Replayed),
            Messages = run.HasMessages ? HeardMessages.Count(heard, Warn) : null,
        };

        void Warn(string warning) => warnings.Add($"receiver {index + 1}: {warning}");
    }

    /// <summary>The bytes below a limit that at least one packet holds.</summary>
    private static long Covered((long Start, long End)[] sorted, long limit)
    {
        (long total, long reached) = (0, 0);
        foreach ((long start, long end) in sorted)
        {
            total += Math.Max(0, Math.Min(end, limit) - Math.Max(start, reached));
            reached = Math.Max(reached, end);
        }

        return total;
    }
}
