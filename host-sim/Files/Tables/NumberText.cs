using System.Globalization;
using System.Text.RegularExpressions;

namespace HarvestNode.Files.Tables;

/// <summary>What the text of one cell says about a number, before the rest of the table is asked.</summary>
public static partial class NumberText
{
    /// <summary>The decimal mark of a text that has no point or comma, or one that may be either, as in 1,234.</summary>
    public const char UnknownMark = '?';

    /// <summary>True for an empty cell, and for the words that programs write in place of a number.</summary>
    public static bool IsMissing(string text) => MissingWord().IsMatch(text);

    /// <summary>The number, taking a mark that may be either for a decimal point, or null when the text is none.</summary>
    public static double? Value(string text) => TryParse(text, '.', out double value) ? value : null;

    public static bool IsNumber(string text) => TryParse(text, '.', out _);

    /// <summary>A number that parts no thousands, such as an angle, so that either mark is a decimal one.</summary>
    public static double? SmallValue(string text) => Value(text.Replace(',', '.'));

    /// <summary>The two parts of a text such as "242 W/m²", or null when it is not a number and a word.</summary>
    public static (string Number, string Unit)? WithUnit(string text) =>
        NumberThenWord().Match(text) is { Success: true, Groups: var parts } && IsNumber(parts["number"].Value) && !IsNumber(text)
            ? (parts["number"].Value, parts["unit"].Value)
            : null;

    /// <summary>True for a text such as 1.234, which is a thousand times larger in some countries than in others.</summary>
    public static bool IsAmbiguous(string text) => text.Length >= 5 && text[^4] is '.' or ',' && OneGroup().IsMatch(text);

    /// <summary>The decimal mark that a number's own digits prove.</summary>
    public static char DecimalMark(string text)
    {
        int last = text.AsSpan().LastIndexOfAny('.', ',');
        if (last < 0 || IsAmbiguous(text))
        {
            return UnknownMark;
        }

        // A mark that stands twice parts thousands.
        bool standsOnce = text.IndexOf(text[last]) == last;
        return standsOnce ? text[last] : Other(text[last]);
    }

    /// <summary>Parses a finite number. The usual mark settles only what the text leaves open.</summary>
    public static bool TryParse(string text, char usualMark, out double value)
    {
        char mark = DecimalMark(text) is var own and not UnknownMark ? own : usualMark;
        if (mark == '.' && TryParsePlain(text, out value))
        {
            return true;
        }

        text = text.Replace('\u2212', '-');
        if (Grouped().IsMatch(text))
        {
            text = string.Concat(
                text.Where(letter => letter != Other(mark) && letter is not ('\'' or '’') && !char.IsWhiteSpace(letter)));
        }

        value = 0;
        return !text.Contains(Other(mark)) && TryParsePlain(text.Replace(mark, '.'), out value);
    }

    private static char Other(char mark) => mark == '.' ? ',' : '.';

    private static bool TryParsePlain(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    [GeneratedRegex(
        @"^(|-+|—|\?|-?nan|[-+]?inf|ovf|n/?a|n\.a\.|(?-i:MM)|null|none|nil|missing|unknown|undefined|unavailable"
        + @"|#[a-z/0]+[!?]|#n/a|#nv)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex MissingWord();

    [GeneratedRegex(@"^(?<number>[-+−]?[0-9]([0-9.,'’\s]*[0-9])?([eE][-+]?[0-9]+)?)\s*(?<unit>[\p{L}°%].{0,20})$")]
    private static partial Regex NumberThenWord();

    [GeneratedRegex(@"^[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex OneGroup();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,'’\s])[0-9]{3}(\1[0-9]{3})*([.,][0-9]*)?$")]
    private static partial Regex Grouped();
}
