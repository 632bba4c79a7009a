using HarvestNode.Files.Tables;

namespace HarvestNode.Weather.Timing;

/// <summary>A row's time as it is written. Which field is the day may stay open until the whole file has been seen.</summary>
internal readonly record struct Stamp
{
    /// <summary>It leaves DateTime room for the dates that are worked out from a file's.</summary>
    public const int LastYear = 9000;

    private const int FirstYear = 1000;
    private const int FirstTwoDigitYear = 1950;

    // A file has millions, so each is packed into 16 bytes.
    private const short None = short.MinValue;
    private readonly short first;
    private readonly byte second;
    private readonly short third;
    private readonly short offsetMinutes;

    public Stamp((int First, int Second, int Third)? date, FieldOrder order, double seconds, int? offsetSeconds = null) =>
        (Date, Order, Seconds, OffsetSeconds) = (date, order, seconds, offsetSeconds);

    public FieldOrder Order { get; init; }

    /// <summary>The time of day, which may be 24:00, or the count of a clock that has no date.</summary>
    public double Seconds { get; init; }

    /// <summary>The three fields in the order written, each up to 9999, or null for a time without a date.</summary>
    public (int First, int Second, int Third)? Date
    {
        get => first == None ? null : (first, second, third);
        init => (first, second, third) = value is var (a, b, c) ? ((short)a, byte.CreateSaturating(b), (short)c) : (None, (byte)0, None);
    }

    /// <summary>How far the time is ahead of UTC, if it says.</summary>
    public int? OffsetSeconds
    {
        get => offsetMinutes == None ? null : offsetMinutes * 60;
        init => offsetMinutes = value is int seconds ? (short)Math.Round(seconds / 60.0) : None;
    }

    public static Stamp From(DateTime time, int? offsetSeconds) =>
        new((time.Year, time.Month, time.Day), FieldOrder.Ymd, time.TimeOfDay.TotalSeconds, offsetSeconds);

    public static Stamp Count(double seconds) => new(null, FieldOrder.Open, seconds);

    /// <summary>Null when a field is.</summary>
    public static Stamp? On(int? year, int? month, int? day, double? seconds) =>
        (year, month, day, seconds) is (int y, int m, int d, double s) ? new Stamp((y, m, d), FieldOrder.Ymd, s) : null;

    /// <summary>Null when a field is, or when no year has such a day.</summary>
    public static Stamp? OnDayOfYear(int? year, int? day, double? seconds) =>
        (year, day, seconds) is ( >= FirstYear and <= LastYear and int y, >= 1 and <= 366 and int d, double s)
            ? From(new DateTime(y, 1, 1).AddDays(d - 1), null) with { Seconds = s }
            : null;

    /// <summary>
    /// A whole number from 0 to 9999. A year may have been given a thousands separator, which no fraction could be mistaken for.
    /// </summary>
    public static int? Field(string text)
    {
        bool isGroupedYear = NumberText.IsAmbiguous(text) && text[0] is '1' or '2' && !text.EndsWith("000", StringComparison.Ordinal);
        double? value = NumberText.Value(isGroupedYear ? text.Remove(text.Length - 4, 1) : text);
        return value is >= 0 and <= 9999 && double.IsInteger(value.Value) ? (int)value : null;
    }

    public static DateTime ToDateTime(double clockSeconds) => DateTime.MinValue.AddMilliseconds(Math.Round(clockSeconds * 1000));

    /// <summary>Seconds since the year 1 on the stamp's own clock, or null when there is no such date in this order.</summary>
    public double? ClockSeconds(FieldOrder openOrder)
    {
        if (Date is not var (a, b, c))
        {
            return Seconds;
        }

        (int year, int month, int day) = (Order == FieldOrder.Open ? openOrder : Order) switch
        {
            FieldOrder.Ymd => (a, b, c),
            FieldOrder.Dmy => (c, b, a),
            _ => (c, a, b),
        };
        year = year is >= 0 and < 100 ? FirstTwoDigitYear + (year + 100 - FirstTwoDigitYear % 100) % 100 : year;
        bool hasMonth = year is >= FirstYear and <= LastYear && month is >= 1 and <= 12;
        return hasMonth && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day).DayNumber * Harvest.DaySeconds + Seconds
            : null;
    }
}
