namespace HarvestNode.Core.Exact.Transmitters;

/// <summary>
/// What the radio can turn time and energy into. It has a tap that drains the store, and one for each receiver.
/// A tap's gain is what the goal pays for a unit drained there, less that unit's price, so the store's is negative.
/// </summary>
internal abstract class Transmitter
{
    /// <summary>Its part in Newton's equations.</summary>
    public abstract TransmitterEquations Equations { get; }

    /// <summary>Whether settings that carry the same bits in the same time can differ in energy.</summary>
    public abstract bool HasRivalSettings { get; }

    /// <summary>Whether its rates have a limit, however much energy there is.</summary>
    public abstract bool HasTopRate { get; }

    /// <summary>Takes over a problem whose layout and timeline are loaded. False when there is no room for it.</summary>
    public abstract bool TryLoad(Problem problem);

    /// <summary>Whether a channel offers anything else than the one before it. Only then must a block start there.</summary>
    public abstract bool DiffersFromPrevious(int channel);

    /// <summary>The highest rate of a tap, or a high one when there is no limit.</summary>
    public abstract double TopRateBps(int channel, int tap);

    /// <summary>Whether a tap can be served with no energy.</summary>
    public abstract bool IsFree(int channel, int tap);

    /// <summary>The most that a second can earn at these gains, silence included, when sending draws this much more.</summary>
    public abstract double Profit(int channel, double[] gains, double extraWatts);

    /// <summary>A price of a joule at which nothing that draws power earns anything from the receivers' gains.</summary>
    public abstract double BreakEvenPrice(int channel, double[] gains);

    /// <summary>Picks the parts that carry these bits of each tap in a block.</summary>
    /// <param name="negligibleBits">By tap. A part that carries no more than this may be dropped.</param>
    /// <param name="tolerance">The share of the goal that tidying may cost. At zero the point is followed as it is.</param>
    public abstract void Choose(int block, double[] bits, double[] negligibleBits, double tolerance, Mix mix);

    /// <summary>Picks frugal parts for bits that a plan has left over, each part for as long as it takes.</summary>
    public abstract void ChooseFrugal(int channel, double[] bits, double extraWatts, Mix mix);
}
