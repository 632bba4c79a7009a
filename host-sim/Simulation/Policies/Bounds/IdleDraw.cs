using HarvestNode.Node.Planning;
using HarvestNode.Simulation.Board;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>What a node takes all the time, by account.</summary>
internal readonly record struct IdleDraw(double WakingWatts, double SleepingWatts, double LeakageWatts)
{
    public double Watts => WakingWatts + SleepingWatts + LeakageWatts;

    /// <summary>The least that the true board takes.</summary>
    public static IdleDraw Of(World world, Store store)
    {
        var planned = new Costs(world.Plan);
        double sleepingWatts = planned.IdleWatts - planned.WakingWatts - world.Plan.Board.LeakageWatts;
        TruthSettings truth = world.Truth;
        return new IdleDraw(planned.WakingWatts * truth.WakeScale, sleepingWatts * truth.IdleScale, store.LeastLeakageWatts);
    }
}
