using System.Text.RegularExpressions;
using HarvestNode.Files.Tables;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Guessing;

/// <summary>Times that are plain numbers: Unix time, a spreadsheet's day number, or a count since the logger started.</summary>
internal static partial class CountedTime
{
    // From 1990 to 2100 in either count.
    private const double FirstUnixSeconds = 6.3e8;
    private const double LastUnixSeconds = 4.1e9;
    private const double FirstSerialDay = 32_874;
    private const double LastSerialDay = 73_051;

    // Unix time comes in seconds, milliseconds, microseconds or nanoseconds.
    private static readonly double[] UnixCountsPerSecond = [1, 1e3, 1e6, 1e9];

    /// <summary>Tries the columns that are named as times, and then the first and the last.</summary>
    /// <param name="clock">A column of texts such as 13:30, or −1.</param>
    public static TimeColumns? Find(Table table, TableRow header, TableRow[] sample, int clock) =>
        Enumerable.Range(0, sample[0].Width)
            .Where(column => column == 0 || column == sample[0].Width - 1 || IsTimeName(header[column]))
            .OrderByDescending(column => IsTimeName(header[column]))
            .Select(column => Try(new NumberColumn(table, header, column), header[column], column, sample, clock))
            .FirstOrDefault(found => found is not null);

    public static bool IsTimeName(string name) => TimeName().IsMatch(name) || IsCountName(name);

    public static bool IsCountName(string name) => SecondsPerCount(name) is not null;

    private static TimeColumns? Try(NumberColumn numbers, string name, int column, TableRow[] sample, int clock)
    {
        double[] values = [.. sample.Select(row => NumberText.Value(row[column])).OfType<double>()];
        if (values.Length == 0)
        {
            return null;
        }

        (double least, double most) = (values.Min(), values.Max());
        double? namedSeconds = SecondsPerCount(name);
        double[] rates = namedSeconds is null ? UnixCountsPerSecond : [1 / namedSeconds.Value];
        double perSecond = Array.Find(rates, rate => least / rate >= FirstUnixSeconds && most / rate <= LastUnixSeconds);
        if (perSecond > 0)
        {
            return Reader(value => FromUnixSeconds(value / perSecond));
        }

        if (namedSeconds is double unit)
        {
            return Reader(value => Math.Abs(value * unit) <= LastUnixSeconds ? Stamp.Count(value * unit) : null);
        }

        // Whole numbers in this range may be anything, so they are days only beside a time of day.
        bool areNearDays = least >= FirstSerialDay && most <= LastSerialDay && most - least < values.Length;
        if (!areNearDays || (clock < 0 && values.All(double.IsInteger)))
        {
            return null;
        }

        return clock < 0 ? Reader(FromSerialDay) : WithClock(Reader(FromSerialDay), clock);

        TimeColumns Reader(Func<double, Stamp?> stamp) =>
            new([column], row => NumberText.IsNumber(row[column]) && numbers.Read(row) is double value ? stamp(value) : null);
    }

    private static Stamp? FromUnixSeconds(double seconds) => seconds is >= 0 and <= LastUnixSeconds
        ? Stamp.From(DateTime.UnixEpoch.AddMilliseconds(Math.Round(seconds * 1000)), offsetSeconds: 0)
        : null;

    private static Stamp? FromSerialDay(double day) => day is >= FirstSerialDay and <= LastSerialDay
        ? Stamp.From(DateTime.FromOADate(Math.Floor(day)).AddSeconds(Math.Round(day % 1 * Harvest.DaySeconds)), offsetSeconds: null)
        : null;

    private static TimeColumns WithClock(TimeColumns days, int clock) => new(
        [.. days.Columns, clock],
        row => days.Read(row) is Stamp day && StampText.Parse(row[clock]) is Stamp time ? day with { Seconds = time.Seconds } : null);

    private static double? SecondsPerCount(string name) => CountName().Match(TableRow.Key(name)) is { Success: true } match
        ? match.Groups["unit"].Value switch
        {
            ['m', 'i', 'n', ..] => 60,
            ['u', ..] or ['m', 'i', 'c', ..] => 1e-6,
            ['m', ..] => 1e-3,
            ['h', ..] => Harvest.HourSeconds,
            ['d', ..] => Harvest.DaySeconds,
            _ => 1,
        }
        : null;

    [GeneratedRegex(
        "(time|zeit)(?!.?zone)|date|stamp|epoch|unix|^year$|^month$|^ts$|datum|fecha|hora|heure|_(on|at)$", RegexOptions.IgnoreCase)]
    private static partial Regex TimeName();

    [GeneratedRegex(
        "^((t|start|(elapsed|up|run)?time(stamp|elapsed)?|elapsed)(in)?(?<unit>s|secs?|us|min|h|hrs?|hour|days)" +
        "|(t|(elapsed|up|run)?time(stamp|elapsed)?|elapsed)?(in)?(?<unit>seconds|secs?|ms|millis|milliseconds|micros|minutes|hours))$")]
    private static partial Regex CountName();
}
