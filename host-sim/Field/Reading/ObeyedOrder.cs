using System.Buffers.Binary;
using HarvestNode.Field.Frames;
using HarvestNode.Node.Journals;

namespace HarvestNode.Field.Reading;

/// <summary>A change to a stream that came by downlink. The journal says only when, and the live <c>downlink</c> line says what.</summary>
/// <param name="TimeS">Of the journal record that notes it.</param>
/// <param name="Stream">Null when the log lacks the live line.</param>
public sealed record ObeyedOrder(double TimeS, string? Stream = null, bool Reset = false, long? PeriodS = null, double? Worth = null)
{
    // An order is the stream's place from 0, its kind, and a little-endian value of four bytes.
    private const int StreamAt = 0, KindAt = 1, ValueAt = 2, OrderBytes = 6;
    private const byte ResetKind = 0, PeriodKind = 1, WorthKind = 2;

    internal static ObeyedOrder[] In(FieldLog log, JournalRun run)
    {
        ILookup<long?, ConsoleLine> lines =
            log.Of("downlink").Where(line => line.Integer("obeyed") == 1).ToLookup(line => line.Integer("seq"));
        List<ObeyedOrder> orders = [];
        foreach (Wake wake in run.Wakes.Where(wake => wake.Has(NodeEvents.Ordered)))
        {
            var described = lines[wake.Sequence].SelectMany(Rows).Select(row => Read(row, wake.Seconds, run)).OfType<ObeyedOrder>();
            orders.AddRange(described.DefaultIfEmpty(new ObeyedOrder(wake.Seconds)));
        }

        return [.. orders];
    }

    private static IEnumerable<byte[]> Rows(ConsoleLine line) =>
        HexBytes.Parse(line.Text("hex") ?? "") is { } payload && payload.Length % OrderBytes == 0 ? payload.Chunk(OrderBytes) : [];

    private static ObeyedOrder? Read(byte[] row, double seconds, JournalRun run)
    {
        var order = new ObeyedOrder(seconds, run.Streams.ElementAtOrDefault(row[StreamAt])?.Name ?? $"stream {row[StreamAt] + 1}");
        float worth = BinaryPrimitives.ReadSingleLittleEndian(row.AsSpan(ValueAt));
        return row[KindAt] switch
        {
            ResetKind => order with { Reset = true },
            PeriodKind => order with { PeriodS = BinaryPrimitives.ReadUInt32LittleEndian(row.AsSpan(ValueAt)) },

            // A decimal keeps only the digits that a float has, so that 0.1 stays 0.1.
            WorthKind when worth is >= 0 and <= int.MaxValue => order with { Worth = (double)(decimal)worth },
            _ => null,
        };
    }
}
