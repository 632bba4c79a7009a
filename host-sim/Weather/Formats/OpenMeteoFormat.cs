using System.Text.Json;
using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;

namespace HarvestNode.Weather.Formats;

/// <summary>Open-Meteo's answers. A reading is the mean of the step before its time, and one offset holds for the whole file.</summary>
internal static class OpenMeteoFormat
{
    private const string OffsetKey = "utc_offset_seconds";
    private const string OnePlace = "holds several places. Download one at a time";
    private const string NoRadiation = "has no radiation. Download it with hourly=shortwave_radiation";

    private static readonly string[] BlockNames = ["hourly", "minutely_15", "daily"];

    // The sets of variables whose sum is the light, best first.
    private static readonly string[][] Variables =
    [
        ["shortwave_radiation"], ["global_tilted_irradiance"], ["direct_radiation", "diffuse_radiation"],
        ["shortwave_radiation_instant"], ["global_tilted_irradiance_instant"], ["direct_radiation_instant", "diffuse_radiation_instant"],
        ["shortwave_radiation_sum"],
    ];

    public static Layout? Recognise(Table table, string? column)
    {
        if (table.FirstOfHead(row => row.Has(OffsetKey) && !row.Has("time")) is not TableRow keys)
        {
            // People often cut off the lines above the table, and the Python client saves none.
            return table.FirstOfHead(row => row.Has("time", "date") && ColumnsOf(row).Length > 0) is TableRow header
                ? Describe(table, header, null, column)
                : null;
        }

        TableRow[] sites = [.. table.Below(keys).TakeWhile(row => !row.Has("time", "current_weather_time"))
            .Where(row => row.Cells.Any(NumberText.IsNumber))];
        int offset = sites.Length == 1
            ? OffsetCell.FromSeconds(table, sites[0], keys.Find(OffsetKey))
            : throw table.Fault(keys.Line, sites.Length == 0 ? "has no row of values below it" : OnePlace);
        Site? site = Site.At(sites[0][keys.Find("latitude")], sites[0][keys.Find("longitude")]);
        return Choose(Blocks(table).Select(block => Describe(block, block.Head[0], offset, column) with { Site = site }), column)
            ?? throw new InputException(table.Path, NoRadiation);
    }

    public static Layout? Recognise(JsonPlace root, string? column)
    {
        JsonPlace place = root.Element.ValueKind == JsonValueKind.Array && root.Length() > 0 ? root.Items().First() : root;
        if (JsonTable.Member(place, OffsetKey) is not { } zone)
        {
            return JsonTable.Member(place, "reason") is { } reason
                ? throw reason.Fault($"the download failed: {Table.Quote(reason.Text())}")
                : null;
        }

        if (place != root && root.Length() > 1)
        {
            throw root.Fault(OnePlace);
        }

        int offset = zone.Integer(-OffsetCell.MostSeconds, OffsetCell.MostSeconds);
        return Choose(BlockNames.Select(Block).OfType<Layout>(), column) ?? throw root.Fault(NoRadiation);

        Layout? Block(string name) => JsonTable.Member(place, name) is { } lists && JsonTable.FromColumns(lists) is var block
            ? Describe(block, block.Head[0], offset, column) with
            {
                Legend = TableRow.Of(block.Head[0].Cells.Select(variable => JsonTable.Text(place, $"{name}_units", variable))),
                Site = Site.At(JsonTable.Text(place, "latitude"), JsonTable.Text(place, "longitude")),
            }
            : null;
    }

    // Of blocks that are as good, the first is taken: hourly series reach furthest.
    private static Layout? Choose(IEnumerable<Layout> blocks, string? column)
    {
        return blocks.Where(block => IsSeries(block) && (column is not null || block.Header.Cells.Any(IsRadiation)))
            .MaxBy(block => (HasNamedColumn(block), block.Columns.Length > 0, !IsOfDays(block)));

        // A block of current conditions has one row.
        static bool IsSeries(Layout block) => block.Table.Head.Count > 2;

        static bool IsOfDays(Layout block) => block.Header.Cells.Any(name => Variable(name).EndsWith("sum", StringComparison.Ordinal));

        bool HasNamedColumn(Layout block) => column is not null && block.Header.Cells.Any(name => Variable(name) == Variable(column));
    }

    private static Layout Describe(Table table, TableRow header, int? offset, string? column)
    {
        int[] columns = ColumnsOf(header);
        string variable = Variable(column ?? header[columns.FirstOrDefault(-1)]);
        bool isInstant = variable.EndsWith("instant", StringComparison.Ordinal);
        return new Layout("Open-Meteo", table, header)
        {
            Stamps = variable switch
            {
                "shortwaveradiationsum" => StampPlace.Start,
                _ => isInstant ? StampPlace.Middle : StampPlace.End,
            },
            InstantDelaySeconds = isInstant ? 0 : null,
            OffsetSeconds = offset,
            Columns = columns,
            Light = columns.Length > 1 ? LightKind.GlobalHorizontal : null,
        };
    }

    private static int[] ColumnsOf(TableRow header) =>
        Layout.FirstOf(header with { Cells = Array.ConvertAll(header.Cells, Variable) }, Variables);

    private static string Variable(string name) => TableRow.Key(name.Split('(')[0]);

    private static bool IsRadiation(string name) => name.Contains("radia", StringComparison.OrdinalIgnoreCase);

    // The current, 15-minute, hourly and daily series follow one another, each below its own header.
    private static IEnumerable<Table> Blocks(Table table)
    {
        TableRow[] headers = [.. table.Rows.Where(IsHeader)];
        int[] ends = [.. headers.Skip(1).Select(header => header.Line), int.MaxValue];
        return headers.Zip(ends, (header, end) => table.Rows.SkipWhile(row => row.Line < header.Line).TakeWhile(row => row.Line < end))
            .Select(rows => table.With(rows))
            .Reverse();

        static bool IsHeader(TableRow row) => row.Cells.Contains("time", StringComparer.OrdinalIgnoreCase);
    }
}
