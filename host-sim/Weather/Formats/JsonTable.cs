using System.Text.Json;
using HarvestNode.Files.Tables;

namespace HarvestNode.Weather.Formats;

/// <summary>Shows a JSON series as a table, so that a provider's JSON and CSV take the same path.</summary>
internal static class JsonTable
{
    // The keys of this many records name the columns.
    private const int SampleRecords = 100;

    /// <summary>The value under a chain of keys in any letter case, or null when there is no such key or no object.</summary>
    public static JsonPlace? Member(JsonPlace? place, params string[] keys) => keys.Aggregate(place, (outer, key) =>
        outer?.Element.ValueKind == JsonValueKind.Object
            ? outer.Members().FirstOrDefault(member => TableRow.Key(member.Name) == TableRow.Key(key)).Value
            : null);

    /// <summary>The same as a table's cell, which is empty when there is none.</summary>
    public static string Text(JsonPlace place, params string[] keys) => Member(place, keys) is { } value ? Cell(value) : "";

    public static string Cell(JsonPlace value) =>
        value.Element.ValueKind == JsonValueKind.String ? value.Text().Trim() : value.Element.GetRawText();

    /// <summary>From a list of objects.</summary>
    public static Table FromRecords(JsonPlace list)
    {
        Dictionary<string, string>[] records = [.. list.Items().Select(CellsOf)];
        string[] names = [.. records.Take(SampleRecords).SelectMany(record => record.Keys).Distinct()];
        return Build(list, names, records.Select(record => Array.ConvertAll(names, name => record.GetValueOrDefault(name, ""))));
    }

    /// <summary>From an object of lists that all have the same length.</summary>
    public static Table FromColumns(JsonPlace block)
    {
        (string Name, JsonPlace Value)[] lists =
            [.. block.Members().Where(member => member.Value.Element.ValueKind == JsonValueKind.Array)];
        int length = lists.Length > 0 ? lists.Max(list => list.Value.Length()) : 0;
        string[][] columns = [.. lists.Select(list => list.Value.Length() == length
            ? list.Value.Items().Select(Cell).ToArray()
            : throw list.Value.Fault($"has {list.Value.Length()} values, and another list beside it has {length}"))];
        IEnumerable<string[]> rows = Enumerable.Range(0, length).Select(row => Array.ConvertAll(columns, cells => cells[row]));
        return Build(block, [.. lists.Select(list => list.Name)], rows);
    }

    /// <summary>From an object of objects that share their keys. The keys become a first column of this name.</summary>
    public static Table FromKeyedColumns(JsonPlace block, string keyName)
    {
        Dictionary<string, string>[] columns = [.. block.Members().Select(column => CellsOf(column.Value))];
        IEnumerable<string[]> rows = columns.SelectMany(cells => cells.Keys).Distinct()
            .Select(key => (string[])[key, .. columns.Select(cells => cells.GetValueOrDefault(key, ""))]);
        return Build(block, [keyName, .. block.Members().Select(column => column.Name)], rows);
    }

    private static Dictionary<string, string> CellsOf(JsonPlace record) =>
        record.Members().DistinctBy(member => member.Name).ToDictionary(member => member.Name, member => Cell(member.Value));

    private static Table Build(JsonPlace place, string[] names, IEnumerable<string[]> rows) =>
        new(place.File, ',', rows.Prepend(names).Select((cells, at) => new TableRow(at, cells)).ToList(), "entry");
}
