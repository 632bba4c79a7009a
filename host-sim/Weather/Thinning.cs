namespace HarvestNode.Weather;

/// <summary>Averages a very long series over longer steps, so that a run can hold both its true weather and a forecast.</summary>
internal static class Thinning
{
    private const int MostIntervals = 1_000_000;

    public static WeatherSeries Apply(WeatherSeries weather)
    {
        if (weather.Count <= MostIntervals)
        {
            return weather;
        }

        double[] edges = weather.EdgeSeconds;
        double step = weather.DurationSeconds / MostIntervals;

        // An interval that is long already, such as a gap, takes in no neighbour.
        List<int> kept = [0];
        for (int at = 1; at <= weather.Count; at++)
        {
            if (at == weather.Count || edges[at] - edges[kept[^1]] >= step || weather.Seconds(at) >= step)
            {
                kept.Add(at);
            }
        }

        IEnumerable<int> groups = Enumerable.Range(0, kept.Count - 1);
        return weather with
        {
            EdgeSeconds = [.. kept.Select(at => edges[at])],
            Levels = [.. groups.Select(group => Mean(group, at => weather.Levels[at]))],
            DirectNormal = Side(weather.DirectNormal),
            Diffuse = Side(weather.Diffuse),
            AirCelsius = Side(weather.AirCelsius),
            SnowDepthCm = Side(weather.SnowDepthCm),
            InstantShare = null,
            HowRead = $"{weather.HowRead}. To save memory, its {weather.Count:N0} steps were averaged into {kept.Count - 1:N0}",
        };

        float[]? Side(float[]? values) => values is null ? null : [.. groups.Select(group => (float)Mean(group, at => values[at]))];

        // NaN when every value is missing.
        double Mean(int group, Func<int, double> valueAt)
        {
            (double sum, double seconds) = (0, 0);
            for (int at = kept[group]; at < kept[group + 1]; at++)
            {
                double value = valueAt(at);
                if (!double.IsNaN(value))
                {
                    sum += value * weather.Seconds(at);
                    seconds += weather.Seconds(at);
                }
            }

            return sum / seconds;
        }
    }
}
