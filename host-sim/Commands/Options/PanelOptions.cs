using HarvestNode.Weather;
using HarvestNode.Weather.Panels;

namespace HarvestNode.Tool.Commands.Options;

/// <summary>The options that override the panel of a scenario's <c>harvester</c>.</summary>
internal sealed class PanelOptions() : OptionGroup("Panel")
{
    private readonly Option<double?> area =
        NewOption.Number("--panel-area", "The panel's area in cm². This and the other options of the panel override the scenario.", 0, 1e9);

    private readonly Option<double?> efficiency =
        NewOption.Number("--panel-efficiency", "The efficiency, from 0 to 1. It is the panel's under the light in use.", 0, 1.0);

    private readonly Option<double?> tilt =
        Degrees("--tilt", "Its tilt, from 0 (flat) to 90. The default is the weather file's plane.", 0, 90);

    private readonly Option<double?> azimuth =
        Degrees("--azimuth", "Where it faces: 90 is east, and 180 south. The default is the equator.", 0, 360);

    private readonly Option<double?> latitude =
        Degrees("--latitude", "Degrees north, for a weather file that names no site.", -90, 90);

    private readonly Option<double?> longitude = Degrees("--longitude", "Degrees east, likewise. It goes with --latitude.", -180, 180);

    public override Option[] Options => [area, efficiency, tilt, azimuth, latitude, longitude];

    /// <summary>Whether the options say how much power the panel makes of its light.</summary>
    public bool GivesSize(ParseResult given) => given.Has(area) || given.Has(efficiency);

    /// <summary>The harvester with the options applied, or null when none is given.</summary>
    public Harvester? Over(Harvester harvester, ParseResult given) => !Options.Any(given.Has)
        ? null
        : harvester with
        {
            PanelAreaCm2 = given.GetValue(area) ?? harvester.PanelAreaCm2,
            PanelEfficiency = given.GetValue(efficiency) ?? harvester.PanelEfficiency,
            Mounting = Over(harvester.Mounting, given),
        };

    private static Option<double?> Degrees(string name, string description, double least, double most) =>
        NewOption.Number(name, description, least, most, "DEG");

    private Mounting Over(Mounting mounting, ParseResult given)
    {
        given.Require(latitude, longitude);
        given.Require(longitude, latitude);
        return mounting with
        {
            TiltDegrees = given.GetValue(tilt) ?? mounting.TiltDegrees,
            AzimuthDegrees = given.GetValue(azimuth) ?? mounting.AzimuthDegrees,
            Site = (given.GetValue(latitude), given.GetValue(longitude)) is (double north, double east)
                ? new Site(north, east)
                : mounting.Site,
        };
    }
}
