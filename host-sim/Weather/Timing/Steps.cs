using HarvestNode.Files.Tables;

namespace HarvestNode.Weather.Timing;

/// <summary>Decides how long each reading lasts: up to its neighbour through jitter and changes of step, but not across a gap.</summary>
internal static class Steps
{
    // A missing row doubles a step. Anything clearly short of that is jitter.
    private const double GapInSteps = 1.75;
    private const int Neighbours = 5;

    // Where few steps are like their neighbours there is no usual step to miss, and only a far longer silence is a gap.
    private const double LeastEvenShare = 0.6;
    private const double UnevenGapInSteps = 10;

    /// <summary>The median of the forward steps, or 0 when there is none.</summary>
    public static double Usual(double[] seconds)
    {
        double[] steps = new double[seconds.Length];
        int count = 0;
        for (int at = 1; at < seconds.Length; at++)
        {
            steps[count] = seconds[at] - seconds[at - 1];
            count += steps[count] > 0 ? 1 : 0;
        }

        return Median(steps.AsSpan(0, count));
    }

    /// <summary>Rows that share a time, as when a spreadsheet has dropped the seconds, become one row with their mean.</summary>
    /// <returns>How many times had exactly two rows.</returns>
    public static int Merge(Table table, List<Reading> rows, List<string> notes)
    {
        int kept = 0, doubled = 0, start = 0;
        int? firstRepeatLine = null;
        while (start < rows.Count)
        {
            int count = CountAtOneTime(rows, start);
            firstRepeatLine ??= count > 1 ? rows[start + 1].Line : null;
            doubled += count == 2 ? 1 : 0;
            rows[kept++] = rows[start] with { Value = MeanValue(rows, start, count) };
            start += count;
        }

        if (firstRepeatLine is int line)
        {
            notes.Add($"{rows.Count - kept} of the rows repeat a time, first at {table.Place(line)}, and were averaged");
            rows.RemoveRange(kept, rows.Count - kept);
        }

        return doubled;
    }

    /// <summary>Drops the rows without a reading between two readings one step apart: a logger's events, or other sensors' rows.</summary>
    public static void DropEvents(List<Reading> rows, List<string> notes)
    {
        if (!rows.Exists(row => row.IsMissing) || rows.Count(row => !row.IsMissing) < 2 * Neighbours)
        {
            return;
        }

        double[] read = [.. rows.Where(row => !row.IsMissing).Select(row => row.Seconds)];
        double longest = GapInSteps * Usual(read);
        if (rows.RemoveAll(row => row.IsMissing && IsWithinAStep(~Array.BinarySearch(read, row.Seconds))) is > 0 and var events)
        {
            notes.Add($"{events} of the rows have no reading but lie within a step of one, and were skipped");
        }

        bool IsWithinAStep(int next) => next > 0 && next < read.Length && read[next] - read[next - 1] < longest;
    }

    /// <summary>For each pair of neighbouring rows, the time between them.</summary>
    public static double[] Apart(List<Reading> rows) =>
        [.. Enumerable.Range(1, rows.Count - 1).Select(at => rows[at].Seconds - rows[at - 1].Seconds)];

    /// <summary>For each pair of neighbouring rows, how long a reading lasts between them. Any rest is a gap.</summary>
    /// <param name="rows">At least two, in order.</param>
    /// <param name="doubled">What <see cref="Merge"/> returned.</param>
    /// <param name="notes">Takes what the user should be told.</param>
    public static double[] Covered(List<Reading> rows, int doubled, List<string> notes)
    {
        double[] apart = Apart(rows), covered = [.. apart];
        double usual = Median(covered);

        // The median has left the copy sorted, so this is the 90th percentile.
        double longest = UnevenGapInSteps * covered[covered.Length * 9 / 10];

        // Many minutes with two rows and as many with none are jitter that has lost its seconds.
        int skipped = apart.Count(step => step == 2 * usual);
        bool hasLostSeconds = doubled >= Neighbours && Math.Abs(doubled - skipped) <= doubled / 4;
        double gapInSteps = hasLostSeconds ? GapInSteps + 1 : GapInSteps;
        int even = 0;
        for (int at = 0; at < apart.Length; at++)
        {
            double local = apart[at] == usual ? usual : Around(apart, at, usual);
            covered[at] = apart[at] < gapInSteps * local ? apart[at] : local;
            even += Math.Abs(apart[at] - local) <= local / 4 ? 1 : 0;
        }

        if (apart.Length >= 2 * Neighbours && even < LeastEvenShare * apart.Length)
        {
            notes.Add($"the steps are uneven, so each reading holds until the next, unless that is over {longest:G4} s later");
            for (int at = 0; at < apart.Length; at++)
            {
                covered[at] = apart[at] <= longest ? apart[at] : usual;
            }
        }

        return covered;
    }

    /// <summary>The same for rows that each stand for one day, however many days are missing. Null for any other rows.</summary>
    /// <param name="rows">At least two, in order.</param>
    /// <param name="isDateOnly">They have no time of day, so only a step of a week or more shows that they stand for longer.</param>
    public static double[]? CoveredByDays(List<Reading> rows, bool isDateOnly)
    {
        // A change of clock makes a day an hour longer or shorter.
        const double Day = Harvest.DaySeconds, Slack = Harvest.HourSeconds;
        double least = Enumerable.Range(1, rows.Count - 1).Min(at => rows[at].Seconds - rows[at - 1].Seconds);
        bool areDays = isDateOnly ? least < 7 * Day - Slack : Math.Abs(least - Day) <= Slack;
        return areDays ? Array.ConvertAll(Apart(rows), step => step < GapInSteps * Day ? step : Day) : null;
    }

    /// <summary>It leaves the values sorted.</summary>
    public static double Median(Span<double> values)
    {
        values.Sort();
        return values.Length == 0 ? 0 : values[(values.Length - 1) / 2];
    }

    private static int CountAtOneTime(List<Reading> rows, int start)
    {
        int count = 1;
        while (start + count < rows.Count && rows[start + count].Seconds == rows[start].Seconds)
        {
            count++;
        }

        return count;
    }

    // NaN when every one of these rows lacks its value.
    private static double MeanValue(List<Reading> rows, int start, int count)
    {
        double sum = 0;
        int values = 0;
        for (int at = start; at < start + count; at++)
        {
            if (!rows[at].IsMissing)
            {
                sum += rows[at].Value;
                values++;
            }
        }

        return values > 0 ? sum / values : double.NaN;
    }

    // The longer of the usual steps on either side, so that neither side of a change of step looks like gaps.
    private static double Around(double[] apart, int at, double usual)
    {
        double[] before = apart[Math.Max(0, at - Neighbours)..at], after = apart[(at + 1)..Math.Min(apart.Length, at + 1 + Neighbours)];
        double longer = Math.Max(before.Length > 1 ? Median(before) : 0, after.Length > 1 ? Median(after) : 0);
        return longer > 0 ? longer : usual;
    }
}
