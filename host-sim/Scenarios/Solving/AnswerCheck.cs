namespace HarvestNode.Scenarios.Solving;

/// <summary>Takes no solver's word: it replays the schedule, and works out what the prices prove.</summary>
internal static class AnswerCheck
{
    /// <summary>Adds what the schedule delivers.</summary>
    /// <exception cref="FailureException">The schedule breaks a rule.</exception>
    public static Solution Replayed(Solution claim)
    {
        if (claim.Status == SolveStatus.Undeliverable)
        {
            return claim;
        }

        var replay = new ScheduleCheck();
        ScheduleFault fault = replay.Run(claim.Problem, claim.Schedule);
        if (fault is not (ScheduleFault.None or ScheduleFault.Undelivered))
        {
            throw new FailureException(
                $"the schedule failed its own check ({fault} at {replay.TimeSeconds} s). Please report this scenario");
        }

        bool deliversEverything = claim.Status != SolveStatus.BestShare && replay.DeliveredShare >= 1 - ScheduleCheck.Slack;
        IEnumerable<int> queues = Enumerable.Range(0, claim.Problem.Arrivals.QueueCount);
        return claim with
        {
            DeliveredShare = deliversEverything ? 1 : replay.DeliveredShare,
            DeliveredWorth = replay.DeliveredWorth,
            Queues = [.. queues.Select(queue => QueueOutcome.Of(claim.Problem, replay, queue))],
        };
    }

    /// <summary>Adds what the prices prove. A claim to be the best that they do not bear out becomes a stall.</summary>
    public static Solution Proven(Solution replayed, Prices prices)
    {
        Solution judged = replayed switch
        {
            { Status: SolveStatus.Undeliverable } => replayed with { IsProven = ProvesUndeliverable(replayed.Problem, prices) },
            { HasStreams: true } => WithWorthBound(replayed, prices),
            { HasDeadline: true, DeliversEverything: false } => WithShareBound(replayed, prices),
            _ => WithTimeBound(replayed, prices),
        };
        return judged with { Status = StatusOf(judged) };
    }

    private static SolveStatus StatusOf(Solution judged) => judged switch
    {
        { Status: SolveStatus.Optimal or SolveStatus.BestShare or SolveStatus.MostWorth, IsProven: false } => SolveStatus.Stalled,

        // A solver aims for more than a proof needs, so it may stall after it has one.
        { Status: SolveStatus.Stalled, IsProven: true, HasStreams: true } => SolveStatus.MostWorth,
        { Status: SolveStatus.Stalled, IsProven: true } => judged.DeliversEverything ? SolveStatus.Optimal : SolveStatus.BestShare,
        _ => judged.Status,
    };

    private static Solution WithTimeBound(Solution solution, Prices prices)
    {
        if (!ProofCheck.Proves(solution.Problem, prices))
        {
            return solution;
        }

        Solution bounded = solution with { Prices = prices };
        return bounded with { IsProven = bounded.Gap <= Solution.Tolerance };
    }

    private static Solution WithShareBound(Solution solution, Prices prices)
    {
        double most = ProofCheck.MostShare(solution.Problem, prices);
        return solution with { Prices = prices, MostShare = most, IsProven = most - solution.DeliveredShare <= Solution.Tolerance };
    }

    private static Solution WithWorthBound(Solution solution, Prices prices)
    {
        double most = ProofCheck.MostWorth(solution.Problem, prices);
        if (most >= NodeLimits.Unlimited)
        {
            return solution;
        }

        return solution with
        {
            Prices = prices,
            MostWorth = Math.Max(0, most),
            IsProven = ProofCheck.ProvesWorth(solution.Problem, prices, solution.DeliveredWorth),
        };
    }

    // With a deadline, silence is a schedule unless idle power alone empties the store.
    private static bool ProvesUndeliverable(Problem problem, Prices prices) =>
        problem.StarvedSeconds() is not null
        || (!problem.HasDeadline && prices.LowerBoundSeconds >= NodeLimits.Unlimited && ProofCheck.Proves(problem, prices));
}
