using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Formats;

/// <summary>NOAA's SURFRAD and SOLRAD stations. A time ends its interval, in UTC. A flag follows each value.</summary>
internal static class SurfradFormat
{
    private const int Width = 48;
    private const int Global = 8;

    private static readonly (int Column, string Name)[] Surfrad =
        [(Global, "GHI"), (10, "reflected (W/m2)"), (12, "DNI"), (14, "DHI"), (38, "air temperature (C)")];

    private static readonly (int Column, string Name)[] Solrad = [(Global, "GHI"), (10, "DNI"), (12, "DHI")];

    public static Layout? Recognise(Table table)
    {
        if (table.FirstOfHead(IsSite) is not TableRow site || table.Below(site).Take(1).Any(row => row.Width <= Global))
        {
            return null;
        }

        bool isSolrad = NumberText.IsNumber(site[3]);
        (int Column, string Name)[] values = isSolrad ? Solrad : Surfrad;
        return new Layout(isSolrad ? "SOLRAD" : "SURFRAD", table, Layout.Naming(site.Line, Width, values))
        {
            Legend = Layout.Naming(0, Width, [.. values.Select(value => (value.Column + 1, "flag"))]),
            BadFlag = "1",
            Stamps = StampPlace.End,
            OffsetSeconds = 0,

            // Every station lies to the west, and only some files give that a sign.
            Site = Site.At(NumberText.SmallValue(site[0]), -Math.Abs(NumberText.SmallValue(site[1]) ?? double.NaN)),
            Columns = [Global],
            Time = new TimeColumns([0, 2, 3, 4, 5], row => Stamp.On(
                Stamp.Field(row[0]), Stamp.Field(row[2]), Stamp.Field(row[3]), Stamp.Field(row[4]) * 3600 + Stamp.Field(row[5]) * 60)),
        };
    }

    // The second line is "37.70 105.92 2317 m version 1", or ends at the "m". SOLRAD has its zone in place of the "m".
    private static bool IsSite(TableRow row) => row.Cells.Take(3).All(NumberText.IsNumber)
        && (TableRow.Key(row[4]) == "version" || (row is { Line: 2, Width: 4 } && row[3] == "m"));
}
