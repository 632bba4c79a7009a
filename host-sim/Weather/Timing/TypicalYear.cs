namespace HarvestNode.Weather.Timing;

/// <summary>The calendar of a typical year, whose months come from different years and which mostly has no 29 February.</summary>
internal static class TypicalYear
{
    /// <summary>A year in which every month and day exists.</summary>
    public const int LeapYear = 2000;

    private const double Day = Harvest.DaySeconds;
    private const double LeapDayStart = (31 + 28) * Day;

    // At a splice the written times leap by about a year or more, while the calendar moves on by a few days at most.
    private const double LeastLeapSeconds = 300 * Day;
    private const double LongestStepSeconds = 7 * Day;

    /// <summary>How far apart two neighbouring rows are once their years are ignored, or null when they are not such a splice.</summary>
    public static double? SplicedSeconds(double before, double after) =>
        Math.Abs(after - before) > LeastLeapSeconds && WithoutYears(before, after) is > 0 and < LongestStepSeconds and var apart
            ? apart
            : null;

    /// <summary>How far apart two neighbouring rows are, without the years of a splice or a 29 February that has no rows.</summary>
    public static double SecondsApart(double before, double after) =>
        SplicedSeconds(before, after) ?? (after - before is > 0 and < 2 * Day ? WithoutYears(before, after) : after - before);

    private static double WithoutYears(double before, double after)
    {
        (double from, double to) = (SinceNewYear(before), SinceNewYear(after));
        double apart = to >= from ? to - from : to - from + 366 * Day;
        return from <= LeapDayStart && to >= LeapDayStart + Day && apart > Day ? apart - Day : apart;
    }

    private static double SinceNewYear(double seconds)
    {
        DateTime time = Stamp.ToDateTime(seconds);
        return (new DateOnly(LeapYear, time.Month, time.Day).DayOfYear - 1) * Day + time.TimeOfDay.TotalSeconds;
    }
}
