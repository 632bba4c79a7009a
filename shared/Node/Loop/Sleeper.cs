using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>Ends a wake with the cheaper kind of sleep, and with the commit that goes before it.</summary>
internal sealed class Sleeper(BoardFigures board, ISleep sleep, Timekeeper time, Committer committer, NodeState state, Watch watch)
{
    /// <summary>A length of 0 would say that no deep sleep follows.</summary>
    public const double ShortestDeepSeconds = 0.001;

    /// <summary>Rounds up, so that the node never wakes just short of its time.</summary>
    public static long Microseconds(double seconds) => (long)(Real.Clamp(seconds, 0, NodeTime.LongestSleepSeconds) * 1e6 + 0.999);

    /// <summary>Sleeps lightly and returns 0, or returns the length of a deep sleep, which the caller begins.</summary>
    public long SleepUntil(double wakeSeconds)
    {
        double nowSeconds = time.NowSeconds;
        double seconds = Real.Clamp(wakeSeconds - nowSeconds, 0, NodeTime.LongestSleepSeconds);
        state.WakeSeconds = nowSeconds + seconds;
        if (board.DeepSleepPays(seconds) && committer.MayCommitBeforeDeepSleep(seconds))
        {
            committer.Commit();
            return Microseconds(Real.Max(ShortestDeepSeconds, state.WakeSeconds - board.BootSeconds - time.NowSeconds));
        }

        if (committer.ShouldCommitBeforeLightSleep(state.WakeSeconds))
        {
            committer.Commit();
        }

        SleepLightly(state.WakeSeconds - time.NowSeconds);
        return 0;
    }

    /// <summary>After a boot that was quicker than planned, waits out the rest, which saves a wake and its commit.</summary>
    public void FinishSleep()
    {
        double seconds = state.WakeSeconds - time.NowSeconds;
        if (!state.Interrupted && seconds <= NodeTime.LongestSleepSeconds && !board.DeepSleepPays(seconds))
        {
            SleepLightly(seconds);
        }
    }

    private void SleepLightly(double seconds)
    {
        long microseconds = Microseconds(seconds);
        if (microseconds > 0)
        {
            // An event may end it early.
            double startSeconds = time.NowSeconds;
            watch.Step(seconds);
            sleep.Light(microseconds);
            watch.Step();
            state.Record.AddMilliseconds(JournalField.LightSleepMilliseconds, Real.Min(seconds, time.NowSeconds - startSeconds));
        }
    }
}
