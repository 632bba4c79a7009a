using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning;

/// <summary>What it costs a node just to be there, by its plan.</summary>
internal sealed class Costs
{
    public readonly double CapacityJoules;

    /// <summary>One wake that neither solves nor sends, with the boot before it.</summary>
    public readonly double WakeJoules;

    /// <summary>What cannot be avoided: a wake an hour, and the wakes and samples of bulk sources and of events.</summary>
    public readonly double WakingWatts;

    /// <summary>Sleep, and the leakage of a store that is half full.</summary>
    public readonly double SleepingWatts;

    public readonly double JoulesPerWork;

    public Costs(Plan plan)
    {
        BoardFigures board = plan.Board;
        bool samplesBulk = plan.Source != SourceKind.TestPattern && !plan.HasMessages;
        double sleepSeconds = Real.Min(samplesBulk ? plan.SampleSeconds : Real.Huge, NodeTime.LongestSleepSeconds);
        bool deep = board.DeepSleepPays(sleepSeconds);
        CapacityJoules = plan.Limits.StorageJoules;
        WakeJoules = (deep ? board.BootJoules : 0) + board.WakeSeconds * board.AwakeWatts;
        WakingWatts = WakeJoules / sleepSeconds;
        foreach (MessageStream stream in plan.Streams)
        {
            WakingWatts += stream.IsPeriodic ? 0 : (board.GapJoules(stream.PeriodSeconds) + stream.SampleJoules) / stream.PeriodSeconds;
        }

        SleepingWatts = (deep ? board.DeepSleepWatts : board.LightSleepWatts) + board.LeakageWatts;
        JoulesPerWork = board.SecondsPerWork * board.AwakeWatts;
    }

    public double IdleWatts => WakingWatts + SleepingWatts;
}
