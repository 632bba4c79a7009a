using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Plans;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>
/// Commits the queues, the schedule and the state together, and bounds how often, to spare the flash. Each commit, new schedule and
/// overflow of a bulk queue's memory costs one credit. Credit accrues evenly through the day, and a little can be saved up. Without
/// credit the node sleeps lightly, puts off its next decision, and queues only the bulk data that fits in memory. Messages and the
/// hourly record are always written.
/// </summary>
internal sealed class Committer(
    StateStore stateStore, IQueues queues, ScheduleStore schedule, PlannerNotes notes, Timekeeper time, int commitsPerDay)
{
    public const int MaxCredit = 32;

    /// <summary>Commits that could wait leave this much for those that cannot.</summary>
    private const int KeptCredit = 8;

    private readonly NodeState state = stateStore.State;
    private readonly double creditPerSecond = commitsPerDay / NodeTime.DaySeconds;

    /// <summary>How long until the node may write again.</summary>
    public double OverdrawnSeconds => state.WriteCredit < 0 ? -state.WriteCredit / creditPerSecond : 0;

    /// <summary>Before a light sleep a commit can wait, though not so long that the journal misses an hour.</summary>
    public bool ShouldCommitBeforeLightSleep(double wakeSeconds)
    {
        double lastRecordSeconds = state.Record[JournalField.TimeMilliseconds] / 1e3;
        return KeptCredit + 1 <= state.WriteCredit || lastRecordSeconds + NodeTime.LongestSleepSeconds < wakeSeconds;
    }

    /// <summary>Deep sleep needs a commit, which may draw on the credit that the sleep itself earns.</summary>
    public bool MayCommitBeforeDeepSleep(double seconds) => 1 <= state.WriteCredit + seconds * creditPerSecond;

    public void Accrue(double seconds) => state.WriteCredit = Real.Min(MaxCredit, state.WriteCredit + seconds * creditPerSecond);

    /// <summary>Commits without a journal record, in the middle of a wake.</summary>
    public void Checkpoint()
    {
        Prepare();
        stateStore.Checkpoint();
        MarkCommitted();
    }

    /// <summary>Commits with a journal record, at the end of a wake.</summary>
    public void Commit()
    {
        Prepare();
        state.Record[JournalField.TimeMilliseconds] = (long)(time.NowSeconds * 1e3);
        state.Record.Note(state.TimeIsKnown ? NodeEvents.None : NodeEvents.TimeUnknown);
        state.LossesInARow = 0;
        stateStore.Commit();
        MarkCommitted();
    }

    /// <summary>To be called whenever the state in memory is the one in flash.</summary>
    public void MarkCommitted()
    {
        queues.MarkCommitted();
        schedule.MarkCommitted();
    }

    private void Prepare()
    {
        queues.Flush();
        notes.Remember();
        time.Stamp();
        state.WriteCredit--;
    }
}
