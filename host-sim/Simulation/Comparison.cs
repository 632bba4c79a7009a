using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation;

/// <summary>Every policy on the same weather and traffic.</summary>
public static class Comparison
{
    public const string BoundNote = "clairvoyant bounds the total worth alone, and not each stream's share.";

    /// <summary>Delivered worths this close, as shares of the offered worth, count as equal: one point.</summary>
    private const double SameWorth = 0.01;

    /// <summary>Delivered bits this close, as a share of the rival's, count as equal.</summary>
    private const double SameBits = 0.001;

    /// <summary>A mean delay is clearly shorter than another if it is below this share of it.</summary>
    private const double ClearlySooner = 0.99;

    /// <summary>One result for each policy that can run the scenario.</summary>
    public static RunResult[] Run(Scenario scenario, RunOptions options) =>
    [
        .. PolicyNames.For(scenario).AsParallel().AsOrdered().Select(policy => Simulator.Run(scenario, options with { Policy = policy })),
    ];

    /// <summary>A run's delivered share over the bound's, or null when the bound delivers nothing.</summary>
    public static double? ShareOfBound(RunResult run, IReadOnlyList<RunResult> runs) =>
        Of(Policy.Clairvoyant, runs).DeliveredShare is > 0 and var most ? run.DeliveredShare / most : null;

    /// <summary>What the firmware's planner gains over the simple policies, in sentences.</summary>
    public static IEnumerable<string> Verdict(Scenario scenario, IReadOnlyList<RunResult> runs)
    {
        RunResult replan = Of(Policy.Replan, runs);
        if (!scenario.HasMessages)
        {
            return [OnBits(replan, runs)];
        }

        string untuned = scenario.HasThresholds ? "" : " It has no floors or holds here: `harvestnode tune` finds them.";
        return [OnWorth(replan, Of(Policy.Greedy, runs)), OnWorth(replan, Of(Policy.Threshold, runs)) + untuned, .. OnQueued(replan)];
    }

    // Messages that wait for company count as undelivered, which is unfair to the planner in a short run.
    private static IEnumerable<string> OnQueued(RunResult replan)
    {
        double queuedWorth = replan.Streams.Sum(stream => stream.Worth * stream.Queued);
        if (queuedWorth > SameWorth * replan.OfferedWorth)
        {
            yield return $"replan ends with {100 * queuedWorth / replan.OfferedWorth:0.0} points still queued. A longer run is fairer.";
        }
    }

    private static RunResult Of(Policy policy, IReadOnlyList<RunResult> runs) => runs.First(run => run.Policy == policy);

    private static string BrownOutNote(RunResult replan, RunResult rival) =>
        rival.BrownOuts > replan.BrownOuts ? ", with more brown-outs" : "";

    private static bool IsSooner(RunResult run, RunResult other) => run.MeanDelaySeconds < ClearlySooner * other.MeanDelaySeconds;

    private static string OnWorth(RunResult replan, RunResult rival)
    {
        double gain = replan.DeliveredShare - rival.DeliveredShare;
        string name = PolicyNames.Name(rival.Policy), note = BrownOutNote(replan, rival);
        string points = $"{100 * Math.Abs(gain):0.0} points more of the offered worth";
        return gain switch
        {
            > SameWorth => $"replan delivers {points} than {name}.",
            < -SameWorth => $"{name} wins here: it delivers {points} than replan{note}.",
            _ => $"{name} does as well as replan here, to within a point{note}.",
        };
    }

    private static string OnBits(RunResult replan, IReadOnlyList<RunResult> runs)
    {
        RunResult simple = runs.Where(run => run.Policy is not (Policy.Replan or Policy.Offline or Policy.Clairvoyant))
            .MaxBy(run => (run.DeliveredShare, -run.MeanDelaySeconds))!;
        string name = PolicyNames.Name(simple.Policy), note = BrownOutNote(replan, simple);
        double gain = replan.DeliveredShare / simple.DeliveredShare - 1;
        return gain switch
        {
            double.PositiveInfinity => "replan delivers data where the simple policies deliver none.",
            > SameBits => $"replan delivers {Units.Percent(gain)} more than {name}, the best simple policy.",
            < -SameBits => $"A simple policy wins here: {name} delivers more than replan{note}.",
            _ when IsSooner(simple, replan) => $"A simple policy wins here: {name} delivers as much as replan, and sooner{note}.",
            _ when IsSooner(replan, simple) => $"replan delivers as much as {name}, and sooner.",
            _ => $"Scheduling gains nothing here: {name} does as well as replan{note}.",
        };
    }
}
