using System.Text.RegularExpressions;
using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;

namespace HarvestNode.Weather.Guessing;

/// <summary>Reads the lines above a header: the zone, the site, the place of a stamp, the mark for a missing value, and a legend.</summary>
internal static partial class Preamble
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.Multiline;
    private const string Number = @"[-+]?[0-9]+([.,][0-9]+)?";
    private const string Angle = $@"\b *(\((?<remark>[^)\n]*)\))?[ :=]*(?>(?<degrees>{Number}))(?! *° *[0-9]) *°? *(?<side>[NSEW]\b)?";
    private const string Missing = "(missing|no[ _-]?(data|value)|fill[ _]?value|fehl(wert|kennung)|manquante)";

    // A smaller positive number after the word "missing" is a count.
    private const double LeastPositiveMark = 999;

    public static Layout Describe(string format, Table table, TableRow header)
    {
        string text = Text(table, header);
        MatchCollection zones = Zone().Matches(text);
        return new Layout(format, table, header)
        {
            Legend = TableRow.Of(header.Cells.Select(name => Entry(text, name))),
            OffsetSeconds = zones.Select(match => ZoneGuess.OffsetIn(match.Groups["zone"].Value)).FirstOrDefault(zone => zone is not null),
            ZoneText = zones.Where(match => match.Groups["key"].Success || ZoneGuess.Named(match.Value) is not null)
                .Select(match => match.Groups["zone"].Value).FirstOrDefault(),
            Stamps = StampWords.InLines(text),
            Site = SiteIn(text) ?? SiteInColumns(table, header),
            MissingMarks =
            [
                .. MissingMark().Matches(text).Select(match => NumberText.SmallValue(match.Groups["mark"].Value)).OfType<double>()
                    .Where(mark => mark is < 0 or >= LeastPositiveMark),
            ],
        };
    }

    /// <summary>The lines above the header, without their comment signs.</summary>
    public static string Text(Table table, TableRow header) => string.Join(
        '\n',
        table.Head.TakeWhile(row => row.Line < header.Line)
            .Select(row => string.Join(' ', row.Cells).Replace('\t', ' ').Replace('\u00A0', ' ').TrimStart('#', ' ').TrimEnd()));

    public static Site? SiteIn(string text) => Site.At(Degrees(Latitude().Match(text)), Degrees(Longitude().Match(text)));

    /// <summary>The number that follows a key, as in "Slope: 30 deg.".</summary>
    public static double? NumberAfter(string text, string key) =>
        NumberText.SmallValue(Regex.Match(text, $@"{Regex.Escape(key)}[ :=]*(?<number>{Number})", Options).Groups["number"].Value);

    private static Site? SiteInColumns(Table table, TableRow header)
    {
        (int north, int east) = (header.Find(Vocabulary.Latitude), header.Find(Vocabulary.Longitude));
        return table.Head.Where(row => row.Line > header.Line).Select(row => Site.At(row[north], row[east]))
            .FirstOrDefault(site => site is not (null or (0, 0)));
    }

    // "GHI - Global irradiation [Wh/m2]", "7. GHI. Global…" or "T2M   Temperature…". A line with a year is a detail of the export.
    private static string Entry(string text, string name) => name.Length == 0 || !text.Contains(name, StringComparison.Ordinal)
        ? ""
        : Regex.Match(
            text,
            $@"^([0-9]+\. )?{Regex.Escape(name)}( *[-:=.] |  |(?<=[A-Z0-9]) )(?!.*\b(19|20)[0-9][0-9]\b)(?<meaning>.*)",
            Options & ~RegexOptions.IgnoreCase).Groups["meaning"].Value.Trim();

    private static double? Degrees(Match angle)
    {
        double? degrees = NumberText.SmallValue(angle.Groups["degrees"].Value);
        bool isSouthOrWest = SouthOrWest().IsMatch($"{angle.Groups["side"]} {angle.Groups["remark"]}");
        return isSouthOrWest && degrees is double size ? -Math.Abs(size) : degrees;
    }

    [GeneratedRegex(
        @"((?<key>time[ _]?(zone|reference|standard)|\btz\b|utc[ _]offset|zeitzone|zeitbezug|fuseau( horaire)?|zona horaria|tijdzone)"
        + @"|\b(time|timestamp|date)(s\b|( is)?( given)? in))[ :=]*(?<zone>.*)",
        Options)]
    private static partial Regex Zone();

    [GeneratedRegex($@"\b(lat|latitude?|breite(ngrad)?){Angle}", Options)]
    private static partial Regex Latitude();

    // In "Lat, Lon: 39.7, -105.2" the first number is not the longitude.
    [GeneratedRegex($@"(?<!lat\w*\W*)\b(lon|long|longitude?|l(ä|ae)nge(ngrad)?){Angle}", Options)]
    private static partial Regex Longitude();

    [GeneratedRegex(@"^(?!.*negative).*\b(s|w|south|west)\b", Options)]
    private static partial Regex SouthOrWest();

    [GeneratedRegex(
        $@"(?<mark>{Number})\W? *([=:-]|means|is|marks|indicates|denotes|stands for) *(an? |the )?{Missing}"
        + $@"|{Missing}[^0-9\n]*?(?<mark>{Number})",
        Options)]
    private static partial Regex MissingMark();
}
