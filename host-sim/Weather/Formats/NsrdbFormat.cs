using HarvestNode.Files.Tables;
using HarvestNode.Weather.Guessing;
using HarvestNode.Weather.Rows;

namespace HarvestNode.Weather.Formats;

/// <summary>The NSRDB's files and others in SAM's CSV layout: a row of site keys, a row of their values, then the table.</summary>
internal static class NsrdbFormat
{
    public static Layout? Recognise(Table table)
    {
        if (table.FirstOfHead(row => row.Has(Vocabulary.Latitude) && row.Has(Vocabulary.ZoneColumn)) is not TableRow keys
            || table.FirstOfHead(row => row.Line > keys.Line && IsHeader(row)) is not TableRow header)
        {
            return null;
        }

        TableRow site = table.Head.Last(
            row => row.Line < header.Line && (row.Line == keys.Line || NumberText.IsNumber(row[keys.Find(Vocabulary.Latitude)])));
        return new Layout("NSRDB", table, header)
        {
            // A reading is the sun at that minute, which is the middle of the hour in hourly files. Without minutes it is the hour's mean.
            Stamps = header.Has("Minute") ? StampPlace.Middle : null,
            InstantDelaySeconds = header.Has("Minute") ? 0 : null,

            // "Local Time Zone" is the site's. The times are in "Time Zone", which is 0 for a download in UTC.
            OffsetSeconds = OffsetCell.FromHours(table, site, keys.Find(Vocabulary.ZoneColumn)),
            Site = Site.At(site[keys.Find(Vocabulary.Latitude)], site[keys.Find(Vocabulary.Longitude)]),
            Columns = Layout.FirstOf(header, ["GHI"]),
        }.Explaining(("Tdry", "air temperature"));
    }

    private static bool IsHeader(TableRow row) => row.Has("Month") && row.Has("Day") && row.Has("Hour");
}
