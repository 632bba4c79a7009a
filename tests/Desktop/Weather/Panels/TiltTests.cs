using System.Globalization;
using HarvestNode.Files;
using HarvestNode.Weather;
using HarvestNode.Weather.Panels;

namespace HarvestNode.Tests.Weather.Panels;

public class TiltTests
{
    private const float Missing = float.NaN;

    private static readonly Mounting Steep = new() { TiltDegrees = 60 };

    // The last figure is pvlib 0.16.1's get_total_irradiance with model="perez" and albedo=0.2, for the apparent sun at mid-hour.
    // Missing parts come from its erbs and complete_irradiance. The rows reach all eight classes of sky.
    // Whole years were compared the same way, on planes tilted by 15 to 90° in five directions. Hourly files agreed closely. The same years
    // as daily totals strayed far more, most of all in January at high latitudes.
    [Theory]
    [InlineData("2021-01-15T17:00", 42, -88, 60, 180, 400, 800, 60, 905.4)]
    [InlineData("2021-01-15T17:00", 42, -88, 60, 180, 120, 0, 120, 94.7)]
    [InlineData("2021-04-10T07:00", 48, 11, 90, 90, 300, 100, 250, 306.1)]
    [InlineData("2021-04-10T07:00", 48, 11, 90, 270, 380, 300, 230, 125.7)]
    [InlineData("2019-07-01T01:00", -34, 151, 35, 0, 420, 400, 200, 632.2)]
    [InlineData("2019-07-01T01:00", -34, 151, 90, 180, 450, 550, 160, 111.0)]
    [InlineData("2024-10-05T13:00", -1, 37, 15, 300, 450, 700, 150, 621.9)]
    [InlineData("2030-06-21T22:00", 78, 16, 70, 350, 220, 700, 75, 837.9)]
    [InlineData("1995-12-20T10:00", 60, 25, 80, 170, 70, 350, 30, 445.9)]
    [InlineData("2021-03-01T20:00", 21, -158, 20, 135, 700, 700, 180, 862.4)]
    [InlineData("2021-08-01T09:00", 5, 0, 45, 45, 500, 150, 400, 562.8)]
    [InlineData("2021-01-15T17:00", 42, -88, 60, 180, 100, Missing, Missing, 77.9)]
    [InlineData("2021-01-15T17:00", 42, -88, 60, 180, 330, Missing, Missing, 547.6)]
    [InlineData("2019-07-01T01:00", -34, 151, 35, 0, 600, Missing, Missing, 1010.6)]
    [InlineData("2023-09-10T16:00", 52, 0, 90, 260, 200, Missing, Missing, 407.9)]
    [InlineData("2021-01-15T17:00", 42, -88, 60, 180, 400, Missing, 150, 784.1)]
    [InlineData("2021-01-15T17:00", 42, -88, 60, 180, 400, 600, Missing, 813.9)]
    [InlineData("2021-01-15T13:00", 42, -88, 90, 120, 0, 60, 0, 60.0)]
    [InlineData("2021-01-25T10:00", 69, 19, 90, 180, 12, 150, 8, 187.3)]
    public void AnHourAgreesWithPvlib(
        string utc, double latitude, double longitude, double tilt, double azimuth, double global, float beam, float diffuse, double pvlib)
    {
        WeatherSeries hour = Winter.Series(3600, global) with
        {
            Site = new Site(latitude, longitude),
            Start = DateTime.Parse(utc, CultureInfo.InvariantCulture).AddHours(5.5),
            UtcOffset = TimeSpan.FromHours(5.5),
            DirectNormal = [beam],
            Diffuse = [diffuse],
        };
        Assert.Equal(pvlib, OnPanel(hour, new Mounting { TiltDegrees = tilt, AzimuthDegrees = azimuth })[0], 0.003 * pvlib);
    }

    [Theory]
    [InlineData(42, 180)]
    [InlineData(-42, 0)]
    public void WithoutAnAzimuthThePanelFacesTheEquator(double latitude, double azimuth)
    {
        WeatherSeries day = Winter.Days(1) with { Site = new Site(latitude, -88) };
        Assert.Equal(OnPanel(day, Steep with { AzimuthDegrees = azimuth }), OnPanel(day, Steep));
    }

