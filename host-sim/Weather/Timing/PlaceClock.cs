namespace HarvestNode.Weather.Timing;

/// <summary>Gives each time the offset from UTC that its place's clock then had.</summary>
internal static class PlaceClock
{
    public static void Apply(TimeZoneInfo zone, List<Stamp> stamps, FieldOrder order, List<string> notes)
    {
        bool keepsWinterTime = stamps.Exists(stamp => zone.IsInvalidTime(OnClock(stamp)));
        if (keepsWinterTime)
        {
            notes.Add($"it has times that the clocks of {zone.Id} skip in spring, so all were read in that zone's standard time");
        }

        // The hour that autumn repeats is summer time, until the clock has been seen to go back.
        bool isNewestFirst = OnClock(stamps[0]) > OnClock(stamps[^1]), hasGoneBack = false;
        DateTime before = DateTime.MinValue;
        for (int step = 0; step < stamps.Count; step++)
        {
            int at = isNewestFirst ? stamps.Count - 1 - step : step;
            DateTime time = OnClock(stamps[at]);
            bool isRepeated = zone.IsAmbiguousTime(time);
            hasGoneBack = isRepeated && (hasGoneBack || time <= before);
            before = time;
            TimeSpan offset = time switch
            {
                _ when keepsWinterTime => zone.BaseUtcOffset,
                _ when !isRepeated => zone.GetUtcOffset(time),
                _ when hasGoneBack => zone.GetAmbiguousTimeOffsets(time).Min(),
                _ => zone.GetAmbiguousTimeOffsets(time).Max(),
            };
            stamps[at] = stamps[at] with { OffsetSeconds = stamps[at].OffsetSeconds ?? (int)offset.TotalSeconds };
        }

        DateTime OnClock(Stamp stamp) => Stamp.ToDateTime(stamp.ClockSeconds(order) ?? 0);
    }
}
