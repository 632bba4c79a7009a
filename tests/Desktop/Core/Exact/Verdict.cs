using HarvestNode.Core;
using HarvestNode.Core.Checks;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Tests.Core.Exact;

/// <summary>Judges a result of the exact solver by the independent checks alone.</summary>
internal static class Verdict
{
    private const double Tolerance = 1e-6;
    private const double WastedPower = 1e-4;

    /// <summary>What is wrong with the result, or null when it is feasible, wastes nothing, and is proven to 1e-6.</summary>
    public static string? Fault(Problem problem, ExactSolver solver, SolveStatus status)
    {
        var check = new ScheduleCheck();
        Schedule schedule = solver.Schedule;
        ScheduleFault fault = check.Run(problem, schedule);
        bool starved = status == SolveStatus.Undeliverable && schedule.Count == 0 && fault == ScheduleFault.EnergyCausality;
        if (fault != ScheduleFault.None && !starved && !(fault == ScheduleFault.Undelivered && status != SolveStatus.Optimal))
        {
            return $"{status} with {fault}";
        }

        return WasteFault(problem, schedule) ?? (problem.Streams is null
            ? DeliveryFault(problem, solver, status, check, starved)
            : WorthFault(problem, solver, status, check, starved));
    }

    private static string? DeliveryFault(Problem problem, ExactSolver solver, SolveStatus status, ScheduleCheck check, bool starved)
    {
        // The tolerance is of the time since the first row, as far as doubles allow.
        double bound = solver.Prices.LowerBoundSeconds, end = solver.Schedule.CompletionTimeSeconds;
        double sinceFirstRow = Math.Max(0, end - FirstRowSeconds(problem.Arrivals));
        double allowed = Tolerance * sinceFirstRow + Rounding.OfCompletion(end, problem.Channel.ReceiverCount);
        return status switch
        {
            _ when !starved && Math.Abs(check.DeliveredShare - solver.DeliveredShare) > 1e-7 => "claims another share than it delivers",
            SolveStatus.Optimal when check.DeliveredShare < 1 - 1e-8 => "leaves data",
            SolveStatus.Optimal when bound < end - allowed => "the bound is too low",
            SolveStatus.Optimal when end + allowed < bound => "ends before its bound",
            SolveStatus.Undeliverable when bound < NodeLimits.Unlimited => "the bound is finite",
            SolveStatus.Optimal or SolveStatus.Undeliverable => ProofCheck.Proves(problem, solver.Prices) ? null : "not proven",
            SolveStatus.BestShare =>
                ProofCheck.MostShare(problem, solver.Prices) <= check.DeliveredShare + Tolerance ? null : "the share is not proven",
            _ => status.ToString(),
        };
    }

    // With streams, only a store that cannot feed the idle power is undeliverable. The replay or the prices may show that.
    private static string? WorthFault(Problem problem, ExactSolver solver, SolveStatus status, ScheduleCheck check, bool starved)
    {
        double worth = check.DeliveredWorth, most = ProofCheck.MostWorth(problem, solver.Prices);
        return status switch
        {
            _ when Math.Abs(worth - solver.DeliveredWorth) > Tolerance * worth => "claims another worth than it delivers",
            SolveStatus.MostWorth when ProofCheck.ProvesWorth(problem, solver.Prices, worth) => null,
            SolveStatus.MostWorth => most < worth ? "delivers more than its prices allow" : "the worth is not proven",
            SolveStatus.Undeliverable => starved || most < 0 ? null : "not proven",
            _ => status.ToString(),
        };
    }

    private static string? WasteFault(Problem problem, Schedule schedule) =>
        schedule.Count > (problem.Arrivals.QueueCount + 1) * Epochs(problem) ? "more segments an epoch than one more than the queues"
        : problem.Limits.Modes is null && WastesPower(problem, schedule) ? "wastes power"
        : null;

    // An epoch starts at each row, and wherever a row's data would expire.
    private static int Epochs(Problem problem)
    {
        double[] rows = problem.Arrivals.Times[..problem.Arrivals.Count];
        IEnumerable<double> expiries = (problem.Streams ?? []).SelectMany(stream => rows.Select(row => row + stream.LifetimeSeconds));
        return rows.Union(expiries.Where(expiry => expiry < problem.DeadlineSeconds)).Count();
    }

    private static bool WastesPower(Problem problem, Schedule schedule)
    {
        Arrivals arrivals = problem.Arrivals;
        Channel channel = problem.Channel;
        for (int segment = 0, row = 0; segment < schedule.Count; segment++)
        {
            double start = schedule.StartSeconds(segment), middle = start + schedule.DurationSeconds(segment) / 2;
            for (; row < arrivals.Count && (arrivals.Times[row] <= start || arrivals.Times[row] < middle); row++)
            {
                channel = arrivals.ChannelChange(row) ?? channel;
            }

            double used = 0, needed = 0;
            foreach (int receiver in channel.ByStrength)
            {
                used += schedule.LayerPowerWatts(segment, receiver);
                needed += (needed + channel.Noises[receiver]) * Real.Expm1(schedule.RateBps(segment, receiver) / channel.BpsPerNat);
            }

            if (used > needed * (1 + WastedPower))
            {
                return true;
            }
        }

        return false;
    }

    // Row 0 is always there, even when nothing arrives at time 0.
    private static double FirstRowSeconds(Arrivals arrivals) =>
        arrivals.Count > 1 && arrivals.Joules[0] == 0 && !arrivals.BringsData(0) ? arrivals.Times[1] : 0;
}
