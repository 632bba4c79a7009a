using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Guessing;

/// <summary>Times that are spread over columns: a date, or year, month and day, or the day of the year; then hour and minute.</summary>
internal sealed class FieldTime
{
    // For a table that gives no year, and has no leap day.
    private const int CommonYear = 2001;

    // Midnight at the end of a day, written as HHMMSS.
    private const int LargestClock = 240_000;

    private readonly Layout layout;
    private readonly TableRow names;

    // Each is a column, or −1.
    private readonly int date, year, month, day, dayOfYear, hour, minute, second;

    /// <param name="layout">The table.</param>
    /// <param name="date">A column of whole dates, or −1.</param>
    public FieldTime(Layout layout, int date)
    {
        (this.layout, this.date) = (layout, date);
        names = TableRow.Of(layout.Header.Cells.Select(Vocabulary.WithoutUnit));
        if (date < 0 && names.Has("y") && names.Has("m") && names.Has("d"))
        {
            (year, day, hour) = (names.Find("y"), names.Find("d"), names.Find("h"));
        }
        else
        {
            year = names.Find("year", "yyyy", "yr", "yy", "jjjj", "aaaa", "jahr", "jaar", "année", "annee", "año", "ano", "anno");
            day = FindDay();
            hour = names.Find("hour", "hr", "hh", "hh24", "stunde", "uur", "heure", "hora", "ora");
        }

        // "MM" is the month beside the day, and the minute beside the hour. Elsewhere, "min" and "sec" are a minimum and a count.
        int hours = hour < 0 ? names.Find("time") : hour;
        month = names.Find("month", "mo", "mon", "monat", "maand", "mois", "mes", "mese");
        month = month >= 0 ? month : Beside(day, "mm", "m").OrderBy(at => Math.Abs(at - hours) == 1).FirstOrDefault(-1);
        minute = names.Find("minute", "minuto", "minuut");
        minute = minute >= 0 ? minute : Beside(hours, "min", "mn", "mi", "mm", "m").FirstOrDefault(at => at != month, -1);
        second = Math.Max(names.Find("second", "sekunde"), Beside(minute, "sec", "ss", "s").FirstOrDefault(-1));
        dayOfYear = names.Find("doy", "day of year", "julian day", "jday", "jd", "yday");
        dayOfYear = dayOfYear < 0 && month < 0 ? names.Find("day") : dayOfYear;
    }

    /// <summary>The columns that tell a row's day. Among them, the year may be −1.</summary>
    private int[] DayColumns => this switch
    {
        { date: >= 0 } => [date],
        { month: >= 0, day: >= 0 } => [year, month, day],
        { dayOfYear: >= 0 } => [year, dayOfYear],
        _ => [],
    };

    /// <param name="clock">A column of texts such as 13:30, or −1.</param>
    /// <param name="sample">The first rows.</param>
    public TimeColumns? WithTimeOfDay(int clock, TableRow[] sample)
    {
        if (DayColumns.Length == 0)
        {
            return null;
        }

        if (clock >= 0)
        {
            return Reader([clock], row => StampText.Parse(row[clock])?.Seconds);
        }

        // Beside a column of minutes, one that is just called "time" holds the hours.
        int number = hour >= 0 && (minute >= 0 || IsClock(hour, sample)) ? hour : ClockAsNumber(sample);
        if (number < 0)
        {
            return null;
        }

        // A row of totals has no day, and must not make the hours look like HHMM.
        IEnumerable<string> cells = layout.Rows.Where(HasDay).Select(row => WithoutZone(row[number]));
        if (minute >= 0 && !cells.Any(cell => NumberText.Value(cell) > 24))
        {
            return Reader([number, minute, second], row => Field(row, number) * 3600 + Field(row, minute) * 60 + Field(row, second));
        }

        Func<string, double?> unpack = PackedTime.Reader(layout.Header[number], cells);
        return Reader([number], row => unpack(WithoutZone(row[number])));
    }

