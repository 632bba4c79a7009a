using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Searches;

/// <summary>Turns the point's prices into a bound on the completion time, the share or the worth, and publishes them.</summary>
internal sealed class Proof
{
    /// <summary>
    /// To prove that nothing delivers everything, part of the deficit is given up for cheaper bits. The first share is tried, and the
    /// second is then taken, so that the published prices have room for rounding.
    /// </summary>
    private const double DeficitTried = 0.8;
    private const double DeficitTaken = 0.9;

    /// <summary>A share that rises less than this over the whole time gives no unit for the prices.</summary>
    private const double Flat = 1e-30;

    private readonly Workspace workspace;
    private readonly DualFunction dual;

    public Proof(Sizes sizes, Workspace workspace)
    {
        this.workspace = workspace;
        dual = new DualFunction(sizes, workspace);
    }

    public Prices Prices => dual.Prices;

    /// <summary>The slope of the share against the horizon, at the last bound on the time.</summary>
    public double Slope { get; private set; }

    /// <summary>Starts from what needs no prices: no schedule ends before the last data arrives.</summary>
    public void Reset()
    {
        Timeline timeline = workspace.Timeline;
        dual.Clear();
        dual.Publish(0, unit: 1);
        Prices.LowerBoundSeconds = timeline.LastDataEpoch < 0 || workspace.Layout.HasStreams ? 0 : timeline.Times[timeline.LastDataEpoch];
    }

    /// <summary>The idle draw alone empties the store. What it lacks then costs more than all the data is worth.</summary>
    public void ProveStarved()
    {
        Timeline timeline = workspace.Timeline;
        Reset();
        dual.PerJoule = workspace.Layout.HasStreams ? (2 * workspace.Layout.OfferedWorth() + 1) / timeline.StarvedJoules : 1;
        dual.Publish(timeline.Times[timeline.StarvedEpoch], unit: 1);
        dual.Release(timeline.StarvedEpoch + 1, unit: 1);
        Prices.LowerBoundSeconds = NodeLimits.Unlimited;
    }

    /// <summary>Returns the time before which the point's prices show that nothing is done. If that is never, they are published.</summary>
    public double BoundTime()
    {
        Timeline timeline = workspace.Timeline;
        TakeFullPrices();
        double bound = dual.Walk(NodeLimits.Unlimited, DualFunction.Unpublished);
        Slope = dual.Profit;
        if (timeline.Times[timeline.Count - 1] < bound && ProvesUndeliverable())
        {
            return Prices.LowerBoundSeconds = NodeLimits.Unlimited;
        }

        return Real.IsFinite(bound) && bound < NodeLimits.Unlimited ? bound : 0;
    }

    /// <summary>Publishes the prices of the last bound on the time, if it is later than the one that is published.</summary>
    public void KeepTime(double bound)
    {
        if (Prices.LowerBoundSeconds < bound)
        {
            // In these units the last second earns 1, so a price is the seconds that a joule saves or a bit costs.
            TakeFullPrices();
            dual.Walk(NodeLimits.Unlimited, Flat < Slope * bound ? 1 / Slope : 1);
            Prices.LowerBoundSeconds = bound;
        }
    }

    /// <summary>Publishes the point's prices, in shares, and returns a share that no schedule exceeds by the horizon.</summary>
    public double BoundShare()
    {
        BlockLayout layout = workspace.Layout;
        double most = BoundAtHorizon(), offered = 0, lastData = workspace.Timeline.Times[workspace.Timeline.LastDataEpoch];
        Prices.LowerBoundSeconds = most < 0 ? Real.Max(lastData, workspace.Blocks.HorizonSeconds) : lastData;

        // θ ≤ (U + Σ μ·bits that arrive in time) / Σ μ·total bits, with each queue's last price μ.
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            offered += dual.PerBit[index] * layout.Reservoirs[index].Total;
            most += dual.PerBit[index] * layout.Reservoirs[index].InTime;
        }

        return 0 < offered && most < offered * workspace.Goal.MaxShare ? most / offered : workspace.Goal.MaxShare;
    }

    /// <summary>Publishes the point's prices, and returns what no schedule gains more than. With streams that is a worth.</summary>
    public double BoundAtHorizon()
    {
        TakeFullPrices();
        dual.Walk(workspace.Blocks.HorizonSeconds, unit: 1);
        return Real.IsFinite(dual.Deficit) ? -dual.Deficit : NodeLimits.Unlimited;
    }

    private void TakeFullPrices()
    {
        dual.Discount = 1;
        dual.Unpriced = 0;
    }

    // If the time after the last row earns nothing, the deficit lasts for ever. Most of it is traded for cheaper bits to get there.
    private bool ProvesUndeliverable()
    {
        Timeline timeline = workspace.Timeline;
        BlockLayout layout = workspace.Layout;
        int channel = timeline.ChannelCount - 1;
        for (int index = 1; index < layout.ReservoirCount && timeline.IdleWatts <= 0; index++)
        {
            // A queue that can be served with no energy will be done some time, so its bits can have no price.
            dual.Unpriced |= workspace.Transmitter.IsFree(channel, layout.Reservoirs[index].Tap) ? 1 << index : 0;
        }

        if (dual.Unpriced != 0 && dual.Walk(NodeLimits.Unlimited, DualFunction.Unpublished) <= timeline.Times[timeline.Count - 1])
        {
            return false;
        }

        double spare = Real.IsFinite(dual.Deficit) && 0 < dual.DataCost ? dual.Deficit / dual.DataCost : 0;
        bool earnsNothing = 0 < spare && dual.ProfitAt(channel, 1 - DeficitTried * spare, timeline.IdleWatts) <= 0;
        if (!earnsNothing)
        {
            return false;
        }

        dual.Discount = 1 - DeficitTaken * spare;
        dual.Walk(NodeLimits.Unlimited, unit: 1);
        return true;
    }
}
