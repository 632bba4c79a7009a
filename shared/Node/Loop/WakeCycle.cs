using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Plans;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>One full wake of a transmitting node: measure, take in data, decide and send, and sleep.</summary>
internal sealed class WakeCycle(WakeParts node)
{
    /// <summary>
    /// After this many bursts in a row, or an epoch of them, the wake ends, so that they are committed and samples are taken.
    /// </summary>
    private const int MaxBurstsPerWake = 8;

    /// <summary>The store is flat when it holds less than the energy of this many boots.</summary>
    private const int FlatBoots = 10;

    /// <summary>Below this many it is empty, and a write to flash might brown the board out.</summary>
    private const int EmptyBoots = 2;

    /// <summary>The clock counts microseconds.</summary>
    private const double TickSeconds = 1e-6;

    /// <summary>Returns 0 after a light sleep, or the length of the deep sleep that is to follow.</summary>
    /// <param name="news">For the first wake of a boot, what its start-up has found.</param>
    public long Wake(BootNews news)
    {
        Begin();
        bool measured = node.Meter.TryMeasureAtWake();
        if (measured && node.Situation.StoreJoules < JoulesOfBoots(FlatBoots))
        {
            return WaitForCharge(wasJustFlashed: news is BootNews.NewRun or BootNews.TimeSet);
        }

        // A new time or a power loss is saved at once, in case the first solve or burst browns the board out.
        if ((news is BootNews.PowerLost or BootNews.TimeSet) && 1 <= node.State.WriteCredit)
        {
            node.Committer.Checkpoint();
        }

        double retrySeconds = node.Situation.NowSeconds + Real.Max(node.Plan.EpochSeconds, NodeLoop.FaultSeconds);
        double wakeSeconds = measured ? TakeAndSend() : TakeOnly(retrySeconds);
        node.Timesheet.CountAwakeTime();
        bool hasNewEvent = ArmEventPin();
        return SleepUntil(hasNewEvent ? node.Time.NowSeconds : Real.Min(wakeSeconds, node.Intake.NextSampleSeconds));
    }

    /// <summary>Saves what can be saved after an exception. The planner starts afresh, since it may have been half way through.</summary>
    public void CommitAfterFault()
    {
        // A source that throws may have left the pin high, and each boot would then end in the same failure at once.
        node.EventPin?.Arm(wakes: false);
        node.Schedule.Clear();
        node.State.Interrupted = true;
        node.Timesheet.CountAwakeTime();
        node.Committer.Commit();
    }

    /// <summary>The same after a hang. Returns the length of the back-off.</summary>
    public double CommitAfterHang(Activity activity)
    {
        bool hungInSample = activity < Activity.Source;
        if (hungInSample)
        {
            node.Messages!.EndSample((int)activity, hasReturned: false);
        }

        node.State.BeginBackoff(activity, node.Time.NowSeconds);
        CommitAfterFault();
        return node.State.HangBackoff.EndSeconds(activity) - node.Time.NowSeconds;
    }

    private void Begin()
    {
        node.Timesheet.CountAwakeTime();
        node.EventPin?.Arm(node.Plan.HasMessages);
        if (node.EventPin == null || !node.EventPin.IsHigh)
        {
            node.Sleeper.FinishSleep();
        }

        node.Timesheet.AwakeSinceSeconds = node.Time.NowSeconds;
        node.Decisions.Lull.Streams = 0;
        node.Timesheet.CatchUp();
    }

    private long SleepUntil(double wakeSeconds)
    {
        long deepMicroseconds = node.Sleeper.SleepUntil(wakeSeconds);
        if (deepMicroseconds == 0)
        {
            node.Time.Correct();
            node.Messages?.BeginWake();
            node.Timesheet.AwakeSinceSeconds = node.Time.NowSeconds;
        }
        else
        {
            node.Permits?.Grant(node.Decisions.Lull, JoulesOfBoots(FlatBoots));
        }

        return deepMicroseconds;
    }

