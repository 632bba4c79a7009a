using HarvestNode.Weather.Sunlight;

namespace HarvestNode.Weather.Panels;

/// <summary>Decides how a weather series can be brought onto a mounted panel, and says what cannot be done with it.</summary>
/// <param name="Weather">The series, with any long intervals cut into hours.</param>
/// <param name="Plane">Null when the series' own levels are the panel's.</param>
internal sealed record PanelLight(WeatherSeries Weather, Transposition? Plane = null)
{
    private const string GiveSite = "Give --latitude and --longitude, or harvester.site in the scenario";

    /// <summary>About 100 km. Weather from further away is another site's.</summary>
    private const double NearDegrees = 1;

    public static PanelLight Of(WeatherSeries weather, Mounting mounting, Action<string> warn)
    {
        void Warn(string text) => warn($"{weather.Source}: {text}");
        weather = weather with { Site = SiteOf(weather, mounting, Warn) };
        bool isDaily = DayShape.IsMissingFrom(weather);
        if (Obstacle(weather, mounting) is { } obstacle)
        {
            Warn($"{obstacle}. It is taken as it is, without the panel's tilt or horizon");
        }
        else if (mounting.NeedsSun)
        {
            SunPath path = PathOver(weather, isDaily);
            WeatherSeries hours = DayShape.InHours(weather, path);
            var plane = new Transposition(hours, path, mounting);
            if (weather.IsLevelAssumed && mounting.TiltDegrees > 0)
            {
                Warn($"{weather.Column} does not say that its sensor is level, and was taken so. If it is tilted too, give no tilt");
            }

            if (plane.HasLightAtNight())
            {
                Warn("has light while the sun is well below the horizon. Check its time zone, and that west and south are negative");
            }

            return new PanelLight(hours, plane);
        }

        if (isDaily && weather is { Site: not null, Start: not null })
        {
            return new PanelLight(DayShape.InHours(weather, PathOver(weather, isDaily)));
        }

        if (isDaily && weather.Source.Length > 0)
        {
            Warn("the readings are half a day or more apart, so they show no nights. A store sized on them may be too small"
                + (weather.Start is null ? "" : $". {GiveSite}, and each day follows the sun"));
        }

        return new PanelLight(weather);
    }

    /// <summary>An interval's level on the panel under an open sky, and behind its horizon.</summary>
    public (double Open, double Shaded) At(int interval) => Plane?.At(interval) ?? (Weather.Levels[interval], Weather.Levels[interval]);

    // The light was measured under the sun of the file's own site, so no other can stand in for it.
    private static Site? SiteOf(WeatherSeries weather, Mounting mounting, Action<string> warn)
    {
        if ((weather.Site, mounting.Site) is ({ } own, { } given)
            && double.Hypot(own.LatitudeDegrees - given.LatitudeDegrees, own.LongitudeDegrees - given.LongitudeDegrees) > NearDegrees)
        {
            warn($"is from {own}, far from the given site at {given}. The file's own site is used");
        }

        return weather.Site ?? mounting.Site;
    }

    /// <summary>Why a tilt or a horizon that was given does not apply. Null when it does, or when none was given.</summary>
    private static string? Obstacle(WeatherSeries weather, Mounting mounting) => weather switch
    {
        _ when mounting is { TiltDegrees: null, Horizon: null } => null,
        { Quantity: Quantity.Power } => "holds a panel's output",
        { Quantity: Quantity.Illuminance } => "holds lux, which do not tell where the light comes from",
        { Light: LightKind.Tilted } => $"{weather.Column} is already on a tilted plane",
        { Light: LightKind.Component } when mounting.NeedsSun => throw new InputException(
            weather.Source, $"{weather.Column} is only a part of the light. A tilt or a horizon needs the global light on level ground"),
        _ => null,
    };

    private static SunPath PathOver(WeatherSeries weather, bool isDaily)
    {
        InputException Lacks(string what, string remedy) =>
            new(weather.Source, $"has no {what}, and a tilt or a horizon needs the sun's position. {remedy}");
        DateTime start = weather.CalendarStart ?? throw Lacks("dates", "Use a file with dates");
        Site site = weather.Site ?? throw Lacks("site", GiveSite);

        // Any zone near the site's own puts the same daylight into a day's total.
        TimeSpan offset = weather.UtcOffset ?? (isDaily
            ? TimeSpan.FromHours(site.SolarOffsetHours)
            : throw Lacks("time zone", "Give --utc-offset HOURS, or harvester.log.utc_offset_h in the scenario"));
        return new SunPath(site, start, offset);
    }
}
