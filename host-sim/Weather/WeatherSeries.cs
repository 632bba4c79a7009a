using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather;

/// <summary>
/// A file's own quantity as intervals that follow one another from time 0. Gaps and missing values are intervals of zero.
/// </summary>
/// <param name="Quantity">What the levels measure.</param>
/// <param name="EdgeSeconds">Where each interval starts, then where the last one ends.</param>
/// <param name="Levels">The mean over each interval, in W/m², W or lux.</param>
public sealed record WeatherSeries(Quantity Quantity, double[] EdgeSeconds, double[] Levels)
{
    /// <summary>The file that it was read from.</summary>
    public string Source { get; init; } = "";

    /// <summary>The name of the file's format.</summary>
    public string Format { get; init; } = "";

    /// <summary>The column or columns that were read.</summary>
    public string Column { get; init; } = "";

    /// <summary>The unit in which they were read.</summary>
    public string ColumnUnit { get; init; } = "";

    /// <summary>A sentence for the user, which names the column, its unit and the zone.</summary>
    public string HowRead { get; init; } = "";

    /// <summary>The start of the first interval on the file's own clock, or null when the file only counts seconds.</summary>
    public DateTime? Start { get; init; }

    /// <summary>How far the file's clock is ahead of UTC, or null when the file does not say.</summary>
    public TimeSpan? UtcOffset { get; init; }

    /// <summary>Where on Earth the light fell, or null when the file does not say.</summary>
    public Site? Site { get; init; }

    /// <summary>Which light the levels are, when they are irradiance.</summary>
    public LightKind Light { get; init; }

    /// <summary>The column does not say on which plane its light fell.</summary>
    internal bool IsLevelAssumed { get; init; }

    /// <summary>
    /// For readings of an instant, where in its interval each was taken, from 0 at the start to 1 at the end. Null for means.
    /// </summary>
    public double? InstantShare { get; init; }

    /// <summary>The sun's beam on a plane that faces it (DNI), in W/m², for each interval. NaN where it is missing.</summary>
    public float[]? DirectNormal { get; init; }

    /// <summary>The sky's light on level ground, without the beam (DHI), in W/m², for each interval. NaN where it is missing.</summary>
    public float[]? Diffuse { get; init; }

    /// <summary>The air's temperature in each interval. NaN where it is missing.</summary>
    public float[]? AirCelsius { get; init; }

    /// <summary>The depth of snow on the ground in each interval. NaN where it is missing.</summary>
    public float[]? SnowDepthCm { get; init; }

    /// <summary>Rows that held a missing-value mark or nothing.</summary>
    public int MissingValues { get; init; }

    /// <summary>Rows that held a negative reading, which counts as zero.</summary>
    public int NegativeValues { get; init; }

    /// <summary>The spans that no reading covers, whether the rows or only their values are missing.</summary>
    public IReadOnlyList<(double StartSeconds, double DurationSeconds)> Gaps { get; init; } = [];

    /// <summary>What the user should be told about the reading. Each names the file.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public DateTime? StartUtc => Start - UtcOffset;

    /// <summary>
    /// The start from which to count dates. A typical year has no 29 February, even when its January is a leap year's,
    /// so it is counted in the year after.
    /// </summary>
    internal DateTime? CalendarStart
    {
        get
        {
            DateTime? firstNoon = Start is { Year: < Stamp.LastYear } start ? start.AddHours(12) : null;
            bool startsALeapYear = firstNoon is { DayOfYear: 1 } noon && DateTime.IsLeapYear(noon.Year);
            return startsALeapYear && (int)(DurationSeconds / Harvest.DaySeconds) == 365 ? Start?.AddDays(366) : Start;
        }
    }

    public bool CanBeTilted => Quantity == Quantity.Irradiance && Light == LightKind.GlobalHorizontal;

    public int Count => Levels.Length;

    public double DurationSeconds => EdgeSeconds[^1];

    /// <summary>The unit of <see cref="Amount"/>.</summary>
    public string AmountUnit => Quantity switch { Quantity.Irradiance => "Wh/m2", Quantity.Power => "J", _ => "lux*h" };

    /// <summary>A level of 1 gives an amount of 1 in this time: joules count seconds, and the others hours.</summary>
    internal double AmountSeconds => Quantity == Quantity.Power ? 1 : Harvest.HourSeconds;

    /// <summary>The quantity integrated over one interval.</summary>
    public double Amount(int interval) => Levels[interval] * (Seconds(interval) / AmountSeconds);

    internal double Seconds(int interval) => EdgeSeconds[interval + 1] - EdgeSeconds[interval];
}
