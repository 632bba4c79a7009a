using HarvestNode.Field.Reading;
using HarvestNode.Weather;
using HarvestNode.Weather.Panels;

namespace HarvestNode.Field.Correcting;

/// <summary>
/// A forecast for the next run, as a logger's table of the panel's watts, which <c>plan</c> and <c>simulate</c> read like any weather file.
/// </summary>
public static class CorrectedForecast
{
    private const double StepSeconds = 900;
    private const double MostDays = 3660;

    /// <param name="weather">The forecast to correct. Without one, the next forecast is the metered harvest.</param>
    /// <param name="planned">The harvester of the trial's plan.</param>
    /// <param name="next">The harvester that will read the file.</param>
    public static void Write(string path, FieldTrial trial, WeatherSeries? weather, Harvester planned, Harvester next, Action<string> warn)
    {
        if (weather is not null && trial.Fit.HarvestScale.Usable is null)
        {
            warn($"{path}: the log does not determine the harvest scale, so this forecast is not scaled");
        }

        WriteWatts(path, weather is null ? FromLog(trial) : FromWeather(weather, planned, trial.Fit.HarvestScale.Factor, warn), next);
    }

    /// <summary>A weather file through the trial's harvester, times the fitted scale.</summary>
    private static WeatherSeries FromWeather(WeatherSeries weather, Harvester planned, double scale, Action<string> warn)
    {
        var charging = new Charging(planned, weather);
        charging.Warnings.ToList().ForEach(warn);
        WeatherSeries intoStore = charging.IntoStore;
        return intoStore with { Levels = Array.ConvertAll(intoStore.Levels, watts => watts * scale) };
    }

    /// <summary>
    /// The harvest that the node metered, in whole days on the plan's own clock, so that it keeps its time of day when it repeats.
    /// </summary>
    private static WeatherSeries FromLog(FieldTrial trial)
    {
        JournalRun run = trial.Run;

        // The last record of a whole day may come up to an hour before its end.
        double days = Math.Floor((run.Last.Seconds - run.StartSeconds + Harvest.HourSeconds) / Harvest.DaySeconds);
        if (run.Figures?.HasGauge != true || days is < 1 or > MostDays)
        {
            throw new InputException(
                trial.Log.Name, "a forecast needs from a day to ten years of metered harvest. Give a weather file with --forecast");
        }

        double[] watts = new double[(int)(days * Harvest.DaySeconds / StepSeconds)];
        double endSeconds = run.StartSeconds + days * Harvest.DaySeconds;
        foreach ((Wake from, Wake to) in run.Pairs.Where(pair => pair.To.Follows(pair.From) && pair.From.Seconds >= run.StartSeconds))
        {
            double meanWatts = Math.Max(0, to.HarvestedJoules - from.HarvestedJoules) / (to.Seconds - from.Seconds);
            double until = Math.Min(to.Seconds, endSeconds);
            for (long step = (long)Math.Floor(from.Seconds / StepSeconds); step * StepSeconds < until; step++)
            {
                double seconds = Math.Min(until, (step + 1) * StepSeconds) - Math.Max(from.Seconds, step * StepSeconds);
                long stepInPeriod = (step % watts.Length + watts.Length) % watts.Length;
                watts[stepInPeriod] += meanWatts * Math.Max(0, seconds) / StepSeconds;
            }
        }

        return new WeatherSeries(Quantity.Power, [.. Enumerable.Range(0, watts.Length + 1).Select(step => step * StepSeconds)], watts)
        {
            Start = run.EpochUtc?.AddDays(days * Math.Floor(run.StartSeconds / (days * Harvest.DaySeconds))),
            UtcOffset = run.EpochUtc is null ? null : TimeSpan.Zero,
        };
    }

    /// <summary>Writes the watts that this harvester turns into that power into the store.</summary>
    private static void WriteWatts(string path, WeatherSeries intoStore, Harvester harvester)
    {
        double gain = harvester.ConverterEfficiency * (harvester.PanelAreaCm2 / harvester.LoggedPanelAreaCm2 ?? 1);
        OutputFile.WriteText(path, output => CsvOutput.Write(
            output,
            [intoStore.Start is null ? "time_s" : "time", "power_w"],
            intoStore.Levels.Select((watts, at) => new[] { Time(intoStore, at), gain > 0 ? (float)(watts / gain) : 0 })));
    }

    private static object Time(WeatherSeries series, int interval) =>
        (series.Start?.AddSeconds(series.EdgeSeconds[interval]), series.UtcOffset) switch
        {
            (DateTime time, TimeSpan offset) => $"{time:yyyy-MM-dd'T'HH:mm:ss.FFF}{(offset < TimeSpan.Zero ? '-' : '+')}{offset:hh\\:mm}",
            (DateTime time, null) => $"{time:yyyy-MM-dd'T'HH:mm:ss.FFF}",
            _ => series.EdgeSeconds[interval],
        };
}
