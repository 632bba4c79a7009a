namespace HarvestNode.Files.Tables;

/// <summary>One row of a table, with its cells unquoted and trimmed.</summary>
public readonly record struct TableRow(int Line, string[] Cells)
{
    /// <summary>A row that stands on no line of the file, such as the legend that a format supplies.</summary>
    public static TableRow Of(IEnumerable<string> cells) => new(0, [.. cells]);

    /// <summary>The number of cells up to the last that holds anything.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    /// <summary>A cell, which is empty where the row has none.</summary>
    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";

    /// <summary>A name without its letter case, spaces and punctuation, so that "Time (s)" and "time_s" are the same.</summary>
    public static string Key(string name) =>
        string.Concat(name.Replace('²', '2').Where(char.IsLetterOrDigit).Select(char.ToLowerInvariant));

    /// <summary>The first column that has one of these names, or −1.</summary>
    public int Find(params string[] names)
    {
        string[] keys = Array.ConvertAll(Cells, Key);
        return names.Select(name => Array.IndexOf(keys, Key(name))).FirstOrDefault(column => column >= 0, -1);
    }

    public bool Has(params string[] names) => Find(names) >= 0;
}
