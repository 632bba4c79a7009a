using HarvestNode.Scenarios.Plans;
using HarvestNode.Weather;
using HarvestNode.Weather.Panels;

namespace HarvestNode.Simulation;

/// <summary>The harvest of a run under weather. Time 0 is the start of the run.</summary>
/// <param name="Actual">What reaches the store.</param>
/// <param name="Told">What the node's forecast says, up to where it repeats.</param>
/// <param name="Losses">What shade, snow and cold keep from the store.</param>
internal sealed record RunWeather(Harvest Actual, Harvest Told, HarvestLosses Losses)
{
    /// <summary>A run costs time for each step of its weather, and a store that lasts for hours notices none shorter than this.</summary>
    private const double FinestStepSeconds = 1;

    /// <summary>A run holds several copies of its weather. With this many steps they fit in 512 MiB beside the longest file.</summary>
    private const int MostSteps = 2_000_000;

    /// <summary>Takes the run's part of the weather file, or of the synthetic sky. Warnings go to the design.</summary>
    public static RunWeather Of(NodeDesign design, RunOptions options, int seed)
    {
        TruthSettings truth = design.Scenario.Truth;
        Harvester harvester = options.Harvester ?? design.Scenario.Harvester;
        double skyDays = options.StartDay + (options.Days ?? truth.Days ?? harvester.Sky.Days);
        WeatherSeries weather = options.Weather ?? (harvester.Sky with { Days = skyDays }).Generate(seed);
        double periodSeconds = weather.DurationSeconds;
        double startSeconds = Inflow.StartSeconds(weather, options.StartDay);
        double runSeconds = options.Days is { } days ? days * Harvest.DaySeconds : periodSeconds - startSeconds;

        var charging = new Charging(harvester, weather, startSeconds, runSeconds);
        design.Warnings.AddRange(charging.Warnings);
        WarnIfBrief(design, options.Weather, runSeconds);
        WarnIfBrief(design, options.Forecast.File, runSeconds);

        // The forecast is made from the whole of the weather, so that the first day of a part has a real yesterday.
        Harvest whole = charging.ToHarvest().InAtMost(Math.Min(periodSeconds / FinestStepSeconds, MostSteps));
        Harvest forecast = options.Forecast.Of(whole, harvester, seed, warning => WarnOnce(design, warning));

        // A part may run over the end of the weather and into its repetition.
        Harvest told = forecast.Lasting(2 * periodSeconds).Slice(startSeconds, Math.Min(periodSeconds, runSeconds + Harvest.DaySeconds));
        Harvest actual = whole.Lasting(2 * periodSeconds).Slice(startSeconds, Math.Min(periodSeconds, runSeconds), truth.HarvestScale);
        return new RunWeather(actual.Lasting(runSeconds), told, charging.Losses.Times(truth.HarvestScale));
    }

    private static void WarnIfBrief(NodeDesign design, WeatherSeries? weather, double runSeconds)
    {
        if (weather is not null && weather.DurationSeconds < Math.Min(Harvest.HourSeconds, runSeconds))
        {
            WarnOnce(design, $"{weather.Source}: lasts only {Units.Seconds(weather.DurationSeconds)}, and is repeated to fill the run's "
                + $"{Units.Seconds(runSeconds)}. Check the unit of its times");
        }
    }

    // The forecast may be the truth's own file.
    private static void WarnOnce(NodeDesign design, string warning)
    {
        if (!design.Warnings.Contains(warning))
        {
            design.Warnings.Add(warning);
        }
    }
}
