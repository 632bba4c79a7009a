using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Guessing;

/// <summary>The span of time that each row stands for.</summary>
/// <param name="Place">Where in its span a row's time lies.</param>
/// <param name="Covered">For each row, how much of the time up to the next a reading covers. Any rest is a gap.</param>
/// <param name="LastSeconds">The same for the last row, which has no next.</param>
/// <param name="IsOnChange">A row was written only when the reading changed, so there are no gaps.</param>
internal sealed record RowSpans(StampPlace Place, double[] Covered, double LastSeconds, bool IsOnChange)
{
    // A millisecond, less its jitter.
    private const double LeastStepSeconds = 5e-4;

    /// <summary>Finds the spans, once it has merged the rows that share a time and dropped a logger's events.</summary>
    public static RowSpans Of(Layout layout, TimeColumns time, TimedReadings readings, ReadingHints hints, List<string> notes)
    {
        List<Reading> rows = readings.Rows;
        int written = rows.Count, doubled = Steps.Merge(layout.Table, rows, notes);
        if (time.IsDateOnly && 2 * rows.Count <= written && written > 2)
        {
            throw layout.Table.Fault(
                rows[0].Line, $"the rows repeat their dates in {layout.List(time.Columns)}, and no column is named as the time of day");
        }

        if (rows.Count < 2)
        {
            return OfOneRow(layout, time, rows[0]);
        }

        bool isOnChange = hints.Gaps is null ? time.Columns.Select(layout.Label).Any(Vocabulary.IsTimeOfChange) : hints.Gaps == "hold";
        if (!layout.IsPublished && !isOnChange)
        {
            Steps.DropEvents(rows, notes);
        }

        double[]? days = readings.IsDated ? Steps.CoveredByDays(rows, time.IsDateOnly) : null;
        double[] covered = days ?? Steps.Covered(rows, doubled, isOnChange ? [] : notes);
        RequireLeastStep(layout, time, rows, covered);

        bool isInDoubt = hints.Gaps is null && !isOnChange && !layout.IsPublished && days is null;
        if (isInDoubt && OnChange.IsLikely(rows, covered))
        {
            isOnChange = true;
            notes.Add("the rows stop while the light is steady, so the log was taken as written on change. "
                + "If its gaps are dark, give --gaps dark");
        }

        StampPlace place = hints.Stamp is null ? PlaceOf(layout, time, readings) : Enum.Parse<StampPlace>(hints.Stamp, ignoreCase: true);
        double last = readings.IsDated && place == StampPlace.Start ? MonthOrElse(rows[^1].Seconds, covered[^1]) : covered[^1];
        return isOnChange
            ? new RowSpans(place, Steps.Apart(rows), OnChange.LastSeconds(rows), IsOnChange: true)
            : new RowSpans(place, covered, last, IsOnChange: false);
    }

    /// <summary>How long a row's reading lasts.</summary>
    public double Seconds(int row) => row < Covered.Length ? Covered[row] : LastSeconds;

    private static RowSpans OfOneRow(Layout layout, TimeColumns time, Reading row)
    {
        double? seconds = time.IsDateOnly ? Harvest.DaySeconds : layout.FirstRowSeconds;
        return seconds > 0
            ? new RowSpans(StampPlace.Start, [], seconds.Value, IsOnChange: false)
            : throw layout.Table.Fault(row.Line, "one time is not enough to tell how long a reading lasts");
    }

    private static void RequireLeastStep(Layout layout, TimeColumns time, List<Reading> rows, double[] covered)
    {
        if (2 * covered.Count(seconds => seconds < LeastStepSeconds) > covered.Length)
        {
            throw layout.Table.Fault(
                rows[1].Line,
                $"the rows are {covered.Min():G2} s apart, and the least step is 0.001 s. "
                + $"Is the unit of {layout.List(time.Columns)} right?");
        }
    }

    private static StampPlace PlaceOf(Layout layout, TimeColumns time, TimedReadings readings) =>
        time.IsDateOnly ? StampPlace.Start : layout.Stamps ?? GuessPlace(layout, time, readings);

    private static StampPlace GuessPlace(Layout layout, TimeColumns time, TimedReadings readings)
    {
        string names = string.Join(' ', time.Columns.Select(layout.Label));

        // NREL's MIDC stations, which name a column after its zone, and Campbell's loggers write a row when its interval is over.
        bool isMidc = layout.Header.Cells.Any(name => name is [_, 'S' or 's', 'T' or 't'] && StampText.IsZoneName(name));
        bool isCampbell = layout.Table.Head[0][0] == "TOA5" || TableRow.Key(layout.Units[0]) == "ts";

        // Only a file whose times end their intervals has a use for 24:00.
        return isMidc || isCampbell || readings.HasHour24 ? StampPlace.End : StampWords.InName(names) ?? StampPlace.Start;
    }

    // The last of a file's months is not as long as the one before.
    private static double MonthOrElse(double startSeconds, double step) =>
        step / Harvest.DaySeconds is >= 28 and <= 31 && Stamp.ToDateTime(startSeconds) is { Day: 1 } start
            ? DateTime.DaysInMonth(start.Year, start.Month) * Harvest.DaySeconds
            : step;
}
