using HarvestNode.Node.Planning;
using HarvestNode.Simulation.Board;

namespace HarvestNode.Simulation.Policies;

/// <summary>What kept a baseline from planning to send more.</summary>
internal enum SendingLimit
{
    Data,
    Energy,
    Time,
}

/// <summary>
/// A baseline that needs no forecast and no solver: once an epoch it picks a budget and spends it on both queues in proportion.
/// It keeps the plan's reserve, sleeps through the dark once it is down to that, and pays nothing for thinking.
/// </summary>
internal abstract class EpochPolicy(Plan plan) : Planner
{
    private const int RowsAhead = 200;

    /// <summary>A little less than the share of the store above its reserve that the loop lets one burst take.</summary>
    private const double SafeShare = 0.7;

    /// <summary>A burst that takes under a tenth of the store goes whole.</summary>
    private const double SmallBurstsInAStore = 10;

    /// <summary>A wake that comes this share of an epoch early counts as being in the next.</summary>
    private const double EarlyShare = 0.01;

    // What is left to send in this epoch.
    private readonly TimedSetPoint[] planned = new TimedSetPoint[2];
    private double epochEndSeconds;

    protected Plan Plan { get; } = plan;

    protected Costs Costs { get; } = new(plan);

    protected SendingLimit LastLimit { get; private set; }

    protected bool HasSentItsPlan => planned.All(setPoint => setPoint.Seconds <= 0);

    public override void Decide(Situation now, Decision decision)
    {
        double spareJoules = SpareJoules(now);
        if (now.Interrupted || now.NowSeconds >= epochEndSeconds - Supply.TickSeconds || PlansWithinEpoch(now))
        {
            PlanEpoch(now, spareJoules);
        }

        decision.Sends = TryFillBurst(now, spareJoules, decision.Burst);
        bool seesNoLight = Plan.HarvestFlows && Plan.Board.HasGauge && now.HarvestWatts <= Costs.IdleWatts;
        bool isDark = seesNoLight && spareJoules < Costs.WakeJoules;
        decision.WakeSeconds = isDark ? now.NowSeconds + NodeTime.LongestSleepSeconds : epochEndSeconds;
    }

    protected double SpareJoules(Situation now) => now.StoreJoules - Plan.Board.ReserveJoules - planned.Length * Plan.Board.BurstJoules;

    /// <summary>Whether to plan afresh although the epoch is not over.</summary>
    protected virtual bool PlansWithinEpoch(Situation now) => false;

    /// <summary>How long the bursts that are planned now may take.</summary>
    protected virtual double SendingSeconds(double epochSecondsLeft) => epochSecondsLeft;

    /// <summary>What to spend in the epoch that begins now.</summary>
    protected abstract double BudgetJoules(Situation now, double spareJoules, double epochSeconds);

    /// <summary>The mix with the lowest rank is taken.</summary>
    /// <param name="share">How much of the mix the budget and the time allow.</param>
    protected abstract (double Key, double TieBreak) Rank(SendingMix mix, double share);

    private static SendingLimit LimitOf(SendingMix mix, double share, double seconds) => share switch
    {
        >= 1 => SendingLimit.Data,
        _ when share < seconds / mix.Seconds => SendingLimit.Energy,
        _ => SendingLimit.Time,
    };

    // The loop would cut a burst that is large for the store, so it is asked for in parts.
    private bool TryFillBurst(Situation now, double spareJoules, SetPoint burst)
    {
        double largestJoules = Plan.Board.ReserveJoules > 0 ? SafeShare * spareJoules : double.PositiveInfinity;
        for (int index = 0; index < planned.Length; index++)
        {
            TimedSetPoint whole = planned[index];
            bool isLarge = whole.Watts * whole.Seconds > Math.Max(largestJoules, Costs.CapacityJoules / SmallBurstsInAStore);
            TimedSetPoint part = isLarge && largestJoules > 0 ? whole with { Seconds = largestJoules / whole.Watts } : whole;
            planned[index] = whole with { Seconds = whole.Seconds - part.Seconds };
            if (part.Seconds > 0 && part.Fill(Plan, now.Payloads, burst))
            {
                return true;
            }
        }

        return false;
    }

    // Listed rows have no night to size a reserve by, so the baseline is told what the idle draw will need. It would brown out otherwise.
    private double ListedIdleJoules(Situation now)
    {
        List<(double Seconds, double Joules)> rows = [(now.NowSeconds, 0)];
        for (; Costs.IdleWatts > 0 && now.Forecast.HasRow && rows.Count <= RowsAhead; now.Forecast.Next())
        {
            rows.Add((now.Forecast.TimeSeconds, now.Forecast.EnergyJoules));
        }

        double endSeconds = rows.Count <= RowsAhead ? Plan.GiveUpSeconds : now.NowSeconds;
        return Math.Max(0, DarkReserve.Joules(rows, endSeconds, _ => Costs.IdleWatts, double.PositiveInfinity)[0]);
    }

    // The modes' seconds that the duty limit leaves, once each set-point has had a burst's fixed part.
    private double FreeModeSeconds(Situation now) => now.AirTime is { } air
        ? (air.AvailableSeconds(now.NowSeconds) - planned.Length * Plan.Board.BurstSeconds) / (air.Limit * AirMode.DutyHeadroom)
        : double.PositiveInfinity;

    private double EpochEndSeconds(Situation now)
    {
        if (Plan.HarvestFlows)
        {
            return (Math.Floor(now.NowSeconds / Plan.EpochSeconds + EarlyShare) + 1) * Plan.EpochSeconds;
        }

        // Listed rows make their own epochs, and the last of them lasts for half of the time that is left.
        return now.Forecast.HasRow ? now.Forecast.TimeSeconds : now.NowSeconds + Math.Max(Plan.GiveUpSeconds - now.NowSeconds, 1) / 2;
    }

    private void PlanEpoch(Situation now, double spareJoules)
    {
        double nowSeconds = now.NowSeconds;
        epochEndSeconds = EpochEndSeconds(now);
        double seconds = Math.Min(SendingSeconds(epochEndSeconds - nowSeconds), Plan.DeadlineSeconds - nowSeconds);
        double idleJoules = Plan.HarvestFlows ? 0 : ListedIdleJoules(now);
        double joules = Math.Min(spareJoules - idleJoules, BudgetJoules(now, spareJoules, seconds));
        seconds = Math.Min(seconds / (now.AirTime?.Limit ?? 1), FreeModeSeconds(now));
        Array.Clear(planned);
        LastLimit = seconds <= 0 ? SendingLimit.Time : SendingLimit.Energy;
        if (joules > Plan.Board.BurstJoules && seconds > 0)
        {
            PlanBestMix(now, joules, seconds);
        }
    }

    private void PlanBestMix(Situation now, double joules, double seconds)
    {
        (double, double) best = (double.PositiveInfinity, 0);
        foreach (SendingMix mix in SendingMix.All(Plan, 8.0 * now.Payloads.QueuedBytes(0), 8.0 * now.Payloads.QueuedBytes(1)))
        {
            double share = mix.ShareWithin(joules, seconds);
            (double, double) rank = Rank(mix, share);
            if (rank.CompareTo(best) < 0)
            {
                best = rank;
                LastLimit = LimitOf(mix, share, seconds);
                (planned[0], planned[1]) = (mix.First.Times(share), mix.Second.Times(share));
            }
        }
    }
}
