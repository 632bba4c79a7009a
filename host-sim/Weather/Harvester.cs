using HarvestNode.Weather.Panels;

namespace HarvestNode.Weather;

/// <summary>A panel and its converter, which turn light into power into the store: the scenario's <c>harvester</c> section.</summary>
public sealed record Harvester
{
    private const double SquareMetresPerCm2 = 1e-4;
    private const double FullSunWattsPerM2 = 1000;

    // No light gives more: the eye is most sensitive at 555 nm, where a watt is this many lumens.
    private const double MostLumensPerWatt = 683;

    public double PanelAreaCm2 { get; init; } = 10;

    public double PanelEfficiency { get; init; } = 0.18;

    public double ConverterEfficiency { get; init; } = 0.8;

    /// <summary>The most that the converter takes from the panel. The default is what a BQ25570's switch can carry.</summary>
    public double ConverterLimitWatts { get; init; } = 0.25;

    /// <summary>The lux that one W/m² of the light gives. The default suits white lamps; daylight has about 120.</summary>
    public double LuxPerWattPerM2 { get; init; } = 300;

    /// <summary>
    /// The area of the panel behind a log of watts, which is then scaled to this one. Without it the log is taken as it is.
    /// </summary>
    public double? LoggedPanelAreaCm2 { get; init; }

    public Mounting Mounting { get; init; } = new();

    public SnowCover Snow { get; init; } = SnowCover.None;

    /// <summary>The store takes no charge while the air is colder than this. It comes from the scenario's <c>store</c>.</summary>
    public double? ColdestChargeCelsius { get; init; }

    /// <summary>Which column of a weather file to read, and how.</summary>
    public ReadingHints Hints { get; init; } = new();

    public SyntheticSky Sky { get; init; } = new();

    /// <summary>The panel's output at 1000 W/m², as its label gives it.</summary>
    public double FullSunWatts => FullSunWattsPerM2 * WattsPerIrradiance;

    private double WattsPerIrradiance => PanelAreaCm2 * SquareMetresPerCm2 * PanelEfficiency;

    public static Harvester Read(JsonPlace? section)
    {
        section?.Only(
            "panel_area_cm2", "panel_efficiency", "converter_efficiency", "converter_limit_w",
            "lux_per_w_per_m2", "logged_panel_area_cm2", "tilt_deg", "azimuth_deg", "albedo", "site", "horizon_deg", "snow", "log", "sky");
        var usual = new Harvester();
        return new Harvester
        {
            PanelAreaCm2 = section?.Optional("panel_area_cm2")?.Number(0, 1e9) ?? usual.PanelAreaCm2,
            PanelEfficiency = section?.Optional("panel_efficiency")?.Number(0, 1) ?? usual.PanelEfficiency,
            ConverterEfficiency = section?.Optional("converter_efficiency")?.Number(0, 1) ?? usual.ConverterEfficiency,
            ConverterLimitWatts = section?.Optional("converter_limit_w")?.Number(0, 1e9) ?? usual.ConverterLimitWatts,
            LuxPerWattPerM2 = section?.Optional("lux_per_w_per_m2")?.Number(1, MostLumensPerWatt) ?? usual.LuxPerWattPerM2,
            LoggedPanelAreaCm2 = section?.Optional("logged_panel_area_cm2")?.Number(1e-6, 1e12),
            Mounting = Mounting.Read(section),
            Snow = SnowCover.Read(section?.Optional("snow")),
            Hints = ReadingHints.Read(section?.Optional("log")),
            Sky = SyntheticSky.Read(section?.Optional("sky")),
        };
    }

    /// <summary>The scenario's keys and values that turn another harvester into this one, as far as options can change it.</summary>
    public IEnumerable<(string Key, string Value)> ChangesFrom(Harvester other) =>
        Settings().Except(other.Settings())
            .Select(setting => ($"harvester.{setting.Key}", setting.Value is { } value ? $"{value}" : "null"));

    internal double Watts(Quantity quantity, double level)
    {
        double panelWatts = quantity switch
        {
            Quantity.Irradiance => level * WattsPerIrradiance,
            Quantity.Illuminance => level / LuxPerWattPerM2 * WattsPerIrradiance,
            _ => LoggedPanelAreaCm2 is { } loggedCm2 ? level * (PanelAreaCm2 / loggedCm2) : level,
        };
        return Math.Min(panelWatts, ConverterLimitWatts) * ConverterEfficiency;
    }

    private (string Key, double? Value)[] Settings() =>
    [
        ("panel_area_cm2", PanelAreaCm2), ("panel_efficiency", PanelEfficiency),
        ("tilt_deg", Mounting.TiltDegrees), ("azimuth_deg", Mounting.AzimuthDegrees),
        ("site.latitude_deg", Mounting.Site?.LatitudeDegrees), ("site.longitude_deg", Mounting.Site?.LongitudeDegrees),
    ];
}
