namespace HarvestNode.Core.DuOpt;

/// <summary>What a problem may have that the paper's model lacks.</summary>
internal enum UnsupportedPart
{
    None,
    Streams,

    /// <summary>Other than two receivers, or a channel that changes.</summary>
    PathLoss,
    Modes,
    Storage,
    MaxPower,
    CircuitPower,
    IdlePower,
    Deadline,
}
