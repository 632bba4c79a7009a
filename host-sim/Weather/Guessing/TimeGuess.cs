using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Guessing;

/// <summary>Finds the columns that hold a table's time. The forms that say most are tried first.</summary>
internal static class TimeGuess
{
    private const int SampleRows = 60;

    public static TimeColumns Find(Layout layout)
    {
        TableRow header = layout.Header;
        TableRow[] sample = [.. layout.Rows.Take(SampleRows)];
        if (sample.Length == 0)
        {
            throw layout.Fault("there are no rows below the header");
        }

        Stamp[][] stamps = [.. Enumerable.Range(0, Math.Max(header.Width, sample[0].Width)).Select(column => StampsIn(sample, column))];

        // Of a local and a universal column, the one that names its zone says more.
        int[] dates = [.. Where(stamp => stamp.Date is not null).OrderByDescending(HasZone)];
        int[] clocks = Changing(Where(stamp => stamp.Date is null));
        int[] whole = Changing([.. dates.Where(column => stamps[column].Any(stamp => stamp.Seconds > 0))]);
        int date = dates.FirstOrDefault(column => !whole.Contains(column), -1);
        int clock = clocks.Contains(date + 1) ? date + 1 : clocks.FirstOrDefault(-1);
        if (whole.Length > 0 && Changing(dates).Contains(whole[0]))
        {
            return TimeColumns.Text(whole[0]);
        }

        var fields = new FieldTime(layout, date);
        return DateAndClock(date, clock)
            ?? fields.WithTimeOfDay(clock, sample)
            ?? CountedTime.Find(layout.Table, header, sample, clock)
            ?? DateAlone(date, sample)
            ?? fields.WholeDays()
            ?? ClockAlone(clock)
            ?? throw layout.Table.Fault(
                sample[0].Line,
                "no column holds a time. Give dates such as 2024-06-01 13:00, Unix times, or a count in a column named time_s or time_ms");

        int[] Where(Func<Stamp, bool> test) =>
            [.. Enumerable.Range(0, stamps.Length).Where(column => stamps[column] is [var first, ..] && test(first))];

        bool HasZone(int column) => (stamps[column][0].OffsetSeconds ?? StampText.OffsetIn(header[column])) is not null;

        // The time of sunrise, or the start of an export, stays the same from row to row.
        int[] Changing(int[] columns) =>
            [.. columns.Where(column => 2 * stamps[column].Distinct().Count() > columns.Max(other => stamps[other].Distinct().Count()))];
    }

    /// <summary>The zone that the time's own columns name, or else the file.</summary>
    public static int? StatedOffset(Layout layout, TimeColumns time) =>
        time.Columns.Max(column => StampText.OffsetIn(layout.Label(column))) ?? layout.OffsetSeconds
        ?? time.Columns.Max(column => StampText.OffsetIn(layout.Legend[column]));

    private static TimeColumns? DateAndClock(int date, int clock)
    {
        return date >= 0 && clock >= 0 ? new TimeColumns([date, clock], Read) : null;

        Stamp? Read(TableRow row) =>
            StampText.Parse(row[date]) is { Date: not null } day && StampText.Parse(row[clock]) is { Date: null } time
                ? time with { Date = day.Date, Order = day.Order }
                : null;
    }

    private static TimeColumns? DateAlone(int date, TableRow[] sample) =>
        date >= 0 ? TimeColumns.Text(date) with { IsDateOnly = !sample.Any(row => row[date].Contains(':')) } : null;

    private static TimeColumns? ClockAlone(int clock) => clock >= 0 ? TimeColumns.Text(clock) with { IsTimeOfDay = true } : null;

    // A few stray rows, such as units or a legend, must not hide a column of times, nor a few odd numbers make one.
    private static Stamp[] StampsIn(TableRow[] sample, int column)
    {
        Stamp[] stamps = [.. sample.Select(row => StampText.Parse(row[column])).OfType<Stamp>()];
        return 2 * stamps.Length >= sample.Count(row => row[column] is [>= '0' and <= '9', ..]) ? stamps : [];
    }
}
