namespace HarvestNode.Scenarios.Solving;

/// <summary>
/// Writes a solution's instants for people. With four digits all Unix times look the same, so a schedule that is short beside its
/// start is timed from its first data.
/// </summary>
/// <param name="OriginSeconds">The instant from which times count. Usually 0.</param>
/// <param name="EndSeconds">The last instant that is of interest.</param>
public readonly record struct ScenarioClock(double OriginSeconds, double EndSeconds)
{
    // A schedule is short when it lasts less than this share of the time before its first data.
    private const double ShortShare = 0.1;

    public bool IsShifted => OriginSeconds > 0;

    /// <summary>The sentence that explains shifted times, or null when none is needed.</summary>
    public string? Note => IsShifted ? $"Times count from the first data, at {Units.Instant(OriginSeconds)}." : null;

    public static ScenarioClock Of(Solution solution)
    {
        double end = EndOf(solution);
        double first = solution.DataArrivalSeconds.FirstOrDefault();
        bool isShort = first < end && end - first < ShortShare * first;
        return new ScenarioClock(isShort ? first : 0, end);
    }

    public string Text(double seconds) => (IsShifted && seconds >= OriginSeconds ? "+" : "") + Units.Seconds(seconds - OriginSeconds);

    private static double EndOf(Solution solution) => solution switch
    {
        { HasDeadline: true, DeliversEverything: false } => solution.Problem.DeadlineSeconds,
        { Schedule.Count: > 0 } => solution.Schedule.CompletionTimeSeconds,
        _ => solution.Problem.Arrivals.TimeSeconds(solution.Problem.Arrivals.Count - 1),
    };
}
