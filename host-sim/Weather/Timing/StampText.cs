using System.Globalization;
using System.Text.RegularExpressions;

namespace HarvestNode.Weather.Timing;

/// <summary>Parses dates and times. DateTime.Parse will not do: it guesses the order of day and month, and refuses 24:00.</summary>
internal static partial class StampText
{
    // The groups a, b and c are a date's three fields in the order written.
    private const string Weekday = @"((mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?";
    private const string Digits = @"(?<a>[0-9]{1,4})(?<mark>[-/.])\s?(?<b>[0-9]{1,2})\k<mark>\s?(?<c>[0-9]{4}|[0-9]{1,2})\.?";
    private const string Packed = @"(?<a>(19|20)[0-9]{2})(?<b>[01][0-9])(?<c>[0-3][0-9])";
    private const string DayThenName = @"(?<a>[0-9]{1,4})[-/. ]*(?<name>\p{L}{3,10})[-/., ]*(?<c>[0-9]{4}|[0-9]{2})";
    private const string NameThenDay = @"(?<name>\p{L}{3,10})[-/. ]+(?<a>[0-9]{1,2})[-/, ]+(?<c>[0-9]{4})";
    private const string Fraction = @"([.,][0-9]+)?";
    private const string Clock = $@"(?<h>[0-9]{{1,2}}):(?<m>[0-9]{{1,2}})(:(?<s>[0-9]{{1,2}}{Fraction}))?";
    private const string LooseClock = $@"(?<h>[0-9]{{1,2}})(?<dot>[.h-])(?<m>[0-9]{{2}})(\k<dot>(?<s>[0-9]{{2}}))?";
    private const string PackedClock = @"(?<h>[0-9]{2})((?<m>[0-9]{2})(?<s>[0-9]{2})?)?";
    private const string Tail = @"(\s*(?<half>[ap])\.?\s?m\.?)?\s*(?<zone>[a-z]{0,5}\s?([-+−][0-9]{1,2}(:?[0-9]{2})?)?)";
    private const string YearLast = $@"(?<name>[a-z]{{3}})\s+(?<a>[0-9]{{1,2}})\s+{Clock}{Tail}\s+(?<c>[0-9]{{4}})";
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;

    // How each month's name starts in English, German, Dutch, French, Spanish, Portuguese and Italian.
    private static readonly string[][] Months =
    [
        ["jan", "jän", "ene", "gen"], ["feb", "fév", "fev"], ["mar", "mär", "mrz", "mrt", "maa"], ["apr", "avr", "abr"],
        ["may", "mai", "mei", "mag"], ["jun", "juin", "giu"], ["jul", "juil", "lug"], ["aug", "aoû", "aou", "ago"], ["sep", "set"],
        ["oct", "okt", "out", "ott"], ["nov"], ["dec", "dez", "déc", "dic"],
    ];

    private static readonly Dictionary<string, int> ZoneHours = new (string Names, int Hours)[]
    {
        ("Z UTC GMT UT", 0), ("CET MEZ BST", 1), ("CEST MESZ EET", 2), ("EEST", 3), ("JST", 9), ("AEST", 10), ("AEDT", 11), ("NZST", 12),
        ("NZDT", 13), ("EDT", -4), ("EST CDT", -5), ("CST MDT", -6), ("MST PDT", -7), ("PST AKDT", -8), ("AKST", -9), ("HST", -10),
    }.SelectMany(zone => zone.Names.Split(' ').Select(name => (name, zone.Hours))).ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>A date, a time of day or both. A date alone is its midnight.</summary>
    public static Stamp? Parse(string text) => ParsePlainIso(text) ?? ParseAnyForm(text);

    /// <summary>The offset from UTC that a zone or a column's name gives, as in "-07:00", "MST" or "Date Time, GMT+01:00".</summary>
    public static int? OffsetIn(string text)
    {
        if (text.Length == 0)
        {
            return null;
        }

        if (Offset().Match(text) is { Success: true, Groups: var parts })
        {
            double share = parts["share"].Success ? double.Parse($"0.{parts["share"].Value}", CultureInfo.InvariantCulture) : 0;
            int seconds = Whole(parts["h"]) * 3600 + Whole(parts["m"]) * 60 + (int)(share * 3600);
            return parts["sign"].ValueSpan is "+" ? seconds : -seconds;
        }

        // "PST/PDT" names a clock that changes, and so no one offset.
        int[] hours = [.. Word().Matches(text).Select(word => word.Value).Where(ZoneHours.ContainsKey).Select(name => ZoneHours[name])];
        return hours.Distinct().Count() == 1 ? hours[0] * 3600 : null;
    }

