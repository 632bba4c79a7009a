using HarvestNode.Weather.Sunlight;

namespace HarvestNode.Weather.Panels;

/// <summary>The skyline around a panel. What stands below it is opaque and dark.</summary>
/// <param name="ElevationDegrees">At equal steps of azimuth, clockwise from north. Straight lines join them.</param>
public sealed record Horizon(IReadOnlyList<double> ElevationDegrees)
{
    private const int MostPoints = 360;

    internal static Horizon Read(JsonPlace list) => new([.. list.Items(MostPoints, "elevations").Select(point => point.Number(0, 90))]);

    /// <summary>The share of a span's sunshine that comes from above the skyline.</summary>
    internal double SunShare(IEnumerable<Sun> suns)
    {
        Direction[] all = [.. suns.Select(sun => sun.Apparent())];
        Direction[] risen = Array.FindAll(all, sun => sun.Up > 0);

        // A file may have a beam just before the sun's centre rises. It comes along the ground.
        return (risen.Length > 0 ? risen : all).Average(sun => Math.Max(0, sun.ElevationDegrees) >= DegreesAt(sun.AzimuthDegrees) ? 1 : 0);
    }

    /// <summary>The share of an even sky's light that still reaches a plane, summed over patches of 1° by 1°.</summary>
    internal double SkyShare(Direction normal)
    {
        double open = 0, seen = 0;
        for (double azimuth = 0.5; azimuth < 360; azimuth++)
        {
            double skyline = DegreesAt(azimuth);
            for (double elevation = 0.5; elevation < 90; elevation++)
            {
                double light = normal.Catches(Direction.Of(90 - elevation, azimuth)) * Math.Cos(double.DegreesToRadians(elevation));
                open += light;
                seen += light * Math.Clamp(elevation + 0.5 - skyline, 0, 1);
            }
        }

        return seen / open;
    }

    private double DegreesAt(double azimuthDegrees)
    {
        int count = ElevationDegrees.Count;
        double place = azimuthDegrees / 360 * count;
        return double.Lerp(ElevationDegrees[(int)place % count], ElevationDegrees[((int)place + 1) % count], place % 1);
    }
}
