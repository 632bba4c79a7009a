using System.Text.RegularExpressions;
using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;
using TimeZoneConverter;

namespace HarvestNode.Weather.Guessing;

/// <summary>Settles the zone of a table's times, from their own names, a column of zones, the comments or the user.</summary>
internal static partial class ZoneGuess
{
    /// <summary>The offset in a text that is known to name a zone, where even a bare "5.5" is one.</summary>
    public static int? OffsetIn(string zone)
    {
        int? offset = NumberText.SmallValue(zone) is double hours && Math.Abs(hours) <= ReadingHints.MostOffsetHours
            ? (int)(hours * Harvest.HourSeconds)
            : StampText.OffsetIn(zone);

        // The names under Etc/ have their signs the other way round.
        offset = zone.Contains("Etc/GMT", StringComparison.OrdinalIgnoreCase) ? -offset : offset;
        return offset == 0 && NotUniversal().IsMatch(zone) ? null : offset;
    }

    /// <summary>The place's clock that a text such as "Europe/Berlin" names, if this computer knows it.</summary>
    public static TimeZoneInfo? Named(string text)
    {
        if (PlaceName().Match(text) is not { Success: true, Value: string name })
        {
            return null;
        }

        // Windows has names of its own. .NET translates to them only with ICU, which the command does without.
        string id = OperatingSystem.IsWindows() && TZConvert.TryIanaToWindows(name, out string? windowsId) ? windowsId : name;
        return TimeZoneInfo.TryFindSystemTimeZoneById(id, out TimeZoneInfo? zone) ? zone : null;
    }

    /// <summary>One hint may serve two files, so it gives an offset only to a file that names none.</summary>
    public static (Layout Layout, TimeColumns Time) Settle(Layout layout, TimeColumns time, ReadingHints hints, List<string> notes)
    {
        (int? stated, int? given) = (TimeGuess.StatedOffset(layout, time), (int?)(hints.UtcOffsetHours * Harvest.HourSeconds));
        if (stated is int own && given is not null && given != own)
        {
            notes.Add($"the file names its zone, {Name(TimeSpan.FromSeconds(own))}, so the offset that was given is not used");
        }
        else if ((stated ?? given) is null && layout.UsualOffsetSeconds is int usual)
        {
            notes.Add($"it names no zone, and was read in {Name(TimeSpan.FromSeconds(usual))}, as most {layout.Format} files are. "
                + "For another, give --utc-offset");
        }

        int column = stated is null ? layout.Header.Find(Vocabulary.ZoneColumn) : -1;
        string? inColumn =
            column < 0 ? null : layout.Rows.Where(row => time.Read(row) is not null).Select(row => row[column]).FirstOrDefault();
        string? inName = time.Columns.Select(layout.Label).FirstOrDefault(name => Vocabulary.MentionsZone(name) || Named(name) is not null);
        string? text = inName ?? inColumn ?? layout.ZoneText;
        int? offset = stated ?? given ?? layout.UsualOffsetSeconds;
        return (
            layout with { OffsetSeconds = offset, ZoneText = text, Zone = offset is null && text is not null ? Named(text) : null },
            inColumn is not null && OffsetIn(inColumn) is not null ? WithOffsets(time, column) : time);
    }

    public static void WarnIfUnclear(Layout layout, TimedReadings readings, List<string> notes)
    {
        if (readings is { IsDated: true, OffsetSeconds: null } && layout.ZoneText is { Length: > 0 } text)
        {
            notes.Add($"the zone in {Table.Quote(text)} is not clear. Give --utc-offset");
        }
    }

    public static string Name(TimeSpan offset) => offset == TimeSpan.Zero ? "UTC" : $"UTC{(offset.Ticks < 0 ? '-' : '+')}{offset:hh\\:mm}";

    private static TimeColumns WithOffsets(TimeColumns time, int column) => time with
    {
        Read = row => time.Read(row) is Stamp stamp ? stamp with { OffsetSeconds = stamp.OffsetSeconds ?? OffsetIn(row[column]) } : null,
    };

    // As in "local time, not UTC".
    [GeneratedRegex(@"\b(not|local)\b.*\b(utc|gmt)\b(?! ?[-+])", RegexOptions.IgnoreCase)]
    private static partial Regex NotUniversal();

    [GeneratedRegex("[A-Z][A-Za-z]+(/[A-Z][A-Za-z_-]+){1,2}")]
    private static partial Regex PlaceName();
}