    public static bool IsZoneName(string text) => ZoneHours.ContainsKey(text);

    // Most long logs write 2024-06-01T13:00:00, which is read here many times faster than by the pattern.
    private static Stamp? ParsePlainIso(string text)
    {
        if (text is not [_, _, _, _, '-', _, _, '-', _, _, 'T' or ' ', _, _, ':', _, _, ':', _, _, .. "" or "Z"])
        {
            return null;
        }

        return (Field(0, 4), Field(5, 2), Field(8, 2), Field(11, 2), Field(14, 2), Field(17, 2)) is
            (int year, int month, int day, < 24 and int hour, < 60 and int minute, < 60 and int second)
            ? new Stamp((year, month, day), FieldOrder.Ymd, hour * 3600 + minute * 60 + second, text[^1] == 'Z' ? 0 : null)
            : null;

        int? Field(int start, int length) =>
            int.TryParse(text.AsSpan(start, length), NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;
    }

    private static Stamp? ParseAnyForm(string text)
    {
        if (Pattern().Match(text) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        (int hour, int minute, Group half) = (Whole(parts["h"]), Whole(parts["m"]), parts["half"]);
        double second = parts["s"] is { Success: true } s ? double.Parse(s.Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;
        hour = half.Success && hour <= 12 ? hour % 12 + (half.ValueSpan is "p" or "P" ? 12 : 0) : hour;
        var time = new Stamp(null, FieldOrder.Open, hour * Harvest.HourSeconds + minute * 60 + second, OffsetIn(parts["zone"].Value));
        if (minute > 59 || second >= 61)
        {
            return null;
        }

        // A time without a date may count on beyond a day.
        if (!parts["a"].Success)
        {
            return time;
        }

        return time.Seconds <= Harvest.DaySeconds ? WithDate(time, parts) : null;
    }

    private static Stamp? WithDate(Stamp time, GroupCollection parts)
    {
        (int first, int third, bool yearFirst) = (Whole(parts["a"]), Whole(parts["c"]), parts["a"].Length == 4);
        if (parts["name"] is { Success: true } name)
        {
            int month = Array.FindIndex(
                Months, starts => starts.Any(start => name.Value.StartsWith(start, StringComparison.OrdinalIgnoreCase))) + 1;
            return month == 0 ? null : time with { Date = (first, month, third), Order = yearFirst ? FieldOrder.Ymd : FieldOrder.Dmy };
        }

        // No country puts the month first between points.
        bool isDayFirst = parts["mark"].ValueSpan is "." && parts["c"].Length == 4;
        FieldOrder withYearLast = isDayFirst ? FieldOrder.Dmy : FieldOrder.Open;
        return time with { Date = (first, Whole(parts["b"]), third), Order = yearFirst ? FieldOrder.Ymd : withYearLast };
    }

    private static int Whole(Group digits) => digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(
        $@"^({Weekday}({Digits}|{DayThenName}|{NameThenDay})([\st_,:-]+({Clock}|{LooseClock}|{PackedClock}){Tail})?" +
        $@"|{Packed}([\st_:-]*({Clock}|{PackedClock}){Tail})?|{Clock}{Tail}|{Weekday}{YearLast})(\[[a-z_/]+\])?$", Options)]
    private static partial Regex Pattern();

    [GeneratedRegex(
        @"(^|utc?|gmt)\s?(?<sign>[-+−])\s?(?<h>1[0-4]|0?[0-9])([.,](?<share>50?|[27]5)|[:.]?(?<m>[0-5][0-9]))?(?![0-9])", Options)]
    private static partial Regex Offset();

    // "GMT 07:00" has lost its sign, and is not GMT.
    [GeneratedRegex(@"(?>[a-z]+)(?!(?<=gmt|utc)[\s_]*[0-9]*[1-9])", Options)]
    private static partial Regex Word();
}
