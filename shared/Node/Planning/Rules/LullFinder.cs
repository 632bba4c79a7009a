using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning.Rules;

/// <summary>Says for how long, and at which levels of the store, the rules would go on taking samples and sending nothing.</summary>
internal sealed class LullFinder(Plan plan, RuleSet rules, SetPoints setPoints)
{
    /// <param name="now">The node's state, when nothing is to be sent.</param>
    /// <param name="dataSeconds">When the data that has to wait needs the node next.</param>
    /// <param name="lull">Gets the answer.</param>
    public void Find(Situation now, double dataSeconds, Lull lull)
    {
        lull.EndSeconds = Real.Min(dataSeconds, now.NowSeconds + NodeTime.LongestSleepSeconds);
        lull.LeastJoules = plan.Board.ReserveJoules;
        lull.MostJoules = now.StoreJoules < rules.FreeJoules ? rules.FreeJoules : NodeLimits.Unlimited;
        for (int stream = 0; stream < plan.Streams.Length && now.NowSeconds < lull.EndSeconds; stream++)
        {
            bool isSampled = plan.Streams[stream].IsPeriodic && GoesOnSampling(now, stream, lull);
            lull.Streams |= isSampled ? 1 << stream : 0;
            if (isSampled || now.Messages![stream].Count > 0)
            {
                LimitToWait(now, stream, isSampled, lull);
            }
        }
    }

    private bool GoesOnSampling(Situation now, int stream, Lull lull)
    {
        double sampleLevel = rules.Streams[stream].SampleFloor + plan.Streams[stream].SampleJoules;
        double wakeLevel = Real.Max(sampleLevel, rules.Streams[stream].WakeFloor);
        if (wakeLevel <= now.StoreJoules)
        {
            lull.LeastJoules = Real.Max(lull.LeastJoules, wakeLevel);
            return true;
        }

        if (now.StoreJoules < sampleLevel)
        {
            lull.MostJoules = Real.Min(lull.MostJoules, sampleLevel);
        }
        else
        {
            // It is worth a sample and not a wake, so the planner decides when it is due.
            lull.EndSeconds = Real.Min(lull.EndSeconds, now.Messages!.DueSeconds(stream));
        }

        return false;
    }

    // A stream's messages, those still to be taken included, wait either for energy or for company.
    private void LimitToWait(Situation now, int stream, bool isSampled, Lull lull)
    {
        MessageStream planned = plan.Streams[stream];
        MessageQueue queue = now.Messages![stream];
        StreamRule rule = rules.Streams[stream];
        bool hasMessage = queue.Rewind(), isBegun = hasMessage && queue.IsBegun;
        double floorJoules = rule.FloorForSending(isBegun);
        double level = floorJoules + BurstJoules(planned, hasMessage ? queue.PartBytes : planned.Bytes);
        level = Real.Min(level, plan.NearlyFullJoules);
        if (now.StoreJoules < level)
        {
            lull.MostJoules = Real.Min(lull.MostJoules, level);
            return;
        }

        // The store could pay, so the messages wait for company, and an hour's samples may join them.
        double bytes = queue.UnsentBytes + (isSampled ? planned.Bytes * NodeTime.LongestSleepSeconds / planned.PeriodSeconds : 0);
        double takenSeconds = hasMessage ? now.Messages.TakenSeconds(stream) : now.Messages.DueSeconds(stream);
        double waitSeconds = isBegun ? 0 : Real.Min(rule.HoldSeconds, planned.LifetimeSeconds - LeadSeconds(now, planned, bytes));
        double sendSeconds = Real.Min(takenSeconds + waitSeconds, isSampled ? CompanySeconds(now, stream) : NodeLimits.Unlimited);
        lull.EndSeconds = Real.Min(lull.EndSeconds, Real.Max(sendSeconds, now.ReadySeconds(stream)));

        // A store that drains must still pay for the burst.
        lull.LeastJoules = Real.Max(lull.LeastJoules, floorJoules + 2 * BurstJoules(planned, bytes));
    }

    private double BurstJoules(MessageStream stream, double bytes) =>
        rules.RadioScale * setPoints.BurstJoules(stream.Receiver, bytes);

    // How long before the end of a lifetime the node must wake to send these bytes. It has the margins of Urgency.
    private double LeadSeconds(Situation now, MessageStream stream, double bytes)
    {
        AirMode? mode = setPoints.Fastest(stream.Receiver);
        int queuedBytes = (int)Real.Min(bytes, plan.QueueBytes);
        double sendingSeconds = mode == null ? 0 : now.SendingTime.LeastSeconds(queuedBytes, mode, stream.Receiver);
        return Urgency.ClockError * NodeTime.LongestSleepSeconds + plan.Board.BootSeconds + plan.Board.WakeSeconds + 2 * sendingSeconds;
    }

    // When the sample is due with which the stream has company enough: its burst is then long or full, or it crowds the queues.
    private double CompanySeconds(Situation now, int stream)
    {
        MessageStream planned = plan.Streams[stream];
        MessageQueues queues = now.Messages!;
        double samples = Real.Min(MessagesInFullBurst(planned) - queues[stream].Count, SamplesUntilCrowded(queues, stream));
        return queues.DueSeconds(stream) + (long)Real.Clamp(samples, 0, int.MaxValue) * planned.PeriodSeconds;
    }

    // A burst is full when it costs enough to go at once, or has all the frames that an acknowledgement covers.
    private double MessagesInFullBurst(MessageStream stream)
    {
        double messageBytes = stream.Bytes + Piece.FirstHeaderBytes, emptyJoules = BurstJoules(stream, 0);
        double messageJoules = Real.Max(BurstJoules(stream, messageBytes) - emptyJoules, 1 / Real.Huge);
        double byCost = (Real.Min(rules.LongBurstJoules, Real.Huge) - emptyJoules) / messageJoules;
        AirMode? mode = setPoints.Fastest(stream.Receiver);
        bool hasLimit = 0 < plan.AcknowledgedFrames && mode != null;
        double byFrames = hasLimit ? plan.AcknowledgedFrames * mode!.FrameBytes / messageBytes : Real.Huge;
        return Real.Min(byCost, byFrames);
    }

    private double SamplesUntilCrowded(MessageQueues queues, int stream)
    {
        double belowEvenShare = queues.FilledShare / plan.Streams.Length - queues.FilledShareOf(stream);
        double freeShare = Real.Max(Urgency.CrowdedShare - queues.FilledShare, belowEvenShare);
        return freeShare * plan.QueueBytes / (plan.Streams[stream].Bytes + MessageQueue.HeaderBytes);
    }
}
