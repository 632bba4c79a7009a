using HarvestNode.Weather;
using HarvestNode.Weather.Panels;

namespace HarvestNode.Simulation;

/// <summary>What the node is told about the weather.</summary>
public sealed record ForecastChoice
{
    /// <summary>A short file with fine steps, repeated through a long run, would otherwise fill the memory.</summary>
    private const int MostRepeatedSteps = 1_000_000;

    public static ForecastChoice Perfect { get; } = new();

    public static ForecastChoice Yesterday { get; } = new() { IsYesterday = true };

    /// <summary>The node is told nothing, and learns its harvest.</summary>
    public static ForecastChoice None { get; } = new() { IsNone = true };

    internal bool IsNone { get; private init; }

    internal WeatherSeries? File { get; private init; }

    /// <summary>The relative standard deviation of a seeded error in each day's energy, on top of the choice.</summary>
    public double Error { get; init; }

    private bool IsYesterday { get; init; }

    public static ForecastChoice From(WeatherSeries weather) => new() { File = weather };

    /// <summary>The forecast, as long as the truth. A file starts when the truth does, and repeats if it is shorter.</summary>
    public Harvest Of(Harvest truth, Harvester harvester, int seed, Action<string>? warn = null)
    {
        Harvest told = this switch
        {
            { File: { } file } => FromFile(new Charging(harvester, file), file.Count, truth.DurationSeconds, warn),
            { IsYesterday: true } => Forecasts.Yesterday(truth),
            { IsNone: true } => Harvest.Constant(0, truth.DurationSeconds),
            _ => truth,
        };
        return Error > 0 ? Forecasts.WithError(told, Error, seed) : told;
    }

    private static Harvest FromFile(Charging charging, int steps, double seconds, Action<string>? warn)
    {
        foreach (string warning in charging.Warnings)
        {
            warn?.Invoke(warning);
        }

        return charging.ToHarvest().Lasting(seconds).InAtMost(Math.Max(steps, MostRepeatedSteps));
    }
}
