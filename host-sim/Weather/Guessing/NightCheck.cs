using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Guessing;

/// <summary>
/// Holds a guessed column of W/m² against its nights. Light rests near zero. A flow of heat or a net radiation turns negative,
/// and the sky's own heat never comes near zero.
/// </summary>
internal static class NightCheck
{
    // A pyranometer that cools to the night sky reads below zero: a good one by a few W/m², and a poor one by up to 30.
    private const double GoodOffsetWattsPerM2 = 3;
    private const double PoorOffsetWattsPerM2 = 30;

    // Where the name says nothing, the offset must also be small beside the day's peak.
    private const double MostOffsetShare = 0.03;

    // Fewer rows than one in so many are a sensor's faults, and no night.
    private const int RowsPerFault = 20;

    public static void Apply(Layout layout, LightColumn light, Candidate[] columns, List<Reading> rows, RowSpans spans)
    {
        Candidate column = light.Parts[0];
        if (light.Unit.Quantity != Quantity.Irradiance || column.Role is not (Role.Light or Role.Unknown) || light.IsUnitImplied)
        {
            return;
        }

        IEnumerable<double> levels = Enumerable.Range(0, rows.Count).Where(at => !rows[at].IsMissing)
            .Select(at => Math.Sign(rows[at].Value) * light.Unit.Level(Math.Abs(rows[at].Value), spans.Seconds(at)));
        double offset = column.IsLight
            ? PoorOffsetWattsPerM2
            : Math.Clamp(MostOffsetShare * levels.Max(), GoodOffsetWattsPerM2, PoorOffsetWattsPerM2);
        bool turnsNegative = levels.Count(level => level < -offset) > rows.Count / RowsPerFault;
        bool seesWholeDay = rows.Select(row => (int)(row.Seconds % Harvest.DaySeconds / Harvest.HourSeconds)).Distinct().Count() == 24;
        if (turnsNegative || (seesWholeDay && levels.Min() > Unit.DimWattsPerM2))
        {
            throw layout.Fault($"{Table.Quote(layout.Header[column.Index])} is in {light.Unit.Name}, but does not rest near zero as "
                + $"light does at night. If the light is one of these columns, name it with --column {ReadingHints.InScenario}: "
                + layout.List(columns.Select(other => other.Index)));
        }
    }
}
