using HarvestNode.Core;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning;

/// <summary>A planner's answer. The loop resets it before each decision.</summary>
internal sealed class Decision(int receivers)
{
    /// <summary>
    /// One burst may take this share of what lies above the board's reserve, and the store is then measured again.
    /// So the reserve holds even when a burst drains the store a third faster than the plan's figures say.
    /// </summary>
    public const double SafeShare = 0.75;

    /// <summary>The planner sets duration, mode, rates, bytes and, without a mode, the layer powers. The loop fills in the rest.</summary>
    public readonly SetPoint Burst = new(receivers);

    /// <summary>Whether to send <see cref="Burst"/> now. With messages, their manifest says which.</summary>
    public bool Sends;

    /// <summary>What the burst takes from the store. Left at zero, it is <see cref="Plan.DrawWatts"/>.</summary>
    public double DrawWatts;

    /// <summary>The burst does not take the store below this, nor below the board's own reserve.</summary>
    public double ReserveJoules;

    /// <summary>
    /// The node time of the next wake, unless a burst is sent. It starts one epoch ahead. The loop wakes sooner for an event or a
    /// sample of bulk data, and at least once an hour.
    /// </summary>
    public double WakeSeconds;

    /// <summary>When no burst is sent: which of the coming wakes need not ask the planner. It starts as none.</summary>
    public readonly Lull Lull = new();

    /// <summary>Whether new bulk data is to end the sleep. A message's event always does.</summary>
    public bool WakesOnData;

    /// <summary>What the planner expected the store to hold now, for the journal. It starts as the real store.</summary>
    public double PlannedStoreJoules;

    /// <summary>Whether this decision ran a solver, and how that ended. It counts as a re-plan.</summary>
    public bool Solved;
    public SolveStatus Status;

    /// <summary>The work of deciding, in the units of <see cref="ExactSolver.WorkLimit"/>.</summary>
    public long Work;

    public void Reset(double wakeSeconds, double storeJoules)
    {
        Sends = Solved = WakesOnData = false;
        DrawWatts = ReserveJoules = 0;
        Work = 0;
        Lull.Streams = 0;
        WakeSeconds = wakeSeconds;
        PlannedStoreJoules = storeJoules;
    }
}
