namespace HarvestNode.Core.Exact.Timing;

/// <summary>What the plan has a reservoir do in one block, and how far a walk through the block's epochs has got with that.</summary>
internal sealed class Allotment
{
    public readonly Reservoir Reservoir;

    /// <summary>The level at the block's start, what is to be drained, and the level to hand on.</summary>
    public double Start;
    public double Quota;
    public double End;

    /// <summary>The amount whose loss would cost the whole goal. A tolerance times this is negligible.</summary>
    public double Unit;

    /// <summary>What arrives from the block on.</summary>
    public double StillToCome;

    public double Level;
    public double QuotaLeft;
    public double Spilled;

    /// <summary>What a second of the part in hand drains from it, for a part that runs alone.</summary>
    public double Rate;

    /// <summary>Its part in the bits that its tap last carried.</summary>
    public double Share;

    /// <summary>The last epoch that it entered empty, or minus the last that it entered full, or 0.</summary>
    public int LimitEpoch;

    public Allotment(Reservoir reservoir) => Reservoir = reservoir;
}
