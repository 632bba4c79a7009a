namespace HarvestNode.Node.Plans;

/// <summary>The spans by which a node plans. Node time itself is the seconds since the start of the plan's forecast.</summary>
internal static class NodeTime
{
    public const double HourSeconds = 3600;
    public const double DaySeconds = 24 * HourSeconds;

    /// <summary>The loop wakes at least this often. A 32-bit sleep timer holds only 2³² µs, which is about 72 minutes.</summary>
    public const double LongestSleepSeconds = HourSeconds;
}
