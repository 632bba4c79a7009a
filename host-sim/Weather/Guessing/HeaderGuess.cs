using System.Text.RegularExpressions;
using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Guessing;

/// <summary>Finds the header of any table of times and readings, among titles, export details, group names and units.</summary>
internal static partial class HeaderGuess
{
    private const int MostHeaderRows = 4;
    private const int SampleRows = 20;

    // A row's likeness to a header is its number of names. A name of a time adds to that, and the user's column decides.
    private const int TimeNameLikeness = 2;
    private const int NamedColumnLikeness = 1000;

    public static Layout Describe(Table table, string? column)
    {
        int first = FirstDataRow(table);
        TableRow data = table.Head[first];
        TableRow[] above = [.. table.Head.Take(first).TakeLast(MostHeaderRows).Reverse().Where(row => row.Width > 1)
            .Where((row, nearness) => nearness == 0 || !IsProse(row, data))];
        if (above.Length == 0)
        {
            string[] numbers = [.. Enumerable.Range(1, data.Width).Select(at => $"column {at}")];
            return Preamble.Describe(Layout.Logger, table, new TableRow(data.Line - 1, numbers));
        }

        // Of two rows that are as likely, the one with a unit of light in a cell of its own holds the units.
        TableRow header = above.MaxBy(row => (Likeness(row, data, column), !row.Cells.Any(IsBareIrradiance)));
        TableRow[] units = [.. above.Where(row => row.Line > header.Line && !row.Cells.Any(IsValue)).Reverse()];
        TableRow[] sample = [.. table.Head.Skip(first).Take(SampleRows)];
        string[] names = [header[0].TrimStart('#', ' '), .. header.Cells[1..]];
        header = header with { Cells = HasRowNumbers(header, sample) ? ["", .. names] : names };
        if (table.Separator == ' ' && header.Width != data.Width)
        {
            throw table.Fault(data.Line, $"is ambiguous: spaces part it into {data.Width} cells, and the header into {header.Width}. " +
                "Save the table with commas, semicolons or tabs");
        }

        return Preamble.Describe(Layout.Logger, table, header) with
        {
            Units = TableRow.Of(Enumerable.Range(0, data.Cells.Length).Select(at => string.Join(' ', units.Select(row => row[at])))),
            Note = data.Width > header.Width || sample.All(row => row.Cells.Length < header.Width)
                ? $"{table.Place(data.Line)} has {data.Cells.Length} cells and the header {header.Width} names, matched from the left"
                : null,
        };
    }

    // Export details hold dates and numbers too, but the data are the rows whose shape is most common.
    private static int FirstDataRow(Table table)
    {
        (int, bool)?[] shapes = [.. table.Head.Select(ShapeOf)];
        var usual = shapes.Where(shape => shape is not null).Reverse().GroupBy(shape => shape).MaxBy(group => group.Count())?.Key
            ?? throw table.Fault(table.Head[0].Line, "is in no known weather format, and has no rows with both a time and a reading");
        return Enumerable.Range(0, shapes.Length - 1)
            .FirstOrDefault(at => shapes[at] == usual && !IsAboveHeader(at), Array.IndexOf(shapes, usual));

        // A row above a line of names is an export detail, unless those names have stood above it too.
        bool IsAboveHeader(int at)
        {
            TableRow next = table.Head[at + 1];
            bool isOfNames = shapes[at + 1] is null && next.Width > 1 && !next[0].StartsWith('#') && next.Cells.Any(CountedTime.IsTimeName);
            return isOfNames && !table.Head.Take(at).Any(row => row.Cells.SequenceEqual(next.Cells));
        }
    }

    private static (int StampColumn, bool StartsWithValue)? ShapeOf(TableRow row) =>
        row.Width > 1 && row.Cells.Any(IsValue) && !row[0].StartsWith('#')
            ? (Array.FindIndex(row.Cells, cell => StampText.Parse(cell) is not null), IsValue(row[0]) || NumberText.IsMissing(row[0]))
            : null;

    // A comment falls into cells wherever it has a comma.
    private static bool IsProse(TableRow row, TableRow data) =>
        row[0].StartsWith('#') && (row.Width < data.Width || row[0].Contains(" = ", StringComparison.Ordinal));

    private static bool IsBareIrradiance(string cell) => TableRow.Key(cell) == "wm2";

    private static int Likeness(TableRow row, TableRow data, string? column) =>
        (column is not null && row.Has(column) ? NamedColumnLikeness : 0)
        + (row.Cells.Any(CountedTime.IsTimeName) ? TimeNameLikeness : 0)
        + row.Cells.Take(data.Width).Where(cell => cell.Length > 0 && !IsValue(cell) && !UnitWord().IsMatch(cell)).Distinct().Count();

    // R numbers its rows and gives that column no name, which leaves each name one column to the left of its values.
    private static bool HasRowNumbers(TableRow header, TableRow[] rows)
    {
        int time = Array.FindIndex(header.Cells, CountedTime.IsTimeName);
        double[] numbers = [.. rows.Select(row => NumberText.Value(row[0]) ?? double.NaN)];
        bool isWider = rows.Max(row => row.Width) == header.Width + 1;
        if (!numbers.All(double.IsInteger) || time < 0 || StampText.Parse(rows[0][time]) is not null)
        {
            return false;
        }

        if (StampText.Parse(rows[0][time + 1]) is null)
        {
            bool countsTheRows = numbers[0] == 1 && numbers[^1] == rows.Length;
            return isWider && countsTheRows && header.Has("date", "timestamp");
        }

        // The last column may be empty, and then only the place of the times shows the shift.
        return isWider || (!CountedTime.IsTimeName(header[time + 1]) && rows[0].Cells.Length == header.Width + 1);
    }

    private static bool IsValue(string cell) => NumberText.IsNumber(cell) || StampText.Parse(cell) is not null;

    [GeneratedRegex(@"^[\[(].*[\])]$|^(ts|rn|smp|avg|max|min|tot|units?|[kmuµ]?[wva]|lux|lx|%|(°|deg ?)[cf]|m/s|k?w/m\S*|[ymdhs:/. -]+)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex UnitWord();
}
