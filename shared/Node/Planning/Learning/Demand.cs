namespace HarvestNode.Node.Planning.Learning;

/// <summary>One use of energy: how much it takes, what a joule spent on it brings, and what is worth saving for it.</summary>
internal sealed class Demand
{
    public double Watts;
    public double WorthPerJoule;

    /// <summary>For a stream, the parts of one message's cost: its own wake, taking it, and sending it with its share of a burst.</summary>
    public double WakeJoules;
    public double SampleJoules;
    public double SendJoules;

    /// <summary>The part of sending that its own bytes take.</summary>
    public double DataJoules;

    // Savings sets the rest. The energies are for this demand and all the better ones together.

    /// <summary>The logarithm of its worth for each joule, or that of staying alive if this is less.</summary>
    public double LogWorth;

    /// <summary>What the coming night takes from the store.</summary>
    public double NightJoules;

    /// <summary>With each so many joules more in the store, a dark spell is e times less likely to need the last of them.</summary>
    public double SpellDepthJoules;

    /// <summary>What the next winter will lack, and what a joule that is kept until then will bring.</summary>
    public double WinterJoules;
    public double WinterWorthPerJoule;

    public double WorthPerSecond => Watts * WorthPerJoule;
}
