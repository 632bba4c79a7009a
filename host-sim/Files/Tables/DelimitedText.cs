using nietras.SeparatedValues;

namespace HarvestNode.Files.Tables;

/// <summary>Finds the separator of a text table and cuts it into cells.</summary>
internal sealed class DelimitedText(InputText text)
{
    // A comma comes last because it may be a decimal mark in a table that uses any of the others.
    private const string Separators = "\t;|,";

    // The first separator wins that is on at least this share of the lines that the commonest is on.
    private const double LeastVoteShare = 0.6;

    public char Separator { get; } = IsBinary(text.Opening)
        ? throw new InputException(text.Path, "is not a text table. Unpack an archive, and save a spreadsheet as CSV")
        : FindSeparator(text.Opening);

    public IEnumerable<TableRow> Rows()
    {
        using var mended = new MendedText(text, Separator);
        using SepReader reader = Sep.New(Separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true })
            .From(mended);

        // Sep's own count is one too high for the first row of a table that it is told has no header.
        for (int line = 1; reader.MoveNext(); line++)
        {
            TableRow row = Copy(reader.Current, line);
            line += reader.Current.Span.Count('\n');
            if (row.Width > 0)
            {
                yield return row;
            }
        }
    }

    private TableRow Copy(SepReader.Row row, int line)
    {
        string[] cells = new string[row.ColCount];
        for (int column = 0; column < cells.Length; column++)
        {
            ReadOnlySpan<char> cell = row[column].Span.Trim().TrimStart('\uFEFF');
            cells[column] = cell is ['"', .. var inner, '"'] ? inner.Trim().ToString().Replace("\"\"", "\"") : cell.ToString();
        }

        // Columns that are lined up have any number of spaces between them.
        return new TableRow(line, Separator == ' ' ? Array.FindAll(cells, cell => cell.Length > 0) : cells);
    }

    private static bool IsBinary(string opening)
    {
        bool isGzipOrZip = opening is ['\u001F', ..] || opening.StartsWith("PK\u0003\u0004", StringComparison.Ordinal);

        // Zeros alone do not show it, since a logger that loses power leaves them in its text.
        return isGzipOrZip || (opening.TrimEnd('\0').Contains('\0') && opening.AsSpan().ContainsAnyInRange('\u0001', '\u0008'));
    }

    // Titles and legends use any punctuation, so only the lines that are mostly digits have a say.
    private static char FindSeparator(string sample)
    {
        string[] lines = sample.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        string[] numeric = [.. lines.Where(line => line.Count(char.IsDigit) > line.Count(char.IsLetter))];
        string[] separated = [.. numeric.Where(line => line.Any(Separators.Contains))];
        int spacedLines = numeric.Except(separated).Count(line => line.Count(' ') > 1);
        if (spacedLines > Math.Max(1, 2 * separated.Length))
        {
            return ' ';
        }

        string[] voters = Array.ConvertAll(separated.Length > 0 ? separated : lines, OutsideQuotes);
        int[] votes = [.. Separators.Select(separator => voters.Count(line => line.Contains(separator)))];
        if (votes.Max() == 0)
        {
            return sample.Contains(',') ? ',' : ' ';
        }

        return Separators[Array.FindIndex(votes, count => count >= LeastVoteShare * votes.Max())];
    }

    private static string OutsideQuotes(string line) => string.Concat(line.Split('"').Where((_, at) => at % 2 == 0));
}
