using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>Asks the planner what to do now, and does it.</summary>
internal sealed class DecisionRunner(
    Plan plan, Planner planner, Situation situation, ScheduleStore schedule, BurstSender sender, IQueues queues, Committer committer,
    NodeState state, Watch watch, LineWriter lines)
{
    /// <summary>The least wait after a burst that could not be sent, so that no planner can keep the node awake by insisting.</summary>
    private const double RetrySeconds = 60;

    private readonly Decision decision = new(plan.Channel.ReceiverCount);
    private readonly JournalRecord record = state.Record;

    /// <summary>When to decide next, if the last decision sent nothing or failed.</summary>
    public double WakeSeconds { get; private set; }

    /// <summary>Whether the last decision used the radio, with or without success.</summary>
    public bool UsedRadio { get; private set; }

    /// <summary>Whether the last decision wants new bulk data to end the sleep.</summary>
    public bool WakesOnData => decision.WakesOnData;

    /// <summary>What the last decision allows the wakes after this one.</summary>
    public Lull Lull => decision.Lull;

    /// <summary>Shows the planner a new reading of the store.</summary>
    public void Observe(bool followsBurst)
    {
        situation.FollowsBurst = followsBurst;
        situation.TimeIsKnown = state.TimeIsKnown;
        situation.Interrupted = state.Interrupted;
        situation.RetrySeconds = RetrySeconds * (1 << state.FailedBursts);
        situation.PolicyFailure = null;
        watch.Begin(Activity.Planner, Watch.CallSeconds);
        planner.Observe(situation);
        watch.Step();
        situation.SampleJoules = situation.ShortWakeJoules = 0;
        if (situation.PolicyFailure != null)
        {
            record.Fault(NodeEvents.Exception, situation.PolicyFailure.Message, lines);
        }
    }

    /// <summary>Returns whether a burst went out without a fault.</summary>
    public bool DecideAndSend()
    {
        Decide();
        RecordDecision();
        WakeSeconds = CheckedWakeSeconds();
        double solveJoules = decision.Work * plan.Board.SecondsPerWork * plan.Board.AwakeWatts;
        UsedRadio = decision.Sends && sender.Prepare(decision, situation.StoreJoules - situation.SampleJoules - solveJoules);
        bool sent = UsedRadio && Send();
        if (decision.Sends)
        {
            state.FailedBursts = sent ? 0 : (int)Real.Min(state.FailedBursts + 1, NodeState.MaxFailedBursts);
        }

        return sent;
    }

    // Whatever the planner has named, the next wake lies in the future.
    private double CheckedWakeSeconds()
    {
        double nowSeconds = situation.NowSeconds;
        double seconds = Real.IsFinite(decision.WakeSeconds) ? decision.WakeSeconds : nowSeconds + plan.EpochSeconds;
        if (decision.Sends)
        {
            return Real.Max(seconds, nowSeconds + RetrySeconds);
        }

        return nowSeconds < seconds ? seconds : nowSeconds + Real.Min(RetrySeconds, plan.EpochSeconds);
    }

    private bool Send()
    {
        // Bytes are committed before they go out, so a power cut can repeat a place in the stream but never change what it holds.
        if (queues.HasUncommittedBytes)
        {
            committer.Checkpoint();
        }

        watch.Step(2 * (decision.Burst.DurationSeconds + plan.Board.BurstSeconds));
        sender.Send(decision);
        watch.Step();
        return sender.Succeeded;
    }

    private void Decide()
    {
        decision.Reset(situation.NowSeconds + plan.EpochSeconds, situation.StoreJoules);
        watch.Step(Watch.LongSeconds);
        planner.Decide(situation, decision);
        watch.Step();
        schedule.Close();
        situation.Interrupted = state.Interrupted = false;
    }

    private void RecordDecision()
    {
        double reserveJoules = plan.IsPaperProfile ? 0 : Real.Max(decision.ReserveJoules, plan.Board.ReserveJoules);
        record.SetMicro(JournalField.ReserveMicrojoules, reserveJoules);
        if (!situation.FollowsBurst)
        {
            record.SetMicro(JournalField.PlannedStoreMicrojoules, decision.PlannedStoreJoules);
        }

        if (decision.Solved)
        {
            record[JournalField.Replans]++;
            record[JournalField.SolveStatus] = (int)decision.Status + 1;
            record.Note(NodeEvents.Replanned);
        }
    }
}
