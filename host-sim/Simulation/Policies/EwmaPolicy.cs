using HarvestNode.Node.Planning;

namespace HarvestNode.Simulation.Policies;

/// <summary>
/// Energy-neutral control: it spends the exponentially weighted mean of the harvest, less the idle draw, and steers the store
/// towards half full. It sends the most that this budget allows, as cheaply as it can.
/// </summary>
internal sealed class EwmaPolicy(Plan plan) : EpochPolicy(plan)
{
    /// <summary>The newest epoch's weight in the mean.</summary>
    private const double Weight = 0.5;

    /// <summary>The share of the store's distance from its target that one epoch makes up.</summary>
    private const double Steering = 0.5;

    private double meanWatts;
    private double lastSeconds;
    private double lastJoules;

    protected override double BudgetJoules(Situation now, double spareJoules, double epochSeconds)
    {
        // The store's own gain shows lumps, and the sample shows what a full store hides.
        double elapsed = now.NowSeconds - lastSeconds, joules = now.StoreJoules + now.RadioJoules;
        double gainedWatts = elapsed > 0 && !now.Interrupted ? (joules - lastJoules) / elapsed + Costs.IdleWatts : 0;
        meanWatts += Weight * (Math.Max(gainedWatts, now.HarvestWatts) - meanWatts);
        (lastSeconds, lastJoules) = (now.NowSeconds, joules);
        bool hasTarget = Plan.HarvestFlows && Costs.CapacityJoules < NodeLimits.Unlimited;
        double targetJoules = hasTarget ? (Costs.CapacityJoules - Plan.Board.ReserveJoules) / 2 : 0;
        return (meanWatts - Costs.IdleWatts) * epochSeconds + Steering * (spareJoules - targetJoules);
    }

    protected override (double Key, double TieBreak) Rank(SendingMix mix, double share) => (-share, mix.Joules);
}
