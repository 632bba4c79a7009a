using HarvestNode.Files.Tables;
using HarvestNode.Weather.Guessing;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Formats;

/// <summary>
/// The University of Oregon's SRML. The first line has the station, the year, and for each column an element's number and a 0.
/// A row has the day of the year, the HHMM that ends its interval, and for each column a value and a flag.
/// </summary>
internal static class SrmlFormat
{
    private const string Global = "global (W/m2)";

    public static Layout? Recognise(Table table)
    {
        if (table.FirstOfHead(row => NumberText.IsNumber(row[0]) && row.Width > 3) is not TableRow header || !IsHeader(header))
        {
            return null;
        }

        int? year = Stamp.Field(header[1]);

        // Many stations have several instruments for global light. The one with the lowest number is read.
        IEnumerable<int> globals = Enumerable.Range(2, header.Width - 2).Where(column => Meaning(header[column]) == Global);
        return new Layout("SRML", table, header)
        {
            Legend = TableRow.Of(header.Cells.Select(Meaning)),
            Columns = [.. globals.OrderBy(column => Stamp.Field(header[column])).Take(1)],
            BadFlag = "99",
            Stamps = StampPlace.End,
            UsualOffsetSeconds = -8 * 3600,
            Time = new TimeColumns([0, 1], row => Stamp.OnDayOfYear(year, Stamp.Field(row[0]), PackedTime.FromHhmm(row[1]))),
        };
    }

    // The station's number is too large to be the day of a year that starts every other row.
    private static bool IsHeader(TableRow row) =>
        NumberText.Value(row[0]) > 366 && Stamp.Field(row[1]) is >= 1970 and <= 2100 && row.Width % 2 == 0
        && row.Cells[2..row.Width].Chunk(2).All(pair => Stamp.Field(pair[0]) >= 1000 && Stamp.Field(pair[1]) == 0);

    // The last digit tells one instrument from another.
    private static string Meaning(string element) => (Stamp.Field(element) / 10) switch
    {
        0 => "flag",
        100 => Global,
        > 100 and < 200 => "tilted irradiance (W/m2)",
        201 => "direct normal (W/m2)",
        300 => "diffuse (W/m2)",
        930 => "air temperature (C)",
        _ => "",
    };
}
