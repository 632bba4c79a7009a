using HarvestNode.Files.Tables;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Rows;

/// <summary>What a format knows about a table. Whatever it leaves open is guessed, or asked of the user.</summary>
/// <param name="Format">The format's name.</param>
/// <param name="Table">The table.</param>
/// <param name="Header">The names of the columns. The rows are those below it.</param>
internal sealed record Layout(string Format, Table Table, TableRow Header)
{
    public const string Logger = "logger";

    /// <summary>The units that a row below the header gives.</summary>
    public TableRow Units { get; init; } = TableRow.Of([]);

    /// <summary>What each column holds, in words, as in "global irradiation (J/cm2)".</summary>
    public TableRow Legend { get; init; } = TableRow.Of([]);

    /// <summary>The columns whose sum is read unless the user names another.</summary>
    public int[] Columns { get; init; } = [];

    /// <summary>Which light those columns hold, where their names do not show it.</summary>
    public LightKind? Light { get; init; }

    /// <summary>How to read a row's time.</summary>
    public TimeColumns? Time { get; init; }

    /// <summary>Where in its interval a row's time lies.</summary>
    public StampPlace? Stamps { get; init; }

    /// <summary>For readings of an instant, how long after its row's time each was taken. Null for means.</summary>
    public double? InstantDelaySeconds { get; init; }

    /// <summary>How far times that name no zone are ahead of UTC.</summary>
    public int? OffsetSeconds { get; init; }

    /// <summary>The same for most files of a format that never says. The user may give another.</summary>
    public int? UsualOffsetSeconds { get; init; }

    /// <summary>What the file says of its zone, whether or not that is one offset.</summary>
    public string? ZoneText { get; init; }

    /// <summary>For times that follow a place's clock through summer and winter.</summary>
    public TimeZoneInfo? Zone { get; init; }

    /// <summary>How long the first row lasts, in a format that says so.</summary>
    public double? FirstRowSeconds { get; init; }

    public Site? Site { get; init; }

    /// <summary>The file's own marks for a missing value, beyond the usual ones.</summary>
    public double[] MissingMarks { get; init; } = [];

    /// <summary>The flag that marks a value as bad, in a column of flags to its right.</summary>
    public string? BadFlag { get; init; }

    public string? Note { get; init; }

    /// <summary>A provider made the file, so its clock never changes and it has no rows of events.</summary>
    public bool IsPublished => Format != Logger;

    public IEnumerable<TableRow> Rows => Table.Below(Header);

    /// <summary>The first of these sets of columns that a header has in full.</summary>
    public static int[] FirstOf(TableRow header, params string[][] sets) =>
        sets.Select(names => Array.ConvertAll(names, name => header.Find(name))).FirstOrDefault(columns => columns.Min() >= 0, []);

    /// <summary>A header for rows that have none, to stand at this line. Only the columns that are of use need names.</summary>
    public static TableRow Naming(int line, int width, params (int Column, string Name)[] names) =>
        new(line, [.. Enumerable.Range(0, width).Select(column => names.FirstOrDefault(named => named.Column == column).Name ?? "")]);

    /// <summary>The same layout with a legend for the columns that have these names.</summary>
    public Layout Explaining(params (string Name, string Meaning)[] legend) =>
        this with { Legend = Naming(0, Header.Cells.Length, [.. legend.Select(entry => (Header.Find(entry.Name), entry.Meaning))]) };

    public string Label(int column) => $"{Header[column]} {Units[column]}".Trim();

    public string List(IEnumerable<int> columns) =>
        Table.List(columns.Select(column => Header[column])) is { Length: > 0 } names ? names : "only its time";

    public InputException Fault(string cause) => Table.Fault(Header.Line, cause);
}
