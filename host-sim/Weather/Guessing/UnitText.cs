using System.Globalization;
using System.Text.RegularExpressions;
using HarvestNode.Weather.Rows;

namespace HarvestNode.Weather.Guessing;

/// <summary>Finds a unit in a label, however it is spelled: "GHI (W/m^2)", "MJ m-2 d-1", "power_mw" or "Intensity, lum/ft²".</summary>
internal static partial class UnitText
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;
    private const string Prefix = @"(?<![a-z])((?<prefix>micro|milli|kilo|mega|u|(?<=\()[km])[ _]?|(?<prefix>[kmn]))?";
    private const string Per = @"[\s_./·*(]*(per[\s_]*)?";
    private const double SquareFootM2 = 0.09290304;
    private const double CalorieJ = 4.184;

    public static Unit? StatedIn(string label)
    {
        string text = Plain(label);
        return text switch
        {
            _ when Unreadable().IsMatch(text) => null,
            _ when PerArea().Match(text) is { Success: true } area => Scaled(text, area, OfSunlight(area.Groups)),
            _ when Langley().Match(text) is { Success: true } langley => OfSunlight("cal", "", "cm", langley.Groups["time"].Value),
            _ when FootCandle().IsMatch(text) => new Unit("fc", Quantity.Illuminance, 1 / SquareFootM2),
            _ when Lux().Match(text) is { Success: true } lux => Scaled(text, lux, Prefixed(lux.Groups["prefix"].Value, Unit.Lux)),
            _ when Campbell().Match(text) is { Success: true } name => StatedIn($"{name.Groups["unit"].Value}/m2"),
            _ when Watts().Match(text) is { Success: true } watts => Prefixed(watts.Groups["prefix"].Value, Unit.Watts),
            _ => null,
        };
    }

    /// <summary>The unit after a cell's number, where a prefix may stand apart, as in "1.2 K lux".</summary>
    public static Unit? InCell(string text) => StatedIn(text.Replace(" ", ""));

    /// <summary>The label has some unit, which need not be one of light.</summary>
    public static bool HasAny(string label) => AnyUnit().IsMatch(label) || Unreadable().IsMatch(label);

    /// <summary>The text names a sensor's own signal, or a measure of light that has no place among the units here.</summary>
    public static bool IsUnconvertible(string text) => Unconvertible().IsMatch(Plain(text));

    /// <summary>The unit that goes without saying for a name such as "ghi", unless the label gives another.</summary>
    public static Unit? ImpliedBy(string label) =>
        HasAny(label) ? null
        : Vocabulary.MeansIrradiance(label) ? Unit.WattsPerM2
        : Vocabulary.MeansIlluminance(label) ? Unit.Lux
        : null;

    /// <summary>Turns a temperature into °C, if its label has a unit.</summary>
    public static Func<double, double>? ToCelsius(string label)
    {
        Match degrees = Degrees().Match(label.Replace("℃", "°C").Replace("℉", "°F"));
        double factor = degrees.Groups["tenths"].Success ? 0.1 : 1;
        return degrees.Groups["scale"].Value.ToUpperInvariant() switch
        {
            ['C', ..] => value => value * factor,
            ['F', ..] => value => (value * factor - 32) / 1.8,
            ['K', ..] => value => value * factor - 273.15,
            _ => null,
        };
    }

    /// <summary>How many centimetres the label's unit of length has, or null when it has no such unit.</summary>
    public static double? Centimetres(string label) => Length().Match(label).Value.ToLowerInvariant() switch
    {
        "" => null,
        "mm" => 0.1,
        "cm" => 1,
        "ft" => 30.48,
        ['i', ..] => 2.54,
        _ => 100,
    };

    // "Â" is what is left of UTF-8 that was once read as Latin-1.
    private static string Plain(string label) => label.Replace('²', '2').Replace('¹', '1').Replace('µ', 'u').Replace('μ', 'u')
        .Replace('⁻', '-').Replace('−', '-').Replace("Â", "", StringComparison.OrdinalIgnoreCase);

    private static Unit? OfSunlight(GroupCollection parts)
    {
        string energy = parts switch
        {
            _ when parts["joule"].Success => "J",
            _ when parts["calorie"].Success => "cal",
            _ => parts["hour"].Success ? "Wh" : "W",
        };
        return OfSunlight(energy, parts["prefix"].Value, parts["length"].Value.ToLowerInvariant(), parts["time"].Value);
    }

    private static Unit? OfSunlight(string energy, string prefix, string length, string time)
    {
        double joules = energy switch { "Wh" => Harvest.HourSeconds, "cal" => CalorieJ, _ => 1 };
        double areaM2 = length switch { "cm" => 1e-4, "mm" => 1e-6, "ft" => SquareFootM2, _ => 1 };
        (string per, double seconds) = (energy == "W" ? "" : time.ToLowerInvariant()) switch
        {
            // Day, dia, Tag or jour.
            ['d' or 't' or 'j', ..] => ("/day", Harvest.DaySeconds),
            ['h', ..] => ("/h", Harvest.HourSeconds),
            ['m', ..] => ("/min", 60),
            ['s', ..] => ("/s", 1),
            _ => ("", 1),
        };

        // Sunlight comes in megajoules on a square metre, never in millijoules, whatever the letter's case.
        prefix = energy == "J" && prefix is "m" or "M" && length != "cm" ? "mega" : prefix;
        string name = $"{energy}/{(length.Length > 0 ? length : "m")}2{per}";
        return Prefixed(prefix, new Unit(name, Quantity.Irradiance, joules / areaM2 / seconds, IsAmount: energy != "W" && per == ""));
    }

    // "MW" may be a milliwatt in capitals or a megawatt, so it states nothing.
    private static Unit? Prefixed(string prefix, Unit unit) => prefix == "M" ? null : prefix.ToLowerInvariant() switch
    {
        "n" => Times("n", 1e-9, unit),
        "u" or "micro" => Times("u", 1e-6, unit),
        "m" or "milli" => Times("m", 1e-3, unit),
        "k" or "kilo" => Times("k", 1e3, unit),
        "mega" => Times("M", 1e6, unit),
        _ => unit,
    };

    // As in "(0.01 MJ/m2)".
    private static Unit? Scaled(string text, Match found, Unit? unit) =>
        unit is not null && Factor().Match(text[..found.Index]) is { Success: true, Groups: var parts }
            ? Times($"{parts["factor"].Value} ", double.Parse(parts["factor"].Value.Replace(',', '.'), CultureInfo.InvariantCulture), unit)
            : unit;

    private static Unit Times(string prefix, double factor, Unit unit) =>
        unit with { Name = prefix + unit.Name, Scale = factor * unit.Scale };

    // A lost or garbled ² leaves "W/m" or "W/m?", and no light is measured along a line.
    [GeneratedRegex(
        Prefix + @"(w(atts?)?([\s·*.-]?(?<hour>h(ou)?r?s?))?|(?<joule>j(oules?)?|ws)|(?<calorie>cal))"
        + $@"({Per}((?<length>[cm]?m|ft)[\s^*({{-]*2\}}?|(sq(uare)?[\s._]*|q)(?<length>c?m|ft)(et(er|re))?)"
        + @"|\s*/\s*(?<length>c?m)(?![a-z0-9^]))"
        + @"([\s_./·*)?\uFFFD]*(per[\s_]*)?(?<time>day|d|tag|jour|dia|hour|hr|h|min|s)(?![a-z]|/n))?",
        Options)]
    private static partial Regex PerArea();

    [GeneratedRegex(@"(?<![a-z])(langleys?|ly)(?![a-z])(/(?<time>day|d|hour|hr|h|min))?", Options)]
    private static partial Regex Langley();

    [GeneratedRegex($@"(?<![a-z])((lm|lum(ens?)?){Per}(sq[\s._]*)?ft|foot[\s_-]?candles?|(fc|ftc|ft-?cd?)(?![a-z]))", Options)]
    private static partial Regex FootCandle();

    [GeneratedRegex(@"(?<![a-z])(?<prefix>k|kilo)?(lux|lx|(lm|lum(ens?)?)/m\^?2)(?![a-z*·]|[\s_-]h(ou)?r?s?\b)", Options)]
    private static partial Regex Lux();

    // Campbell's program generator puts the unit in the name, and means it per square metre.
    [GeneratedRegex("^slr(fd|tf)?_?(?<unit>k?w|[mk]j)(?![a-z])", Options)]
    private static partial Regex Campbell();

    [GeneratedRegex(@"(?<![a-z/])(?<prefix>micro|milli|kilo|[kmun])?w(atts?)?(?![a-z/]|[\s_-](h|hr|per|c?m|hours?)(?![a-z]))", Options)]
    private static partial Regex Watts();

    [GeneratedRegex(@"([(\[,]|\bin)\s*(?<factor>0[.,]0{0,3}1|10{1,3})\s*$", Options)]
    private static partial Regex Factor();

    // Running totals, spectra, radiances, and factors that may multiply or divide.
    [GeneratedRegex(@"accum|cumul|kumul|/\s*(nm|um|sr|k|a|year|yr)(?![a-z])|(?<![a-z])[x×*]\s?10+(?![0-9])", Options)]
    private static partial Regex Unreadable();

    [GeneratedRegex(@"[/%\[]|\([^)]{2,}\)|(?<![a-z])([km]?(j|wh|v)|[mu]?w|c?m2|sum|tot|total|raw|counts?)(?![a-z])", Options)]
    private static partial Regex AnyUnit();

    [GeneratedRegex("(?<![a-z])([mu]v|volts?|ma|counts|raw|btu|u?mol)(?![a-z])", Options)]
    private static partial Regex Unconvertible();

    [GeneratedRegex(
        @"(?<tenths>0[.,]1\s*)?(?<![a-z])((deg(rees?)?|graden)[\s_]*)?(?<scale>[cfk]|celsius|fahrenheit|kelvin)(?![a-z])", Options)]
    private static partial Regex Degrees();

    [GeneratedRegex("(?<![a-z])([cm]?m|met(er|re)s?|ft|in(ch(es)?)?)(?![a-z])", Options | RegexOptions.RightToLeft)]
    private static partial Regex Length();
}
