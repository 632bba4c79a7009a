using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop.ShortWakes;
using HarvestNode.Node.Plans;
using HarvestNode.Node.State;
using HarvestNode.Node.Storage;

namespace HarvestNode.Node.Loop;

/// <summary>Takes a transmitting node from the state that a boot has loaded to its first wake.</summary>
internal sealed class StartUp(WakeParts node)
{
    private const int MaxLossesInARow = 3;

    /// <summary>Hands the loaded queues to this plan. Under a new one that may allocate, and it is the last step that does.</summary>
    /// <param name="beginsRun">Whether the plan is new or is to start again.</param>
    /// <returns>The UTC of the last short wake since the commit, or 0.</returns>
    public long OpenQueues(bool beginsRun)
    {
        node.Committer.MarkCommitted();
        long loggedUnixMicroseconds = node.Replay == null ? 0 : node.Replay.Open();
        if (beginsRun)
        {
            node.Queues.BeginRun(node.Plan.Crc);
            node.State.WriteCredit = Committer.MaxCredit;
        }

        return loggedUnixMicroseconds;
    }

    /// <summary>Picks up the rest of the loaded state.</summary>
    /// <param name="beginsRun">As for <see cref="OpenQueues"/>.</param>
    /// <param name="loggedUnixMicroseconds">What that gave.</param>
    /// <param name="unixMilliseconds">What <see cref="OneShotFile.TakeTime"/> gave.</param>
    public BootNews Resume(bool beginsRun, long loggedUnixMicroseconds, long unixMilliseconds)
    {
        node.Notes.Recall();
        node.Network?.Orders.Apply();
        node.Messages?.BeginWake();
        node.Situation.SampleJoules = node.Situation.ShortWakeJoules = 0;
        bool powerWasLost = ResumeTimeAndShortWakes(beginsRun, loggedUnixMicroseconds);
        bool timeWasSet = node.Time.TrySet(unixMilliseconds);
        if (beginsRun)
        {
            BeginRun();
            return timeWasSet ? BootNews.TimeSet : BootNews.NewRun;
        }

        if (timeWasSet)
        {
            node.Intake.SkipTo(node.Time.NowSeconds);
            CountFromNow();
        }
        else
        {
            node.Timesheet.AwakeSinceSeconds = node.Time.NowSeconds;
        }

        node.State.Record[JournalField.Boots]++;
        if (powerWasLost)
        {
            CountPowerLoss();
            RestartMeter();
        }

        BootNews news = powerWasLost ? BootNews.PowerLost : BootNews.None;
        return timeWasSet ? BootNews.TimeSet : news;
    }

    private void BeginRun()
    {
        node.Time.BeginRun(node.Plan);
        node.Intake.BeginRun(node.Time.NowSeconds);
        CountFromNow();
        node.State.Record[JournalField.Boots]++;
        RestartMeter();
        node.Replay?.CarryOver(node.Situation.Messages);
    }

    // Node time has been set anew, so nothing that was due or held back by the old one still counts.
    private void CountFromNow()
    {
        double nowSeconds = node.Timesheet.AwakeSinceSeconds = node.Time.NowSeconds;
        node.State.HangBackoff.Clear();
        node.Messages?.SkipTo(nowSeconds);
        node.State.ClockReadSeconds = node.State.RadioFreeSeconds = nowSeconds;
        node.State.Record[JournalField.TimeMilliseconds] = (long)(nowSeconds * 1e3);
    }

    private void RestartMeter()
    {
        node.Timesheet.CatchUp();
        node.Meter.RestartReckoning();
    }

    // Returns whether power was lost.
    private bool ResumeTimeAndShortWakes(bool beginsRun, long loggedUnixMicroseconds)
    {
        bool wasInterrupted = node.State.Interrupted;
        bool powerWasLost = node.Time.Resume(loggedUnixMicroseconds);
        if (node.Replay != null && !beginsRun)
        {
            // A power cut may well have torn the last entry.
            node.State.Record.Note(node.Replay.IsDamaged && !powerWasLost ? NodeEvents.StorageDamaged : NodeEvents.None);

            // A cut or a jump that this boot has found came after the short wakes, so their readings still join up.
            bool isInterrupted = node.State.Interrupted;
            node.State.Interrupted = wasInterrupted;
            TakeInShortWakes(node.Replay);
            node.State.Interrupted = isInterrupted;
        }

        return powerWasLost;
    }

    // Each goes through the accounts and the meter as a full wake at its time would have.
    private void TakeInShortWakes(LogReplay entries)
    {
        while (entries.MoveNext())
        {
            if (entries.IsEarlierBoot)
            {
                node.State.Record[JournalField.Boots]++;
                node.Situation.ShortWakeJoules += node.Plan.Board.ShortWakeJoules;
                node.Timesheet.CatchUp(entries.Seconds);
                node.State.WriteCredit--;
                if (entries.HasReading)
                {
                    node.Meter.TryMeasureAtWake(BoardFigures.ShortWakeShare);
                }
            }

            entries.TakeItems(node.Situation.Messages!, node.Messages!);
        }
    }

    // A solve or a burst that browns the board out would do so again after each restart, until the store was down to its reserve.
    private void CountPowerLoss()
    {
        node.State.Record[JournalField.PowerLosses]++;
        node.State.Record.Note(NodeEvents.PowerLost);
        if (++node.State.LossesInARow >= MaxLossesInARow)
        {
            node.State.RadioFreeSeconds = node.Time.NowSeconds + NodeTime.LongestSleepSeconds;
            node.State.Record.Fault(
                NodeEvents.PowerLost, "power keeps failing within a wake: no solving or sending for an hour", node.Lines);
        }
    }
}
