namespace HarvestNode.Simulation.Results;

/// <summary>What became of one stream's messages. Each that was offered is in exactly one of the other counts.</summary>
public sealed record StreamResult
{
    public required string Name { get; init; }

    /// <summary>Of one message.</summary>
    public required double Worth { get; init; }

    public required long Offered { get; init; }

    /// <summary>Its receiver held all of it within its lifetime.</summary>
    public long OnTime { get; init; }

    /// <summary>Never taken: a sample that the node left out, or anything that fell due while it had no power.</summary>
    public long Skipped { get; init; }

    /// <summary>Thrown away by a full queue.</summary>
    public long Dropped { get; init; }

    /// <summary>Thrown away when it could no longer be in time.</summary>
    public long Expired { get; init; }

    /// <summary>Taken and then lost: with the power before it was committed, on the air, or by arriving too late.</summary>
    public long Lost { get; init; }

    /// <summary>Still in the node's queue at the end.</summary>
    public long Queued { get; init; }

    /// <summary>The longest time in which none was delivered, the start and the end of the run included. Null for a bound.</summary>
    public double? LongestSilenceSeconds { get; init; }

    /// <summary>It is 1 when nothing was offered.</summary>
    public double OnTimeShare => Offered > 0 ? OnTime / (double)Offered : 1;
}
