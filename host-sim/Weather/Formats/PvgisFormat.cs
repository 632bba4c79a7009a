using System.Text.Json;
using HarvestNode.Files.Tables;
using HarvestNode.Weather.Guessing;
using HarvestNode.Weather.Rows;

namespace HarvestNode.Weather.Formats;

/// <summary>PVGIS's typical year and hourly series. Times are in UTC, and each reading stands for the clock hour that holds it.</summary>
internal static class PvgisFormat
{
    public static Layout? Recognise(Table table)
    {
        if (table.FirstOfHead(IsHeader) is not TableRow header)
        {
            return null;
        }

        string text = Preamble.Text(table, header);
        return Describe(table, header, Preamble.NumberAfter(text, "Slope"), Preamble.NumberAfter(text, "Irradiance Time Offset (h)")) with
        {
            Site = Preamble.SiteIn(text),
        };
    }

    public static Layout? Recognise(JsonPlace root)
    {
        if ((JsonTable.Member(root, "outputs", "tmy_hourly") ?? JsonTable.Member(root, "outputs", "hourly")) is not { } hours)
        {
            return null;
        }

        Table table = hours.Element.ValueKind == JsonValueKind.Array && JsonTable.FromRecords(hours) is var rows && IsHeader(rows.Head[0])
            ? rows
            : throw hours.Fault("holds no hours with a time and G(h), G(i) or Gb(i), Gd(i) and Gr(i)");
        double? slope = NumberText.Value(JsonTable.Text(root, "inputs", "mounting_system", "fixed", "slope", "value"));
        return Describe(table, table.Head[0], slope, Location("irradiance_time_offset")) with
        {
            Site = Site.At(Location("latitude"), Location("longitude")),
        };

        double? Location(string key) => NumberText.Value(JsonTable.Text(root, "inputs", "location", key));
    }

    private static bool IsHeader(TableRow row) => row.Has("time", "time(UTC)") && row.Has("G(h)", "G(i)", "Gb(i)", "H_sun", "WS10m")
        && row.Cells.Any(name => name.Contains('(', StringComparison.Ordinal) || TableRow.Key(name) is "hsun" or "t2m");

    private static Layout Describe(Table table, TableRow header, double? slopeDegrees, double? delayHours) => new("PVGIS", table, header)
    {
        Stamps = StampPlace.InsideHour,
        InstantDelaySeconds = (delayHours ?? 0) * Harvest.HourSeconds,
        OffsetSeconds = 0,
        Columns = Layout.FirstOf(header, ["G(h)"], ["G(i)"], ["Gb(i)", "Gd(i)", "Gr(i)"]),
        Light = header.Has("G(h)") || slopeDegrees == 0 ? LightKind.GlobalHorizontal : LightKind.Tilted,
    };
}
