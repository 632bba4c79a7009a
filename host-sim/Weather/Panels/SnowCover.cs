using System.Globalization;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Panels;

/// <summary>The first and last day of a spell of snow, in a leap year. It comes back every year, and may span New Year.</summary>
public sealed record SnowSpell(DateOnly From, DateOnly To)
{
    internal bool Holds(DateOnly day) => From <= To ? From <= day && day <= To : From <= day || day <= To;
}

/// <summary>When snow hides the whole panel: the <c>harvester.snow</c> section.</summary>
/// <param name="DepthCm">The panel is also covered while the weather file's snow is this deep.</param>
public sealed record SnowCover(IReadOnlyList<SnowSpell> Spells, double? DepthCm)
{
    private const int LeapYear = TypicalYear.LeapYear;
    private const int MostSpells = 366;

    public static SnowCover None { get; } = new([], null);

    internal bool IsGiven => Spells.Count > 0 || DepthCm is not null;

    internal static SnowCover Read(JsonPlace? section) => section?.Only("spells", "depth_cm") is null ? None : new SnowCover(
        [.. section.Optional("spells")?.Items(MostSpells, "spells").Select(ReadSpell) ?? []],
        section.Optional("depth_cm")?.Number(0.1, 1000));

    /// <summary>The share of a span that lies in a spell. Days are those of the weather's own clock.</summary>
    /// <param name="start">The time at 0 seconds.</param>
    internal double SpellShare(DateTime start, double fromSeconds, double toSeconds)
    {
        double startSeconds = start.TimeOfDay.TotalSeconds;
        double from = (startSeconds + fromSeconds) / Harvest.DaySeconds, to = (startSeconds + toSeconds) / Harvest.DaySeconds;
        int firstDay = DateOnly.FromDateTime(start).DayNumber;
        double covered = 0;
        for (double day = Math.Floor(from); day < to && firstDay + day <= DateOnly.MaxValue.DayNumber; day++)
        {
            covered += IsInSpell(DateOnly.FromDayNumber(firstDay + (int)day)) ? Math.Min(to, day + 1) - Math.Max(from, day) : 0;
        }

        return covered > 0 ? covered / (to - from) : 0;
    }

    private static SnowSpell ReadSpell(JsonPlace spell) =>
        new(ReadDay(spell.Only("from", "to").Required("from")), ReadDay(spell.Required("to")));

    private static DateOnly ReadDay(JsonPlace day) =>
        DateOnly.TryParseExact($"{LeapYear}-{day.Text()}", "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? date
            : throw day.Fault("must be a month and a day, such as \"12-24\". A spell comes back every year");

    private bool IsInSpell(DateOnly date) => Spells.Any(spell => spell.Holds(new DateOnly(LeapYear, date.Month, date.Day)));
}
