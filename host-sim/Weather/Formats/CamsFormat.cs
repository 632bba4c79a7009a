using HarvestNode.Files.Tables;
using HarvestNode.Weather.Guessing;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Formats;

/// <summary>CAMS's radiation service and McClear. Each row names its period as start/end, and holds the Wh/m² that fell in it.</summary>
internal static class CamsFormat
{
    private const double SecondsPerDegree = 240;

    public static Layout? Recognise(Table table)
    {
        if (table.FirstOfHead(row => TableRow.Key(row[0]) == "observationperiod" && row.Width > 1) is not TableRow header)
        {
            return null;
        }

        Layout layout = Preamble.Describe("CAMS", table, header);
        bool isSolarTime = Preamble.Text(table, header).Contains("True solar time", StringComparison.OrdinalIgnoreCase);
        return layout with
        {
            Legend = TableRow.Of(layout.Legend.Cells.Select(meaning => meaning.Length > 0 ? meaning : "Wh/m2")),
            Columns = Layout.FirstOf(header, ["GHI"], ["Clear sky GHI"]),
            Time = new TimeColumns([0], row => row[0].Split('/') is [string start, _] ? StampText.Parse(start) : null),
            FirstRowSeconds = layout.Rows.Select(row => SecondsOf(row[0])).FirstOrDefault(),
            Stamps = StampPlace.Start,
            OffsetSeconds = isSolarTime ? (int?)(layout.Site?.LongitudeDegrees * SecondsPerDegree) : 0,
            Note = isSolarTime ? "its true solar time was taken as mean solar time, which is up to 17 minutes off" : null,
        };
    }

    private static double? SecondsOf(string period) => period.Split('/') is [string start, string end]
        ? StampText.Parse(end)?.ClockSeconds(FieldOrder.Ymd) - StampText.Parse(start)?.ClockSeconds(FieldOrder.Ymd)
        : null;
}
