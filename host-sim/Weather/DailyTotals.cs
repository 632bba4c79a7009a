using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather;

/// <summary>What the whole days of one month bring, in the series' own unit. A node is sized by its darkest ones.</summary>
public sealed record DailyTotals(string Name, double Mean, double Least, double Most)
{
    private const int MostDays = 100 * 366;

    /// <summary>
    /// One for each month of the calendar, or a single one for a series without dates. Days count from the series' start.
    /// </summary>
    public static List<DailyTotals> Of(WeatherSeries weather)
    {
        var flow = new Harvest(weather.EdgeSeconds, weather.Levels);
        double scale = 1 / weather.AmountSeconds;
        int days = (int)Math.Min(weather.DurationSeconds / Harvest.DaySeconds, MostDays);
        DateTime? firstNoon = weather.CalendarStart?.AddHours(12);
        return
        [
            .. Enumerable.Range(0, days).GroupBy(MonthOf, TotalOf)
                .Select(month => new DailyTotals(month.Key, month.Average(), month.Min(), month.Max())),
        ];

        string MonthOf(int day) => firstNoon is { Year: < Stamp.LastYear } noon ? $"{noon.AddDays(day):MMMM}" : "All days";

        double TotalOf(int day) => scale * flow.EnergyJoules(day * Harvest.DaySeconds, (day + 1) * Harvest.DaySeconds);
    }
}
