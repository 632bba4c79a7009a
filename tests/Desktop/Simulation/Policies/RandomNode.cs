using System.Text.Json;
using HarvestNode.Simulation;
using HarvestNode.Tests.Weather;
using HarvestNode.Weather;
using HarvestNode.Weather.Links;

namespace HarvestNode.Tests.Simulation.Policies;

/// <summary>
/// A node for each seed: a store of 15 J to 20 kJ, one to four streams and receivers, and from a fifth to ten times the harvest that it
/// needs. One in four stands in an office, whose lights are on for ten hours of each weekday.
/// </summary>
internal sealed class RandomNode
{
    private const double DaySeconds = 86_400;

    private readonly Random random;

    public RandomNode(int seed, int days)
    {
        random = new Random(seed);
        double storeJoules = Spread(15, 20_000), dayJoules = Spread(20, 1000);
        double[] losses = [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => Math.Round(120 + 23 * random.NextDouble()))];
        WeatherSeries weather = random.Next(4) == 0 ? Office(days) : Sky(days);
        double wattHoursPerM2 = Harvest(weather) / days;
        Options = new RunOptions { Weather = weather, Forecast = random.Next(2) == 0 ? ForecastChoice.None : ForecastChoice.Yesterday };

        // These nodes test the planner, so their links are enough better than stated to lose no frame.
        Options = Options with { Link = new LinkTrace([.. losses.Select(lossDb => new[] { new LossSample(0, lossDb - 3) })]) };
        Json = JsonSerializer.Serialize(new
        {
            channel = new { bandwidth_hz = 125_000, noise_w_per_hz = 2e-20, path_loss_db = losses },
            node = new { storage_j = storeJoules },
            board = new { preset = "reference" },
            radio = random.Next(3) == 0
                ? (object)new { kind = "single-chip" }
                : new { kind = "single-chip", output = "antenna", region = "eu868" },
            harvester = new { panel_area_cm2 = dayJoules / wattHoursPerM2 },
            streams = Enumerable.Range(0, random.Next(1, 5)).Select(index => Stream(index, losses.Length)).ToArray(),

            // A large store that starts half full would carry any policy through so short a run.
            simulation = new { seed, initial_charge = Math.Min(0.5, 0.25 + 100 / storeJoules) },
        });
    }

    public string Json { get; }

    public RunOptions Options { get; }

    // In joules from a square centimetre of the usual panel.
    private static double Harvest(WeatherSeries weather) => (new Harvester() with { PanelAreaCm2 = 1 }).Convert(weather).TotalJoules();

    private static WeatherSeries Office(int days) => new(
        Quantity.Irradiance,
        [.. Enumerable.Range(0, 24 * days + 1).Select(hour => hour * 3600.0)],
        [.. Enumerable.Range(0, 24 * days).Select(hour => hour / 24 % 7 < 5 && hour % 24 is >= 8 and < 18 ? 3.0 : 0)]);

    private WeatherSeries Sky(int days) =>
        new SyntheticSky { Days = days, DaylightHours = 7 + 9 * random.NextDouble(), Cloudiness = 0.8 * random.NextDouble() }
            .Generate(random.Next());

    private object Stream(int index, int receivers)
    {
        string kind = new[] { "periodic", "periodic", "poisson", "bursty" }[random.Next(4)];
        int bytes = (int)Spread(4, random.Next(4) == 0 ? 4000 : 100);
        double period = Math.Round(Spread(bytes > 100 ? 3600 : 600, DaySeconds / 2) / 300) * 300;
        return new
        {
            name = $"s{index}",
            receiver = random.Next(receivers) + 1,
            kind,
            bytes,
            period_s = period,
            worth = Spread(1, 50),
            lifetime_s = Math.Round(Spread(60, 2 * DaySeconds)),
            sample_j = random.Next(4) == 0 ? Spread(0.01, 1) : 0,
        };
    }

    private double Spread(double least, double most) => least * Math.Pow(most / least, random.NextDouble());
}
