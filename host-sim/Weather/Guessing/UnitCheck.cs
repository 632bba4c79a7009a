using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Guessing;

/// <summary>Holds the readings against their unit, and refuses a unit that they show to be wrong.</summary>
internal static class UnitCheck
{
    // A running total that falls below this share of its last value has started again.
    private const double RestartShare = 0.05;
    private const int LeastRisesAndRests = 4;
    private const double LongestMorningSeconds = 8 * Harvest.HourSeconds;

    // Days in MJ/m² or kWh/m² stay below the first, and all but the darkest days in Wh/m² or J/cm² pass the second.
    private const double MostMegajoulesADay = 45;
    private const double MostDailyMeanWattsPerM2 = 450;

    // So many impossible readings, or one in so many of the lit ones, are a sensor's faults. More show a wrong unit.
    private const int FewFaults = 2;
    private const int LitRowsPerFault = 4;

    /// <summary>A few impossible readings become missing values.</summary>
    public static void Apply(Layout layout, LightColumn light, List<Reading> rows, RowSpans spans, List<string> notes)
    {
        bool isByDays = spans.Covered.All(seconds => seconds >= Harvest.DaySeconds - Harvest.HourSeconds);
        if (isByDays && light.IsUnitImplied && light.Unit.Quantity == Quantity.Irradiance)
        {
            RequireDailyMeans(layout, light.Parts[0], rows, notes);
        }

        if (light.Unit.IsAmount && !isByDays && IsRunningTotal(rows))
        {
            RequireOnlyAMorning(layout, light.Parts[0], rows, notes);
        }

        DropImpossible(layout, light.Parts[0], light.Unit, rows, spans);
    }

    private static void RequireDailyMeans(Layout layout, Candidate column, List<Reading> rows, List<string> notes)
    {
        if (rows.Max(row => row.Value) is not (> MostMegajoulesADay and <= MostDailyMeanWattsPerM2))
        {
            throw LightColumn.AskForUnit(layout, column, "is not stated, and a day's row may hold a mean or a total");
        }

        string label = Table.Quote(layout.Label(column.Index));
        notes.Add($"{label} states no unit, and was read as each day's mean in W/m2. If it is a day's total, give --unit");
    }

    // Through a morning, each row's own amount only rises too.
    private static void RequireOnlyAMorning(Layout layout, Candidate column, List<Reading> rows, List<string> notes)
    {
        string label = Table.Quote(layout.Label(column.Index));
        if (rows[^1].Seconds - rows[0].Seconds >= LongestMorningSeconds)
        {
            throw layout.Fault($"{label} only ever rises or starts again, so it is a running total. "
                + "Name a column of rates, or of each row's own amount, with --column");
        }

        notes.Add($"{label} never falls. It was read as each row's own amount, which is wrong if it is a running total");
    }

    private static void DropImpossible(Layout layout, Candidate column, Unit unit, List<Reading> rows, RowSpans spans)
    {
        int tooLarge = 0;
        for (int at = 0; at < rows.Count; at++)
        {
            if (unit.Level(Math.Abs(rows[at].Value), spans.Seconds(at)) > unit.MostLevel)
            {
                tooLarge += rows[at].Value > 0 ? 1 : 0;
                rows[at] = rows[at] with { Value = double.NaN };
            }
        }

        bool areMany = tooLarge > FewFaults && tooLarge > rows.Count(row => row.Value > 0) / LitRowsPerFault;
        if (areMany || rows.TrueForAll(row => row.IsMissing))
        {
            throw LightColumn.AskForUnit(
                layout, column, $"is in doubt: {tooLarge} readings are more than the sun gives, so the unit is not {unit.Name}");
        }
    }

    // Amounts fall through each afternoon. A total rests through the night instead.
    private static bool IsRunningTotal(List<Reading> rows)
    {
        IEnumerable<(double Now, double Next)> pairs = rows.Zip(rows.Skip(1), (row, next) => (row.Value, next.Value));
        return !pairs.Any(pair => pair.Next < pair.Now && pair.Next > RestartShare * pair.Now)
            && pairs.Count(pair => pair.Next > pair.Now) >= LeastRisesAndRests
            && pairs.Count(pair => pair.Next == pair.Now && pair.Now > 0) >= LeastRisesAndRests
            && pairs.Count(pair => pair.Next > pair.Now && pair.Now > 0) > pairs.Count(pair => pair.Next < pair.Now);
    }
}
