namespace HarvestNode.Weather;

/// <summary>
/// Made-up light for a run without a weather file: the <c>harvester.sky</c> section. It starts at midnight and models no site.
/// </summary>
public sealed record SyntheticSky
{
    internal const string Format = "synthetic";

    private const double StepSeconds = 900;

    // Overcast spells last for days, and passing clouds for about an hour.
    private const double SpellSeconds = 2 * Harvest.DaySeconds;
    private const double CloudSeconds = Harvest.HourSeconds;

    // The squares of these add up to 1, so the mix of the two is again a standard normal variable.
    private const double SpellWeight = 0.8;
    private const double CloudWeight = 0.6;

    public double Days { get; init; } = 3;

    /// <summary>The irradiance at noon under a clear sky.</summary>
    public double PeakWattsPerM2 { get; init; } = 800;

    public double DaylightHours { get; init; } = 12;

    /// <summary>The mean share of the light that clouds take away.</summary>
    public double Cloudiness { get; init; } = 0.3;

    /// <summary>When set, lamps give this steady light through the daylight hours, in place of the sun.</summary>
    public double? IndoorLux { get; init; }

    public static SyntheticSky Read(JsonPlace? section)
    {
        section?.Only("days", "peak_w_per_m2", "daylight_hours", "cloudiness", "indoor_lux");
        var usual = new SyntheticSky();
        return new SyntheticSky
        {
            Days = section?.Optional("days")?.Number(0.01, 36_600) ?? usual.Days,
            PeakWattsPerM2 = section?.Optional("peak_w_per_m2")?.Number(0, 2000) ?? usual.PeakWattsPerM2,
            DaylightHours = section?.Optional("daylight_hours")?.Number(0, 24) ?? usual.DaylightHours,
            Cloudiness = section?.Optional("cloudiness")?.Number(0, 1) ?? usual.Cloudiness,
            IndoorLux = section?.Optional("indoor_lux")?.Number(0, 200_000),
        };
    }

    public WeatherSeries Generate(int seed)
    {
        int steps = (int)Math.Ceiling(Days * Harvest.DaySeconds / StepSeconds);
        double[] edges = [.. Enumerable.Range(0, steps + 1).Select(step => Math.Min(step * StepSeconds, Days * Harvest.DaySeconds))];
        double[] levels = new double[steps];
        var random = new SeededRandom(seed);
        double spell = random.Normal(), cloud = random.Normal();
        for (int step = 0; step < steps; step++)
        {
            (spell, cloud) = (Wander(spell, SpellSeconds, random), Wander(cloud, CloudSeconds, random));
            double hoursFromNoon = Math.Abs((step + 0.5) * StepSeconds % Harvest.DaySeconds / Harvest.HourSeconds - 12);
            if (hoursFromNoon < DaylightHours / 2)
            {
                double clearSky = PeakWattsPerM2 * Math.Cos(Math.PI * hoursFromNoon / DaylightHours);
                levels[step] = IndoorLux ?? clearSky * Clearness(SpellWeight * spell + CloudWeight * cloud);
            }
        }

        return new WeatherSeries(IndoorLux is null ? Quantity.Irradiance : Quantity.Illuminance, edges, levels) { Format = Format };
    }

    // A first-order autoregression that stays a standard normal variable.
    private static double Wander(double value, double memorySeconds, SeededRandom random)
    {
        double kept = Math.Exp(-StepSeconds / memorySeconds);
        return kept * value + Math.Sqrt(1 - kept * kept) * random.Normal();
    }

    // The normal variable becomes a uniform one, spread as widely about the mean as 0 and 1 allow.
    private double Clearness(double normal) =>
        1 - Cloudiness + Math.Min(Cloudiness, 1 - Cloudiness) * MathNet.Numerics.SpecialFunctions.Erf(normal / Math.Sqrt(2));
}
