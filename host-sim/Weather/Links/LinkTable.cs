using HarvestNode.Files.Tables;
using HarvestNode.Weather.Guessing;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Links;

/// <summary>
/// Reads a table of path losses over time, with the readers of a logger's weather file. Rows may come in any order. A missing value keeps
/// the loss before it. <see cref="LossColumns"/> finds the columns, and spare ones are ignored.
/// </summary>
public sealed class LinkTable
{
    private readonly Table table;
    private readonly Layout layout;
    private readonly TimeColumns time;
    private readonly string? dateOrder;
    private readonly List<string> notes = [];

    private LinkTable(Table table, string? dateOrder)
    {
        (this.table, this.dateOrder) = (table, dateOrder);
        layout = table.Head.Any(row => row.Width > 1 && !row[0].StartsWith('#') && row.Cells.Any(NumberText.IsNumber))
            ? HeaderGuess.Describe(table, column: null)
            : throw table.Fault(table.Head[0].Line, "has no rows with both a time and a path loss, as in time,path_loss_db_1");
        time = TimeGuess.Find(layout);
        layout = layout with { OffsetSeconds = TimeGuess.StatedOffset(layout, time) };
        notes.AddRange(layout.Note is null ? [] : [layout.Note]);
    }

    /// <param name="table">It has a column for each receiver, or one column of losses and one of receivers' numbers.</param>
    /// <param name="receivers">How many the scenario has.</param>
    /// <param name="dateOrder">The user's word on dates such as 03/04/2024.</param>
    /// <param name="tell">Takes the columns that were read, and whatever was mended or left out.</param>
    public static LinkTrace Read(Table table, int receivers, string? dateOrder, Action<string> tell)
    {
        var reader = new LinkTable(table, dateOrder);
        var trace = new LinkTrace(reader.Samples(receivers));
        reader.notes.Distinct().ToList().ForEach(note => tell($"{table.Path}: {note}"));
        return trace;
    }

    private LossSample[][] Samples(int receivers)
    {
        int[] others = [.. Enumerable.Range(0, layout.Header.Width).Except(time.Columns)];
        int[] losses = LossColumns.Find(layout, others);
        int whose = layout.Header.Find("receiver", "gateway", "receiver_id", "gateway_id");
        bool hasRowForEach = losses is [var only] && whose >= 0 && whose != only;
        int[] taken = hasRowForEach ? [losses[0], whose] : [.. losses.Take(receivers)];
        LossSample[][] samples = hasRowForEach ? ByRow(losses[0], whose, receivers) : ByColumn(losses, receivers);
        if (others.Except(taken).Where(column => layout.Label(column).Length > 0).ToArray() is [_, ..] spare)
        {
            notes.Add($"these columns were ignored: {layout.List(spare)}");
        }

        return samples;
    }

    private LossSample[][] ByColumn(int[] columns, int receivers) => columns.Length >= receivers
        ? [.. columns.Take(receivers).Select((column, receiver) => Take(receiver, Rows(column), Table.Quote(layout.Header[column])))]
        : throw table.Fault(
            layout.Header.Line,
            $"the scenario has {receivers} receivers, and there is a path loss for only {columns.Length}: "
            + layout.List(columns));

    // Receivers that have names are taken in the order of their names.
    private LossSample[][] ByRow(int column, int whose, int receivers)
    {
        Dictionary<int, string> nameOnLine = layout.Rows.ToDictionary(row => row.Line, row => row[whose]);
        IGrouping<string, Reading>[] groups =
        [
            .. Rows(column).GroupBy(row => nameOnLine[row.Line]).Where(rows => rows.Any(row => !row.IsMissing))
                .OrderBy(rows => NumberText.Value(rows.Key)).ThenBy(rows => rows.Key, StringComparer.Ordinal),
        ];
        string name = Table.Quote(layout.Header[whose]);
        if (groups.Length < receivers)
        {
            throw table.Fault(layout.Header.Line, name, $"the scenario has {receivers} receivers, and this names only {groups.Length}");
        }

        if (groups.Length > receivers)
        {
            notes.Add($"the rows of {groups.Length - receivers} more in {name} were ignored");
        }

        return [.. groups.Take(receivers).Select((rows, receiver) =>
            Take(receiver, [.. rows], $"{Table.Quote(layout.Header[column])} where {name} is {Table.Quote(rows.Key)}"))];
    }

    private LossSample[] Take(int receiver, List<Reading> rows, string source)
    {
        if (rows.Count - rows.DistinctBy(row => row.Seconds).Count() is > 0 and var repeats)
        {
            notes.Add($"{repeats} of the rows repeat a time, and were averaged");
        }

        LossSample[] samples = [.. rows.Select(row => new LossSample(row.Seconds, row.IsMissing ? null : row.Value))];
        notes.Add($"receiver {receiver + 1}'s path loss is {source}, with a mean of {samples.Average(sample => sample.LossDb):F1} dB");
        return samples;
    }

    private List<Reading> Rows(int column)
    {
        var cells = new ValueCells(layout, column) { ScaleOf = unit => TableRow.Key(unit) == "db" ? 1 : null };
        List<Reading> rows = new RowReader(layout, time, [cells], notes) { MaySortCounts = true }.Read(dateOrder).Rows;
        int wrong = rows.FindIndex(row => row.Value is < 0 or > LinkTrace.LargestLossDb);
        if (wrong < 0)
        {
            return rows;
        }

        Reading bad = rows[wrong];
        string advice = bad.Value < 0 ? $". {LossColumns.NotAGain}" : "";
        throw table.Fault(bad.Line, cells.Name, $"{bad.Value} is not a path loss from 0 to {LinkTrace.LargestLossDb} dB{advice}");
    }
}
