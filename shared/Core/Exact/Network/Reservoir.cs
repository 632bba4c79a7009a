namespace HarvestNode.Core.Exact.Network;

/// <summary>
/// The store or a queue. Something flows in at the start of each epoch, the transmitter drains it, and what exceeds its cap spills.
/// A queue's cap is the bits that have not yet expired. See "Reservoirs" in docs/solver-mathematics.md.
/// </summary>
internal sealed class Reservoir
{
    /// <summary>Joules or bits, by epoch.</summary>
    public double[] Inflow = null!;

    /// <summary>The most that can be carried into each epoch, or null for a reservoir that never spills.</summary>
    public double[]? Cap;

    /// <summary>All that flows in.</summary>
    public double Total;

    /// <summary>Set by the goal: what arrives before the horizon, the most that may be left there, and what a unit left is worth.</summary>
    public double InTime;
    public double EndCap;
    public double EndPrice;

    /// <summary>A queue's index among the problem's streams, or else among its receivers.</summary>
    public int Queue;

    /// <summary>The transmitter's tap that drains it.</summary>
    public int Tap;

    /// <summary>Its balance within a block.</summary>
    public int Balance;

    /// <summary>Its level's pair within a block. The pairs of its room and its spill follow, where it has them.</summary>
    public int LevelPair;

    public bool HasRoomPair;

    public double CapAt(int epoch) => Cap == null ? NodeLimits.Unlimited : Cap[epoch];
}
