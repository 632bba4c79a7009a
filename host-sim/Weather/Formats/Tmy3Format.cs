using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;

namespace HarvestNode.Weather.Formats;

/// <summary>NREL's TMY3, and SolarAnywhere's files with the same first line. A time ends its interval, in local standard time.</summary>
internal static class Tmy3Format
{
    private const int ZoneColumn = 3;
    private const int LatitudeColumn = 4;
    private const int LongitudeColumn = 5;

    public static Layout? Recognise(Table table)
    {
        if (table.FirstOfHead(IsHeader) is not TableRow header)
        {
            return null;
        }

        TableRow[] site =
            [.. table.Head.Where(row => row.Line < header.Line && NumberText.IsNumber(row[LongitudeColumn]) && row.Width < 10)];
        return new Layout("TMY3", table, header)
        {
            Stamps = StampPlace.End,
            OffsetSeconds = site.Length > 0 ? OffsetCell.FromHours(table, site[^1], ZoneColumn) : null,
            Site = site.Length > 0 ? Site.At(site[^1][LatitudeColumn], site[^1][LongitudeColumn]) : null,
            Columns = Layout.FirstOf(header, ["GHI (W/m^2)"], ["GHI (Wh/m^2)"], ["Global Horizontal Irradiance (GHI) W/m2"]),
        };
    }

    private static bool IsHeader(TableRow row) =>
        (row.Has("Date (MM/DD/YYYY)") && row.Has("Time (HH:MM)")) || row.Has("ObservationTime(LST)");
}
