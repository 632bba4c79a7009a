namespace HarvestNode.Weather.Panels;

/// <summary>The power that a harvester puts into its store under some weather, and what shade, snow and cold take on the way.</summary>
public sealed class Charging
{
    private readonly WeatherSeries weather;
    private readonly Harvester harvester;
    private readonly List<string> warnings = [];

    /// <param name="fromSeconds">The losses are counted from here.</param>
    /// <param name="seconds">And for this long, with the weather repeating. The default is until its end.</param>
    public Charging(Harvester harvester, WeatherSeries given, double fromSeconds = 0, double? seconds = null)
    {
        RequireRealSky(harvester, given);
        var light = PanelLight.Of(given, harvester.Mounting, warnings.Add);
        (this.harvester, weather) = (harvester, light.Weather);
        double toSeconds = seconds is { } span ? fromSeconds + span : weather.DurationSeconds;
        SlowReading air = new(weather.AirCelsius, weather.EdgeSeconds), snow = new(weather.SnowDepthCm, weather.EdgeSeconds);
        double[] watts = new double[weather.Count];
        double keptJoules = 0, secondsWithoutAir = 0, secondsWithoutSnow = 0;
        for (int at = 0; at < watts.Length; at++)
        {
            (double celsius, double depthCm) = (air.At(at), snow.At(at));
            (double openLevel, double shadedLevel) = light.At(at);
            double open = harvester.Watts(weather.Quantity, openLevel), shaded = harvester.Watts(weather.Quantity, shadedLevel);
            double clear = shaded * (1 - SnowShare(at, depthCm));
            watts[at] = celsius < harvester.ColdestChargeCelsius ? 0 : clear;

            // The lit seconds that the asked span spends in this interval.
            double counted = open > 0 ? SecondsBefore(toSeconds, at) - SecondsBefore(fromSeconds, at) : 0;
            keptJoules += watts[at] * counted;
            secondsWithoutAir += double.IsNaN(celsius) ? counted : 0;
            secondsWithoutSnow += double.IsNaN(depthCm) ? counted : 0;
            Losses = new HarvestLosses(
                Losses.Shade + (open - shaded) * counted,
                Losses.Snow + (shaded - clear) * counted,
                Losses.Cold + (clear - watts[at]) * counted);
        }

        IntoStore = weather with { Quantity = Quantity.Power, Levels = watts };
        WarnOfUnknowns(secondsWithoutAir, secondsWithoutSnow);
        if (Losses.Summary(keptJoules, harvester.ColdestChargeCelsius) is { } summary)
        {
            warnings.Add($"{weather.Source}: {summary}");
        }
    }

    /// <summary>In watts.</summary>
    public WeatherSeries IntoStore { get; }

    public HarvestLosses Losses { get; }

    /// <summary>What could not be applied to this weather, and then what was lost. Each names the file.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    public Harvest ToHarvest() => new(IntoStore.EdgeSeconds, IntoStore.Levels);

    private static void RequireRealSky(Harvester harvester, WeatherSeries weather)
    {
        if (weather.Format == SyntheticSky.Format && (harvester.Mounting.NeedsSun || harvester.Snow.IsGiven))
        {
            throw new InputException(
                "harvester",
                "a tilt_deg, a horizon or snow needs a weather file, since the synthetic sky has no site and no seasons. "
                + "Give one with --harvest FILE");
        }
    }

    private double SnowShare(int interval, double depthCm)
    {
        if (depthCm >= harvester.Snow.DepthCm)
        {
            return 1;
        }

        return harvester.Snow.Spells.Count > 0 && weather.CalendarStart is { } start
            ? harvester.Snow.SpellShare(start, weather.EdgeSeconds[interval], weather.EdgeSeconds[interval + 1])
            : 0;
    }

    /// <summary>How long the repeating weather has spent in one interval by a time.</summary>
    private double SecondsBefore(double seconds, int interval)
    {
        double start = weather.EdgeSeconds[interval], length = weather.Seconds(interval);
        double laps = Math.Floor(seconds / weather.DurationSeconds);
        return laps * length + Math.Clamp(seconds - laps * weather.DurationSeconds - start, 0, length);
    }

    private void WarnOfUnknowns(double secondsWithoutAir, double secondsWithoutSnow)
    {
        void WarnOfMissing(string reading, float[]? column, double seconds, string loss) => warnings.Add(column is null
            ? $"{weather.Source}: has no {reading}, so nothing is lost to {loss}"
            : $"{weather.Source}: has no {reading} for {Units.Seconds(seconds)} of its light, so none of that is lost to {loss}");

        // Lux are logged indoors, and the synthetic sky has no climate.
        bool mayFreeze = weather.Quantity != Quantity.Illuminance && weather.Format != SyntheticSky.Format;
        if (harvester.ColdestChargeCelsius is not null && mayFreeze && secondsWithoutAir > 0)
        {
            WarnOfMissing("air temperature", weather.AirCelsius, secondsWithoutAir, "a store that is too cold to charge");
        }

        if (harvester.Snow.DepthCm is not null && secondsWithoutSnow > 0)
        {
            WarnOfMissing("snow depth", weather.SnowDepthCm, secondsWithoutSnow, "harvester.snow.depth_cm");
        }

        if (harvester.Snow.Spells.Count > 0 && weather.Start is null)
        {
            WarnOfMissing("dates", null, 0, "harvester.snow.spells");
        }
    }
}
