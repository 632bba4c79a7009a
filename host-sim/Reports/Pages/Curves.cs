using CurvePoint = (double Seconds, double Value);

namespace HarvestNode.Reports.Pages;

/// <summary>
/// Reshapes curves, whose points are in time order and joined by straight lines, so that a year is as readable as a minute.
/// </summary>
internal static class Curves
{
    public const double Hour = Weather.Harvest.HourSeconds, Day = Weather.Harvest.DaySeconds;

    private const int MostBins = 400;

    private static readonly double[] RoundSeconds = [1, 5, 15, 60, 300, 900, Hour, Day, 7 * Day, 30 * Day];

    /// <summary>
    /// A round step that cuts a span into a readable number of bins. Beyond an hour it is whole days, which hide the sun's rhythm.
    /// </summary>
    public static double BinSeconds(double spanSeconds) => spanSeconds switch
    {
        > 0 and < 30 => spanSeconds / MostBins,

        // A node sends a few times an hour, and shorter bins would show only that.
        >= Day and <= Hour * MostBins => Hour,
        _ => RoundSeconds.FirstOrDefault(step => spanSeconds <= step * MostBins, spanSeconds / MostBins),
    };

    /// <summary>The mean slope of a running total in each bin, as a staircase: joules become watts.</summary>
    public static List<CurvePoint> Rates(IEnumerable<CurvePoint> total, double binSeconds)
    {
        List<CurvePoint> stairs = [];
        CurvePoint? edge = null;
        CurvePoint last = default;
        foreach (CurvePoint point in total)
        {
            edge ??= point;
            while (edge.Value.Seconds + binSeconds < point.Seconds)
            {
                Step(Between(last, point, edge.Value.Seconds + binSeconds));
            }

            last = point;
        }

        if (edge?.Seconds < last.Seconds)
        {
            Step(last);
        }

        return stairs;

        void Step(CurvePoint next)
        {
            double rate = (next.Value - edge.Value.Value) / (next.Seconds - edge.Value.Seconds);
            stairs.AddRange((edge.Value.Seconds, rate), (next.Seconds, rate));
            edge = next;
        }
    }

    /// <summary>The part of a curve between two times, cut exactly at both.</summary>
    public static IEnumerable<CurvePoint> Within(IEnumerable<CurvePoint> points, double fromSeconds, double toSeconds)
    {
        CurvePoint? last = null;
        foreach (CurvePoint point in points.Where(point => double.IsFinite(point.Value)))
        {
            if (last is { } before && before.Seconds < fromSeconds && point.Seconds > fromSeconds)
            {
                yield return Between(before, point, fromSeconds);
            }

            if (point.Seconds > toSeconds)
            {
                if (last is { } inside)
                {
                    yield return Between(inside, point, toSeconds);
                }

                yield break;
            }

            if (point.Seconds >= fromSeconds)
            {
                yield return point;
            }

            last = point;
        }
    }

    /// <summary>Keeps the first, lowest, highest and last point in each column of the picture, so that no peak or dip is lost.</summary>
    public static IEnumerable<CurvePoint> Thin(IEnumerable<CurvePoint> points, Func<double, int> columnOf)
    {
        foreach (var column in points.Index().GroupBy(point => columnOf(point.Item.Seconds)))
        {
            (int Index, CurvePoint Item)[] kept =
                [column.First(), column.MinBy(point => point.Item.Value), column.MaxBy(point => point.Item.Value), column.Last()];
            foreach ((_, CurvePoint point) in kept.Distinct().OrderBy(point => point.Index))
            {
                yield return point;
            }
        }
    }

    private static CurvePoint Between(CurvePoint before, CurvePoint after, double seconds) =>
        (seconds, before.Value + (after.Value - before.Value) * (seconds - before.Seconds) / (after.Seconds - before.Seconds));
}
