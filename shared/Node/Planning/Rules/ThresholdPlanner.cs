using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning.Rules;

/// <summary>
/// The plainest rules: each stream has a fixed floor and a fixed time to wait, which the plan gives. It sends in the cheapest
/// modes, and takes the harvest of the moment for that of the coming hour.
/// </summary>
internal class ThresholdPlanner : RulePlanner
{
    /// <summary>Above this share of the store, energy counts as to spare.</summary>
    private const double AmpleShare = 0.75;

    public ThresholdPlanner(Plan plan)
        : base(plan)
    {
        double capacity = Costs.CapacityJoules < NodeLimits.Unlimited ? Costs.CapacityJoules : 0;
        for (int stream = 0; stream < Rules.Streams.Length; stream++)
        {
            double floorJoules = plan.HasMessages ? plan.Streams[stream].FloorShare * capacity : 0;
            Rules.Streams[stream].SetFloors(Real.Max(floorJoules, plan.Board.ReserveJoules));
            Rules.Streams[stream].HoldSeconds = plan.HasMessages ? plan.Streams[stream].HoldSeconds : 0;
        }
    }

    public override void Observe(Situation now)
    {
        Rules.GainWatts = Rules.BestGainWatts = now.HarvestWatts - Costs.SleepingWatts;
        Rules.IsShort = now.StoreJoules < AmpleShare * Costs.CapacityJoules;
    }
}
