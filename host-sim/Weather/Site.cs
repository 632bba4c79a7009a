using HarvestNode.Files.Tables;

namespace HarvestNode.Weather;

/// <summary>A place on Earth.</summary>
/// <param name="LatitudeDegrees">North is positive.</param>
/// <param name="LongitudeDegrees">East is positive.</param>
public sealed record Site(double LatitudeDegrees, double LongitudeDegrees)
{
    /// <summary>How far its mean solar time is ahead of UTC.</summary>
    internal double SolarOffsetHours => LongitudeDegrees / 15;

    /// <summary>The place at these degrees north and east, or null when they name none.</summary>
    internal static Site? At(double? north, double? east) =>
        north is >= -90 and <= 90 && east is >= -180 and <= 180 ? new Site(north.Value, east.Value) : null;

    internal static Site? At(string north, string east) => At(NumberText.SmallValue(north), NumberText.SmallValue(east));

    public override string ToString() =>
        $"{Math.Abs(LatitudeDegrees):0.##}° {(LatitudeDegrees < 0 ? 'S' : 'N')}, "
        + $"{Math.Abs(LongitudeDegrees):0.##}° {(LongitudeDegrees < 0 ? 'W' : 'E')}";
}
