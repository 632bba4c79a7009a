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

    private readonly TimedSetPoint[] turns = new TimedSetPoint[2];
    private double epochEndSeconds;

    protected Plan Plan { get; } = plan;

    protected Costs Costs { get; } = new(plan);

    protected SendingLimit LastLimit { get; private set; }

    protected bool HasSentItsPlan => turns.All(turn => turn.Seconds <= 0);

    public override void Decide(Situation now, Decision decision)
    {
        double spareJoules = SpareJoules(now);
        if (now.Interrupted || now.NowSeconds >= epochEndSeconds - Supply.TickSeconds || PlansWithinEpoch(now))
        {
            PlanTurns(now, spareJoules);
        }

        // The loop would cut a burst that is large for the store, so it is asked for in parts.
        double largestJoules = Plan.Board.ReserveJoules > 0 ? SafeShare * spareJoules : double.PositiveInfinity;
        for (int index = 0; index < turns.Length && !decision.Sends; index++)
        {
            TimedSetPoint turn = turns[index];
            bool isLarge = turn.Watts * turn.Seconds > Math.Max(largestJoules, Costs.CapacityJoules / 10) && largestJoules > 0;
            double seconds = isLarge ? largestJoules / turn.Watts : turn.Seconds;
            turns[index] = turn with { Seconds = turn.Seconds - seconds };
            decision.Sends = seconds > 0 && (turn with { Seconds = seconds }).Fill(Plan, now.Payloads, decision.Burst);
        }

        bool isDark = Plan.HarvestFlows && Plan.Board.HasGauge && now.HarvestWatts <= Costs.IdleWatts && spareJoules < Costs.WakeJoules;
        decision.WakeSeconds = isDark ? now.NowSeconds + NodeTime.LongestSleepSeconds : epochEndSeconds;
    }

    protected double SpareJoules(Situation now) => now.StoreJoules - Plan.Board.ReserveJoules - turns.Length * Plan.Board.BurstJoules;

    /// <summary>Whether to plan afresh although the epoch is not over.</summary>
    protected virtual bool PlansWithinEpoch(Situation now) => false;

    /// <summary>How long the bursts that are planned now may take.</summary>
    protected virtual double SendingSeconds(double epochSecondsLeft) => epochSecondsLeft;

    /// <summary>What to spend in the epoch that begins now.</summary>
    protected abstract double BudgetJoules(Situation now, double spareJoules, double epochSeconds);

    /// <summary>The best mix has the least of this.</summary>
    protected abstract (double, double) Rank(SendingMix mix, double share);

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

    // The modes' seconds that the duty limit leaves, once each turn has had a burst's fixed part.
    private double FreeModeSeconds(Situation now) => now.AirTime is { } air
        ? (air.AvailableSeconds(now.NowSeconds) - turns.Length * Plan.Board.BurstSeconds) / (air.Limit * AirMode.DutyHeadroom)
        : double.PositiveInfinity;

    private void PlanTurns(Situation now, double spareJoules)
    {
        // Listed rows make their own epochs, and the last of them lasts for half of the time that is left.
        double nowSeconds = now.NowSeconds, lastSeconds = Math.Max(Plan.GiveUpSeconds - nowSeconds, 1);
        epochEndSeconds = Plan.HarvestFlows ? (Math.Floor(nowSeconds / Plan.EpochSeconds + 0.01) + 1) * Plan.EpochSeconds
            : now.Forecast.HasRow ? now.Forecast.TimeSeconds
            : nowSeconds + lastSeconds / 2;
        double seconds = Math.Min(SendingSeconds(epochEndSeconds - nowSeconds), Plan.DeadlineSeconds - nowSeconds);
        double idleJoules = Plan.HarvestFlows ? 0 : ListedIdleJoules(now);
        double joules = Math.Min(spareJoules - idleJoules, BudgetJoules(now, spareJoules, seconds));
        seconds = Math.Min(seconds / (now.AirTime?.Limit ?? 1), FreeModeSeconds(now));
        Array.Clear(turns);
        LastLimit = seconds <= 0 ? SendingLimit.Time : SendingLimit.Energy;
        if (joules <= Plan.Board.BurstJoules || seconds <= 0)
        {
            return;
        }

        (double, double) best = (double.PositiveInfinity, 0);
        foreach (SendingMix mix in SendingMix.All(Plan, 8.0 * now.Payloads.QueuedBytes(0), 8.0 * now.Payloads.QueuedBytes(1)))
        {
            double share = mix.ShareWithin(joules, seconds);
            if (Rank(mix, share) is var rank && rank.CompareTo(best) < 0)
            {
                best = rank;
                LastLimit = share >= 1 ? SendingLimit.Data : share < seconds / mix.Seconds ? SendingLimit.Energy : SendingLimit.Time;
                turns[0] = mix.First with { Seconds = mix.First.Seconds * share };
                turns[1] = mix.Second with { Seconds = mix.Second.Seconds * share };
            }
        }
    }
}
