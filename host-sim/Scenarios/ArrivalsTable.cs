using System.Text.RegularExpressions;
using HarvestNode.Files.Tables;

namespace HarvestNode.Scenarios;

/// <summary>Reads the table of <c>--arrivals</c>. Its columns may come in any order and among others.</summary>
internal sealed partial class ArrivalsTable
{
    private const int MaxRows = ArrivalsSection.MaxRows;

    private static readonly string[] UnitKeys = ["", "s", "sec", "seconds", "j", "joules", "bit", "bits", "db"];

    private readonly Table table;
    private readonly TableRow header;
    private readonly Column time;
    private readonly Column energy;
    private readonly Column[] bits;

    // Empty when the table leaves the channel alone.
    private readonly Column[] losses;

    private ArrivalsTable(string path, RowShape shape, Action<string>? warn)
    {
        string[] bitNames = Numbered("bits", shape.Queues), lossNames = Numbered("path_loss_db", shape.Receivers);
        string[] needed = ["time_s", "energy_j", .. bitNames];
        table = Table.Read(path);
        header = table.Head.MaxBy(row => needed.Count(name => row.Has(name)));
        time = Find("time_s", needed);
        energy = Find("energy_j", needed);
        bits = [.. bitNames.Select(name => Find(name, needed))];
        losses = header.Has(lossNames) ? [.. lossNames.Select(name => Find(name, lossNames))] : [];
        WarnOfStrayColumns([.. bitNames, .. lossNames], shape, warn);
    }

    /// <summary>The rows in the file's order. An empty cell of energy or bits is zero, and empty path losses leave the channel.</summary>
    public static ArrivalRow[] Read(string path, RowShape shape, Action<string>? warn = null) =>
        [.. new ArrivalsTable(path, shape, warn).Rows()];

    private static string[] Numbered(string name, int count) => [.. Enumerable.Range(1, count).Select(number => $"{name}_{number}")];

    // As TableRow.Key spells them.
    [GeneratedRegex("^(bits[0-9]+|pathloss(db)?[0-9]*(db)?)$")]
    private static partial Regex BitsOrLoss();

    private List<ArrivalRow> Rows()
    {
        Column[] amounts = [time, energy, .. bits];
        int needed = amounts.Max(column => column.Index) + 1, width = header.Width;
        List<ArrivalRow> rows = [];
        foreach (TableRow row in table.Below(header).SkipWhile(row => amounts.All(column => IsUnit(row[column.Index]))))
        {
            if (row.Width > width)
            {
                throw table.TooWide(row, width);
            }

            if (row.Cells.Length < needed)
            {
                throw table.Fault(row.Line, $"has {row.Cells.Length} of the {needed} cells that a row needs");
            }

            if (rows.Count == MaxRows)
            {
                throw table.Fault(row.Line, $"the table has more than the limit of {MaxRows:N0} rows");
            }

            rows.Add(ReadRow(row));
        }

        return rows;

        static bool IsUnit(string cell) => UnitKeys.Contains(TableRow.Key(cell));
    }

    private ArrivalRow ReadRow(TableRow row)
    {
        bool changesChannel = losses.Any(column => !column.IsEmpty(row));
        return new ArrivalRow(
            time.Value(row, ArrivalsSection.LargestAmount),
            energy.Amount(row),
            Array.ConvertAll(bits, column => column.Amount(row)),
            changesChannel ? Array.ConvertAll(losses, column => column.Loss(row)) : null);
    }

    private Column Find(string name, string[] needed)
    {
        int count = header.Cells.Count(cell => TableRow.Key(cell) == TableRow.Key(name));
        return count switch
        {
            1 => new Column(header.Find(name), new NumberColumn(table, header, header.Find(name))),
            0 => throw table.Fault(header.Line, $"the header has no column \"{name}\". It needs {string.Join(",", needed)}"),
            _ => throw table.Fault(header.Line, $"the header has the column \"{name}\" twice"),
        };
    }

    // Such a column may hold data or fading that the user means to be read.
    private void WarnOfStrayColumns(string[] known, RowShape shape, Action<string>? warn)
    {
        string[] keys = Array.ConvertAll(known, TableRow.Key);
        bool IsStray(string key) => BitsOrLoss().IsMatch(key) && !keys.Contains(key);
        foreach (string stray in header.Cells.Where(cell => IsStray(TableRow.Key(cell))))
        {
            warn?.Invoke($"{table.Path}: {table.Place(header.Line)}: the column {Table.Quote(stray)} is ignored. The scenario's bits "
                + $"follow its {shape.QueueWord}s and its path losses its receivers, so it takes {string.Join(",", known)}");
        }
    }

    private sealed record Column(int Index, NumberColumn Numbers)
    {
        public bool IsEmpty(TableRow row) => row[Index].Length == 0;

        public double Amount(TableRow row) => IsEmpty(row) ? 0 : Value(row, ArrivalsSection.LargestAmount);

        public double Loss(TableRow row) => IsEmpty(row)
            ? throw Numbers.Fault(row, "the cell is empty. A row gives the path loss to every receiver, or to none")
            : Value(row, ChannelSection.LargestLossDb);

        public double Value(TableRow row, double most) => Numbers.Read(row) switch
        {
            null => throw Numbers.Fault(row, $"the value is missing: the cell holds {Table.Quote(row[Index])}"),
            < 0 and var value => throw Numbers.Fault(row, $"must not be negative, and is {value}"),
            double value when value > most => throw Numbers.Fault(row, $"must be at most {most:G6}, and is {value}"),
            double value => value,
        };
    }
}
