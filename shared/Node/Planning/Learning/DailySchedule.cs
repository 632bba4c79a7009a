using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Planning.Rules;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning.Learning;

/// <summary>
/// Runs the solver on the coming day, for what lies above the floors, and keeps what the node needs of its schedule.
/// See docs/reference/planner.md.
/// </summary>
internal abstract class DailySchedule
{
    /// <summary>It solves only while all planning so far has taken less than this share of the harvest.</summary>
    private const double ShareOfHarvest = 0.008;

    /// <summary>A solve waits until the store can spare so many times its cost.</summary>
    private const double SparePerSolve = 4;

    /// <summary>The solver's memory grows with its blocks and epochs times the receivers, so more receivers get fewer of each.</summary>
    private const int BlocksTimesReceivers = 12;
    private const int EpochsTimesReceivers = 48;

    /// <summary>A day's prices change at dawn and at dusk.</summary>
    private const int LeastBlocks = 3;

    protected readonly Plan Plan;
    protected readonly SetPoints SetPoints;
    protected readonly WindowSolver Solver;

    private readonly WeatherWindow window;
    private readonly double joulesPerWork;
    private double solvedSeconds;
    private double expiresSeconds;
    private double spentJoules;

    protected DailySchedule(Plan plan, Costs costs, SetPoints setPoints, HarvestHistory history, int epochs)
    {
        Plan = plan;
        SetPoints = setPoints;
        joulesPerWork = costs.JoulesPerWork;
        int receivers = plan.Channel.ReceiverCount;
        int blocks = (int)Real.Max(LeastBlocks, BlocksTimesReceivers / receivers);
        epochs = (int)Real.Min(Real.Min(epochs, plan.WindowEpochs), EpochsTimesReceivers / receivers);
        Solver = new WindowSolver(plan, costs, setPoints, epochs, blocks);
        window = new WeatherWindow(plan, setPoints, history, Solver.Problem, epochs);
    }

    public virtual void Remember(ByteWriter notes)
    {
        notes.Finite(solvedSeconds);
        notes.Finite(expiresSeconds);
        notes.Finite(spentJoules);
        notes.Finite(Solver.LastJoules);
    }

    public virtual void Recall(ByteReader notes)
    {
        solvedSeconds = notes.Double();
        expiresSeconds = notes.Double();
        spentJoules = notes.Double();
        Solver.LastJoules = notes.Double();
    }

    /// <summary>Solves if the schedule is out of date and the node can afford that.</summary>
    /// <param name="floorJoules">The level that the schedule must leave in the store.</param>
    /// <param name="idleWatts">What staying alive takes of the harvest.</param>
    public void Refresh(Situation now, double floorJoules, double idleWatts, Decision decision)
    {
        if (now.NowSeconds < solvedSeconds)
        {
            // The clock has gone back.
            expiresSeconds = 0;
        }

        spentJoules += decision.Work * joulesPerWork;
        double spareJoules = now.StoreJoules - floorJoules;
        if (IsOutOfDate(now) && IsAffordable(now, spareJoules) && (Plan.HasMessages || now.HasBulkBacklog))
        {
            double seconds = window.Pose(now, spareJoules - Solver.ExpectedJoules, floorJoules, idleWatts);
            Solver.Solve(now, seconds, isPartial: true, decision);
            spentJoules += Solver.LastJoules;
            solvedSeconds = now.NowSeconds;
            expiresSeconds = now.NowSeconds + Real.Clamp(Adopt(now), Plan.EpochSeconds, NodeTime.DaySeconds);
        }
    }

    /// <summary>Fits the schedule to this wake. It may limit what each receiver is sent.</summary>
    public abstract void FitToWake(Situation now, RuleSet rules);

    /// <summary>Gives a burst the schedule's set-point for a receiver, or the cheapest if it has none.</summary>
    public abstract void Choose(int receiver, SetPoint burst);

    /// <summary>Takes what is needed of a new schedule, and returns for how many seconds that holds.</summary>
    protected abstract double Adopt(Situation now);

    /// <summary>Whether a new schedule might spend what this one leaves in the store.</summary>
    protected abstract bool HoldsTheNodeBack(Situation now);

    private bool IsOutOfDate(Situation now)
    {
        bool isAnEpochOld = solvedSeconds + Plan.EpochSeconds <= now.NowSeconds;
        return expiresSeconds <= now.NowSeconds || (isAnEpochOld && HoldsTheNodeBack(now));
    }

    // A node without a schedule need not wait for its share of the harvest.
    private bool IsAffordable(Situation now, double spareJoules)
    {
        bool isInBudget = expiresSeconds == 0 || spentJoules <= ShareOfHarvest * now.HarvestedJoules;
        return isInBudget && SparePerSolve * Solver.ExpectedJoules < spareJoules;
    }
}
