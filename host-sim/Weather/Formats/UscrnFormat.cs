using HarvestNode.Files.Tables;
using HarvestNode.Weather.Guessing;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Formats;

/// <summary>
/// NOAA's Climate Reference Network, by 5 minutes, hours or days. A time ends its interval. The files come without a header, and
/// users often add one.
/// </summary>
internal static class UscrnFormat
{
    // A row's width tells the products apart.
    private const int FiveMinuteWidth = 23;
    private const int HourlyWidth = 38;
    private const int DailyWidth = 28;

    private const int StationDigits = 5;

    private static readonly (int, string)[] Start = [(0, "WBANNO"), (1, "UTC_DATE"), (2, "UTC_TIME"), (6, "LONGITUDE"), (7, "LATITUDE")];

    private static readonly Dictionary<int, (int, string)[]> Names = new()
    {
        [FiveMinuteWidth] = [.. Start, (8, "AIR_TEMPERATURE"), (10, "SOLAR_RADIATION"), (11, "SR_FLAG")],
        [HourlyWidth] = [.. Start, (9, "T_HR_AVG"), (13, "SOLARAD"), (14, "SOLARAD_FLAG")],
        [DailyWidth] = [(0, "WBANNO"), (1, "LST_DATE"), (3, "LONGITUDE"), (4, "LATITUDE"), (8, "T_DAILY_AVG"), (10, "SOLARAD_DAILY")],
    };

    public static Layout? Recognise(Table table)
    {
        TableRow? named = table.FirstOfHead(row => row.Has("WBANNO", "CRX_VN", "SOLARAD") && row.Has("UTC_DATE", "LST_DATE"));
        if ((named ?? Unnamed(table)) is not TableRow header)
        {
            return null;
        }

        (int date, int clock) = (header.Find("UTC_DATE"), header.Find("UTC_TIME"));
        return (Preamble.Describe("USCRN", table, header) with
        {
            BadFlag = "3",
            Stamps = StampPlace.End,
            Time = date < 0 || clock < 0 ? null : new TimeColumns([date, clock], row =>
                StampText.Parse(row[date]) is Stamp day && PackedTime.FromHhmm(row[clock]) is double seconds
                    ? day with { Seconds = seconds }
                    : null),
        }).Explaining(
            ("SOLARAD", "W/m2"), ("SOLAR_RADIATION", "W/m2"), ("SOLARAD_DAILY", "MJ/m2"),
            ("T_HR_AVG", "air temperature"), ("T_DAILY_AVG", "air temperature"));
    }

    private static TableRow? Unnamed(Table table)
    {
        if (table.FirstOfHead(row => row.Width > 2 && NumberText.IsNumber(row[0])) is not TableRow first
            || !Names.TryGetValue(first.Width, out var names))
        {
            return null;
        }

        // A day has the letter of its kind of surface temperature, and the others have a second, local date.
        bool hasProductsMark = first.Width == DailyWidth ? first[11] is "R" or "C" or "U" : IsDate(first[3]);
        return first[0].Length == StationDigits && IsDate(first[1]) && hasProductsMark
            ? Layout.Naming(first.Line - 1, first.Width, names)
            : null;
    }

    private static bool IsDate(string text) => text.Length == 8 && StampText.Parse(text) is { Date: not null };
}
