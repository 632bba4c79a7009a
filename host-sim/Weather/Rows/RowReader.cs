using HarvestNode.Files.Tables;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Rows;

/// <summary>Takes the time and the reading from each row. It passes over legends and remarks, but never quietly over a reading.</summary>
/// <param name="layout">The table.</param>
/// <param name="time">Its times.</param>
/// <param name="values">The columns whose sum is the reading.</param>
/// <param name="notes">Takes what the user should be told.</param>
internal sealed class RowReader(Layout layout, TimeColumns time, ValueCells[] values, List<string> notes)
{
    // Nine years of minutes, or eight weeks of seconds.
    private const int MostRows = 5_000_000;

    private readonly Table table = layout.Table;

    /// <summary>The columns that are filled along the way.</summary>
    public SideColumn[] Sides { get; init; } = [];

    /// <inheritdoc cref="RowClock.MaySortCounts"/>
    public bool MaySortCounts { get; init; }

    /// <param name="dateOrder">The user's word on dates such as 03/04/2024.</param>
    public TimedReadings Read(string? dateOrder)
    {
        int count = CountRows();
        List<Reading> rows = new(count);
        List<Stamp> stamps = new(count);
        Array.ForEach(Sides, side => side.Reserve(count));
        ReadRows(rows, stamps);
        if (rows.TrueForAll(row => row.IsMissing))
        {
            throw table.Fault(rows[0].Line, values[0].Name, "every value is missing");
        }

        FieldOrder named = DateOrder.In($"{layout.Label(time.Columns[0])} {layout.Legend[time.Columns[0]]}");
        var clock = new RowClock(table, stamps, notes)
        {
            IsTimeOfDay = time.IsTimeOfDay,
            IsPublished = layout.IsPublished,
            MaySortCounts = MaySortCounts,
        };
        FieldOrder order = DateOrder.Settle(table, rows, stamps, dateOrder, named, notes);
        if (layout.Zone is TimeZoneInfo zone && stamps[0] is { Date: not null, OffsetSeconds: null })
        {
            PlaceClock.Apply(zone, stamps, order, notes);
        }

        clock.Arrange(rows, order);
        return stamps[0].Date is null
            ? new TimedReadings(rows, IsDated: false, OffsetSeconds: null, HasHour24: false)
            : new TimedReadings(rows, IsDated: true, stamps[0].OffsetSeconds, stamps.Exists(stamp => stamp.Seconds == Harvest.DaySeconds));
    }

    // Counting first refuses a huge table before it fills the memory, and spares the copies of a growing list.
    private int CountRows() => layout.Rows.Take(MostRows + 1).Count() is <= MostRows and var count
        ? count
        : throw new InputException(table.Path, $"has more than the limit of {MostRows:N0} rows. Average it over longer steps");

    private void ReadRows(List<Reading> rows, List<Stamp> stamps)
    {
        List<int> skipped = [];
        TableRow? lastRead = null;

        // A row with data and no time. Only the last may be so, as a total or a cut line.
        TableRow? broken = null;

        // The least width is that of the rows before the last, which is then held against it.
        int firstWidth = 0, leastWidth = int.MaxValue;
        foreach (TableRow row in layout.Rows)
        {
            if (time.Read(row) is not Stamp stamp)
            {
                bool holdsData = values.Any(cells => cells.Find(row) is not null) || time.TextOf(row) is [>= '0' and <= '9', ..];
                if (holdsData)
                {
                    RequireNone(broken);
                    broken = row;
                }

                skipped.Add(row.Line);
                continue;
            }

            firstWidth = rows.Count == 0 ? row.Cells.Length : firstWidth;
            RequireNone(broken);
            CheckWidth(row, firstWidth);
            stamps.Add(stamp with { OffsetSeconds = stamp.OffsetSeconds ?? layout.OffsetSeconds });
            rows.Add(new Reading(row.Line, rows.Count, Take(row)));
            leastWidth = Math.Min(leastWidth, lastRead?.Cells.Length ?? firstWidth);
            lastRead = row;
        }

        // A time or a reading that is cut short, such as 2024-03-1, may still look like one.
        if (lastRead is TableRow end && end.Cells.Length < firstWidth && end.Cells.Length <= time.Columns.Max() + 1)
        {
            broken = end;
            rows.RemoveAt(rows.Count - 1);
            stamps.RemoveAt(stamps.Count - 1);
        }
        else if (lastRead is TableRow cut && cut.Cells.Length < leastWidth)
        {
            notes.Add($"{table.Place(cut.Line)} has {cut.Cells.Length} of the usual {leastWidth} cells, so the file may be cut short");
            bool goesOnAfterReading = cut.Cells.Length > values.Max(cells => cells.Column) + 1;
            rows[^1] = goesOnAfterReading ? rows[^1] : rows[^1] with { Value = double.NaN };
        }

        ReportSkipped(rows, skipped, broken);
    }

    private double Take(TableRow row)
    {
        foreach (SideColumn side in Sides)
        {
            side.Add(row);
        }

        double sum = 0;
        foreach (ValueCells cells in values)
        {
            sum += cells.Read(row);
        }

        return sum;
    }

    private void ReportSkipped(List<Reading> rows, List<int> skipped, TableRow? broken)
    {
        if (rows.Count == 0)
        {
            throw broken is TableRow only ? NoTime(only) : layout.Fault("there are no rows below the header");
        }

        foreach (SideColumn side in Sides)
        {
            if (side.FirstUnreadable is TableRow row)
            {
                notes.Add($"{table.Place(row.Line)}, column {side.Cells.Name}: {Table.Quote(row[side.Cells.Column])} is not a number. "
                    + "Such cells count as missing");
            }
        }

        if (skipped.FindAll(line => line > rows[0].Line && line < rows[^1].Line) is [var first, ..] remarks)
        {
            notes.Add($"{remarks.Count} of the rows hold neither a time nor a reading and were skipped, first at {table.Place(first)}");
        }

        if (broken is TableRow last)
        {
            notes.Add($"{table.Place(last.Line)}, which starts {Table.Quote(last[0])}, was left out as a total or a cut line");
        }
    }

    // Some stations write more columns than they name. But where numbers have no points, the extra commas may be decimal marks.
    private void CheckWidth(TableRow row, int firstWidth)
    {
        if (row.Width <= layout.Header.Cells.Length)
        {
            return;
        }

        bool mayHaveDecimalCommas = table.Separator == ',' && !row.Cells.Any(cell => cell.Contains('.') && NumberText.IsNumber(cell));
        if (row.Cells.Length != firstWidth || mayHaveDecimalCommas)
        {
            throw table.TooWide(row, layout.Header.Cells.Length);
        }
    }

    private void RequireNone(TableRow? broken)
    {
        if (broken is TableRow row)
        {
            throw NoTime(row);
        }
    }

    private InputException NoTime(TableRow row) =>
        table.Fault(row.Line, $"{Table.Quote(time.TextOf(row))} is not a time in the form of the other rows");
}
