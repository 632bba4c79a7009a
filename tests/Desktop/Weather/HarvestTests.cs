using System.Text;
using System.Text.Json;
using HarvestNode.Files;
using HarvestNode.Tests.Support;
using HarvestNode.Weather;

namespace HarvestNode.Tests.Weather;

public sealed class HarvestTests
{
    private const double Day = Harvest.DaySeconds;

    [Theory]
    [InlineData("{}", "Irradiance", 1000, 1000 * 10e-4 * 0.18 * 0.8)]
    [InlineData("""{"panel_area_cm2": 100}""", "Irradiance", 1000, 0.25 * 0.8)]
    [InlineData("""{"panel_efficiency": 0.1, "converter_efficiency": 1, "lux_per_w_per_m2": 250}""", "Illuminance", 500, 2 * 10e-4 * 0.1)]
    [InlineData("{}", "Power", 0.1, 0.08)]
    [InlineData("""{"logged_panel_area_cm2": 20000}""", "Power", 200, 0.08)]
    public void TheHarvesterTurnsLightIntoWatts(string section, string quantity, double level, double watts)
    {
        Harvester harvester = Harvester.Read(JsonPlace.Parse("node.json", Encoding.UTF8.GetBytes(section)));
        Assert.Equal(watts, harvester.Convert(new WeatherSeries(Enum.Parse<Quantity>(quantity), [0, 60], [level])).WattsAt(30), 1e-12);
    }

    [Fact]
    public void EnergyFlowsEvenlyWithinIntervalsAndRepeatsOnRequest()
    {
        var harvest = new Harvest([0, 10, 11, 40], [1, 5, 2]);
        Assert.Equal(2 + 5 + 8, harvest.EnergyJoules(8, 15));
        Assert.Equal(73, harvest.EnergyJoules(-5, 1000));
        Assert.Equal((5, 51), harvest.Lasting(100).PieceAt(50));
        Assert.Equal(2 * 73 + 10 + 5 + 18, harvest.Lasting(100).TotalJoules());
        Assert.Equal(15, harvest.Slice(8, 7).TotalJoules());
    }

    [Fact]
    public void YesterdayIsTheTruthADayLate()
    {
        Harvest forecast = Forecasts.Yesterday(new Harvest([0, Day, 2 * Day, 3 * Day], [1, 2, 3]));
        Assert.Equal([3, 1, 2, 0], Enumerable.Range(0, 4).Select(day => forecast.WattsAt((day + 0.5) * Day)));
    }

    [Fact]
    public void ASeededErrorHasTheAskedSpreadAndNoBias()
    {
        Harvest forecast = Forecasts.WithError(Harvest.Constant(1, 5000 * Day), 0.3, seed: 1);
        double[] factors = [.. Enumerable.Range(0, 5000).Select(day => forecast.WattsAt(day * Day))];
        Assert.Equal(1, factors.Average(), 0.02);
        Assert.Equal(0.3, Math.Sqrt(factors.Average(factor => (factor - 1) * (factor - 1))), 0.02);
    }

    [Fact]
    public void TheSkyFollowsItsSeedAndItsCloudiness()
    {
        var sky = new SyntheticSky { Days = 1000, Cloudiness = 0.4 };
        Assert.Equal(sky.Generate(1).Levels, sky.Generate(1).Levels);
        Assert.NotEqual(sky.Generate(1).Levels, sky.Generate(2).Levels);
        Assert.Equal(0.6, sky.Generate(1).Levels.Sum() / (sky with { Cloudiness = 0 }).Generate(1).Levels.Sum(), 0.04);
        Assert.Equal(500 * 10, (sky with { Days = 1, IndoorLux = 500, DaylightHours = 10 }).Generate(1).Levels.Sum() / 4);
    }

    [Fact]
    public void TheForecastCommandReportsTheFilesOwnQuantityOrAPanelsJoules()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("log.csv", "time,sun\n2024-06-01T10:00+02:00,400\n2024-06-01T10:30+02:00,-9999\n");
        JsonElement own = Cli.Json("forecast", path, "--column", "SUN", "--unit", "W/m2");
        Assert.Equal(("2024-06-01T08:00:00Z", "Wh/m2"), (own.GetProperty("start_utc").GetString(), own.GetProperty("unit").GetString()));
        Assert.Equal("""{"start_s":0,"duration_s":1800,"amount":200}""", own.GetProperty("intervals")[0].GetRawText());

        JsonElement joules = Cli.Json("forecast", path, "--unit", "W/m2", "--panel-area", "20", "--panel-efficiency", "0.1");
        Assert.Equal(400 * 20e-4 * 0.1 * 0.8 * 1800, joules.GetProperty("total").GetDouble(), 1e-9);

        Cli text = Cli.Run("forecast", path, "--unit", "W/m2", "--csv", scratch.PathOf("out.csv"));
        Assert.Contains("1 of the values are missing", text.Error, StringComparison.Ordinal);
        Assert.Equal("0,1800,200,Wh/m2", File.ReadAllLines(scratch.PathOf("out.csv"))[1]);
        Cli.Run("forecast", path, "--column", "moon").AssertBadInput("log.csv", "no column \"moon\"", "\"sun\"");
    }
}
