using System.Buffers;
using System.Buffers.Binary;
using HarvestNode.Node.Journals;

namespace HarvestNode.Field.Reading;

/// <summary>A change to a stream that came by downlink. The journal says only when, and the live <c>downlink</c> line says what.</summary>
/// <param name="TimeS">Of the journal record that notes it.</param>
/// <param name="Stream">Null when the log lacks the live line.</param>
public sealed record ObeyedOrder(double TimeS, string? Stream = null, bool Reset = false, long? PeriodS = null, double? Worth = null)
{
    private const int OrderBytes = 6;

    internal static ObeyedOrder[] In(FieldLog log, JournalRun run)
    {
        ILookup<long?, ConsoleLine> lines =
            log.Of("downlink").Where(line => line.Integer("obeyed") == 1).ToLookup(line => line.Integer("seq"));
        return
        [
            .. run.Wakes.Where(wake => wake.Has(NodeEvents.Ordered)).SelectMany(wake => lines[wake.Sequence].SelectMany(Rows)
                .Select(row => Read(row, wake.Seconds, run)).OfType<ObeyedOrder>().DefaultIfEmpty(new ObeyedOrder(wake.Seconds))),
        ];
    }

    private static IEnumerable<byte[]> Rows(ConsoleLine line)
    {
        string hex = line.Text("hex") ?? "";
        byte[] payload = new byte[hex.Length / 2];
        bool isSound = Convert.FromHexString(hex, payload, out _, out _) == OperationStatus.Done && payload.Length % OrderBytes == 0;
        return isSound ? payload.Chunk(OrderBytes) : [];
    }

    // docs/reference/formats.md has the layout.
    private static ObeyedOrder? Read(byte[] row, double seconds, JournalRun run)
    {
        var order = new ObeyedOrder(seconds, run.Streams.ElementAtOrDefault(row[0])?.Name ?? $"stream {row[0] + 1}");
        float worth = BinaryPrimitives.ReadSingleLittleEndian(row.AsSpan(2));
        return row[1] switch
        {
            0 => order with { Reset = true },
            1 => order with { PeriodS = BinaryPrimitives.ReadUInt32LittleEndian(row.AsSpan(2)) },

            // A decimal keeps only the digits that a float has, so that 0.1 stays 0.1.
            2 when worth is >= 0 and <= int.MaxValue => order with { Worth = (double)(decimal)worth },
            _ => null,
        };
    }
}
