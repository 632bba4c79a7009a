namespace HarvestNode.Weather.Panels;

/// <summary>Where a panel stands, which way it faces, and what is around it.</summary>
public sealed record Mounting
{
    /// <summary>From 0 for flat to 90 for upright. Without it the panel lies in the plane that the weather file measures.</summary>
    public double? TiltDegrees { get; init; }

    /// <summary>Clockwise from north, so 180 is south. Without it the panel faces the equator.</summary>
    public double? AzimuthDegrees { get; init; }

    /// <summary>The share of the light that the ground reflects.</summary>
    public double Albedo { get; init; } = 0.2;

    /// <summary>For a weather file that names none.</summary>
    public Site? Site { get; init; }

    public Horizon? Horizon { get; init; }

    /// <summary>Whether the light on the panel depends on where the sun stands.</summary>
    internal bool NeedsSun => TiltDegrees > 0 || Horizon is not null;

    /// <summary>The plane onto which this weather is turned, or null when it is not turned.</summary>
    public (double TiltDegrees, double AzimuthDegrees)? PlaneFor(WeatherSeries weather) =>
        TiltDegrees is > 0 and var tilt && weather.CanBeTilted ? (tilt, AzimuthDegrees ?? TowardsEquator(weather.Site ?? Site)) : null;

    /// <summary>The weather in its own unit, as it falls on the panel. What cannot be tilted stays as it is, with a warning.</summary>
    public WeatherSeries OnPanel(WeatherSeries weather, Action<string> warn)
    {
        var light = PanelLight.Of(weather, this, warn);
        return light.Plane is null ? light.Weather : light.Weather with
        {
            Levels = [.. Enumerable.Range(0, light.Weather.Count).Select(at => light.At(at).Shaded)],
            Light = TiltDegrees > 0 ? LightKind.Tilted : weather.Light,
        };
    }

    /// <param name="harvester">The scenario's section of that name.</param>
    internal static Mounting Read(JsonPlace? harvester) => new()
    {
        TiltDegrees = harvester?.Optional("tilt_deg")?.Number(0, 90),
        AzimuthDegrees = harvester?.Optional("azimuth_deg")?.Number(0, 360),
        Albedo = harvester?.Optional("albedo")?.Number(0, 1) ?? new Mounting().Albedo,
        Site = harvester?.Optional("site")?.Only("latitude_deg", "longitude_deg") is { } site
            ? new Site(site.Required("latitude_deg").Number(-90, 90), site.Required("longitude_deg").Number(-180, 180))
            : null,
        Horizon = harvester?.Optional("horizon_deg") is { } horizon ? Horizon.Read(horizon) : null,
    };

    private static double TowardsEquator(Site? site) => site?.LatitudeDegrees < 0 ? 0 : 180;
}
