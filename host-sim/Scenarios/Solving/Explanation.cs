using HarvestNode.Files.Tables;

namespace HarvestNode.Scenarios.Solving;

/// <summary>A solution in a user's terms: how good it is, what is lost, what the store does, and what more energy would buy.</summary>
public static class Explanation
{
    private const int MostListed = 5;

    public static string Outcome(Solution solution)
    {
        string stop = solution.Status switch
        {
            SolveStatus.WorkLimit => " The solver stopped at its work limit.",
            SolveStatus.WorkspaceFull => " The solver's workspace was full.",
            SolveStatus.Stalled => " Rounding stopped the solver before it could prove the result.",
            SolveStatus.Unsupported => " The solver cannot honour this scenario.",
            _ => "",
        };
        string outcome = solution switch
        {
            { DeliversEverything: true, Schedule.Count: 0 } => "There is no data to send.",
            { HasStreams: true } => Worth(solution),
            { DeliversEverything: true } => $"{Completion(solution)} {TimeProof(solution)}",
            _ => Share(solution),
        };
        return outcome + stop;
    }

    public static IEnumerable<string> Details(Solution solution)
    {
        foreach (string loss in Losses(solution))
        {
            yield return loss;
        }

        var clock = ScenarioClock.Of(solution);
        var store = new StoreEvents(solution.Schedule.CompletionTimeSeconds);
        solution.Replay(store);
        yield return store.EmptySeconds.Count > 0
            ? $"The store runs empty at {Listed(store.EmptySeconds, clock)}."
            : "The store never runs empty.";
        if (store.SpillSeconds.Count > 0)
        {
            yield return $"The store is full at {Listed(store.SpillSeconds, clock)}, and spills {Units.Joules(store.SpilledJoules)}.";
        }

        if (solution is { Prices.Count: > 0, Schedule.Count: > 0 })
        {
            yield return MarginalJoule.Describe(solution, clock);
        }
    }

    private static string Completion(Solution solution)
    {
        var clock = ScenarioClock.Of(solution);
        double end = solution.Schedule.CompletionTimeSeconds;
        return clock.IsShifted
            ? $"Everything is delivered {Units.Seconds(end - clock.OriginSeconds)} after the first data, at {Units.Instant(end)}."
            : $"Everything is delivered in {Units.Seconds(end)}.";
    }

    private static string TimeProof(Solution solution)
    {
        if (solution.Gap is not double gap)
        {
            return "No lower bound is proven.";
        }

        string bound = ScenarioClock.Of(solution).Text(solution.Prices!.LowerBoundSeconds);
        string tinyGap = gap > 0 ? $"{gap:0.0e0}" : "within rounding";
        return solution.IsProven
            ? $"That is optimal: the gap to the proven lower bound is {tinyGap}."
            : $"The proven lower bound is {bound}, a gap of {100 * gap:G3}%.";
    }

    private static string Share(Solution solution)
    {
        string share = Units.Percent(solution.DeliveredShare);
        return solution switch
        {
            { IsProven: true } => $"Not everything can leave by the deadline. The best delivered share is {share}, which is proven.",
            { MostShare: double most } => $"This schedule delivers a share of {share}. None delivers more than {Units.Percent(most)}.",
            _ => $"This schedule delivers a share of {share}.",
        };
    }

    private static string Worth(Solution solution)
    {
        string proof = solution switch
        {
            { IsProven: true } => "It is proven that no schedule delivers more.",
            { MostWorth: double most } => $"It is only proven that no schedule delivers more than {Units.Worth(most)}.",
            _ => "No bound on the worth is proven.",
        };
        string delivered = Units.Worth(solution.DeliveredWorth), offered = Units.Worth(solution.OfferedWorth);
        return $"The delivered worth is {delivered} of the {offered} offered. {proof}";
    }

    private static IEnumerable<string> Losses(Solution solution)
    {
        IEnumerable<QueueOutcome> losers = solution.Queues.Select(queue => queue.Rounded())
            .Where(queue => queue.DeliveredBits < queue.OfferedBits)
            .OrderByDescending(queue => queue.WorthPerBit * (queue.OfferedBits - queue.DeliveredBits));
        return losers.Select(queue => solution.HasStreams
            ? StreamLoss(queue)
            : $"{queue.Name} gets {Units.Bits(queue.DeliveredBits)} of its {Units.Bits(queue.OfferedBits)}.");
    }

    private static string StreamLoss(QueueOutcome stream)
    {
        List<string> fates = [];
        if (stream.ExpiredBits > 0)
        {
            fates.Add($"{Units.Bits(stream.ExpiredBits)} expires");
        }

        if (stream.WaitingBits > 0)
        {
            fates.Add($"{Units.Bits(stream.WaitingBits)} is still waiting at the deadline");
        }

        string worth = Units.Worth(stream.WorthPerBit * (stream.OfferedBits - stream.DeliveredBits));
        return $"Stream {Table.Quote(stream.Name.ReplaceLineEndings(" "))} loses a worth of {worth}: {string.Join(", and ", fates)}.";
    }

    private static string Listed(List<double> seconds, ScenarioClock clock)
    {
        string more = (seconds.Count - MostListed) switch
        {
            <= 0 => "",
            1 => " and once more",
            int times => $" and {times:N0} more times",
        };
        return string.Join(", ", seconds.Take(MostListed).Select(clock.Text)) + more;
    }
}
