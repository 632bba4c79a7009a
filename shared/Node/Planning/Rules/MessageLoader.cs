using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning.Rules;

/// <summary>
/// Loads a burst with messages: the best stream first, and each as far as its floor allows. The burst goes when one of them can wait no
/// longer, and the others ride along.
/// </summary>
internal sealed class MessageLoader : Loader
{
    private readonly Urgency urgency;
    private readonly Triage triage;
    private readonly int[] ranking;
    private readonly double longestBurstSeconds;

    /// <summary>Whether the burst has as many frames as an acknowledgement covers, so that waiting would add nothing to it.</summary>
    private bool isFull;

    public MessageLoader(Plan plan, RuleSet rules, SetPoints setPoints, SetPointChooser choose)
        : base(plan, rules, setPoints, choose)
    {
        urgency = new Urgency(plan, rules, Budget);
        triage = new Triage(plan, rules, Budget);

        // While it sends, the node takes no samples and no events.
        longestBurstSeconds = plan.EpochSeconds;
        ranking = new int[plan.Streams.Length];
        for (int stream = 0; stream < ranking.Length; stream++)
        {
            MessageStream planned = plan.Streams[stream];
            double patience = planned.IsPeriodic ? Real.Min(planned.LifetimeSeconds, planned.PeriodSeconds) : planned.LifetimeSeconds;
            longestBurstSeconds = Real.Min(longestBurstSeconds, patience / 2);
            ranking[stream] = stream;
        }

        Rank();
    }

    public override bool TryLoad(Situation now, double spentJoules, double nextWakeSeconds, Decision decision)
    {
        if (now.Links != null)
        {
            // Learning changes a stream's cost, and a downlink its worth.
            Rank();
        }

        LackedAir = false;
        int triedReceivers = 0;
        foreach (int stream in ranking)
        {
            int receiver = Plan.Streams[stream].Receiver;
            bool wasTried = (triedReceivers >> receiver & 1) != 0;
            if (wasTried || now.Messages![stream].Count == 0 || now.NowSeconds < now.ReadySeconds(stream))
            {
                continue;
            }

            triedReceivers |= 1 << receiver;
            decision.Burst.Link = now.Links?[receiver];
            ChooseInTime(now, receiver, decision.Burst);
            if (0 < decision.Burst.RateBps[receiver] && urgency.MayBeDue(now, decision.Burst, nextWakeSeconds))
            {
                Load(now, spentJoules, decision);
                if (isFull || urgency.IsDue(now, decision.Burst, nextWakeSeconds))
                {
                    return true;
                }
            }
        }

        return false;
    }

    // An insertion sort, by the worth of a joule when a message goes by itself.
    private void Rank()
    {
        for (int sorted = 1; sorted < ranking.Length; sorted++)
        {
            int stream = ranking[sorted], place = sorted;
            for (; place > 0 && IsBetter(stream, ranking[place - 1]); place--)
            {
                ranking[place] = ranking[place - 1];
            }

            ranking[place] = stream;
        }
    }

    private bool IsBetter(int stream, int other) => Plan.Streams[stream].Worth * Joules(other) > Plan.Streams[other].Worth * Joules(stream);

    private double Joules(int stream) => SetPoints.BurstJoules(Plan.Streams[stream].Receiver, Plan.Streams[stream].Bytes);

    // The fastest mode takes over when the chosen one would make a message late.
    private void ChooseInTime(Situation now, int receiver, SetPoint burst)
    {
        Choose(receiver, burst);
        for (int stream = 0; stream < Plan.Streams.Length && 0 < burst.RateBps[receiver]; stream++)
        {
            if (Plan.Streams[stream].Receiver == receiver && now.Messages![stream].Rewind())
            {
                double bytes = Piece.AirBytes(now.Messages[stream].State.HeadBytes, Plan.AirModes[burst.Mode].FrameBytes);
                if (now.SecondsLeft(stream) < now.SendingTime.Seconds(bytes, burst.RateBps[receiver], now.SendingTime.HourOfAirSeconds))
                {
                    SetPoints.UseFastest(receiver, burst);
                }
            }
        }
    }

    private void Load(Situation now, double spentJoules, Decision decision)
    {
        SetPoint burst = decision.Burst;
        Manifest manifest = now.Messages!.Manifest;
        isFull = false;
        manifest.Clear(Plan.AirModes[burst.Mode].FrameBytes);
        Budget.Begin(now, spentJoules, Plan.DrawWatts(burst));
        foreach (int stream in ranking)
        {
            double bps = burst.RateBps[Plan.Streams[stream].Receiver];
            bool hasMore = 0 < bps && now.ReadySeconds(stream) <= now.NowSeconds && now.Messages[stream].Rewind();
            while (hasMore && TryAdd(now, stream, bps))
            {
                hasMore = now.Messages[stream].MoveNext();
            }
        }

        burst.DurationSeconds = 0;
        for (int receiver = 0; receiver < burst.Bytes.Length; receiver++)
        {
            long bytes = burst.Bytes[receiver] = manifest.AirBytes(receiver);
            burst.DurationSeconds = Real.Max(burst.DurationSeconds, bytes > 0 ? 8 * bytes / burst.RateBps[receiver] : 0);
        }
    }

