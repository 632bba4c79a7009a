namespace HarvestNode.Simulation.Sizing;

/// <summary>A sweep's answer in sentences, for the terminal and the page alike.</summary>
public static class SweepVerdict
{
    public static List<string> Of(SweepResult result, Target target)
    {
        List<string> sentences = target.IsSet ? [.. AgainstTarget(result, target)] : [];

        // Only a bound has no silence.
        if (result.Points.Any(point => point.Streams is [{ LongestSilenceS: null }, ..]))
        {
            sentences.Add(Comparison.BoundNote);
        }

        foreach ((int at, Axis axis) in result.Axes.Index())
        {
            if (result.IsWhole && axis.Values.Count > 1 && ChangesNothing(result, at))
            {
                sentences.Add($"No result depends on {axis.Key}. Check that it applies to this weather, radio and policy.");
            }
        }

        return sentences;
    }

    private static bool ChangesNothing(SweepResult result, int axis) => result.Points
        .GroupBy(point => point.ValuesExcept(axis))
        .All(peers => SweepMeasure.All.All(measure => peers.Select(measure.Of).Distinct().Count() == 1));

    private static IEnumerable<string> AgainstTarget(SweepResult result, Target target)
    {
        int met = result.Points.Count(target.IsMetBy);
        yield return $"Target: {string.Join(", ", target.Terms())}. Met at {met} of {result.Points.Length} points.";
        if (!result.IsWhole)
        {
            yield return "This is only a part of the sweep, so it names no smallest design. --merge joins the --json output of shards.";
        }
        else if (met == 0)
        {
            yield return $"The most is delivered with {Describe(result, result.Points.MaxBy(point => point.DeliveredShare.Mean)!)}.";
        }

        foreach (SweepPoint point in SmallestDesigns.Of(result, target))
        {
            string edges = string.Join(" or ", SizesAtTheirLeast(result, point));
            yield return $"Smallest: {Describe(result, point)}." + (edges.Length > 0 ? $" No smaller {edges} was tried." : "");
        }
    }

    private static IEnumerable<string> SizesAtTheirLeast(SweepResult result, SweepPoint point)
    {
        foreach (int at in SmallestDesigns.SizeAxes(result))
        {
            Axis axis = result.Axes[at];
            if (axis.Values.Count > 1 && axis.Values.MinBy(SmallestDesigns.Size) == point.Values[at])
            {
                yield return axis.Key == Axis.PanelKey ? "panel" : "store";
            }
        }
    }

    private static string Describe(SweepResult result, SweepPoint point)
    {
        string design = string.Join(", ", result.Axes.Zip(point.Values, Describe));
        string misfit = point.FitsBoard ? "" : ", but it does not fit its board";
        return $"{design}: {point.DeliveredShare.Text(Units.Percent)} delivered{misfit}";
    }

    private static string Describe(Axis axis, string value) => axis.Key switch
    {
        Axis.PanelKey => $"a panel of {value} cm²",
        _ when axis.StoreUnit() is { } unit => $"a store of {value} {unit}",
        _ => $"{axis.Key}={value}",
    };
}
