namespace HarvestNode.Files;

/// <summary>Writes quantities for people: four digits and an SI prefix. JSON and CSV keep all their digits instead.</summary>
public static class Units
{
    private const double Minute = 60;
    private const double Hour = 60 * Minute;
    private const double Day = 24 * Hour;

    // The prefixes reach this many powers of 1000 to either side of 1.
    private const int MostSteps = 4;

    private static readonly string[] Prefixes = ["p", "n", "µ", "m", "", "k", "M", "G", "T"];

    public static string Joules(double joules) => Prefixed(joules, "J");

    public static string Watts(double watts) => Prefixed(watts, "W");

    public static string Bits(double bits) => Math.Abs(bits) < 1 ? $"{bits:0.###} bit" : Prefixed(bits, "bit");

    public static string Rate(double bitsPerSecond) => Bits(bitsPerSecond) + "/s";

    public static string Kilobytes(long bytes) => $"{bytes / 1024.0:0.#} KB";

    public static string Percent(double share) => $"{100 * share:0.##}%";

    /// <summary>A worth, which has no unit. It has no more digits than a proof vouches for.</summary>
    public static string Worth(double worth) => worth switch
    {
        0 => "0",
        < 1e-3 or >= 1e7 => $"{worth:0.###e0}",
        < 1000 => $"{worth:G4}",
        _ => $"{worth:N0}",
    };

    /// <summary>A span or an instant, in the unit that a person would pick.</summary>
    public static string Seconds(double seconds) => Math.Abs(seconds) switch
    {
        < 1 => Prefixed(seconds, "s"),
        < 10 * Minute => $"{seconds:G4} s",
        < 2 * Hour => $"{seconds / Minute:G4} min",
        < 3 * Day => $"{seconds / Hour:G4} h",
        < 1000 * Day => $"{seconds / Day:G4} days",
        _ => $"{seconds / Day:N0} days",
    };

    /// <summary>An instant with all its digits, which a Unix time needs.</summary>
    public static string Instant(double seconds) => $"{seconds} s";

    /// <summary>The SI prefix for values of this size, and what it stands for.</summary>
    public static (string Prefix, double Scale) Prefix(double value)
    {
        int step = Math.Clamp(Thousands(value), -MostSteps, MostSteps);
        return (Prefixes[step + MostSteps], Math.Pow(1000, step));
    }

    // A value that rounds up to 1000 belongs to the next prefix.
    private static int Thousands(double value) => value == 0 ? 0 : (int)Math.Floor(Math.Log10(Math.Abs(value) * 1.00005) / 3);

    private static string Prefixed(double value, string unit)
    {
        (string prefix, double scale) = Prefix(value);
        return Math.Abs(Thousands(value)) > MostSteps ? $"{value:0.###e0} {unit}" : $"{value / scale:G4} {prefix}{unit}";
    }
}
