using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Formats;

/// <summary>EnergyPlus weather. Hours run from 1 to 24 and end their interval, in local standard time. The columns have no names.</summary>
internal static class EpwFormat
{
    private const int Width = 35;

    // Columns of a row of data. The year, the month and the day come first.
    private const int Hour = 3;
    private const int Minute = 4;
    private const int Global = 13;

    // Columns of the LOCATION line.
    private const int Latitude = 6;
    private const int Longitude = 7;
    private const int Zone = 8;

    public static Layout? Recognise(Table table)
    {
        if (table.FirstOfHead(row => TableRow.Key(row[0]) == "dataperiods") is not TableRow periods)
        {
            return null;
        }

        int perHour = Stamp.Field(periods[2]) is >= 1 and <= 60 and int count
            ? count
            : throw table.Fault(periods.Line, "3", $"{Table.Quote(periods[2])} is not a number of records an hour");
        TableRow? location = table.FirstOfHead(row => TableRow.Key(row[0]) == "location");
        TableRow header = Layout.Naming(
            periods.Line,
            Width,
            (6, "dry bulb (C)"), (Global, "GHI"), (14, "DNI"), (15, "DHI"), (16, "illuminance"), (30, "snow depth (cm)"));
        bool minutesRunFromZero = table.Head.Zip(table.Head.Skip(1)).Any(rows =>
            rows.First[Hour] == rows.Second[Hour] && Stamp.Field(rows.First[Minute]) == 0 && Stamp.Field(rows.Second[Minute]) > 0);
        int firstHour = FirstHour(table, periods);
        return new Layout("EPW", table, header)
        {
            Stamps = StampPlace.End,
            OffsetSeconds = location is TableRow line ? OffsetCell.FromHours(table, line, Zone) : null,
            Site = location is TableRow place ? Site.At(place[Latitude], place[Longitude]) : null,
            Columns = [Global],
            Time = new TimeColumns([0, 1, 2, Hour], EndOf),
            Note = NoteOn(table, perHour, firstHour),
        };

        Stamp? EndOf(TableRow row) => (Stamp.Field(row[Hour]), Stamp.Field(row[Minute])) is ( <= 24 and int hour, <= 60 and int minute)
            ? Stamp.On(Stamp.Field(row[0]), Stamp.Field(row[1]), Stamp.Field(row[2]), ((hour - firstHour) * 60 + EndMinute(minute)) * 60)
            : null;

        // The minute lies within the hour that ends at the hour field. Most files count 10 to 60, or to 0 for 60, and some 0 to 50.
        double EndMinute(int minute) => minute switch
        {
            _ when perHour == 1 => 60,
            _ when minutesRunFromZero => minute + 60.0 / perHour,
            0 => 60,
            _ => minute,
        };
    }

    // Some converters count the hours from 0 to 23. Others start at 1, and write 24 as the next day's 0.
    private static int FirstHour(Table table, TableRow periods)
    {
        int[] hours = [.. table.Head.Where(row => row.Line > periods.Line).Select(row => Stamp.Field(row[Hour])).OfType<int>()];
        return hours.Contains(0) && hours[0] != 1 ? 0 : 1;
    }

    private static string? NoteOn(Table table, int perHour, int firstHour)
    {
        if (perHour > 1)
        {
            return $"its {perHour} records an hour were read as means in W/m2. If they are amounts, give --unit Wh/m2";
        }

        if (table.Head.Any(row => row[1].StartsWith("Irradiance Time Offset", StringComparison.OrdinalIgnoreCase)))
        {
            return "PVGIS writes its hours in UTC whatever zone the first line names, so the start may be off by that zone";
        }

        return firstHour == 0 ? "its hours run from 0, so each was taken to start its hour" : null;
    }
}