    [Fact]
    public void AReadingOfAnInstantTakesTheSunOfThatInstant()
    {
        Mounting east = Steep with { AzimuthDegrees = 90 };
        WeatherSeries fromNine = Winter.Series(3600, 300) with { Start = new DateTime(2021, 1, 15, 9, 0, 0) };
        double aroundNine = OnPanel(fromNine with { Start = fromNine.Start!.Value.AddMinutes(-30) }, east)[0];
        Assert.Equal(aroundNine, OnPanel(fromNine with { InstantShare = 0 }, east)[0], 1e-6);
        Assert.NotEqual(aroundNine, OnPanel(fromNine, east)[0], 10.0);
    }

    [Fact]
    public void AFlatPanelGetsTheFilesOwnLightAndNeedsNoSite() =>
        Assert.Equal(Winter.Days(1).Levels, OnPanel(Winter.Days(1) with { Site = null }, new Mounting { TiltDegrees = 0 }));

    [Theory]
    [InlineData(Quantity.Irradiance, LightKind.Tilted, "already on a tilted plane")]
    [InlineData(Quantity.Power, LightKind.GlobalHorizontal, "holds a panel's output")]
    [InlineData(Quantity.Illuminance, LightKind.GlobalHorizontal, "holds lux")]
    public void WhatCannotBeTiltedStaysAsItIsWithAWarning(Quantity quantity, LightKind light, string reason)
    {
        List<string> warnings = [];
        WeatherSeries day = Winter.Days(1) with { Quantity = quantity, Light = light };
        Assert.Equal(day.Levels, Steep.OnPanel(day, warnings.Add).Levels);
        Assert.Contains(reason, Assert.Single(warnings), StringComparison.Ordinal);
        Assert.Null(Steep.PlaneFor(day));
    }

    [Fact]
    public void WhatIsLackingIsNamed()
    {
        static void AssertRefused(WeatherSeries weather, string phrase) =>
            Assert.Contains(phrase, Assert.Throws<InputException>(() => OnPanel(weather, Steep)).Message, StringComparison.Ordinal);
        WeatherSeries day = Winter.Days(1);
        AssertRefused(day with { Site = null }, "--latitude and --longitude");
        AssertRefused(day with { UtcOffset = null }, "has no time zone");
        AssertRefused(day with { Start = null }, "has no dates");
        AssertRefused(day with { Light = LightKind.Component }, "only a part of the light");
    }

    [Fact]
    public void AGivenSiteServesOnlyAFileWithoutOne()
    {
        List<string> warnings = [];
        double[] levels = OnPanel(Winter.Days(1), Steep);
        Assert.Equal(levels, OnPanel(Winter.Days(1) with { Site = null }, Steep with { Site = Winter.Site }));
        Assert.Equal(levels, (Steep with { Site = new Site(60, 10) }).OnPanel(Winter.Days(1), warnings.Add).Levels);
        Assert.Contains("far from the given site", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ALongitudeOfTheWrongSignIsNoticed()
    {
        List<string> warnings = [];
        Steep.OnPanel(Winter.Days(1) with { Site = new Site(42, 88) }, warnings.Add);
        Assert.Contains("well below the horizon", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ATiltTakesOneNumberOfMemoryForEachRow()
    {
        const int Rows = 200_000;
        WeatherSeries minutes = Winter.Series(60, [.. Enumerable.Range(0, Rows).Select(row => row / 60 % 24 is >= 9 and < 15 ? 300.0 : 0)]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.True(new Charging(Winter.Harvester("\"tilt_deg\": 60"), minutes).IntoStore.Levels.Max() > 0.3);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1.5 * sizeof(double) * Rows);
    }

    private static double[] OnPanel(WeatherSeries weather, Mounting mounting) => mounting.OnPanel(weather, Assert.Fail).Levels;
}
