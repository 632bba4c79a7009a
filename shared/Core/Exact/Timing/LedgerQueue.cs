namespace HarvestNode.Core.Exact.Timing;

/// <summary>A real queue, as the <see cref="Ledger"/> keeps it.</summary>
internal sealed class LedgerQueue
{
    public double Bits;
    public double SentBits;

    /// <summary>What rounding may leave. It starts again when the queue is empty, so that a tiny late packet still counts.</summary>
    public double RoundingBits;

    /// <summary>Its rate in the segment in hand, and in the one that is not yet written.</summary>
    public double RateBps;
    public double OpenRateBps;
}
