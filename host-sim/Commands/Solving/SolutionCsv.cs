using HarvestNode.Core;
using HarvestNode.Scenarios.Solving;

namespace HarvestNode.Tool.Commands.Solving;

/// <summary>A solution's segments as CSV. Receivers and streams are numbered in the scenario's order, as in a table of arrivals.</summary>
internal static class SolutionCsv
{
    public static void Write(TextWriter output, Solution solution)
    {
        Schedule schedule = solution.Schedule;
        string[] header =
        [
            "start_s", "duration_s", "mode",
            .. Enumerable.Range(1, schedule.ReceiverCount).Select(receiver => $"layer_power_{receiver}_w"),
            .. Enumerable.Range(1, schedule.ReceiverCount).Select(receiver => $"rate_{receiver}_bps"),
            .. Enumerable.Range(1, schedule.StreamCount).Select(stream => $"stream_{stream}_bps"),
        ];
        CsvOutput.Write(output, header, solution.Segments.Select(Cells));
    }

    private static object?[] Cells(ScheduleSegment segment) =>
    [
        segment.StartSeconds, segment.DurationSeconds, segment.Mode,
        .. segment.LayerPowerWatts?.Cast<object?>() ?? new object?[segment.RateBps.Length],
        .. segment.RateBps,
        .. segment.StreamBps ?? [],
    ];
}
