using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning.Rules;

/// <summary>Picks the next wake. Each one costs a boot, so there must be a sample to take, or energy for data that waits.</summary>
internal sealed class WakeTimes(Plan plan, Costs costs, RuleSet rules, SetPoints setPoints)
{
    /// <summary>A wake just to spend energy waits for a harvest of this many times its cost, and for at least a minute.</summary>
    private const double HarvestPerWake = 10;
    private const double ShortestSleepSeconds = 60;

    /// <summary>The next sample that is worth a wake, or else the wake that the loop makes once an hour.</summary>
    public double Regular(Situation now)
    {
        double hourly = now.NowSeconds + NodeTime.LongestSleepSeconds;
        double wanted = NodeLimits.Unlimited, lastInHour = 0;
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            double period = plan.Streams[stream].PeriodSeconds, due = now.Messages!.DueSeconds(stream);
            if (plan.Streams[stream].IsPeriodic && due <= hourly)
            {
                // Samples are passed over until the store has risen to their floor.
                double affordable = Real.Min(WhenStoreReaches(now, rules.Streams[stream].WakeFloor), hourly + period);
                double periodsToWait = (affordable - due) / period;
                wanted = Real.Min(wanted, due + (periodsToWait <= 0 ? 0 : (long)periodsToWait + 1) * period);
                lastInHour = Real.Max(lastInHour, due + (long)((hourly - due) / period) * period);
            }
        }

        if (wanted <= hourly)
        {
            return wanted;
        }

        // The hourly wake comes early if that lets it take a sample too.
        return 0 < lastInHour ? lastInHour : hourly;
    }

    /// <summary>When the data that has to wait needs the node next, or unlimited.</summary>
    /// <param name="now">The node's state.</param>
    /// <param name="lackedAir">Whether some of it waits for time on air.</param>
    public double ForWaitingData(Situation now, bool lackedAir)
    {
        if (lackedAir)
        {
            return now.NowSeconds + plan.EpochSeconds;
        }

        if (now.Messages == null)
        {
            return now.HasBulkBacklog ? Real.Max(WhenWakePays(now), WhenStoreIsFull(now)) : NextBulkSeconds(now);
        }

        double wake = NodeLimits.Unlimited;
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            wake = Real.Min(wake, ForOldestMessage(now, stream));
        }

        return wake;
    }

    // A message that cannot be paid for yet is tried again when the store is full, or as late as its lifetime allows.
    private double ForOldestMessage(Situation now, int stream)
    {
        MessageQueue queue = now.Messages![stream];
        if (!queue.Rewind())
        {
            return NodeLimits.Unlimited;
        }

        MessageStream planned = plan.Streams[stream];
        if (now.NowSeconds < now.ReadySeconds(stream))
        {
            return now.ReadySeconds(stream);
        }

        double joules = setPoints.BurstJoules(planned.Receiver, queue.PartBytes);
        double floorJoules = rules.Streams[stream].FloorForSending(queue.IsBegun);
        double level = Real.Min(floorJoules + rules.RadioScale * joules + costs.WakeJoules, costs.CapacityJoules);
        if (level <= now.StoreJoules)
        {
            // It waits for company, and Urgency sees to that at the regular wakes.
            return NodeLimits.Unlimited;
        }

        double affordable = Real.Max(WhenStoreReaches(now, level), WhenWakePays(now));
        double lastChance = now.Messages.TakenSeconds(stream) + planned.LifetimeSeconds - ShortestSleepSeconds;

        // A later message may be in time where the oldest is not.
        bool isInVain = lastChance < affordable && queue.Count == 1;
        return isInVain ? NodeLimits.Unlimited : Real.Max(affordable, Real.Min(WhenStoreIsFull(now), lastChance));
    }

    // Without a pin to wake the node, the test pattern comes when the forecast says. A source's samples wake the loop by themselves.
    private double NextBulkSeconds(Situation now)
    {
        if (now.HasEventPin || plan.Source != SourceKind.TestPattern)
        {
            return NodeLimits.Unlimited;
        }

        Forecast forecast = now.Forecast;
        double hourly = now.NowSeconds + NodeTime.LongestSleepSeconds;
        forecast.Seek(now.NowSeconds);
        while (forecast.HasRow && forecast.TimeSeconds < hourly && forecast.Bits(0) + forecast.Bits(1) <= 0)
        {
            forecast.Next();
        }

        return forecast.HasRow ? forecast.TimeSeconds : NodeLimits.Unlimited;
    }

    private double WhenStoreReaches(Situation now, double levelJoules) =>
        now.NowSeconds + SecondsToGain(levelJoules - now.StoreJoules, rules.GainWatts);

    // A store without a limit never spills, so its node looks once an epoch whether the harvest has paid for a burst.
    private double WhenStoreIsFull(Situation now) => now.NowSeconds + (costs.CapacityJoules < NodeLimits.Unlimited
        ? SecondsToGain(costs.CapacityJoules - now.StoreJoules, rules.BestGainWatts)
        : plan.EpochSeconds);

    private double WhenWakePays(Situation now) =>
        now.NowSeconds + Real.Max(ShortestSleepSeconds, SecondsToGain(HarvestPerWake * costs.WakeJoules, rules.GainWatts));

    private static double SecondsToGain(double joules, double watts)
    {
        if (joules <= 0)
        {
            return 0;
        }

        return joules < watts * PlanRules.MaxSeconds ? joules / watts : PlanRules.MaxSeconds;
    }
}
