using HarvestNode.Files.Tables;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Guessing;

/// <summary>A time of day written as one number. Half past one may be 0.5625, 13.5, 13.30, 1330 or 133000.</summary>
internal static class PackedTime
{
    private const double Hour = Harvest.HourSeconds;

    /// <summary>Gives the seconds since midnight, in the form that the column's name or all its cells together show.</summary>
    public static Func<string, double?> Reader(string name, IEnumerable<string> cells)
    {
        string[] texts = [.. cells.Distinct()];
        double[] numbers = [.. texts.Select(NumberText.Value).OfType<double>()];
        double[] hundredths = [.. numbers.Select(number => number % 1 * 100).Where(part => part > 0)];
        bool areWhole = hundredths.Length == 0;
        Func<double, double?> seconds = numbers.DefaultIfEmpty().Max() switch
        {
            > 2400 => FromDigits,
            _ when areWhole && ShowsSixDigits(name, texts) => FromDigits,
            var most when most > 24 || (areWhole && ShowsFourDigits(name, texts)) => hhmm => FromDigits(hhmm * 100),
            <= 1 when !areWhole => share => Math.Round(share * Harvest.DaySeconds),
            _ when AreMinutes(hundredths) => clock => FromDigits(Math.Round(clock * 10_000)),
            _ => hours => Math.Round(hours * Hour),
        };
        return text => NumberText.Value(text) is double number ? seconds(number) : null;
    }

    public static double? FromHhmm(string text) => Stamp.Field(text) is <= 2400 and int hhmm ? FromDigits(hhmm * 100) : null;

    private static bool ShowsFourDigits(string name, string[] texts) =>
        TableRow.Key(name).Contains("hhmm", StringComparison.Ordinal) || texts.Any(text => text is ['0', _, _, _])
        || StampText.IsZoneName(name);

    private static bool ShowsSixDigits(string name, string[] texts) =>
        TableRow.Key(name).Contains("hhmmss", StringComparison.Ordinal) || texts.Any(text => text is ['0', _, _, _, _, _]);

    // Minutes are whole and stay under 60. Where only .25 and .50 occur, they are parts of an hour.
    private static bool AreMinutes(double[] hundredths) =>
        hundredths.All(part => part < 60 && Math.Abs(part - Math.Round(part)) < 1e-6)
        && hundredths.Any(part => Math.Round(part) is not (25 or 50));

    private static double? FromDigits(double hhmmss) => hhmmss % 100 < 60 && hhmmss % 10_000 < 6000 && double.IsInteger(hhmmss)
        ? Math.Floor(hhmmss / 10_000) * Hour + Math.Floor(hhmmss % 10_000 / 100) * 60 + hhmmss % 100
        : null;
}
