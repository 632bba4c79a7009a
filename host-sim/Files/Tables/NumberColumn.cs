namespace HarvestNode.Files.Tables;

/// <summary>Reads the numbers of one column, with a decimal point or comma, and never guesses which.</summary>
public sealed class NumberColumn(Table table, TableRow header, int column)
{
    private char[]? marks;

    public string Name => header[column].Length > 0 ? Table.Quote(header[column]) : $"{column + 1}";

    /// <summary>The row's number, or null when the cell is empty or says that the number is missing.</summary>
    public double? Read(TableRow row)
    {
        string text = row[column];
        if (Value(text) is double value)
        {
            return value;
        }

        return NumberText.IsMissing(text) ? null : throw Fault(row, WhyNoNumber(text));
    }

    /// <summary>The number in one of the column's texts, or null when it holds none for certain.</summary>
    public double? Value(string text)
    {
        char? mark = NumberText.IsAmbiguous(text) ? MarkFor(text) : '.';

        // Adding zero turns −0 into 0.
        return mark is not null && NumberText.TryParse(text, mark.Value, out double value) ? value + 0.0 : null;
    }

    public Exception Fault(TableRow row, string cause) => table.Fault(row.Line, Name, cause);

    private static string WhyNoNumber(string text) => NumberText.IsAmbiguous(text)
        ? $"{Table.Quote(text)} is ambiguous: its \"{text[^4]}\" may mark decimals or thousands. "
            + $"Write {text}0 or {text.Remove(text.Length - 4, 1)}, or save the table without thousands separators"
        : $"{Table.Quote(text)} is not a finite number";

    private static char[] MarksIn(IEnumerable<string> cells) =>
    [
        .. cells.Where(cell => cell.AsSpan().ContainsAny('.', ','))
            .Select(cell => NumberText.IsNumber(cell) ? cell : NumberText.WithUnit(cell)?.Number ?? "")
            .Select(NumberText.DecimalMark).Where(mark => mark != NumberText.UnknownMark).Distinct(),
    ];

    // The decimal mark for a text such as 1.234. Where no other number shows it, only a point in a comma-separated file is trusted.
    private char? MarkFor(string text) => (marks ??= FindMarks()) switch
    {
        [char only] => only,
        [] when table.Separator == ',' && text.Contains('.') => '.',
        _ => null,
    };

    // The column's other numbers are asked first, and then the whole table's.
    private char[] FindMarks() => MarksIn(table.Below(header).Select(other => other[column])) is [_, ..] own
        ? own
        : MarksIn(table.Below(header).SelectMany(other => other.Cells));
}
