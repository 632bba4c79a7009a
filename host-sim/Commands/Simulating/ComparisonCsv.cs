using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Tool.Commands.Simulating;

/// <summary>The CSV of <c>compare</c>: one row for each policy.</summary>
internal static class ComparisonCsv
{
    public static void Write(string path, RunResult[] runs) => OutputFile.WriteText(path, writer => CsvOutput.Write(
        writer, [.. Cells(runs[0]).Select(cell => cell.Column)], runs.Select(run => Cells(run).Select(cell => cell.Value))));

    private static IEnumerable<(string Column, object? Value)> Cells(RunResult run) =>
    [
        ("policy", PolicyNames.Name(run.Policy)), ("delivered_share", run.DeliveredShare), ("mean_delay_s", run.MeanDelaySeconds),
        ("p95_delay_s", run.P95DelaySeconds), ("brown_outs", run.BrownOuts), ("spilled_j", run.Energy.Spilled),
        .. run.HasMessages ? MessageCells(run) : [],
    ];

    private static IEnumerable<(string, object?)> MessageCells(RunResult run) =>
    [
        ("offered_worth", run.OfferedWorth), ("delivered_worth", run.DeliveredWorth),
        .. run.Streams.SelectMany((stream, at) => Cells(stream).Select(cell => ($"stream_{at + 1}_{cell.Column}", cell.Value))),
    ];

    private static (string Column, object? Value)[] Cells(StreamResult stream) =>
    [
        ("name", stream.Name), ("on_time_share", stream.OnTimeShare), ("offered", stream.Offered), ("on_time", stream.OnTime),
        ("skipped", stream.Skipped), ("dropped", stream.Dropped), ("expired", stream.Expired), ("lost", stream.Lost),
        ("queued", stream.Queued), ("longest_silence_s", stream.LongestSilenceSeconds),
    ];
}
