namespace HarvestNode.Weather.Sunlight;

/// <summary>
/// Cuts a series' long intervals into hours that follow the sun's path. Each interval keeps its total. A day's total hides when the sun
/// shone, which matters most to a tilted panel in a high latitude's winter.
/// </summary>
internal static class DayShape
{
    /// <summary>A logger's hour may be a little long, and is still one hour.</summary>
    private const double SpareHours = 0.1;

    private const int MostIntervals = 5_000_000;

    /// <summary>Whether the readings are too far apart to show a night.</summary>
    public static bool IsMissingFrom(WeatherSeries weather) =>
        Enumerable.Range(0, weather.Count).All(at => weather.Seconds(at) >= Harvest.DaySeconds / 2);

    public static WeatherSeries InHours(WeatherSeries weather, SunPath path)
    {
        double wanted = Enumerable.Range(0, weather.Count).Sum(at => PartsOf(weather, at));
        if (wanted == weather.Count)
        {
            return weather;
        }

        int count = wanted <= MostIntervals
            ? (int)wanted
            : throw new InputException(weather.Source, $"has over {MostIntervals:N0} hours to lay along the sun's path. Use a part of it");
        float[]? RoomFor(float[]? column) => column is null ? null : new float[count];
        WeatherSeries hours = weather with
        {
            EdgeSeconds = new double[count + 1],
            Levels = new double[count],
            DirectNormal = RoomFor(weather.DirectNormal),
            Diffuse = new float[count],
            AirCelsius = RoomFor(weather.AirCelsius),
            SnowDepthCm = RoomFor(weather.SnowDepthCm),
            InstantShare = null,
        };
        for (int at = 0, first = 0; at < weather.Count; at++)
        {
            int parts = (int)PartsOf(weather, at);
            Cut(weather, at, hours, first, parts);
            if (parts > 1)
            {
                FollowSun(hours, first, parts, path);
            }

            first += parts;
        }

        return hours;
    }

    private static double PartsOf(WeatherSeries weather, int at) =>
        weather.Levels[at] > 0 ? Math.Max(1, Math.Ceiling(weather.Seconds(at) / Harvest.HourSeconds - SpareHours)) : 1;

    /// <summary>Copies an interval into equal parts. A mean beam says little of any one hour, so the parts get none.</summary>
    private static void Cut(WeatherSeries weather, int at, WeatherSeries hours, int first, int parts)
    {
        for (int part = 1; part <= parts; part++)
        {
            hours.EdgeSeconds[first + part] = weather.EdgeSeconds[at + 1] - weather.Seconds(at) * (parts - part) / parts;
        }

        void Fill(float[]? column, float? value) => column?.AsSpan(first, parts).Fill(value ?? float.NaN);
        hours.Levels.AsSpan(first, parts).Fill(weather.Levels[at]);
        Fill(hours.DirectNormal, weather.Seconds(at) <= (1 + SpareHours) * Harvest.HourSeconds ? weather.DirectNormal?[at] : null);
        Fill(hours.Diffuse, weather.Diffuse?[at]);
        Fill(hours.AirCelsius, weather.AirCelsius?[at]);
        Fill(hours.SnowDepthCm, weather.SnowDepthCm?[at]);
    }

    /// <summary>The diffuse light follows the light above the air (Liu and Jordan, 1960). The global light peaks more sharply.</summary>
    private static void FollowSun(WeatherSeries hours, int first, int parts, SunPath path)
    {
        double[] edges = hours.EdgeSeconds;
        (double AboveAir, double Global)[] shape =
            [.. Enumerable.Range(first, parts).Select(at => MeanShape(path, edges[at], edges[at + 1]))];
        double meanAboveAir = shape.Average(hour => hour.AboveAir), meanGlobal = shape.Average(hour => hour.Global);

        // In the polar night there is only twilight, which stays even.
        if (meanGlobal <= 0)
        {
            return;
        }

        double global = hours.Levels[first], diffuse = hours.Diffuse![first];
        if (double.IsNaN(diffuse) && edges[first + parts] - edges[first] >= Harvest.DaySeconds / 2)
        {
            diffuse = global * Erbs.DailyDiffuseShare(global / meanAboveAir, path.At(edges[first]).CosSunsetAngle);
        }

        for (int part = 0; part < parts; part++)
        {
            hours.Levels[first + part] = global * shape[part].Global / meanGlobal;
            hours.Diffuse[first + part] = (float)(diffuse * shape[part].AboveAir / meanAboveAir);
        }
    }

    private static (double AboveAir, double Global) MeanShape(SunPath path, double fromSeconds, double toSeconds)
    {
        Sun[] suns = [.. path.Through(fromSeconds, toSeconds)];
        static double AboveAir(Sun sun) => sun.ExtraterrestrialWattsPerM2 * Math.Max(0, sun.Direction.Up);
        return (suns.Average(AboveAir), suns.Average(sun => AboveAir(sun) * CollaresPereiraRabl(sun)));
    }

    /// <summary>An hour's clearness over its day's (Collares-Pereira and Rabl, Solar Energy 22, 1979).</summary>
    private static double CollaresPereiraRabl(Sun sun)
    {
        double season = Math.Sin(Math.Acos(sun.CosSunsetAngle) - Math.PI / 3);
        return 0.409 + 0.5016 * season + (0.6609 - 0.4767 * season) * sun.CosHourAngle;
    }
}
