using HarvestNode.Files.Tables;

namespace HarvestNode.Weather.Formats;

/// <summary>Reads the cell above a provider's table that says how far its times are ahead of UTC. The result is in seconds.</summary>
internal static class OffsetCell
{
    public const int MostSeconds = (int)(ReadingHints.MostOffsetHours * Harvest.HourSeconds);

    public static int FromHours(Table table, TableRow row, int column) => Read(table, row, column, '.', Harvest.HourSeconds);

    // Seconds are whole, so a mark before three digits parts thousands, and the decimal mark must be the other one.
    public static int FromSeconds(Table table, TableRow row, int column) =>
        Read(table, row, column, row[column].Contains('.') ? ',' : '.', secondsPerUnit: 1);

    private static int Read(Table table, TableRow row, int column, char decimalMark, double secondsPerUnit) =>
        NumberText.TryParse(row[column], decimalMark, out double count) && Math.Abs(count * secondsPerUnit) <= MostSeconds
            ? (int)Math.Round(count * secondsPerUnit)
            : throw table.Fault(row.Line, $"{column + 1}", $"{Table.Quote(row[column])} is not an offset from UTC");
}
