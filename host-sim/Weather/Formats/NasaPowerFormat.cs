using System.Text.Json;
using HarvestNode.Files.Tables;
using HarvestNode.Weather.Guessing;
using HarvestNode.Weather.Rows;

namespace HarvestNode.Weather.Formats;

/// <summary>NASA POWER's hours and days. A time starts its interval, in UTC or in the zone of 15 degrees that holds the site.</summary>
internal static class NasaPowerFormat
{
    private const string Name = "NASA POWER";

    public static Layout? Recognise(Table table)
    {
        if (table.FirstOfHead(row => TableRow.Key(row[0]) == "endheader") is not TableRow end
            || table.FirstOfHead(row => row.Line > end.Line && row.Width > 1) is not TableRow header)
        {
            return null;
        }

        return header.Has("JAN")
            ? throw table.Fault(header.Line, "has a column for each month. Download hourly or daily data")
            : Completed(Preamble.Describe(Name, table, header), Preamble.Text(table, header).Contains("UTC", StringComparison.Ordinal));
    }

    public static Layout? Recognise(JsonPlace root)
    {
        if (JsonTable.Member(root, "properties", "parameter") is not { Element.ValueKind: JsonValueKind.Object } series)
        {
            return null;
        }

        Table table = JsonTable.FromKeyedColumns(series, "time");
        string[] place = JsonTable.Member(root, "geometry", "coordinates") is { } point ? [.. point.Items().Select(JsonTable.Cell)] : [];
        var layout = new Layout(Name, table, table.Head[0])
        {
            Legend = TableRow.Of(table.Head[0].Cells.Select(name => JsonTable.Text(root, "parameters", name, "units"))),
            Site = place is [string east, string north, ..] ? Site.At(north, east) : null,
        };
        return Completed(layout, JsonTable.Text(root, "header", "time_standard") == "UTC");
    }

    private static int? ZoneOf(Site? site) => site is null ? null : (int)(Math.Round(site.SolarOffsetHours) * Harvest.HourSeconds);

    private static Layout Completed(Layout layout, bool isUtc) => layout with
    {
        Stamps = StampPlace.Start,
        OffsetSeconds = isUtc ? 0 : ZoneOf(layout.Site),
        Note = isUtc || layout.Site is not null ? null : "its times are local, and its header gives no longitude. Give --utc-offset",

        // The hourly files for agroclimatology leave the area out of their unit.
        Legend = TableRow.Of(layout.Legend.Cells.Select(meaning => meaning.Replace("MJ/hr", "MJ/m2/h", StringComparison.Ordinal))),
    };
}