    // Adds the message at the queue's cursor, or a part of it. True when all of it is in the burst.
    private bool TryAdd(Situation now, int stream, double bps)
    {
        MessageQueue queue = now.Messages![stream];
        Manifest manifest = now.Messages.Manifest;
        bool isTooFarAhead = Plan.Streams[stream].IsConfirmed && queue.State.HeadNumber + Piece.MostInPlay <= queue.Number;
        if (isTooFarAhead)
        {
            return false;
        }

        // These are the bytes of the whole burst, without this message and with it.
        double loadedBytes = manifest.AirBytes(Plan.Streams[stream].Receiver);
        double bytes = loadedBytes + Piece.AirBytes(queue.PartBytes, manifest.FrameBytes);
        double affordableBytes = Budget.SecondsAbove(Rules.Streams[stream].FloorForSending(queue.IsBegun)) * bps / 8;
        bool isAffordable = bytes <= affordableBytes;
        if (!isAffordable && !queue.IsBegun && !HarvestWillPay(now, stream, Budget.Joules(8 * bytes / bps)))
        {
            return false;
        }

        double keptAirSeconds = KeptAirSeconds(now, stream, Real.Min(bytes - loadedBytes, manifest.FrameBytes), bps);
        if (!triage.TryFindOneInTime(now, stream, bytes, bps, keptAirSeconds))
        {
            LackedAir |= now.AirTime != null;
            return false;
        }

        // A message that is paid for may need a little padding on top.
        double paidBytes = isAffordable ? affordableBytes + manifest.FrameBytes : affordableBytes;
        bool isWhole = AddWithin(manifest, queue, stream, Real.Min(LongestBurstBytes(now, keptAirSeconds, bps), paidBytes));
        LackedAir |= !isWhole && isAffordable && now.AirTime != null;
        return isWhole;
    }

    private bool AddWithin(Manifest manifest, MessageQueue queue, int stream, double mostBytes)
    {
        double coveredBytes = Plan.AcknowledgedFrames > 0 ? Plan.AcknowledgedFrames * manifest.FrameBytes : mostBytes;
        bool isWhole = manifest.Add(stream, queue.Bytes, queue.SentBytes, queue.EndBytes, (long)Real.Min(mostBytes, coveredBytes));
        isFull |= !isWhole && coveredBytes < mostBytes;
        return isWhole;
    }

    // What a stream leaves for the better ones must not keep it from ever sending a frame.
    private double KeptAirSeconds(Situation now, int stream, double frameBytes, double bps)
    {
        double spareSeconds = LinkLoad.UsableAir * now.SendingTime.HourOfAirSeconds - now.SendingTime.AirSeconds(frameBytes, bps);
        return Real.Min(Rules.Streams[stream].KeptAirSeconds, Real.Max(0, spareSeconds));
    }

    // However slow the link, a burst has time for one frame.
    private double LongestBurstBytes(Situation now, double keptAirSeconds, double bps)
    {
        double frameSeconds = now.SendingTime.Seconds(now.Messages!.Manifest.FrameBytes, bps, Real.Huge);
        return Real.Min(Budget.LongestSeconds(keptAirSeconds, Real.Max(longestBurstSeconds, frameSeconds)) * bps / 8, int.MaxValue);
    }

    // A message may cost more than even a full store can spare. It is begun if the harvest will pay for the rest within its lifetime.
    private bool HarvestWillPay(Situation now, int stream, double joules)
    {
        bool isStreamsFirst = now.Messages!.Manifest.Quotas[stream] == 0;
        if (!isStreamsFirst || now.StoreJoules < Plan.NearlyFullJoules)
        {
            return false;
        }

        double seconds = Real.Min(now.SecondsLeft(stream), PlanRules.MaxSeconds);
        double hourJoules = Rules.GainWatts * Real.Min(seconds, NodeTime.HourSeconds);
        double daysJoules = Rules.MeanGainWatts * ((long)(seconds / NodeTime.DaySeconds) * NodeTime.DaySeconds);
        return joules <= now.StoreJoules - Rules.Streams[stream].SendFloor + Real.Max(hourJoules, daysJoules);
    }
}
