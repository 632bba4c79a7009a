namespace HarvestNode.Simulation.Results;

/// <summary>What passed between a node and its LoRaWAN network.</summary>
public sealed record NetworkResult
{
    /// <summary>Heard or not.</summary>
    public long JoinRequests { get; internal set; }

    /// <summary>The joins that gave the node a session in which it then sent.</summary>
    public long Joins { get; internal set; }

    /// <summary>Data frames, with or without messages. Each repetition counts.</summary>
    public long Uplinks { get; internal set; }

    public long UplinksHeard { get; internal set; }

    /// <summary>Join accepts included.</summary>
    public long Downlinks { get; internal set; }

    public long DownlinksHeard { get; internal set; }

    /// <summary>The node's time on air in the busiest 24 hours, join requests included.</summary>
    public double MostUplinkSecondsInADay { get; internal set; }

    /// <summary>In any 24 hours.</summary>
    public long MostDownlinksInADay { get; internal set; }

    /// <summary>The scripted changes of a period or a worth that the node had not acknowledged by the end.</summary>
    public int OrdersWaiting { get; internal set; }
}
