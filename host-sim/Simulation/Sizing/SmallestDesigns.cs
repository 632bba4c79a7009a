namespace HarvestNode.Simulation.Sizing;

/// <summary>Finds the Pareto front of panel and store among the points that meet a target.</summary>
public static class SmallestDesigns
{
    /// <summary>
    /// The points that meet the target and for which no other does with a panel and store that are both no larger, all else equal.
    /// A larger store can make up for a smaller panel, so there may be several. Empty unless the whole sweep varies either.
    /// </summary>
    public static SweepPoint[] Of(SweepResult result, Target target)
    {
        int[] sizes = SizeAxes(result);
        if (!target.IsSet || !result.IsWhole || sizes.Length == 0)
        {
            return [];
        }

        IEnumerable<SweepPoint> met = result.Points.Where(target.IsMetBy);
        return [.. met.GroupBy(point => point.ValuesExcept(sizes)).SelectMany(peers => Front(peers, sizes[0], sizes[^1]))];
    }

    /// <summary>The axis of the panel and then that of the store, as far as the sweep has them.</summary>
    public static int[] SizeAxes(SweepResult result)
    {
        int panel = Array.FindIndex(result.Axes, axis => axis.Key == Axis.PanelKey);
        int store = Array.FindIndex(result.Axes, axis => axis.StoreUnit() is not null);
        return Array.FindAll([panel, store], axis => axis >= 0);
    }

    /// <summary>A size that is not a number is no limit at all.</summary>
    internal static double Size(string value) => Axis.NumberIn(value) ?? double.MaxValue;

    // In order of the first size, a point counts only if its second is below all those before it.
    private static IEnumerable<SweepPoint> Front(IEnumerable<SweepPoint> points, int first, int second)
    {
        double least = double.PositiveInfinity;
        foreach (SweepPoint point in points.OrderBy(point => Size(point.Values[first])).ThenBy(point => Size(point.Values[second])))
        {
            if (Size(point.Values[second]) < least)
            {
                least = Size(point.Values[second]);
                yield return point;
            }
        }
    }
}