    // Returns whether an event has come meanwhile, which saves going to sleep for it.
    private bool ArmEventPin()
    {
        if (node.Messages == null)
        {
            // Bulk data needs no handling, so a line that is still high could only be stuck.
            node.EventPin?.Acknowledge();
            node.EventPin?.Arm(node.Decisions.WakesOnData && !node.EventPin.IsHigh);
            return false;
        }

        bool wakes = !node.Messages.PinIsStuck;
        node.EventPin?.Arm(wakes);
        return wakes && node.EventPin != null && node.EventPin.IsHigh;
    }

    // For a node that cannot send. Returns when to wake: at the given time, or for an earlier sample.
    private double TakeOnly(double wakeSeconds)
    {
        node.Intake.Sample();
        node.Messages?.Take(asksPlanner: false);
        return node.Messages == null ? wakeSeconds : Real.Min(wakeSeconds, node.Messages.NextSampleSeconds);
    }

    private double TakeAndSend()
    {
        node.Intake.Sample();
        double endSeconds = node.Situation.NowSeconds + Real.Min(node.Plan.EpochSeconds, NodeTime.LongestSleepSeconds);
        for (int burst = 0; burst < MaxBurstsPerWake && node.Situation.NowSeconds < endSeconds; burst++)
        {
            double readySeconds = ReadySeconds();
            if (node.Situation.NowSeconds + TickSeconds < readySeconds)
            {
                return TakeOnly(readySeconds);
            }

            node.Decisions.Observe(followsBurst: burst > 0);
            node.Messages?.Take(asksPlanner: true);
            bool sent = node.Decisions.DecideAndSend();
            if (!node.Decisions.UsedRadio)
            {
                return node.Decisions.WakeSeconds;
            }

            node.Timesheet.AwakeSinceSeconds += node.Sender.RadioSeconds;
            FollowNetworkTime();
            node.Timesheet.CatchUp();
            if (!node.Meter.TryMeasureAfterBurst() || !sent)
            {
                return node.Decisions.WakeSeconds;
            }
        }

        return node.Situation.NowSeconds;
    }

    // The node cannot send before its plan begins, while an external modem is busy, during a back-off, or with the day's writes used up.
    private double ReadySeconds() =>
        Real.Max(Real.Max(0, node.State.RadioFreeSeconds), node.Situation.NowSeconds + node.Committer.OverdrawnSeconds);

    private void FollowNetworkTime()
    {
        double jumpSeconds = node.Network == null ? 0 : node.Time.FollowNetwork(node.Network.Terms.UnixMicroseconds);
        node.Timesheet.AwakeSinceSeconds += jumpSeconds;
        node.State.RadioFreeSeconds += jumpSeconds;
        node.Network?.NoteClockStep(jumpSeconds);
        if (jumpSeconds < -NodeTime.LongestSleepSeconds)
        {
            // The samples that were due next now lie far ahead.
            node.Intake.SkipTo(node.Time.NowSeconds);
            node.Messages!.SkipTo(node.Time.NowSeconds);
        }
    }

    // The node does nothing but sleep. It writes nothing if the write itself might brown the board out. A board that has just been
    // flashed does write, since it runs on USB, and since its time file and command file are gone.
    private long WaitForCharge(bool wasJustFlashed)
    {
        node.EventPin?.Arm(wakes: false);
        node.State.Record.Note(NodeEvents.StoreFlat);
        node.State.WakeSeconds = node.Situation.NowSeconds + NodeTime.LongestSleepSeconds;
        node.Timesheet.CountAwakeTime();
        if (wasJustFlashed || JoulesOfBoots(EmptyBoots) <= node.Situation.StoreJoules)
        {
            node.Committer.Commit();
        }
        else
        {
            node.Lines.Error("the store is empty");
        }

        return Sleeper.Microseconds(NodeTime.LongestSleepSeconds);
    }

    // A boot counts as at most a hundredth of the store, so that a tiny store is not always flat. The paper's budget is never flat.
    private double JoulesOfBoots(int boots)
    {
        BoardFigures board = node.Plan.Board;
        double bootJoules = Real.Min(board.BootJoules + board.WakeSeconds * board.AwakeWatts, board.CapacityJoules / 100);
        return node.Plan.IsPaperProfile ? 0 : boots * bootJoules;
    }
}
