namespace HarvestNode.Simulation.Sizing;

/// <summary>One combination of a sweep's values, and what its seeds gave.</summary>
/// <param name="Point">Its place among all the combinations, from 1, whichever shard ran it.</param>
/// <param name="Values">One for each axis.</param>
/// <param name="DeliveredShare">Of the offered worth. For bulk data, the smaller of the two receivers' shares.</param>
/// <param name="MeanDelayS">Null when nothing was sent, and for a bound on messages.</param>
/// <param name="P95DelayS">Likewise.</param>
/// <param name="BrownOuts">In one run.</param>
/// <param name="SpilledJ">In one run.</param>
/// <param name="MostBrownOuts">In the worst run.</param>
public sealed record SweepPoint(
    int Point, string[] Values, SeedMean DeliveredShare, SeedMean? MeanDelayS, SeedMean? P95DelayS,
    SeedMean BrownOuts, SeedMean SpilledJ, int MostBrownOuts)
{
    /// <summary>Whether the scenario's board has room for the plan. Version 1 of the format lacks this and all that follows.</summary>
    public bool FitsBoard { get; init; } = true;

    /// <summary>Null for bulk data.</summary>
    public SeedMean? OfferedWorth { get; init; }

    public SeedMean? DeliveredWorth { get; init; }

    public StreamMeans[] Streams { get; init; } = [];

    /// <summary>A text that is the same for all points which differ only on these axes.</summary>
    internal string ValuesExcept(params int[] axes) => string.Join(',', Values.Where((_, axis) => !axes.Contains(axis)));
}
