using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Rows;

/// <summary>A file's readings in the order of their times.</summary>
/// <param name="Rows">The readings.</param>
/// <param name="IsDated">Their times are more than a count or a time of day.</param>
/// <param name="OffsetSeconds">How far their clock is ahead of UTC, if that is known.</param>
/// <param name="HasHour24">Midnight is written as the end of a day.</param>
internal sealed record TimedReadings(List<Reading> Rows, bool IsDated, int? OffsetSeconds, bool HasHour24);
