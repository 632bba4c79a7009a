using System.Text.RegularExpressions;
using HarvestNode.Files.Tables;
using HarvestNode.Weather.Guessing;
using HarvestNode.Weather.Rows;

namespace HarvestNode.Weather.Formats;

/// <summary>Asks each format in turn whether a file is its own. A new format is a file in this folder and a line here.</summary>
internal static partial class KnownFormats
{
    /// <param name="text">The file.</param>
    /// <param name="column">The column that the user named, which tells a header from the lines around it.</param>
    public static Layout Recognise(InputText text, string? column) => JsonStart().IsMatch(text.Opening)
        ? Recognise(JsonPlace.Parse(text.Path, text.ToUtf8()), column)
        : Recognise(Table.Parse(text), column);

    private static Layout Recognise(Table table, string? column) =>
        EpwFormat.Recognise(table)
        ?? Tmy3Format.Recognise(table)
        ?? Tmy2Format.Recognise(table)
        ?? PvgisFormat.Recognise(table)
        ?? NsrdbFormat.Recognise(table)
        ?? OpenMeteoFormat.Recognise(table, column)
        ?? NasaPowerFormat.Recognise(table)
        ?? CamsFormat.Recognise(table)
        ?? SolargisFormat.Recognise(table)
        ?? DaymetFormat.Recognise(table)
        ?? DwdFormat.Recognise(table)
        ?? SurfradFormat.Recognise(table)
        ?? SrmlFormat.Recognise(table)
        ?? UscrnFormat.Recognise(table)
        ?? HeaderGuess.Describe(table, column);

    private static Layout Recognise(JsonPlace root, string? column) =>
        PvgisFormat.Recognise(root)
        ?? NasaPowerFormat.Recognise(root)
        ?? OpenMeteoFormat.Recognise(root, column)
        ?? throw root.Fault("is JSON, but has neither PVGIS's \"outputs\" with hourly values, nor Open-Meteo's \"utc_offset_seconds\", "
            + "nor NASA POWER's \"properties\"");

    // JSON may start with comments. A table may start with a section's name in brackets, which is no list.
    [GeneratedRegex(@"^(?>\s+|/\*.*?\*/|//[^\n]*)*(\{|\[\s*[{\]])", RegexOptions.Singleline)]
    private static partial Regex JsonStart();
}
