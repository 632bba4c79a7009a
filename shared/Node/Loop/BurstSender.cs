using System;
using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>Sends the burst that a planner asks for, cut to the queues, the deadline and the reserve, and accounts for it.</summary>
internal sealed class BurstSender(
    Plan plan, IRadio radio, IPayloads payloads, NetworkClient? network, Timekeeper time, NodeState state, LineWriter lines)
{
    /// <summary>A burst that would have to be cut to less than this share of the store is left out.</summary>
    private const double LeastShare = 0.001;

    /// <summary>Rounding alone must not cost a burst its last byte, so a share this close to 1 counts as the whole.</summary>
    private const double WholeShare = 1 - 1e-9;

    private const int MaxRepeats = 8;

    private readonly BurstResult result = new(plan.Channel.ReceiverCount);
    private readonly long[] askedBytes = new long[plan.Channel.ReceiverCount];
    private readonly JournalRecord record = state.Record;

    /// <summary>The time that the last call spent in the radio.</summary>
    public double RadioSeconds { get; private set; }

    /// <summary>Whether the last call sent something, be it only a call to a silent receiver, and met no fault.</summary>
    public bool Succeeded { get; private set; }

    /// <summary>Fills in the decision's burst and cuts it. False means that nothing is left of it.</summary>
    public bool Prepare(Decision decision, double storeJoules)
    {
        SetPoint burst = decision.Burst;
        Complete(decision);
        double queuedShare = CutToQueues(burst);
        burst.DurationSeconds *= plan.IsPaperProfile ? 1 : queuedShare;
        if (queuedShare == 0 || burst.DurationSeconds <= 0)
        {
            return false;
        }

        double share = Real.Clamp(plan.DeadlineSeconds - burst.StartSeconds, 0, burst.DurationSeconds) / burst.DurationSeconds;
        share = plan.IsPaperProfile ? share : Real.Min(share, AffordableShare(decision, storeJoules));
        if (share < WholeShare)
        {
            burst.DurationSeconds *= share;
            for (int receiver = 0; receiver < burst.Bytes.Length; receiver++)
            {
                burst.Bytes[receiver] = (long)(burst.Bytes[receiver] * share);
            }
        }

        return burst.TotalBytes() > 0;
    }

    public void Send(Decision decision)
    {
        SetPoint burst = decision.Burst;
        double startSeconds = time.NowSeconds;
        double joules = decision.DrawWatts * burst.DurationSeconds;
        Array.Copy(burst.Bytes, askedBytes, askedBytes.Length);
        Transmit(burst);
        if (plan.IsPaperProfile)
        {
            TransmitTheRest(burst);
        }

        double sentShare = SentShare(burst);
        state.RadioJoules += CostJoules(joules, sentShare);
        record.SetMicro(JournalField.RadioMicrojoules, state.RadioJoules);
        RadioSeconds = time.NowSeconds - startSeconds;
        bool hasCalled = burst.Link != null && 0 < result.AirSeconds;
        Succeeded = (0 < sentShare || hasCalled) && result.Fault == RadioFault.None;
    }

    private static double Share(long part, long whole) => whole > 0 ? part / (double)whole : 0;

    // The paper's model knows no frames, so a real radio gets the time that it needs beyond the set-point's.
    private void TransmitTheRest(SetPoint burst)
    {
        for (int repeat = 0; repeat < MaxRepeats && result.Fault == RadioFault.None && burst.TotalBytes() > 0; repeat++)
        {
            bool wasTooShortForAFrame = result.SentBytes[0] + result.SentBytes[1] == 0;
            burst.DurationSeconds *= wasTooShortForAFrame ? 2 : 1;
            Transmit(burst);
        }
    }

    // The largest share of its bytes that any receiver was sent. By now the burst holds only the bytes that are left.
    private double SentShare(SetPoint burst)
    {
        double share = 0;
        for (int receiver = 0; receiver < askedBytes.Length; receiver++)
        {
            share = Real.Max(share, Share(askedBytes[receiver] - burst.Bytes[receiver], askedBytes[receiver]));
        }

        return share;
    }

    private double CostJoules(double plannedJoules, double sentShare)
    {
        // Bursts of messages are short and may be answered late or never, so the radio's own reckoning is the better one.
        if (plan.HasMessages && 0 < result.Joules)
        {
            return result.Joules;
        }

        double fixedJoules = plan.IsPaperProfile || sentShare == 0 ? 0 : plan.Board.BurstJoules;
        return plannedJoules * sentShare + fixedJoules;
    }

    private void Complete(Decision decision)
    {
        SetPoint burst = decision.Burst;
        burst.StartSeconds = time.NowSeconds;
        burst.Setting = 0;
        if (burst.Mode != Schedule.NoMode)
        {
            AirMode mode = plan.AirModes[burst.Mode];
            burst.Setting = mode.Setting;
            burst.LayerPowerWatts[0] = mode.FirstLayerWatts;
            burst.LayerPowerWatts[1] = mode.SecondLayerWatts;
        }

        decision.DrawWatts = decision.DrawWatts == 0 ? plan.DrawWatts(burst) : decision.DrawWatts;
        if (!Real.IsFinite(decision.DrawWatts * burst.DurationSeconds + decision.ReserveJoules) || decision.DrawWatts < 0)
        {
            throw new InvalidOperationException("the planner asked for a burst without a finite cost");
        }
    }

    /// <summary>Returns the share of the burst's time that the queued bytes need.</summary>
    private double CutToQueues(SetPoint burst)
    {
        double share = 0;
        for (int receiver = 0; receiver < burst.Bytes.Length; receiver++)
        {
            long asked = burst.Bytes[receiver] < 0 ? 0 : burst.Bytes[receiver], queued = payloads.QueuedBytes(receiver);
            burst.Bytes[receiver] = queued < asked ? queued : asked;
            share = Real.Max(share, Share(burst.Bytes[receiver], asked));
        }

        for (int receiver = 0; receiver < burst.Bytes.Length && receiver < JournalRecord.Receivers; receiver++)
        {
            long planned = payloads.SentBytes(receiver) + burst.Bytes[receiver];
            JournalField field = JournalField.PlannedBytes + receiver;
            record[field] = record[field] < planned ? planned : record[field];
        }

        return share;
    }

    private double AffordableShare(Decision decision, double storeJoules)
    {
        BoardFigures board = plan.Board;
        double safeJoules = 0 < board.ReserveJoules ? Decision.SafeShare * (storeJoules - board.ReserveJoules) : storeJoules;
        double spareJoules = Real.Min(safeJoules, storeJoules - decision.ReserveJoules) - board.BurstJoules;
        double neededJoules = decision.DrawWatts * decision.Burst.DurationSeconds;
        if (neededJoules * WholeShare <= spareJoules)
        {
            return 1;
        }

        record.Note(NodeEvents.HeldAtReserve);
        double leastJoules = Real.Max(board.BurstJoules, LeastShare * Real.Max(storeJoules, board.ReserveJoules));
        return spareJoules <= leastJoules ? 0 : spareJoules / neededJoules;
    }

    private void Transmit(SetPoint burst)
    {
        network?.BeginUplink(burst);
        burst.StartSeconds = time.NowSeconds;
        radio.Send(burst, payloads, result);
        network?.EndUplink(result);
        (payloads as MessageQueues)?.Settle(result.HeardFrames);
        long sentBytes = 0;
        for (int receiver = 0; receiver < burst.Bytes.Length; receiver++)
        {
            burst.Bytes[receiver] -= result.SentBytes[receiver];
            sentBytes += result.SentBytes[receiver];
        }

        state.RadioFreeSeconds = burst.StartSeconds + result.AirSeconds;
        record[JournalField.Bursts] += 0 < result.AirSeconds || sentBytes > 0 ? 1 : 0;
        record.AddMilliseconds(JournalField.AirMilliseconds, result.AirSeconds);
        if (result.Fault == RadioFault.None)
        {
            return;
        }

        record[JournalField.RadioFault] = (int)result.Fault;
        if (result.Fault != RadioFault.DutyLimit)
        {
            record.Fault(NodeEvents.RadioFailed, "the radio ended a burst early", lines);
        }
    }
}
