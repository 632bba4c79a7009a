namespace HarvestNode.Weather.Sunlight;

/// <summary>The light on a plane by where it comes from, in W/m².</summary>
/// <param name="FromSun">The beam, and the bright sky around the sun.</param>
/// <param name="FromSky">The rest of the sky.</param>
/// <param name="FromGround">What the ground reflects.</param>
internal readonly record struct PlaneLight(double FromSun, double FromSky, double FromGround)
{
    public double Total => FromSun + FromSky + FromGround;
}

/// <summary>
/// The sky as an even dome, with a brighter disc around the sun and a band along the horizon
/// (Perez, Ineichen, Seals, Michalsky and Stewart, Solar Energy 44, 1990).
/// </summary>
internal static class Perez
{
    private const double Kappa = 1.041;

    /// <summary>The cosine of 85°. The disc counts as no lower than that.</summary>
    private const double LowestDiscUp = 0.08716;

    /// <summary>The paper's coefficients for irradiance, from overcast to clear.</summary>
    private static readonly SkyClass[] Skies =
    [
        new(1.065, new(-0.008, 0.588, -0.062), new(-0.060, 0.072, -0.022)),
        new(1.230, new(0.130, 0.683, -0.151), new(-0.019, 0.066, -0.029)),
        new(1.500, new(0.330, 0.487, -0.221), new(0.055, -0.064, -0.026)),
        new(1.950, new(0.568, 0.187, -0.295), new(0.109, -0.152, -0.014)),
        new(2.800, new(0.873, -0.392, -0.362), new(0.226, -0.462, 0.001)),
        new(4.500, new(1.132, -1.237, -0.412), new(0.288, -0.823, 0.056)),
        new(6.200, new(1.060, -1.600, -0.359), new(0.264, -1.127, 0.131)),
        new(double.PositiveInfinity, new(0.678, -0.327, -0.250), new(0.156, -1.377, 0.251)),
    ];

    /// <param name="normal">Where the plane faces.</param>
    /// <param name="albedo">The share of the light that the ground reflects.</param>
    public static PlaneLight OnPlane(Direction normal, SkyLight light, Sun sun, double albedo)
    {
        Direction seen = sun.Apparent();
        double cosIncidence = normal.Catches(seen);
        double beam = light.DirectNormal * cosIncidence, ground = light.Global * albedo * (1 - normal.Up) / 2;

        // The model has no sky for a sun below the horizon, so twilight is left out, as in pvlib.
        if (seen.Up < 0 || light.Diffuse <= 0)
        {
            return new PlaneLight(beam, FromSky: 0, ground);
        }

        (double f1, double f2) = Brightening(light, seen.Zenith, sun.ExtraterrestrialWattsPerM2);
        double dome = (1 - f1) * (1 + normal.Up) / 2;
        double disc = f1 * cosIncidence / Math.Max(LowestDiscUp, seen.Up);
        double band = f2 * Math.Sqrt(1 - normal.Up * normal.Up);

        // The dome and the band may be negative, and then take from the disc.
        double wholeSky = light.Diffuse * Math.Max(0, dome + disc + band), aroundSun = Math.Min(wholeSky, light.Diffuse * disc);
        return new PlaneLight(beam + aroundSun, wholeSky - aroundSun, ground);
    }

    /// <summary>The paper's F1, for the disc, and F2, for the band.</summary>
    private static (double F1, double F2) Brightening(SkyLight light, double zenith, double extraterrestrialWattsPerM2)
    {
        double lowSun = Kappa * zenith * zenith * zenith;
        double clearness = ((light.Diffuse + light.DirectNormal) / light.Diffuse + lowSun) / (1 + lowSun);
        double brightness = light.Diffuse * KastenYoungAirMass(zenith) / extraterrestrialWattsPerM2;
        SkyClass sky = ClassOf(clearness);
        return (Math.Max(0, sky.F1.At(brightness, zenith)), sky.F2.At(brightness, zenith));
    }

    private static SkyClass ClassOf(double clearness)
    {
        int at = 0;
        while (clearness > Skies[at].MostClearness)
        {
            at++;
        }

        return Skies[at];
    }

    /// <summary>The length of the beam's way through the air, over that from overhead (Kasten and Young, 1989).</summary>
    private static double KastenYoungAirMass(double zenith) =>
        1 / (Math.Cos(zenith) + 0.50572 * Math.Pow(96.07995 - double.RadiansToDegrees(zenith), -1.6364));

    private sealed record SkyClass(double MostClearness, LinearFit F1, LinearFit F2);

    private sealed record LinearFit(double Constant, double PerBrightness, double PerRadian)
    {
        public double At(double brightness, double zenith) => Constant + PerBrightness * brightness + PerRadian * zenith;
    }
}
