using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace HarvestNode.Reports.Pages;

/// <summary>
/// Curves over time, in seconds and a plain SI unit. It picks the units shown, and thins any number of points to the picture's
/// width.
/// </summary>
/// <param name="fromSeconds">The left edge.</param>
/// <param name="toSeconds">The right edge.</param>
/// <param name="unit">The curves' unit, without a prefix.</param>
/// <param name="fromZero">Whether the scale of values includes zero, or only the curves.</param>
internal sealed class TimeChart(double fromSeconds, double toSeconds, string unit, bool fromZero = true) : Chart(height: 210)
{
    private const byte FillOpacity = 150;

    /// <summary>Where the unit without a prefix stands in <see cref="Prefixes"/>.</summary>
    private const int NoPrefix = 4;

    private static readonly string[] Prefixes = ["p", "n", "µ", "m", "", "k", "M", "G", "T", "P", "E"];

    private readonly double endSeconds = toSeconds > fromSeconds ? toSeconds : fromSeconds + 1;
    private double least = fromZero ? 0 : double.MaxValue;
    private double most;

    private (string Name, double Seconds) TimeUnit => (endSeconds - fromSeconds) switch
    {
        < 0.5 when endSeconds < 1 => ("ms", 1e-3),
        <= 1200 when endSeconds < 1e4 => ("seconds", 1),
        <= 3 * Curves.Hour when endSeconds < Curves.Day => ("minutes", 60),
        <= 2 * Curves.Day when endSeconds < 10 * Curves.Day => ("hours", Curves.Hour),
        _ => ("days", Curves.Day),
    };

    private int RowsOfMarks => Model.Series.OfType<ScatterSeries>().Count();

    public TimeChart Line(string name, OxyColor colour, IEnumerable<(double Seconds, double Value)> points, bool dashed = false)
    {
        var line = new LineSeries
        {
            Color = colour,
            StrokeThickness = 1.5,
            LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid,
            MinimumSegmentLength = 0,
        };
        line.Points.AddRange(Place(points));
        return Add(name, colour, line);
    }

    /// <summary>Fills down to zero, or to the curve that it is stacked on.</summary>
    public TimeChart Area(
        string name, OxyColor colour, IEnumerable<(double Seconds, double Value)> points,
        IEnumerable<(double Seconds, double Value)>? floor = null)
    {
        var area = new AreaSeries
        {
            Color = colour,
            Color2 = OxyColors.Transparent,
            Fill = OxyColor.FromAColor(FillOpacity, colour),
            StrokeThickness = 0.8,
            MinimumSegmentLength = 0,
        };
        area.Points.AddRange(Place(points));
        area.Points2.AddRange(Place(floor ?? []));

        // An upper layer is drawn first, so that where it has no height its outline is hidden.
        Legend.Add((name, colour));
        Model.Series.Insert(floor is null ? Model.Series.Count : 0, area);
        return this;
    }

    /// <summary>A curve that swings every day. Over many days it becomes the band between each day's lowest and highest value.</summary>
    public TimeChart Band(string name, OxyColor colour, IEnumerable<(double Seconds, double Value)> points)
    {
        double binSeconds = Curves.BinSeconds(endSeconds - fromSeconds);
        if (binSeconds < Curves.Day)
        {
            return Area(name, colour, points);
        }

        var bins = Bins(points, binSeconds);
        IEnumerable<(double, double)> Edge(Func<IEnumerable<double>, double> pick) =>
            bins.SelectMany(bin => new[] { (bin.Key * binSeconds, pick(bin)), ((bin.Key + 1) * binSeconds, pick(bin)) });
        return Area($"{name}, from lowest to highest", colour, Edge(Enumerable.Max), Edge(Enumerable.Min));
    }

    /// <summary>A line that swings every day. Over many days it becomes the mean of each day's points.</summary>
    public TimeChart Trend(string name, OxyColor colour, IEnumerable<(double Seconds, double Value)> points, bool dashed)
    {
        double binSeconds = Curves.BinSeconds(endSeconds - fromSeconds);
        if (binSeconds < Curves.Day)
        {
            return Line(name, colour, points, dashed);
        }

        IEnumerable<(double, double)> means = Bins(points, binSeconds).Select(bin => ((bin.Key + 0.5) * binSeconds, bin.Average()));
        return Line($"{name}, on average", colour, means, dashed);
    }

