namespace HarvestNode.Simulation.Sizing;

/// <summary>A sweep's points as rows, for the terminal and the page alike.</summary>
public sealed class SweepTable(SweepResult result, Target target)
{
    private readonly StreamMeans[] streams = result.Streams();
    private readonly bool allFit = result.Points.All(point => point.FitsBoard);

    public string[] Header =>
    [
        .. result.Axes.Select(axis => axis.Title()), streams.Length > 0 ? "Worth delivered" : SweepMeasure.Delivered.Title,
        .. Details.Select(measure => measure.Title), .. IfAnyMisfit("Fits board"), .. IfTarget("Target"),
    ];

    /// <summary>Only the delivered share shows its interval here, to keep the rows short.</summary>
    public IEnumerable<string[]> Rows => result.Points.Select(point => (string[])
    [
        .. point.Values,
        point.DeliveredShare.Text(Units.Percent),
        .. Details.Select(measure => measure.Of(point) is { } estimate ? measure.Format(estimate.Mean) : "-"),
        .. IfAnyMisfit(point.FitsBoard ? "yes" : "no"),
        .. IfTarget(target.IsMetBy(point) ? "met" : ""),
    ]);

    public string Method => result.Seeds == 1
        ? "One run at each point."
        : $"Means over {result.Seeds} seeds, with the 95% confidence interval in brackets where the seeds differ.";

    // A message has a lifetime, so its share on time says more than its delay.
    private SweepMeasure[] Details =>
        field ??= [.. streams.Length > 0 ? streams.Select(OnTime) : SweepMeasure.Delays, .. SweepMeasure.Losses];

    private static SweepMeasure OnTime(StreamMeans stream, int at) =>
        new("", $"{stream.Name} on time", point => point.Streams.ElementAtOrDefault(at)?.OnTimeShare, Units.Percent);

    private string[] IfAnyMisfit(string cell) => allFit ? [] : [cell];

    private string[] IfTarget(string cell) => target.IsSet ? [cell] : [];
}
