namespace HarvestNode.Simulation.Results;

/// <summary>
/// One receiver's bulk data, counted where the bits are: aired − rewound + dropped + held = offered. The balance is thus a check on
/// the simulator, whereas <see cref="RunResult.QueuedBits"/> is only what is left over.
/// </summary>
/// <param name="AiredBits">What the radio reported. A stretch that a power cut made the node repeat counts twice.</param>
/// <param name="RewoundBits">What the node aired and then forgot, because it lost power before the commit.</param>
/// <param name="HeldBits">What the node's queue holds at the end, with any test pattern that it has yet to take in.</param>
internal readonly record struct BulkBalance(double AiredBits, double RewoundBits, double HeldBits);
