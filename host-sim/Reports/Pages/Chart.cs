using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;

namespace HarvestNode.Reports.Pages;

/// <summary>A plot that goes into a page as SVG, which takes no native library and no installed font.</summary>
internal abstract partial class Chart
{
    protected const int Width = 960;

    protected Chart(int height, int leftMargin = 72)
    {
        Height = height;

        // Fixed margins line up the time axes of a page's charts.
        Model.PlotMargins = new OxyThickness(leftMargin, 8, 16, 42);
    }

    /// <summary>The page sets the legend as text, where it can wrap.</summary>
    public List<(string Name, OxyColor Colour)> Legend { get; } = [];

    protected int Height { get; }

    protected PlotModel Model { get; } = new()
    {
        DefaultFont = "Arial",
        DefaultFontSize = 13,
        TextColor = Palette.Label,
        PlotAreaBorderColor = Palette.Plan,
        PlotAreaBorderThickness = new OxyThickness(0, 0, 0, 1),
        Padding = new OxyThickness(4),
        Culture = System.Globalization.CultureInfo.InvariantCulture,
    };

    /// <param name="id">A name that no other chart of the page has.</param>
    public string ToSvg(string id)
    {
        Finish();
        string svg = SvgExporter.ExportToString(Model, Width, Height, isDocument: false);
        if (Model.GetLastPlotException() is { } error)
        {
            throw new InvalidOperationException($"a chart could not be drawn: {error.Message}", error);
        }

        // Every export numbers its clipping paths from 1, and a page has one set of names for all of them.
        svg = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];
        svg = ClipName().Replace(svg, $"${{before}}{id}-");

        // A tenth of a pixel is fine enough, and keeps the page light.
        svg = Points().Replace(svg, points => FineDigits().Replace(points.Value, ""));
        return $"<svg viewBox=\"0 0 {Width} {Height}\">{svg}";
    }

    protected static T Styled<T>(T axis, AxisPosition position, string title)
        where T : Axis
    {
        (axis.Position, axis.Title, axis.TicklineColor) = (position, title, Palette.Plan);
        (axis.MinorTickSize, axis.MajorGridlineColor) = (0, Palette.Grid);
        axis.MajorTickSize = position == AxisPosition.Bottom ? 4 : 0;
        axis.MajorGridlineStyle = position == AxisPosition.Left ? LineStyle.Solid : LineStyle.None;
        axis.IntervalLength = position == AxisPosition.Left ? 30 : 80;
        axis.AxisTitleDistance = position == AxisPosition.Left ? 16 : 6;
        return axis;
    }

    /// <summary>Adds what depends on all the data, such as the axes.</summary>
    protected abstract void Finish();

    [GeneratedRegex("""(?<before><clipPath id="|clip-path="url\(#)""")]
    private static partial Regex ClipName();

    [GeneratedRegex(" points=\"[^\"]*")]
    private static partial Regex Points();

    [GeneratedRegex(@"(?<=\.[0-9])[0-9]+")]
    private static partial Regex FineDigits();
}
