namespace HarvestNode.Weather.Sunlight;

/// <summary>Daylight in its parts, in W/m².</summary>
/// <param name="Global">All that falls on level ground (GHI).</param>
/// <param name="DirectNormal">The beam, on a plane that faces the sun (DNI).</param>
/// <param name="Diffuse">What the rest of the sky puts on level ground (DHI).</param>
internal readonly record struct SkyLight(double Global, double DirectNormal, double Diffuse)
{
    /// <summary>Within 3° of the horizon, a beam worked out from level light is mostly error, so all light counts as diffuse.</summary>
    private const double LowestSunUp = 0.05234;

    /// <summary>Takes the parts that a file gives, and works out those that are NaN.</summary>
    public static SkyLight Complete(double global, double directNormal, double diffuse, Sun sun)
    {
        double up = Math.Max(0, sun.Direction.Up);
        if (directNormal >= 0)
        {
            return new SkyLight(global, directNormal, diffuse >= 0 ? diffuse : Math.Max(0, global - directNormal * up));
        }

        if (up < LowestSunUp)
        {
            return new SkyLight(global, 0, global);
        }

        double clearness = global / (sun.ExtraterrestrialWattsPerM2 * up);
        diffuse = diffuse >= 0 ? Math.Min(diffuse, global) : global * Erbs.HourlyDiffuseShare(clearness);
        directNormal = Math.Min((global - diffuse) / up, sun.ExtraterrestrialWattsPerM2);
        return new SkyLight(global, directNormal, global - directNormal * up);
    }
}
