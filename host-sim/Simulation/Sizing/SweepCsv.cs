namespace HarvestNode.Simulation.Sizing;

/// <summary>A sweep as CSV, with a row for each point.</summary>
public static class SweepCsv
{
    private static readonly (string Name, Func<StreamMeans, SeedMean?> Of)[] StreamMeasures =
    [
        ("on_time_share", stream => stream.OnTimeShare), ("offered", stream => stream.Offered), ("on_time", stream => stream.OnTime),
        ("skipped", stream => stream.Skipped), ("dropped", stream => stream.Dropped), ("expired", stream => stream.Expired),
        ("lost", stream => stream.Lost), ("queued", stream => stream.Queued), ("longest_silence_s", stream => stream.LongestSilenceS),
    ];

    public static void Write(TextWriter output, SweepResult result, Target target)
    {
        List<Column> columns =
        [
            new("point", point => point.Point),
            .. result.Axes.Select(AxisColumn),
            new("seeds", _ => result.Seeds),
            .. SweepMeasure.All.SelectMany(measure => WithInterval(measure.Column, measure.Of)),
            new("most_brown_outs", point => point.MostBrownOuts),
        ];
        if (target.IsSet)
        {
            columns.Add(new("meets_target", point => target.IsMetBy(point) ? "true" : "false"));
        }

        columns.Add(new("fits_board", point => point.FitsBoard ? "true" : "false"));
        if (result.Streams().Length is > 0 and var streams)
        {
            columns.AddRange(WithInterval("offered_worth", point => point.OfferedWorth));
            columns.AddRange(WithInterval("delivered_worth", point => point.DeliveredWorth));
            columns.AddRange(Enumerable.Range(0, streams).SelectMany(StreamColumns));
        }

        string[] header = [.. columns.Select(column => column.Name)];
        CsvOutput.Write(output, header, result.Points.Select(point => columns.Select(column => column.Cell(point))));
    }

    private static Column AxisColumn(Axis axis, int at) =>
        new(axis.Key, point => Axis.NumberIn(point.Values[at]) ?? (object)point.Values[at]);

    private static List<Column> StreamColumns(int at)
    {
        string prefix = $"stream_{at + 1}_";
        List<Column> columns = [new(prefix + "name", point => point.Streams.ElementAtOrDefault(at)?.Name)];
        foreach ((string name, Func<StreamMeans, SeedMean?> of) in StreamMeasures)
        {
            columns.AddRange(WithInterval(prefix + name, point => at < point.Streams.Length ? of(point.Streams[at]) : null));
        }

        return columns;
    }

    private static Column[] WithInterval(string name, Func<SweepPoint, SeedMean?> of) =>
        [new(name, point => of(point)?.Mean), new(name + "_low", point => of(point)?.Low), new(name + "_high", point => of(point)?.High)];

    private sealed record Column(string Name, Func<SweepPoint, object?> Cell);
}
