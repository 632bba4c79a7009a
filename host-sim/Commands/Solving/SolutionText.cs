using HarvestNode.Scenarios.Solving;

namespace HarvestNode.Tool.Commands.Solving;

/// <summary>A solution as sentences and tables.</summary>
internal static class SolutionText
{
    private const int MostRows = 120;

    // More layers than this leave no room in a line for the rates.
    private const int MostLayers = 3;

    public static void Print(Terminal terminal, string title, Solution solution)
    {
        terminal.Line($"{title}, solved by {solution.Solver}");
        terminal.Line(Explanation.Outcome(solution));
        if (solution.DeliversEverything && solution.Schedule.Count == 0)
        {
            return;
        }

        if (solution.Schedule.Count > 0)
        {
            PrintSegments(terminal, solution);
        }

        if (solution.HasStreams)
        {
            terminal.Line();
            terminal.Table(StreamTable.Header, StreamTable.Rows(solution));
        }

        terminal.Line();
        terminal.Lines(Explanation.Details(solution));
        if (solution.SweepSeconds is not null)
        {
            PrintConvergence(terminal, solution);
        }
    }

    private static void PrintSegments(Terminal terminal, Solution solution)
    {
        var clock = ScenarioClock.Of(solution);
        if (clock.Note is string note)
        {
            terminal.Line(note);
        }

        (string Title, Func<ScheduleSegment, string> Cell)[] columns = [.. Columns(solution, clock)];
        terminal.Line();
        terminal.Table(
            [.. columns.Select(column => column.Title)],
            solution.Segments.Take(MostRows).Select(segment => columns.Select(column => column.Cell(segment))));
        if (solution.Schedule.Count > MostRows)
        {
            terminal.Line($"… and {solution.Schedule.Count - MostRows:N0} more segments. --csv and --json give them all.");
        }
    }

    private static IEnumerable<(string Title, Func<ScheduleSegment, string> Cell)> Columns(Solution solution, ScenarioClock clock)
    {
        bool hasModes = solution.Problem.Limits.Modes is not null;
        yield return ("Start", segment => clock.Text(segment.StartSeconds));
        yield return ("Duration", segment => Units.Seconds(segment.DurationSeconds));
        yield return hasModes ? ("Mode", segment => segment.Mode!) : ("Power", segment => Units.Watts(segment.LayerPowerWatts!.Sum()));
        if (solution.HasStreams)
        {
            yield return ("Sends", segment => Sent(solution, segment));
            yield break;
        }

        int receivers = solution.Schedule.ReceiverCount;
        bool showsLayers = !hasModes && receivers is > 1 and <= MostLayers;
        foreach (int receiver in Enumerable.Range(0, showsLayers ? receivers : 0))
        {
            yield return ($"Layer {receiver + 1}", segment => Units.Watts(segment.LayerPowerWatts![receiver]));
        }

        foreach (int receiver in Enumerable.Range(0, receivers))
        {
            yield return ($"Rate {receiver + 1}", segment => Units.Rate(segment.RateBps[receiver]));
        }
    }

    private static string Sent(Solution solution, ScheduleSegment segment) => string.Join(", ", solution.Queues
        .Zip(segment.StreamBps!, (stream, bps) => (stream.Name, Bits: bps * segment.DurationSeconds))
        .Where(sent => sent.Bits > 0)
        .Select(sent => $"{sent.Name} {Units.Bits(sent.Bits)}"));

    private static void PrintConvergence(Terminal terminal, Solution solution)
    {
        terminal.Line();
        if (solution.SweepSeconds is [])
        {
            terminal.Line("DuOpt needed no sweep.");
            return;
        }

        var clock = ScenarioClock.Of(solution);
        terminal.Table(
            ["After sweep", "Completion time", "Gap to the bound"],
            Convergence.Of(solution, growth: 2).Select(step => new[]
            {
                $"{step.Sweep:N0}",
                $"{(clock.IsShifted ? "+" : "")}{step.CompletionSeconds - clock.OriginSeconds:G9} s",
                step.Gap is double gap ? $"{gap:0.0e0;;0}" : "no bound",
            }));
    }
}
