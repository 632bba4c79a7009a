using HarvestNode.Files.Tables;

namespace HarvestNode.Weather.Timing;

/// <summary>Puts a file's rows in order on one unbroken clock, across offsets, spliced years and changes to winter time.</summary>
/// <param name="table">The table, for messages.</param>
/// <param name="stamps">Each row's time as it is written, by <see cref="Reading.Index"/>.</param>
/// <param name="notes">Takes what the user should be told.</param>
internal sealed class RowClock(Table table, List<Stamp> stamps, List<string> notes)
{
    private const double Day = Harvest.DaySeconds;
    private const double Hour = Harvest.HourSeconds;

    // Readings that clash in more than one row of so many are no accident.
    private const int RowsPerClash = 10;

    /// <summary>The rows carry no dates, and their times start again at each midnight.</summary>
    public bool IsTimeOfDay { get; init; }

    /// <summary>The file is a provider's, in which a missing 29 February is by design, and the clock never changes.</summary>
    public bool IsPublished { get; init; }

    /// <summary>Sorts a count that runs backwards. Weather refuses one, since a logger's restart would mix day with night.</summary>
    public bool MaySortCounts { get; init; }

    /// <summary>Gives each row its seconds, and puts the rows in their order.</summary>
    public void Arrange(List<Reading> rows, FieldOrder order)
    {
        for (int at = 0; at < rows.Count; at++)
        {
            rows[at] = rows[at] with { Seconds = OnFirstClock(rows[at], rows[0], order) };
        }

        if (MostlyRunBackwards(rows))
        {
            rows.Reverse();
        }

        MendMidnights(rows);
        CloseFalseLeaps(rows);
        Sort(rows);
    }

    // Some exports put the newest row first.
    private static bool MostlyRunBackwards(List<Reading> rows) =>
        rows.Zip(rows.Skip(1)).Sum(pair => pair.Second.Seconds.CompareTo(pair.First.Seconds)) < 0;

    private void Sort(List<Reading> rows)
    {
        int[] early = [.. Enumerable.Range(1, rows.Count - 1).Where(at => rows[at].Seconds < rows[at - 1].Seconds)];
        if (early is not [int first, ..])
        {
            return;
        }

        if (stamps[0].Date is null && !MaySortCounts)
        {
            throw table.Fault(rows[first].Line, "the time runs backwards. If the logger restarted, split the file here");
        }

        bool goesFromTwelveToOne = stamps[rows[first - 1].Index].Seconds >= 12 * Hour && stamps[rows[first].Index].Seconds < 2 * Hour;
        if (goesFromTwelveToOne && stamps.TrueForAll(stamp => stamp.Seconds is >= Hour and < 13 * Hour))
        {
            throw table.Fault(rows[first].Line, "the time is ambiguous: the hours run from 1 to 12, and none says AM or PM");
        }

        int line = rows[first].Line;
        notes.Add($"the time runs backwards at {table.Place(line)} ({early.Length} in all), so the rows were sorted");
        rows.Sort((one, other) => (one.Seconds, one.Index).CompareTo((other.Seconds, other.Index)));

        int clashes = rows.Zip(rows.Skip(1)).Count(pair => Clash(pair.First, pair.Second));
        if (clashes > 2 && clashes > rows.Count / RowsPerClash)
        {
            throw table.Fault(line, "the times start again with other readings, so the file holds several series. "
                + "Split it here, or call the column that tells them apart \"sensor\" and give --series");
        }
    }

    // Two rows from different parts of the file have one time and different readings. Downloads that merely overlap agree.
    private static bool Clash(Reading one, Reading other) =>
        one.Seconds == other.Seconds && Math.Abs(one.Value - other.Value) > 0 && Math.Abs(other.Index - one.Index) > 1;

    // A spreadsheet shows 24:00 as 0:00 and leaves the date, and some loggers do the same.
    private void MendMidnights(List<Reading> rows)
    {
        for (int at = 1; at < rows.Count; at++)
        {
            (Stamp before, Stamp stamp) = (stamps[rows[at - 1].Index], stamps[rows[at].Index]);
            bool dayEnds = at + 1 == rows.Count || stamps[rows[at + 1].Index].Date != stamp.Date;
            bool followsItsEvening = stamp.Date == before.Date && before.Seconds >= Day - 3 * Hour;
            if (stamp is { Seconds: 0, Date: not null } && followsItsEvening && dayEnds)
            {
                stamps[rows[at].Index] = stamp with { Seconds = Day };
                rows[at] = rows[at] with { Seconds = rows[at].Seconds + Day };
            }
        }
    }

    private double OnFirstClock(Reading row, Reading firstRow, FieldOrder order)
    {
        (Stamp stamp, Stamp first) = (stamps[row.Index], stamps[firstRow.Index]);
        return stamp.OffsetSeconds.HasValue == first.OffsetSeconds.HasValue && stamp.Date.HasValue == first.Date.HasValue
            ? stamp.ClockSeconds(order)!.Value + (first.OffsetSeconds - stamp.OffsetSeconds ?? 0)
            : throw table.Fault(
                row.Line, $"the time is ambiguous: of this row and {table.Place(firstRow.Line)}, only one gives a date or a zone");
    }

    // Closes the leaps that are no real time: between spliced years, at a midnight without a date, and when summer time ends.
    private void CloseFalseLeaps(List<Reading> rows)
    {
        double[] written = [.. rows.Select(row => row.Seconds)];
        double step = Steps.Usual(written), shift = 0;
        bool isDated = stamps[0].Date is not null;
        bool isTypical = isDated
            && written.Zip(written.Skip(1)).Any(pair => TypicalYear.SplicedSeconds(pair.First, pair.Second) is not null);
        if (isTypical && !IsPublished)
        {
            notes.Add("the months come from different years, and were joined as one typical year");
        }

        for (int at = 1; at < rows.Count; at++)
        {
            double apart = written[at] - written[at - 1];
            if (isDated && Math.Abs(apart) >= Day && (isTypical || IsPublished))
            {
                double joined = TypicalYear.SecondsApart(written[at - 1], written[at]);
                shift += joined - apart;
                if (!isTypical && joined != apart)
                {
                    notes.Add($"29 February is left out at {table.Place(rows[at].Line)}, so March follows 28 February at once");
                }
            }
            else if (IsTimeOfDay && apart < -Day / 4)
            {
                shift += Day;
            }
            else if (isDated && !IsPublished && stamps[0].OffsetSeconds is null && IsEndOfSummerTime(written[at], apart, step))
            {
                shift += Hour;
                notes.Add($"the clock goes back an hour at {table.Place(rows[at].Line)}, which was taken as the end of summer time");
            }

            rows[at] = rows[at] with { Seconds = written[at] + shift };
        }
    }

    private static bool IsEndOfSummerTime(double seconds, double apart, double step)
    {
        bool goesBackAnHour = apart <= 0 && Math.Abs(apart + Hour - step) < step / 2;
        return goesBackAnHour && IsNightOfClockChange(Stamp.ToDateTime(seconds));
    }

    // Clocks go back on a weekend's night in autumn, which is March or April south of the equator.
    private static bool IsNightOfClockChange(DateTime time) =>
        time is { Hour: <= 3 or 23, Month: 3 or 4 or 10 or 11, DayOfWeek: DayOfWeek.Saturday or DayOfWeek.Sunday };
}
