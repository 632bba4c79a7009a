namespace HarvestNode.Scenarios.Solving;

/// <summary>What the explanations ask of a problem.</summary>
internal static class ProblemFacts
{
    /// <summary>The rows that count. With streams, those from the deadline on do not.</summary>
    public static IEnumerable<int> Rows(this Problem problem) => Enumerable.Range(0, problem.Arrivals.Count)
        .TakeWhile(row => problem.Streams is null || problem.Arrivals.TimeSeconds(row) < problem.DeadlineSeconds);

    /// <summary>The channel that holds in each row's epoch.</summary>
    public static IEnumerable<Channel> Channels(this Problem problem)
    {
        Channel channel = problem.Channel;
        foreach (int row in problem.Rows())
        {
            channel = problem.Arrivals.ChannelChange(row) ?? channel;
            yield return channel;
        }
    }

    public static double HarvestJoules(this Problem problem) => problem.Rows().Sum(problem.Arrivals.EnergyJoules);

    /// <summary>When the first energy or data arrives.</summary>
    public static double FirstArrivalSeconds(this Problem problem) => problem.Rows()
        .Where(row => problem.Arrivals.EnergyJoules(row) > 0 || problem.Arrivals.BringsData(row))
        .Select(problem.Arrivals.TimeSeconds).FirstOrDefault();

    /// <summary>A time by which idle power has emptied the store of a node that never sends, or null when the store lasts.</summary>
    public static double? StarvedSeconds(this Problem problem)
    {
        var replay = new ScheduleCheck();
        var silence = new Schedule(0, problem.Channel.ReceiverCount, problem.StreamCount);
        return replay.Run(problem, silence) == ScheduleFault.EnergyCausality ? replay.TimeSeconds : null;
    }
}
