namespace HarvestNode.Core.Exact;

/// <summary>
/// Counts work in turns of an empty loop on nanoCLR. Each loop of the solver charges its approximate cost there, and those are the bare
/// numbers beside <see cref="Done"/>. The solver's benchmark in tests/DeviceBenchmarks prints the count beside the measured turns.
/// </summary>
internal sealed class WorkMeter
{
    public long Done;
    public long Limit = long.MaxValue;

    /// <summary>Newton steps since the solve began.</summary>
    public int Steps;

    public bool IsSpent => Done >= Limit;
}
