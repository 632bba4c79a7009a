using HarvestNode.Node.Planning;

namespace HarvestNode.Simulation.Policies;

/// <summary>
/// Spends all that it has on bulk data, as fast as the radio goes: at every arrival, once an epoch while data waits, and before the store
/// spills. A radio without modes has no top speed, so it sends the most that it can.
/// </summary>
internal sealed class GreedyPolicy(Plan plan) : EpochPolicy(plan)
{
    /// <summary>It aims to wake with the store this full, since the light may grow while it sleeps.</summary>
    private const double NearlyFull = 0.9;

    private const double ShortestSleepSeconds = 60;

    public override void Decide(Situation now, Decision decision)
    {
        base.Decide(now, decision);
        if (decision.Sends || !Plan.HarvestFlows)
        {
            return;
        }

        // An arrival is no reason to wake while older data waits, or while the store could not pay for the wake.
        bool hasBacklog = now.Payloads.QueuedBytes(0) + now.Payloads.QueuedBytes(1) > 0;
        decision.WakesOnData = !hasBacklog && SpareJoules(now) >= Costs.WakeJoules;
        if (decision.WakesOnData && now.HasEventPin)
        {
            decision.WakeSeconds = now.NowSeconds + NodeTime.LongestSleepSeconds;
        }
        else if (hasBacklog && LastLimit == SendingLimit.Energy)
        {
            decision.WakeSeconds = Math.Min(decision.WakeSeconds, now.NowSeconds + SecondsUntilNearlyFull(now));
        }
    }

    // Listed rows make their own epochs, so every arrival begins one. Under weather, data may also arrive during a burst.
    protected override bool PlansWithinEpoch(Situation now) =>
        Plan.HarvestFlows && (!now.FollowsBurst || (HasSentItsPlan && LastLimit == SendingLimit.Data));

    protected override double SendingSeconds(double epochSecondsLeft) => Plan.HarvestFlows ? Plan.EpochSeconds : epochSecondsLeft;

    protected override double BudgetJoules(Situation now, double spareJoules, double epochSeconds) => spareJoules;

    protected override (double Key, double TieBreak) Rank(SendingMix mix, double share) =>
        Plan.Limits.Modes is null ? (-share, mix.Seconds) : (mix.Seconds, mix.Joules);

    private double SecondsUntilNearlyFull(Situation now)
    {
        double gainWatts = now.HarvestWatts - Costs.SleepingWatts, roomJoules = NearlyFull * Costs.CapacityJoules - now.StoreJoules;
        return gainWatts > 0 ? Math.Max(ShortestSleepSeconds, roomJoules / gainWatts) : double.PositiveInfinity;
    }
}
