using HarvestNode.Weather.Guessing;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather;

/// <summary>Turns readings at instants into intervals, and accounts for what they leave uncovered.</summary>
internal sealed class SeriesBuilder(Layout layout, Unit unit, SideColumns sides, List<string> notes)
{
    // Finer than any logger, and coarser than the rounding of seconds since the year 1.
    private const int SecondDigits = 4;

    public WeatherSeries Build(TimedReadings readings, RowSpans spans)
    {
        List<Reading> rows = readings.Rows;

        // The share of its interval that lies before a row's time.
        double before = spans.Place switch { StampPlace.End => 1, StampPlace.Middle => 0.5, _ => 0 };
        double origin = rows[0].Seconds - before * spans.Seconds(0);

        // The intervals are gone through once for each array, so that no array is larger than it must be, and none is copied.
        IEnumerable<Interval> intervals = Intervals(rows, spans, before, origin);
        int count = intervals.Count();
        double[] edges = Gather(intervals.Select(one => one.End).Prepend(0), count + 1);
        double[] levels = Gather(intervals.Select(LevelIn), count);

        // A row that stands for its clock hour is stamped this long after the hour began.
        double late = spans.Place == StampPlace.InsideHour ? origin % Math.Min(spans.Seconds(0), Harvest.HourSeconds) : 0;
        var weather = new WeatherSeries(unit.Quantity, edges, levels)
        {
            Source = layout.Table.Path,
            Format = layout.Format,
            ColumnUnit = unit.Name,
            Site = layout.Site,
            Start = readings.IsDated ? Stamp.ToDateTime(Math.Max(origin - late, Harvest.DaySeconds)) : null,
            UtcOffset = readings.OffsetSeconds is int offset ? TimeSpan.FromSeconds(offset) : null,
            InstantShare = layout.InstantDelaySeconds is double delay ? Math.Clamp(before + (late + delay) / spans.Seconds(0), 0, 1) : null,
            DirectNormal = Side(sides.DirectNormal),
            Diffuse = Side(sides.Diffuse),
            AirCelsius = Side(sides.AirCelsius),
            SnowDepthCm = Side(sides.SnowDepthCm),
            MissingValues = rows.Count(row => row.IsMissing),
            NegativeValues = rows.Count(row => row.Value < 0),
            Gaps = Gaps(intervals),
        };
        Report(weather, rows, spans);
        return weather;

        double LevelIn(Interval one) => one.Row is { IsMissing: false } row ? unit.Level(row.Value, one.Seconds) : 0;

        float[]? Side(SideColumn? column)
        {
            float[] values = column is null
                ? []
                : Gather(intervals.Select(one => one.Row is Reading row ? column.At(row.Index, one.Seconds) : float.NaN), count);
            return Array.TrueForAll(values, float.IsNaN) ? null : values;
        }
    }

    private static IEnumerable<Interval> Intervals(List<Reading> rows, RowSpans spans, double before, double origin)
    {
        double edge = 0;
        for (int at = 0; at < rows.Count; at++)
        {
            if (IsAfterGap(rows, spans, at) && Since(rows[at].Seconds - before * spans.Seconds(at - 1)) is var start && start > edge)
            {
                yield return new Interval(edge, start, Row: null);
                edge = start;
            }

            double end = Since(rows[at].Seconds + (1 - before) * spans.Seconds(at));
            if (end > edge)
            {
                yield return new Interval(edge, end, rows[at]);
                edge = end;
            }
        }

        double Since(double seconds) => Math.Round(seconds - origin, SecondDigits);
    }

    private static bool IsAfterGap(List<Reading> rows, RowSpans spans, int at) =>
        at > 0 && spans.Seconds(at - 1) < rows[at].Seconds - rows[at - 1].Seconds;

    private static T[] Gather<T>(IEnumerable<T> values, int count)
    {
        var array = new T[count];
        foreach ((int at, T value) in values.Index())
        {
            array[at] = value;
        }

        return array;
    }

    private static List<(double StartSeconds, double DurationSeconds)> Gaps(IEnumerable<Interval> intervals)
    {
        List<(double StartSeconds, double DurationSeconds)> gaps = [];
        double lastEnd = -1;
        foreach (Interval dark in intervals.Where(one => one.Row is not { IsMissing: false }))
        {
            if (dark.Start == lastEnd)
            {
                gaps[^1] = (gaps[^1].StartSeconds, dark.End - gaps[^1].StartSeconds);
            }
            else
            {
                gaps.Add((dark.Start, dark.Seconds));
            }

            lastEnd = dark.End;
        }

        return gaps;
    }

    private void Report(WeatherSeries weather, List<Reading> rows, RowSpans spans)
    {
        if (weather.MissingValues > 0)
        {
            notes.Add($"{weather.MissingValues} of the values are missing or marked as missing, "
                + $"first at {layout.Table.Place(rows.Find(row => row.IsMissing).Line)}. They count as zero");
        }

        if (Enumerable.Range(0, rows.Count).Where(at => IsAfterGap(rows, spans, at)).ToArray() is [int first, ..] afterGaps)
        {
            double darkHours = weather.Gaps.Sum(gap => gap.DurationSeconds) / Harvest.HourSeconds;
            notes.Add(
                $"the rows have {afterGaps.Length} {(afterGaps.Length == 1 ? "gap" : "gaps")}, "
                + $"first before {layout.Table.Place(rows[first].Line)}. No reading covers {darkHours:0.##} of the "
                + $"{weather.DurationSeconds / Harvest.HourSeconds:0.##} hours, and they count as dark"
                + (layout.IsPublished ? "" : ". If a row is written only when the reading changes, give --gaps hold"));
        }

        if (Array.TrueForAll(weather.Levels, level => level == 0))
        {
            notes.Add("no reading is above zero");
        }
    }

    // A gap has no row.
    private readonly record struct Interval(double Start, double End, Reading? Row)
    {
        public double Seconds => End - Start;
    }
}
