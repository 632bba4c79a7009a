using HarvestNode.Weather.Guessing;

namespace HarvestNode.Weather;

/// <summary>
/// What a user tells about a file that does not say it itself: <c>forecast</c>'s options, or the <c>harvester.log</c> section.
/// </summary>
/// <param name="Column">The column to read.</param>
/// <param name="Unit">Its unit, one of <see cref="Units"/>.</param>
/// <param name="DateOrder">The order of a date such as 03/04/2024, one of <see cref="DateOrders"/>.</param>
/// <param name="Stamp">Where in its interval a row's time lies, one of <see cref="Stamps"/>.</param>
public sealed record ReadingHints(string? Column = null, string? Unit = null, string? DateOrder = null, string? Stamp = null)
{
    public const double MostOffsetHours = 14;

    internal const string InScenario = "(in a scenario, under harvester.log)";

    public static readonly string[] Units =
    [
        "W/m2", "kW/m2", "mW/m2", "mW/cm2", "uW/cm2", "Wh/m2", "kWh/m2", "J/m2", "kJ/m2", "MJ/m2", "J/cm2", "kWh/m2/day", "MJ/m2/day",
        "uW", "mW", "W", "kW", "lux", "klux", "fc",
    ];

    public static readonly string[] DateOrders = ["dmy", "mdy", "ymd"];
    public static readonly string[] Stamps = ["start", "middle", "end"];
    public static readonly string[] GapRules = ["dark", "hold"];

    /// <summary>The series to read, in a table whose rows belong to several.</summary>
    public string? Series { get; init; }

    /// <summary>How far the times are ahead of UTC, in a file that names no zone.</summary>
    public double? UtcOffsetHours { get; init; }

    /// <summary>What a silence between two rows means, one of <see cref="GapRules"/>.</summary>
    public string? Gaps { get; init; }

    internal Rows.Unit? GivenUnit => Unit is null ? null : UnitText.StatedIn(Unit);

    public static ReadingHints Read(JsonPlace? section)
    {
        section?.Only("column", "unit", "date_order", "stamp", "series", "utc_offset_h", "gaps");
        return new ReadingHints(
            section?.Optional("column")?.Text(),
            section?.Optional("unit")?.Choice(Units),
            section?.Optional("date_order")?.Choice(DateOrders),
            section?.Optional("stamp")?.Choice(Stamps))
        {
            Series = section?.Optional("series")?.Text(),
            UtcOffsetHours = section?.Optional("utc_offset_h")?.Number(-MostOffsetHours, MostOffsetHours),
            Gaps = section?.Optional("gaps")?.Choice(GapRules),
        };
    }
}
