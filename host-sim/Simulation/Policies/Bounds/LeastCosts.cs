using HarvestNode.Node.Loop;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>
/// The least that the true hardware takes for each thing that a node does. The draws overlap in time, so each is counted beyond the ones
/// beneath it: <see cref="IdleWatts"/> all the time, and the wakes' share of each second between two wakes.
/// </summary>
internal sealed class LeastCosts
{
    private readonly World world;
    private readonly double sleepWatts;
    private readonly double beneathBurstWatts;

    public LeastCosts(World world)
    {
        this.world = world;
        (BoardSettings board, TruthSettings truth, Plan plan) = (world.Design.Board, world.Truth, world.Plan);
        Radio = LeastRadio.Of(world);
        double awakeWatts = Math.Min(board.AwakeWatts, board.BootWatts) * truth.WakeScale;
        double busyWatts = Math.Min(awakeWatts, LeastBurstWatts());
        sleepWatts = Math.Min(Math.Min(board.DeepSleepWatts, board.LightSleepWatts) * truth.IdleScale, busyWatts);
        IdleWatts = sleepWatts + board.IdleWatts * truth.IdleScale + world.NewStore().LeastLeakageWatts;

        // One wake can serve every stream, so only the most frequent reason to wake is charged.
        MessageStream? frequent = plan.Streams.Where(stream => stream.IsPeriodic).MinBy(stream => stream.PeriodSeconds);
        WakingStream = frequent?.PeriodSeconds <= NodeTime.LongestSleepSeconds ? frequent : null;
        double gapSeconds = SecondsBetweenWakes();
        double wakeJoules = gapSeconds > 0 ? GapJoules(gapSeconds, busyWatts) : 0;
        double wakeWatts = gapSeconds > 0 ? wakeJoules / gapSeconds : 0;
        (SampleWakeJoules, HourlyWakeWatts) = WakingStream is null ? (0.0, wakeWatts) : (wakeJoules, 0.0);
        beneathBurstWatts = sleepWatts + wakeWatts;
    }

    public LeastRadio Radio { get; }

    /// <summary>The share of a mode's nominal time that a burst really lasts.</summary>
    public double Duty => world.DutyLimit;

    /// <inheritdoc cref="World.ClockRate"/>
    public double ClockRate => world.ClockRate;

    /// <summary>Sleep and the leakage of an empty store, for as long as the node has power.</summary>
    public double IdleWatts { get; }

    /// <summary>A power cut turns the node off at any level of the store and for any time, so no idle draw is then sure.</summary>
    public bool OwesIdle => world.Truth.PowerCutsPerDay == 0;

    /// <summary>What the store leaks of each joule in it, beyond <see cref="IdleWatts"/>.</summary>
    public double LeakedSharePerSecond =>
        world.Plan.Board.LeakedSharePerSecond * world.Truth.IdleScale / world.Truth.CapacitanceScale;

    /// <summary>The stream whose samples pay for the wakes. It is null when the loop's hourly wake comes more often.</summary>
    public MessageStream? WakingStream { get; }

    public double SampleWakeJoules { get; }

    public double HourlyWakeWatts { get; }

    public double BurstJoules =>
        Math.Max(0, Radio.BurstJoules * world.Truth.RadioScale - beneathBurstWatts * Radio.BurstSeconds);

    public double DrawWatts(RadioMode mode) => Math.Max(0, mode.DrawWatts * world.Truth.RadioScale - beneathBurstWatts * Duty);

    /// <summary>In the cheapest mode. It is zero for a receiver that no mode reaches.</summary>
    public double JoulesPerBit(int receiver) => Radio.Modes.Select(air => air.Mode).Where(mode => mode.RateBps(receiver) > 0)
        .Select(mode => DrawWatts(mode) / mode.RateBps(receiver)).DefaultIfEmpty().Min();

    private double LeastBurstWatts()
    {
        double watts = Radio.Modes.Select(air => air.Mode.DrawWatts / Duty).DefaultIfEmpty().Min();
        return world.Truth.RadioScale * (Radio.BurstSeconds > 0 ? Math.Min(watts, Radio.BurstJoules / Radio.BurstSeconds) : watts);
    }

    // The hourly wakes lie at most this far apart, and those for samples at least this far.
    private double SecondsBetweenWakes()
    {
        double wakeSeconds = world.Design.Board.BootSeconds + world.Design.Board.WakeSeconds;
        return WakingStream is null
            ? NodeTime.LongestSleepSeconds / ClockRate + wakeSeconds
            : (1 - MessageIntake.Grace) * WakingStream.PeriodSeconds / Math.Max(1, ClockRate) - wakeSeconds;
    }

    // A node gets from one wake to the next by a deep sleep and a boot, by a light sleep, or by keeping busy.
    private double GapJoules(double seconds, double busyWatts)
    {
        (BoardSettings board, TruthSettings truth) = (world.Design.Board, world.Truth);

        // Any sample's wake may be a short one.
        double wakeShare = WakingStream is null ? 1 : BoardFigures.ShortWakeShare;
        double wake = board.WakeSeconds * (board.AwakeWatts * truth.WakeScale - sleepWatts);
        double boot = board.BootSeconds * (board.BootWatts * truth.WakeScale - sleepWatts);
        double light = seconds * (board.LightSleepWatts * truth.IdleScale - sleepWatts);
        return Math.Min(Math.Min(wakeShare * wake + boot, wake + light), seconds * (busyWatts - sleepWatts));
    }
}
