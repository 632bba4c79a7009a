using HarvestNode.Reports.Pages;

namespace HarvestNode.Reports;

/// <summary>A span in which the transmitter gives each receiver a steady level: a layer's power, or a rate.</summary>
internal readonly record struct LevelSpan(double StartSeconds, double DurationSeconds, IReadOnlyList<double> Levels);

/// <summary>The paper's picture of a schedule: each receiver's layer stacked on the last one's, over time.</summary>
internal static class LayerChart
{
    // Many bursts run together, or shrink to hairs, and then their mean says more.
    private const int AlwaysDrawn = 20;
    private const int MostDrawn = 600;

    /// <summary>Draws each span when there are few, and else their means. The note says which, for the caption.</summary>
    public static (TimeChart Chart, string Note) Of(
        IReadOnlyList<LevelSpan> spans, double fromSeconds, double toSeconds, string unit, int receivers)
    {
        double binSeconds = Curves.BinSeconds(toSeconds - fromSeconds);
        bool drawsEach = spans.Count <= AlwaysDrawn
            || (spans.Count <= MostDrawn && spans.Average(span => span.DurationSeconds) >= (toSeconds - fromSeconds) / MostDrawn);
        IEnumerable<(double, double)> Curve(Func<LevelSpan, double> level) =>
            drawsEach ? Outline(spans, level) : Curves.Rates(RunningTotal(spans, level, fromSeconds, toSeconds), binSeconds);
        IEnumerable<(double, double)> TopOf(int layers) => Curve(span => span.Levels.Take(layers).Sum());

        var chart = new TimeChart(fromSeconds, toSeconds, unit);
        foreach (int receiver in Enumerable.Range(0, receivers))
        {
            chart.Area($"Receiver {receiver + 1}", Palette.Receivers[receiver], TopOf(receiver + 1), receiver > 0 ? TopOf(receiver) : null);
        }

        return (chart, drawsEach ? "" : $" Each step is the mean over {Units.Seconds(binSeconds)}, pauses included.");
    }

    private static IEnumerable<(double, double)> Outline(IReadOnlyList<LevelSpan> spans, Func<LevelSpan, double> level)
    {
        for (int at = 0; at < spans.Count; at++)
        {
            (double start, double end) = (spans[at].StartSeconds, spans[at].StartSeconds + spans[at].DurationSeconds);
            if (at == 0 || !Touch(spans[at - 1], spans[at]))
            {
                yield return (start, 0);
            }

            yield return (start, level(spans[at]));
            yield return (end, level(spans[at]));
            if (at + 1 == spans.Count || !Touch(spans[at], spans[at + 1]))
            {
                yield return (end, 0);
            }
        }
    }

    private static bool Touch(LevelSpan span, LevelSpan next) =>
        next.StartSeconds <= (span.StartSeconds + span.DurationSeconds) * (1 + 1e-9);

    private static IEnumerable<(double, double)> RunningTotal(
        IReadOnlyList<LevelSpan> spans, Func<LevelSpan, double> level, double fromSeconds, double toSeconds)
    {
        double total = 0;
        yield return (fromSeconds, 0);
        foreach (LevelSpan span in spans)
        {
            yield return (span.StartSeconds, total);
            yield return (span.StartSeconds + span.DurationSeconds, total += level(span) * span.DurationSeconds);
        }

        yield return (Math.Max(toSeconds, spans[^1].StartSeconds + spans[^1].DurationSeconds), total);
    }
}
