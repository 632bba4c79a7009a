using HarvestNode.Scenarios.Radios;

namespace HarvestNode.Scenarios.Plans;

/// <summary>Picks the modes that a node keeps, of a scenario that lists more than it can hold.</summary>
internal static class ModeChoice
{
    private const int Steps = 32;

    /// <summary>First those that the best schedule for the listed rows uses, then those that are best at the most prices.</summary>
    public static RadioMode[] Best(Scenario scenario, RadioMode[] modes, int count)
    {
        double[] seconds = scenario.HasMessages ? new double[modes.Length] : SecondsInUse(scenario, modes);
        int[] wins = ModePruning.Wins(modes, scenario.HasMessages ? EachAlone(scenario) : BothInEveryProportion());

        // No stream may lose its only way out, so the cheapest mode to each one's receiver always stays.
        HashSet<int> needed = [.. scenario.Messages.Select(stream => Cheapest(modes, stream.Planned.Receiver))];
        return [.. Enumerable.Range(0, modes.Length).OrderByDescending(mode => (needed.Contains(mode), seconds[mode], wins[mode]))
            .Take(count).Order().Select(mode => modes[mode])];
    }

    private static int Cheapest(RadioMode[] modes, int receiver) => Enumerable.Range(0, modes.Length)
        .MinBy(mode => modes[mode].RateBps(receiver) > 0 ? modes[mode].DrawWatts / modes[mode].RateBps(receiver) : double.MaxValue);

    private static double[] SecondsInUse(Scenario scenario, RadioMode[] modes)
    {
        var solver = new ExactSolver(scenario.Arrivals.Count, modes.Length);
        solver.Solve(scenario.ToProblem());
        double[] seconds = new double[modes.Length];
        for (int segment = 0; segment < solver.Schedule.Count; segment++)
        {
            seconds[solver.Schedule.Mode(segment)] += solver.Schedule.DurationSeconds(segment);
        }

        return seconds;
    }

    private static IEnumerable<Func<RadioMode, double>> EachAlone(Scenario scenario) =>
        scenario.Messages.Select(stream => stream.Planned.Receiver).Distinct()
            .Select<int, Func<RadioMode, double>>(receiver => mode => mode.RateBps(receiver));

    private static IEnumerable<Func<RadioMode, double>> BothInEveryProportion() => Enumerable.Range(0, Steps + 1)
        .Select<int, Func<RadioMode, double>>(weight => mode => weight * mode.FirstRateBps + (Steps - weight) * mode.SecondRateBps);
}
