using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Sizing;

/// <summary>What a design must achieve.</summary>
/// <param name="LeastShare">The delivered share. With several seeds, the low end of its confidence interval must reach it.</param>
/// <param name="MostBrownOuts">The brown-outs that any one run may have.</param>
/// <param name="MostDelaySeconds">The 95th percentile of delay. With several seeds, the high end of its interval must not pass it.</param>
public sealed record Target(double? LeastShare, int? MostBrownOuts, double? MostDelaySeconds = null)
{
    public const string ShareOption = "--min-delivered";
    public const string BrownOutsOption = "--max-brown-outs";
    public const string DelayOption = "--max-delay";
    public const string OnTimeOption = "--min-on-time";
    public const string StreamOption = "--stream";

    /// <summary>The share of its messages that each stream must have on time. It is held against the interval as the share is.</summary>
    public double? LeastOnTime { get; init; }

    /// <summary>The streams that <see cref="LeastOnTime"/> applies to. Empty means all.</summary>
    public IReadOnlyList<string> Streams { get; init; } = [];

    public bool IsSet => (LeastShare ?? LeastOnTime ?? MostBrownOuts ?? MostDelaySeconds) is not null;

    /// <summary>Refuses a term that could never be judged, which would otherwise pass or fail for no reason.</summary>
    /// <param name="hasBound">Whether clairvoyant is among the policies.</param>
    public void RequireApplicable(Scenario scenario, bool hasBound)
    {
        if (LeastOnTime is not null && !scenario.HasMessages)
        {
            throw new InputException(OnTimeOption, $"needs streams of messages, and {scenario.Root.File} has none. Use {ShareOption}");
        }

        if (Streams.Count > 0 && LeastOnTime is null)
        {
            throw new InputException(StreamOption, $"needs {OnTimeOption}");
        }

        if (Streams.Except(scenario.MessageNames).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                StreamOption, $"there is no stream \"{unknown}\". {Spelling.Suggest(unknown, [.. scenario.MessageNames])}");
        }

        if (hasBound && scenario.HasMessages && MostDelaySeconds is not null)
        {
            throw new InputException(DelayOption, "clairvoyant bounds only the worth that is delivered, and has no delay for messages");
        }
    }

    public bool IsMetBy(SweepPoint point)
    {
        static double Worst(SeedMean share) => share.Low ?? share.Mean;

        // A sweep can rename or remove the very streams that the target names.
        bool hasTheStreams = LeastOnTime is null
            || (point.Streams.Length > 0 && !Streams.Except(point.Streams.Select(stream => stream.Name)).Any());
        return hasTheStreams
            && !Failures(Worst(point.DeliveredShare), point.MostBrownOuts, point.P95DelayS?.High ?? point.P95DelayS?.Mean).Any()
            && !point.Streams.Any(stream => IsLate(stream.Name, Worst(stream.OnTimeShare)));
    }

    /// <summary>One sentence for each term that a run fails.</summary>
    public IEnumerable<string> Failures(RunResult run) => Failures(run.DeliveredShare, run.BrownOuts, run.P95DelaySeconds).Concat(
        from stream in run.Streams
        where IsLate(stream.Name, stream.OnTimeShare)
        select $"{OnTimeOption}: the share of \"{stream.Name}\" on time is {stream.OnTimeShare:G6}, below {LeastOnTime}");

    /// <summary>Each term in words.</summary>
    public IEnumerable<string> Terms()
    {
        if (LeastShare is double share)
        {
            yield return $"at least {Units.Percent(share)} delivered";
        }

        if (LeastOnTime is double onTime)
        {
            string streams = Streams.Count > 0 ? string.Join(" and ", Streams) : "each stream";
            yield return $"at least {Units.Percent(onTime)} of {streams} on time";
        }

        if (MostBrownOuts is int most)
        {
            yield return most == 0 ? "no brown-out" : $"brown-outs at most {most}";
        }

        if (MostDelaySeconds is double seconds)
        {
            yield return $"95% of it within {Units.Seconds(seconds)}";
        }
    }

    private bool IsLate(string stream, double onTimeShare) => onTimeShare < LeastOnTime && (Streams.Count == 0 || Streams.Contains(stream));

    /// <param name="p95DelaySeconds">Null when nothing was sent, which fails a limit on delay unless nothing was offered.</param>
    private IEnumerable<string> Failures(double share, int brownOuts, double? p95DelaySeconds)
    {
        if (share < LeastShare)
        {
            yield return $"{ShareOption}: the delivered share is {share:G6}, below {LeastShare}";
        }

        if (brownOuts > MostBrownOuts)
        {
            yield return $"{BrownOutsOption}: the count of brown-outs is {brownOuts}, above {MostBrownOuts}";
        }

        if (p95DelaySeconds is { } seconds && MostDelaySeconds is { } longest && seconds > longest)
        {
            yield return $"{DelayOption}: the 95th percentile of delay is {Units.Seconds(seconds)}, above {Units.Seconds(longest)}";
        }

        if (p95DelaySeconds is null && MostDelaySeconds is not null && share < 1)
        {
            yield return $"{DelayOption}: nothing was delivered";
        }
    }
}
