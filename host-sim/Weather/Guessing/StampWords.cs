using System.Text.RegularExpressions;
using HarvestNode.Weather.Rows;

namespace HarvestNode.Weather.Guessing;

/// <summary>The words that say where in its interval a row's time lies. The patterns see <see cref="Vocabulary.Words"/>.</summary>
internal static partial class StampWords
{
    private const string Start = "(?<start>start(s|ing)?|begin(s|ning|n)?|anfang)";
    private const string Middle = "(?<middle>mid(dle|point)?|cent(er|re)e?d?|mitte)";
    private const string End = "(?<end>end(s|ing|e)?)";
    private const string Place = $"({Start}|{Middle}|{End})";
    private const string Span = "(intervall?|period|hour)";

    // "End of the period: 2023-06-15" is about the whole file.
    private const string NoDate = @"(?! (\w+ ){0,4}(19|20)[0-9]{2}|( [0-9]+){3})";

    /// <summary>As in "period_end".</summary>
    public static StampPlace? InName(string name) => PlaceOf(Name().Match(Vocabulary.Words(name)));

    /// <summary>As in "Times mark the end of each interval". Null when no line says it, or when they disagree.</summary>
    public static StampPlace? InLines(string text) =>
        text.Split('\n').SelectMany(line => Phrase().Matches(Vocabulary.Words(line))).Select(PlaceOf).Distinct().ToArray() is [var only]
            ? only
            : null;

    private static StampPlace? PlaceOf(Match words) => words switch
    {
        { Success: false } => null,
        _ when words.Groups["end"].Success => StampPlace.End,
        _ when words.Groups["middle"].Success => StampPlace.Middle,
        _ => StampPlace.Start,
    };

    [GeneratedRegex($@"\b({Span}|time|date)?({Middle}|{End})(time|date)?\b", RegexOptions.ExplicitCapture)]
    private static partial Regex Name();

    [GeneratedRegex(
        $@"\b({Place} of (\w+ ){{0,3}}?{Span}|{Span} ?{Place}|(time ?)?(stamp|label)s?( marks?| is| are| at| the| position)* {Place}"
        + $@"|(average|mean|sum|total|value)[sd]? (over|of|for|during) the ((?<end>preceding|previous)|(?<start>following|next))"
        + $@" (\w+ )?({Span}|minutes?))\b{NoDate}",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Phrase();
}