    /// <summary>For rows that each stand for a day or a month. A lone "day" may count anything, so it needs its year.</summary>
    public TimeColumns? WholeDays()
    {
        if (DayColumns is [_, _, _] or [>= 0, _])
        {
            return Reader([], _ => 0) with { IsDateOnly = true };
        }

        return year >= 0 && month >= 0 ? new TimeColumns([year, month], StartOfMonth) { IsDateOnly = true } : null;

        Stamp? StartOfMonth(TableRow row) => Stamp.On(Stamp.Field(row[year]), Stamp.Field(row[month]), day: 1, seconds: 0);
    }

    private static double? Field(TableRow row, int column) => column < 0 ? 0 : NumberText.Value(row[column]);

    // As in "1300 UTC".
    private static string WithoutZone(string cell) =>
        NumberText.WithUnit(cell) is var (number, zone) && StampText.IsZoneName(zone) ? number : cell;

    private int FindDay()
    {
        int named = names.Find("day", "dd", "dy", "tag", "dag", "jour", "día", "dia", "giorno");

        // Only beside their own language's year are "TT" and "JJ" the day, and not a temperature or a year.
        return named switch
        {
            < 0 when names.Has("jjjj") => names.Find("tt"),
            < 0 when names.Has("aaaa") => names.Find("jj"),
            _ => named,
        };
    }

    private IEnumerable<int> Beside(int column, params string[] keys) =>
        new[] { column + 1, column - 1 }.Where(at => column >= 0 && keys.Contains(TableRow.Key(names[at])));

    private bool HasDay(TableRow row) =>
        date >= 0 ? StampText.Parse(row[date]) is not null : DayColumns.All(at => at < 0 || Stamp.Field(row[at]) is not null);

    // A time of day as one number. Of a local and a universal one, the date's own stands next to it.
    private int ClockAsNumber(TableRow[] sample) => Enumerable.Range(0, layout.Header.Width).Except(DayColumns)
        .Where(column => Vocabulary.IsTimeOfDay(names[column]) || StampText.IsZoneName(names[column]))
        .Where(column => !CountedTime.IsCountName(layout.Header[column]) && IsClock(column, sample))
        .OrderBy(column => Math.Abs(column - DayColumns.Max() - 0.5))
        .FirstOrDefault(-1);

    private bool IsClock(int column, TableRow[] sample)
    {
        double? most = sample.Select(row => NumberText.Value(WithoutZone(row[column]))).Max();
        bool isPlainlyNamed = names.Find("time", "hhmm", "hhmmss") == column || (column == hour && most <= 24);

        // Where the days do not repeat, a "sun time" is something else, and so is the French "HR" for humidity.
        bool daysRepeat = sample.DistinctBy(row => string.Join(' ', DayColumns.Select(at => row[at]))).Count() < sample.Length;
        return most <= LargestClock && (isPlainlyNamed || daysRepeat);
    }

    private bool IsLeapDay(TableRow row) =>
        (Stamp.Field(row[month]), Stamp.Field(row[day])) == (2, 29) || Stamp.Field(row[dayOfYear]) == 366;

    private TimeColumns Reader(int[] clockColumns, Func<TableRow, double?> secondsOf)
    {
        int usualYear = year < 0 && date < 0 && layout.Rows.Any(IsLeapDay) ? TypicalYear.LeapYear : CommonYear;
        return new TimeColumns(
            [.. DayColumns.Concat(clockColumns).Where(column => column >= 0)],
            row => secondsOf(row) is >= 0 and <= Harvest.DaySeconds and double seconds ? OnDayOf(row, seconds, usualYear) : null);
    }

    private Stamp? OnDayOf(TableRow row, double seconds, int usualYear)
    {
        if (date >= 0)
        {
            return StampText.Parse(row[date]) is { Date: not null } stamp ? stamp with { Seconds = seconds } : null;
        }

        int? inYear = year >= 0 ? Stamp.Field(row[year]) : usualYear;
        return month >= 0 && day >= 0
            ? Stamp.On(inYear, Stamp.Field(row[month]), Stamp.Field(row[day]), seconds)
            : Stamp.OnDayOfYear(inYear, Stamp.Field(row[dayOfYear]), seconds);
    }
}
