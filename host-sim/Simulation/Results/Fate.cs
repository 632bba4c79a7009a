namespace HarvestNode.Simulation.Results;

/// <summary>What has become of a message so far. <see cref="StreamResult"/> explains each.</summary>
public enum Fate : byte
{
    Skipped,
    Queued,
    OnTime,
    Dropped,
    Expired,
    Lost,
}
