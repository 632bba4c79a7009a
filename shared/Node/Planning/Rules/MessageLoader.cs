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
    /// <summary>A message that the store cannot pay for at once is begun only with the store this full.</summary>
    public const double NearlyFull = 0.9;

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
            double patience = Real.Min(planned.LifetimeSeconds, planned.IsPeriodic ? planned.PeriodSeconds : planned.LifetimeSeconds);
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
            if (now.Messages![stream].Count == 0 || now.NowSeconds < now.ReadySeconds(stream) || (triedReceivers >> receiver & 1) != 0)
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

    private double Joules(int stream) =>
        Plan.Board.BurstJoules + Plan.Streams[stream].Bytes * SetPoints.JoulesPerByte(Plan.Streams[stream].Receiver);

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
            for (bool goesOn = 0 < bps && now.ReadySeconds(stream) <= now.NowSeconds && now.Messages[stream].Rewind(); goesOn;)
            {
                goesOn = TryAdd(now, stream, bps) && now.Messages[stream].MoveNext();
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
        StreamRule rule = Rules.Streams[stream];
        if (Plan.Streams[stream].IsConfirmed && queue.State.HeadNumber + Piece.MostInPlay <= queue.Number)
        {
            return false;
        }

        bool isBegun = queue.IsBegun;
        double loadedBytes = manifest.AirBytes(Plan.Streams[stream].Receiver);
        double bytes = loadedBytes + Piece.AirBytes(queue.PartBytes, manifest.FrameBytes);
        double affordableBytes = Budget.SecondsAbove(isBegun ? rule.FinishFloor : rule.SendFloor) * bps / 8;
        bool isAffordable = bytes <= affordableBytes;
        if (!isAffordable && !isBegun && !HarvestWillPay(now, stream, Budget.Joules(8 * bytes / bps)))
        {
            return false;
        }

        // What it leaves for better streams must not keep a stream from ever sending a frame.
        double frameAirSeconds = now.SendingTime.AirSeconds(Real.Min(bytes - loadedBytes, manifest.FrameBytes), bps);
        double spareAirSeconds = Real.Max(0, LinkLoad.UsableAir * now.SendingTime.HourOfAirSeconds - frameAirSeconds);
        double keptAirSeconds = Real.Min(rule.KeptAirSeconds, spareAirSeconds);
        if (!triage.TryFindOneInTime(now, stream, bytes, bps, keptAirSeconds))
        {
            LackedAir |= now.AirTime != null;
            return false;
        }

        // However slow the link, a burst has time for one frame.
        double realSeconds = Real.Max(longestBurstSeconds, now.SendingTime.Seconds(manifest.FrameBytes, bps, Real.Huge));
        double mostBytes = Budget.LongestSeconds(keptAirSeconds, realSeconds) * bps / 8;

        // A message that is paid for may need a little padding on top.
        mostBytes = Real.Min(Real.Min(mostBytes, int.MaxValue), isAffordable ? affordableBytes + manifest.FrameBytes : affordableBytes);
        double coveredBytes = Plan.AcknowledgedFrames > 0 ? Plan.AcknowledgedFrames * manifest.FrameBytes : mostBytes;
        bool isWhole = manifest.Add(stream, queue.Bytes, queue.SentBytes, queue.EndBytes, (long)Real.Min(mostBytes, coveredBytes));
        isFull |= !isWhole && coveredBytes < mostBytes;
        LackedAir |= !isWhole && isAffordable && now.AirTime != null;
        return isWhole;
    }

    // For a message that costs more than the store can spare even when it is full.
    private bool HarvestWillPay(Situation now, int stream, double joules)
    {
        double seconds = Real.Min(now.SecondsLeft(stream), PlanRules.MaxSeconds);
        double wholeDaysSeconds = (long)(seconds / NodeTime.DaySeconds) * NodeTime.DaySeconds;
        double comingJoules = Real.Max(Rules.GainWatts * Real.Min(seconds, NodeTime.HourSeconds), Rules.MeanGainWatts * wholeDaysSeconds);
        return NearlyFull * Plan.Limits.StorageJoules <= now.StoreJoules && now.Messages!.Manifest.Quotas[stream] == 0
            && joules <= now.StoreJoules - Rules.Streams[stream].SendFloor + comingJoules;
    }
}
