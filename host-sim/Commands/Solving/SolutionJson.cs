using System.Text.Json.Serialization;
using HarvestNode.Core;
using HarvestNode.Scenarios.Solving;

namespace HarvestNode.Tool.Commands.Solving;

/// <summary>The JSON documents of <c>solve</c>. Their long lists are made as they are printed.</summary>
internal static class SolutionJson
{
    private const JsonIgnoreCondition IfNull = JsonIgnoreCondition.WhenWritingNull;

    public static object Of(Solution solution)
    {
        bool hasShare = !solution.HasStreams && (solution.HasDeadline || !solution.DeliversEverything);
        bool hasProof = solution.Gap is not null || solution.MostShare is not null || solution.MostWorth is not null;
        return new Document(
            solution.Solver,
            solution.Status,
            solution.IsProven,
            solution.Schedule.CompletionTimeSeconds,
            LowerBoundS: solution.Gap is null ? null : solution.Prices!.LowerBoundSeconds,
            solution.Gap,
            DeliveredShare: hasShare ? solution.DeliveredShare : null,
            solution.MostShare,
            DeliveredBits: hasShare ? solution.Queues.Select(queue => queue.DeliveredBits) : null,
            OfferedWorth: solution.HasStreams ? solution.OfferedWorth : null,
            DeliveredWorth: solution.HasStreams ? solution.DeliveredWorth : null,
            solution.MostWorth,
            Streams: solution.HasStreams ? solution.Queues.Select(ItemOf) : null,
            solution.SolveSeconds,
            solution.Segments.Select(ItemOf),
            Prices: hasProof ? ItemsOf(solution.Prices!) : null,
            solution.SweepSeconds);
    }

    /// <summary>The document for a scenario that no schedule can serve.</summary>
    public static object Of(Solution solution, Shortfall shortfall) => new
    {
        solution.Solver,
        solution.Status,
        Proven = solution.IsProven,
        shortfall.Limits,
        LackingJ = shortfall.LackingJoules,
        NeededStorageJ = shortfall.NeededStorageJoules,
        shortfall.Reason,
    };

    private static StreamItem ItemOf(QueueOutcome stream) => new(
        stream.Name,
        stream.OfferedBits,
        stream.DeliveredBits,
        stream.ExpiredBits,
        stream.WaitingBits,
        stream.WorthPerBit * stream.DeliveredBits);

    private static SegmentItem ItemOf(ScheduleSegment segment) =>
        new(segment.StartSeconds, segment.DurationSeconds, segment.Mode, segment.LayerPowerWatts, segment.RateBps, segment.StreamBps);

    private static IEnumerable<PriceItem> ItemsOf(Prices prices) => Enumerable.Range(0, prices.Count).Select(step => new PriceItem(
        prices.StartSeconds(step),
        prices.PerJoule(step),
        [.. Enumerable.Range(0, prices.QueueCount).Select(queue => prices.PerBit(step, queue))]));

    private sealed record Document(
        string Solver,
        SolveStatus Status,
        bool Proven,
        double CompletionTimeS,
        [property: JsonIgnore(Condition = IfNull)] double? LowerBoundS,
        [property: JsonIgnore(Condition = IfNull)] double? Gap,
        [property: JsonIgnore(Condition = IfNull)] double? DeliveredShare,
        [property: JsonIgnore(Condition = IfNull)] double? MostShare,
        [property: JsonIgnore(Condition = IfNull)] IEnumerable<double>? DeliveredBits,
        [property: JsonIgnore(Condition = IfNull)] double? OfferedWorth,
        [property: JsonIgnore(Condition = IfNull)] double? DeliveredWorth,
        [property: JsonIgnore(Condition = IfNull)] double? MostWorth,
        [property: JsonIgnore(Condition = IfNull)] IEnumerable<StreamItem>? Streams,
        double SolveTimeS,
        IEnumerable<SegmentItem> Segments,
        [property: JsonIgnore(Condition = IfNull)] IEnumerable<PriceItem>? Prices,
        [property: JsonIgnore(Condition = IfNull)] IReadOnlyList<double>? Sweeps);

    private sealed record StreamItem(
        string Name, double OfferedBits, double DeliveredBits, double ExpiredBits, double WaitingBits, double DeliveredWorth);

    private sealed record SegmentItem(
        double StartS,
        double DurationS,
        [property: JsonIgnore(Condition = IfNull)] string? Mode,
        [property: JsonIgnore(Condition = IfNull)] double[]? LayerPowerW,
        double[] RateBps,
        [property: JsonIgnore(Condition = IfNull)] double[]? StreamBps);

    private sealed record PriceItem(double StartS, double PerJoule, double[] PerBit);
}
