namespace HarvestNode.Core.Exact.Network;

/// <summary>
/// What the interior point maximises at a fixed horizon: the worth that is drained, a share of the data, and the worth of what is
/// left at the end. Every goal can be met somehow, so it never faces an infeasible problem. See "Goals" in docs/solver-mathematics.md.
/// </summary>
internal sealed class Goal
{
    /// <summary>The most that the share may be, or zero for a goal without a share.</summary>
    public double MaxShare;

    /// <summary>Whether the share multiplies every arrival of data. Otherwise it is a share of each queue's total.</summary>
    public bool ScalesArrivals;

    private readonly BlockLayout layout;

    public Goal(BlockLayout layout) => this.layout = layout;

    public bool HasShare => 0 < MaxShare;

    /// <summary>The reward for every joule that is left at the horizon.</summary>
    public double KeepPrice => layout.Reservoirs[BlockLayout.Store].EndPrice;

    /// <summary>The cost of every joule that the transmitter spends.</summary>
    public double SpendPrice => -layout.Worth[layout.StoreBalance];

    /// <summary>Deliver the most worth. Whatever is left at the end is worth nothing.</summary>
    public void MaximiseWorth() => Reset(queueEndCap: NodeLimits.Unlimited, maxShare: 0);

    /// <summary>
    /// Deliver the largest multiple of every arrival. Unlike a share of the total, this stays sensitive to the horizon
    /// when a small last packet decides the completion time.
    /// </summary>
    public void ScaleArrivals(double maxShare)
    {
        Reset(queueEndCap: 0, maxShare);
        ScalesArrivals = true;
    }

    /// <summary>Deliver the largest share of each queue's total. <see cref="Reservoir.InTime"/> must be set.</summary>
    public void ShareTotals(double maxShare) => Reset(queueEndCap: 0, maxShare);

    /// <summary>Deliver at least this share of each queue's total, and the largest sum of shares beyond it.</summary>
    public void KeepShare(double share)
    {
        Reset(queueEndCap: 0, maxShare: 0);
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            Reservoir queue = layout.Reservoirs[index];
            queue.EndCap = queue.InTime - share * queue.Total;
            queue.EndPrice = -1 / queue.Total;
        }
    }

    /// <summary>Adds a reward for each joule that is left at the horizon, and a cost for each that is spent.</summary>
    public void PriceEnergy(double perJouleKept, double perJouleSpent)
    {
        layout.Reservoirs[BlockLayout.Store].EndPrice = perJouleKept;
        layout.Worth[layout.StoreBalance] = -perJouleSpent;
    }

    private void Reset(double queueEndCap, double maxShare)
    {
        MaxShare = maxShare;
        ScalesArrivals = false;
        for (int index = 0; index < layout.ReservoirCount; index++)
        {
            layout.Reservoirs[index].EndCap = index == BlockLayout.Store ? NodeLimits.Unlimited : queueEndCap;
            layout.Reservoirs[index].EndPrice = 0;
        }

        PriceEnergy(0, 0);
    }
}