    /// <summary>Marks instants along the top. It adds nothing when there are none.</summary>
    public TimeChart Marks(string name, OxyColor colour, IEnumerable<double> seconds)
    {
        var marks = new ScatterSeries { MarkerType = MarkerType.Diamond, MarkerFill = colour, MarkerSize = 3.5, YAxisKey = nameof(Marks) };
        double height = 0.97 - 0.06 * RowsOfMarks;
        marks.Points.AddRange(seconds.Where(time => time >= fromSeconds && time <= endSeconds).DistinctBy(time => Column(time) / 2)
            .Select(time => new ScatterPoint(time / TimeUnit.Seconds, height)));
        return marks.Points.Count == 0 ? this : Add(name, colour, marks);
    }

    protected override void Finish()
    {
        Model.Axes.Clear();
        Model.Axes.Add(TimeAxis());
        Model.Axes.Add(ValueAxis());
        var marks = new LinearAxis { Key = nameof(Marks), Position = AxisPosition.Right, Minimum = 0, Maximum = 1, IsAxisVisible = false };
        Model.Axes.Add(marks);
    }

    private LinearAxis TimeAxis()
    {
        double spanSeconds = endSeconds - fromSeconds;
        var axis = new LinearAxis
        {
            // A little room keeps what happens at the very start off the edge.
            Minimum = (fromSeconds - 0.005 * spanSeconds) / TimeUnit.Seconds,
            Maximum = endSeconds / TimeUnit.Seconds,
            StringFormat = "0.######",
        };

        // Over many hours, the ticks divide the day.
        if (TimeUnit.Name == "hours" && spanSeconds > Curves.Day / 2)
        {
            axis.MajorStep = spanSeconds > Curves.Day ? 6 : 3;
        }

        return Styled(axis, AxisPosition.Bottom, TimeUnit.Name);
    }

    private LinearAxis ValueAxis()
    {
        double top = most > least ? most : least + 1;
        double room = (top - least) * (0.06 + 0.07 * RowsOfMarks);
        int thousands = PowerOfAThousand(Math.Max(top, -least));
        var axis = new LinearAxis
        {
            Minimum = fromZero ? least : least - room,
            Maximum = top + room,
            LabelFormatter = value => $"{Math.Round(value / Math.Pow(1000, thousands), 9):G5}",
        };
        return Styled(axis, AxisPosition.Left, Prefixes[NoPrefix + thousands] + unit);
    }

    // Some units take no prefix, and nobody counts in millibits.
    private int PowerOfAThousand(double largest)
    {
        int power = Math.Clamp((int)Math.Floor(Math.Log10(largest / 2) / 3), -NoPrefix, Prefixes.Length - 1 - NoPrefix);
        return unit switch
        {
            "%" or "V" or "dB" or "" => 0,
            "bit" or "bit/s" => Math.Max(0, power),
            _ => power,
        };
    }

    private List<IGrouping<double, double>> Bins(IEnumerable<(double Seconds, double Value)> points, double binSeconds) =>
        [.. points.GroupBy(point => Math.Floor(Math.Min(point.Seconds, endSeconds - 1) / binSeconds), point => point.Value)];

    private int Column(double seconds) => (int)((seconds - fromSeconds) / (endSeconds - fromSeconds) * Width / 2);

    private List<DataPoint> Place(IEnumerable<(double Seconds, double Value)> points)
    {
        List<DataPoint> placed = [.. Curves.Thin(Curves.Within(points, fromSeconds, endSeconds), Column)
            .Select(point => new DataPoint(point.Seconds / TimeUnit.Seconds, point.Value))];
        placed.ForEach(point => (least, most) = (Math.Min(least, point.Y), Math.Max(most, point.Y)));
        return placed;
    }

    private TimeChart Add(string name, OxyColor colour, Series series)
    {
        Legend.Add((name, colour));
        Model.Series.Add(series);
        return this;
    }
}
