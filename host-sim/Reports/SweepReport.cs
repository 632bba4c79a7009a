using HarvestNode.Reports.Pages;
using HarvestNode.Simulation.Sizing;
using OxyPlot;

namespace HarvestNode.Reports;

/// <summary>The page of <c>sweep --report</c>.</summary>
public static class SweepReport
{
    private const int MostMaps = 12;
    private const int MostCells = 2500;

    /// <summary>Stands for the second axis of a sweep that has only one.</summary>
    private const int NoAxis = -1;

    /// <summary>Without a target, a share this high counts as all.</summary>
    private const double NearlyAll = 0.9995;

    private static readonly OxyColor Nothing = OxyColor.Parse("#F0A070");
    private static readonly OxyColor Nearly = OxyColor.Parse("#FDF3DC");
    private static readonly OxyColor Met = OxyColor.Parse("#8FD6BF");

    public static void Write(string path, string title, SweepResult result, Target target)
    {
        var table = new SweepTable(result, target);
        Page page = new Page(title, $"A sweep of {result.Points.Length} points. {table.Method}").Warnings(result.Warnings);
        if (SweepVerdict.Of(result, target) is [_, ..] verdict)
        {
            page.Paragraphs("Answer", verdict);
        }

        AddMaps(page, result, target);
        page.Table("Every point", "", table.Header, table.Rows).Write(path);
    }

    // The panel and store, or else the first two axes, span each map. Every combination of the others has its own.
    private static void AddMaps(Page page, SweepResult result, Target target)
    {
        int[] order = [.. SmallestDesigns.SizeAxes(result).Union(Enumerable.Range(0, result.Axes.Length))];
        if (order.Length == 0)
        {
            return;
        }

        (int across, int up) = (order[0], order.Length > 1 ? order[1] : NoAxis);
        HashSet<int> smallest = [.. SmallestDesigns.Of(result, target).Select(point => point.Point)];
        var maps =
            result.Points.GroupBy(point => string.Concat(order.Skip(2).Select(axis => $", {result.Axes[axis].Key}={point.Values[axis]}")));
        foreach (IGrouping<string, SweepPoint> points in maps.Where(map => map.Count() <= MostCells).Take(MostMaps))
        {
            var map = new MapChart(Side(result, across), Side(result, up));
            map.Legend.AddRange([("Little delivered", Nothing), (target.IsSet ? "Misses the target" : "Most delivered", Nearly)]);
            map.Legend.Add((target.IsSet ? "Meets the target" : "All delivered", Met));
            foreach (SweepPoint point in points)
            {
                (int column, int row) = (IndexOf(result, across, point), IndexOf(result, up, point));
                map.Cell(column, row, ColourOf(point, target), LabelOf(point), framed: smallest.Contains(point.Point));
            }

            string frames = smallest.Count > 0 ? " The smallest designs that meet the target are framed." : "";
            string end = target.IsSet && result.Seeds > 1 ? ", as a mean. The target must hold at the low end of its interval" : "";
            string what = points.First().Streams.Length > 0 ? "share of the offered worth" : "delivered share";
            page.Chart("Sizing map" + points.Key, $"The {what}{end}. A star marks a brown-out in any run.{frames}", map);
        }
    }

    private static OxyColor ColourOf(SweepPoint point, Target target)
    {
        double share = point.DeliveredShare.Mean;
        bool isMet = target.IsSet ? target.IsMetBy(point) : share >= NearlyAll;
        return isMet ? Met : OxyColor.Interpolate(Nothing, Nearly, Math.Min(1, share / Math.Max(target.LeastShare ?? 1, 1e-9)));
    }

    // The share is rounded down, so that one which misses its target never reads as meeting it.
    private static string LabelOf(SweepPoint point) =>
        Units.Percent(Math.Floor(point.DeliveredShare.Mean * 1000 + 1e-9) / 1000) + (point.MostBrownOuts > 0 ? " *" : "");

    private static int IndexOf(SweepResult result, int axis, SweepPoint point) =>
        axis == NoAxis ? 0 : result.Axes[axis].Values.TakeWhile(value => value != point.Values[axis]).Count();

    private static (string, IReadOnlyList<string>) Side(SweepResult result, int axis) => axis == NoAxis ? ("", [""]) : (
        result.Axes[axis].Title(),
        [.. result.Axes[axis].Values.Select(value => string.Concat(value.Where(letter => !char.IsControl(letter))))]);
}
