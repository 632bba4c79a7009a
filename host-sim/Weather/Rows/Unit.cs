namespace HarvestNode.Weather.Rows;

/// <summary>The unit of a column of light or power.</summary>
/// <param name="Name">Its plain spelling, such as "J/cm2".</param>
/// <param name="Quantity">What it measures.</param>
/// <param name="Scale">One of it in W/m², W or lux, times seconds for an amount.</param>
/// <param name="IsAmount">Each row holds what fell in its interval, not a rate.</param>
internal sealed record Unit(string Name, Quantity Quantity, double Scale, bool IsAmount = false)
{
    /// <summary>The most sunlight ever met at the ground, under the edge of a cloud, is about 2,000 W/m².</summary>
    public const double MostWattsPerM2 = 3000;

    /// <summary>Sunlight passes this by day, and falls below it by night.</summary>
    public const double DimWattsPerM2 = 100;

    private const double MostLux = 500_000;
    private const double MostWatts = 1e12;

    public static readonly Unit WattsPerM2 = new("W/m2", Quantity.Irradiance, 1);
    public static readonly Unit Watts = new("W", Quantity.Power, 1);
    public static readonly Unit Lux = new("lux", Quantity.Illuminance, 1);

    /// <summary>The highest <see cref="Level"/> that can be true.</summary>
    public double MostLevel => Quantity switch { Quantity.Irradiance => MostWattsPerM2, Quantity.Illuminance => MostLux, _ => MostWatts };

    /// <summary>A reading as the mean over its interval, in W/m², W or lux.</summary>
    public double Level(double reading, double seconds) => Math.Max(0, reading) * Scale / (IsAmount ? seconds : 1);
}
