using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning.Listed;

/// <summary>
/// The planner for listed rows, as in the paper. They are taken at their word: it solves for the rows ahead, and follows that schedule
/// by the clock. It solves again when the schedule has run out, or has ended with data still queued.
/// </summary>
internal sealed class TimetablePlanner : Planner
{
    /// <summary>One row for now, and one after the end that stands for the time beyond.</summary>
    private const int ExtraRows = 2;

    private readonly Plan plan;
    private readonly Costs costs;
    private readonly WindowSolver solver;
    private readonly Timetable timetable;
    private double expiresSeconds;

    public TimetablePlanner(Plan plan)
    {
        this.plan = plan;
        costs = new Costs(plan);
        SetPoints setPoints = new(plan);
        solver = new WindowSolver(plan, costs, setPoints, plan.WindowEpochs + ExtraRows, plan.WindowEpochs + ExtraRows + 1);
        timetable = new Timetable(plan, setPoints);
    }

    public override void Remember(ByteWriter notes)
    {
        notes.Finite(expiresSeconds);
        notes.Finite(solver.LastJoules);
        timetable.Remember(notes);
    }

    public override void Recall(ByteReader notes)
    {
        expiresSeconds = notes.Double();
        solver.LastJoules = notes.Double();
        timetable.Recall(notes);
    }

    public override void Decide(Situation now, Decision decision)
    {
        if (now.Interrupted)
        {
            expiresSeconds = 0;
            now.Schedule.Clear();
        }

        decision.ReserveJoules = plan.Board.ReserveJoules;
        double spareJoules = now.StoreJoules - plan.Board.ReserveJoules;
        if (SolvingPays(now, spareJoules))
        {
            Replan(now, decision);
            spareJoules -= solver.LastJoules;
        }

        decision.Sends = timetable.TrySend(now, spareJoules, decision.Burst);
        now.Forecast.Seek(now.NowSeconds);
        double nextRowSeconds = now.Forecast.HasRow ? now.Forecast.TimeSeconds : now.NowSeconds + NodeTime.LongestSleepSeconds;
        decision.WakeSeconds = Real.Min(timetable.NextStartSeconds(now), nextRowSeconds);
    }

    private bool SolvingPays(Situation now, double spareJoules)
    {
        // A solve must leave something to send with.
        bool isAffordable = solver.ExpectedJoules <= 0 || 2 * solver.ExpectedJoules <= spareJoules;
        bool leftData = now.HasBulkBacklog && 0 < spareJoules && NodeLimits.Unlimited <= timetable.NextStartSeconds(now);
        return now.NowSeconds < plan.DeadlineSeconds && isAffordable && (expiresSeconds <= now.NowSeconds || leftData);
    }

    private void Replan(Situation now, Decision decision)
    {
        double spareJoules = now.StoreJoules - plan.Board.ReserveJoules - solver.ExpectedJoules;
        double rowsSeconds = AddRows(now, Real.Max(0, spareJoules));
        double seconds = rowsSeconds;
        bool isPartial = rowsSeconds < NodeLimits.Unlimited;
        if (plan.DeadlineSeconds < NodeLimits.Unlimited)
        {
            seconds = Real.Clamp(plan.DeadlineSeconds - now.NowSeconds, 0, rowsSeconds);
        }

        if (plan.Solver == SolverKind.Exact)
        {
            SetLimits(seconds, rowsSeconds, Real.Max(0, -spareJoules));
        }

        double lastResortSeconds = now.NowSeconds < plan.GiveUpSeconds ? plan.GiveUpSeconds - now.NowSeconds : plan.EpochSeconds;
        solver.Solve(now, seconds < NodeLimits.Unlimited ? seconds : lastResortSeconds, isPartial, decision);

        // A schedule spends the store as if nothing came after its window, so only the first half of a partial one is used.
        double lastsSeconds = isPartial ? now.NowSeconds + seconds / 2 : NodeLimits.Unlimited;
        expiresSeconds = Real.Min(lastsSeconds, timetable.Write(now, solver.Schedule, solver.Problem.Arrivals));
    }

    // Returns how far ahead the first row that is left out lies, or unlimited when none is.
    private double AddRows(Situation now, double joules)
    {
        Forecast forecast = now.Forecast;
        Arrivals arrivals = solver.Problem.Arrivals;
        arrivals.Clear();
        arrivals.Add(0, joules, 8.0 * now.Payloads.QueuedBytes(0), 8.0 * now.Payloads.QueuedBytes(1));
        for (forecast.Seek(now.NowSeconds); forecast.HasRow && arrivals.Count <= plan.WindowEpochs; forecast.Next())
        {
            arrivals.Add(forecast.TimeSeconds - now.NowSeconds, forecast.EnergyJoules, forecast.Bits(0), forecast.Bits(1));
        }

        return forecast.HasRow ? forecast.TimeSeconds - now.NowSeconds : NodeLimits.Unlimited;
    }

    private void SetLimits(double deadlineSeconds, double rowsSeconds, double debtJoules)
    {
        Problem problem = solver.Problem;
        bool hasStore = costs.CapacityJoules < NodeLimits.Unlimited;
        problem.DeadlineSeconds = deadlineSeconds;
        problem.Limits.StorageJoules = hasStore ? Real.Max(0, costs.CapacityJoules - plan.Board.ReserveJoules) : NodeLimits.Unlimited;
        problem.Limits.IdlePowerWatts = costs.IdleWatts;
        if (rowsSeconds < NodeLimits.Unlimited && 0 < costs.IdleWatts)
        {
            // The solver keeps enough for the idle draw until the last row, so an empty one carries the node to the next arrival.
            problem.Arrivals.Add(rowsSeconds, 0, 0, 0);
        }

        IdleCover.Lend(problem, debtJoules, repays: true);
    }
}
