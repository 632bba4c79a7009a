namespace HarvestNode.Scenarios;

/// <summary>How data comes over time: the <c>kind</c> of a stream of messages, or of bulk data.</summary>
internal enum ArrivalPattern
{
    Periodic,

    /// <summary>At random, and at an even mean rate.</summary>
    Poisson,

    /// <summary>In spells of random length, with silences of random length between them.</summary>
    Bursty,
}
