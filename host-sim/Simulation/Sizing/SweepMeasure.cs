namespace HarvestNode.Simulation.Sizing;

/// <summary>Something that a sweep measures at every point.</summary>
/// <param name="Column">Its name in CSV.</param>
/// <param name="Title">Its name in a table.</param>
internal sealed record SweepMeasure(string Column, string Title, Func<SweepPoint, SeedMean?> Of, Func<double, string> Format)
{
    public static SweepMeasure Delivered { get; } = new("delivered_share", "Delivered", point => point.DeliveredShare, Units.Percent);

    public static SweepMeasure[] Delays { get; } =
    [
        new("mean_delay_s", "Mean delay", point => point.MeanDelayS, Units.Seconds),
        new("p95_delay_s", "95% delay", point => point.P95DelayS, Units.Seconds),
    ];

    public static SweepMeasure[] Losses { get; } =
    [
        new("brown_outs", "Brown-outs", point => point.BrownOuts, count => $"{count:0.#}"),
        new("spilled_j", "Spilled", point => point.SpilledJ, Units.Joules),
    ];

    public static SweepMeasure[] All { get; } = [Delivered, .. Delays, .. Losses];
}
