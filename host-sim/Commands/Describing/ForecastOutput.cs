using System.Globalization;
using HarvestNode.Weather;
using HarvestNode.Weather.Panels;

namespace HarvestNode.Tool.Commands.Describing;

/// <summary>What <c>forecast</c> prints and writes.</summary>
/// <param name="plane">Null when the light was not tilted.</param>
/// <param name="losses">Null without a harvester.</param>
internal sealed class ForecastOutput(WeatherSeries weather, (double TiltDegrees, double AzimuthDegrees)? plane, HarvestLosses? losses)
{
    private IEnumerable<Interval> Intervals => Enumerable.Range(0, weather.Count).Select(at =>
        new Interval(weather.EdgeSeconds[at], weather.EdgeSeconds[at + 1] - weather.EdgeSeconds[at], weather.Amount(at)));

    private double Total => Intervals.Sum(interval => interval.Amount);

    private string StartText => weather switch
    {
        { StartUtc: DateTime utc } => $"{utc:yyyy-MM-dd HH:mm:ss} UTC",
        { Start: DateTime local } => $"{local:yyyy-MM-dd HH:mm:ss}, in no stated time zone",
        _ => "no date is given",
    };

    public void WriteCsv(TextWriter output) => CsvOutput.Write(
        output,
        ["start_s", "duration_s", "amount", "unit"],
        Intervals.Select(interval => new object[] { interval.StartS, interval.DurationS, interval.Amount, weather.AmountUnit }));

    public object Json() => new
    {
        StartUtc = weather.StartUtc?.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF'Z'", CultureInfo.InvariantCulture),
        Unit = weather.AmountUnit,
        weather.Format,
        weather.Column,
        weather.ColumnUnit,
        UtcOffsetH = weather.UtcOffset?.TotalHours,
        Site = weather.Site is { } site ? new { LatitudeDeg = site.LatitudeDegrees, LongitudeDeg = site.LongitudeDegrees } : null,
        TiltDeg = plane?.TiltDegrees,
        AzimuthDeg = plane?.AzimuthDegrees,
        Total,
        LostJ = losses is { } lost ? new { lost.Shade, lost.Snow, lost.Cold } : null,
        weather.MissingValues,
        weather.NegativeValues,
        Gaps = weather.Gaps.Select(gap => new { StartS = gap.StartSeconds, DurationS = gap.DurationSeconds }),
        Intervals,
    };

    public void Print(Terminal terminal)
    {
        terminal.Lines(Facts());
        if (DailyTotals.Of(weather) is { Count: > 0 } periods)
        {
            terminal.Line();
            terminal.Table(
                ["Period", $"Mean day ({weather.AmountUnit})", "Darkest day", "Brightest day"],
                periods.Select(period => new[] { period.Name, Rounded(period.Mean), Rounded(period.Least), Rounded(period.Most) }));
        }
    }

    private static string Rounded(double amount) => amount >= 100 ? $"{amount:0}" : $"{amount:G3}";

    private IEnumerable<string> Facts()
    {
        yield return $"Format     {weather.Format}, column {weather.Column} in {weather.ColumnUnit}";
        yield return $"Start      {StartText}";
        if (weather.Site is { } site)
        {
            yield return $"Site       {site}";
        }

        if (plane is (double tilt, double azimuth))
        {
            yield return $"Panel      tilted by {tilt:0.#}°, facing {azimuth:0.#}° from north";
        }

        yield return $"Length     {weather.DurationSeconds / Harvest.DaySeconds:0.###} days in {weather.Count} intervals";
        yield return $"Total      {Rounded(Total)} {weather.AmountUnit}";
        if (losses is { Total: > 0 } lost)
        {
            yield return $"Lost       {Rounded(lost.Shade)} J to shade, {Rounded(lost.Snow)} J to snow, {Rounded(lost.Cold)} J to cold";
        }

        double unknownHours = weather.Gaps.Sum(gap => gap.DurationSeconds) / Harvest.HourSeconds;
        yield return $"Not known  {unknownHours:0.##} hours, with {weather.MissingValues} missing values";
        yield return $"Negative   {weather.NegativeValues} readings, counted as zero";
    }

    private readonly record struct Interval(double StartS, double DurationS, double Amount);
}
