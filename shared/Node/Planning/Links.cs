using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Planning;

/// <summary>
/// The links of a node whose bursts are acknowledged, as its planner sees them: modes that follow what has been learned, and a rest for a
/// receiver that has fallen silent. See docs/reference/direct-link.md.
/// </summary>
/// <param name="chooser">Null when the modes are fixed.</param>
internal sealed class Links(Plan plan, MessageState state, IModeChooser? chooser)
{
    /// <summary>The rest doubles with each unanswered call, from this up to an hour.</summary>
    private const double FirstRestSeconds = 60;

    /// <summary>While energy is to spare, losing a message counts as this many times what it cost to take.</summary>
    private const double SpareStakeFactor = 20;

    /// <summary>However well second tries have worked so far, they are taken to fail this often.</summary>
    private const double LeastLastingShare = 0.05;

    /// <summary>Air is short when calls take more than this share of it, or when less than this share is left.</summary>
    private const double MuchOfTheAir = 1.0 / 3;

    /// <summary>Null unless the node sends through a network.</summary>
    public readonly Allowances? Allowances = plan.DailyLimits == null ? null : new Allowances(plan, plan.DailyLimits, state);

    public LinkState this[int receiver] => state.Links[receiver];

    /// <summary>Fits each receiver's mode, and the plan's fixed cost of a burst, to what its next burst will meet and carry.</summary>
    /// <param name="isShort">Whether energy or time on air is short.</param>
    public void FitToNextBurst(Situation now, bool isShort) => Fit(now, isShort, isForNextBurst: true);

    /// <summary>The same for the long run. A fade must not raise the floors, or the node would stop trying.</summary>
    public void FitToLongRun(Situation now) => Fit(now, isShort: true, isForNextBurst: false);

    /// <summary>When a stream may be sent again.</summary>
    public double ReadySeconds(Situation now, int stream)
    {
        double restEndSeconds = RestEndSeconds(now, stream);
        return Allowances == null ? restEndSeconds : Real.Max(restEndSeconds, Allowances.ReadySeconds(now, stream));
    }

    // A short-lived event shortens a silent receiver's rest as far as such events are rare, so that they add few calls in all.
    private double RestEndSeconds(Situation now, int stream)
    {
        MessageStream planned = plan.Streams[stream];
        LinkState link = state.Links[planned.Receiver];
        if (!link.IsSilent || now.NowSeconds < link.TriedSeconds)
        {
            return 0;
        }

        double seconds = Real.Min(FirstRestSeconds * Real.Exp(Real.Ln2 * (link.Misses - LinkState.QuickTries)), NodeTime.HourSeconds);
        bool isUrgent = !planned.IsPeriodic && planned.LifetimeSeconds < NodeTime.HourSeconds;
        return link.TriedSeconds + (isUrgent ? seconds * Real.Min(1, seconds / planned.PeriodSeconds) : seconds);
    }

    private void Fit(Situation now, bool isShort, bool isForNextBurst)
    {
        Allowances?.CatchUp(now);
        if (chooser != null)
        {
            ChooseModes(now, isShort, isForNextBurst);
        }

        Allowances?.UpdateCosts();
    }

    // The plan has one fixed cost for a burst, which becomes that of the dearest link.
    private void ChooseModes(Situation now, bool isShort, bool isForNextBurst)
    {
        double joules = 0, seconds = 0, airSeconds = 0;
        for (int receiver = 0; receiver < state.Links.Length; receiver++)
        {
            LinkState link = state.Links[receiver];
            link.Load.IsShort = isShort;
            if (!TryDescribeLoad(now, receiver, link))
            {
                continue;
            }

            // A silent receiver is only called, and gets its data once it has answered.
            if (isForNextBurst && !link.IsSilent)
            {
                chooser!.Choose(receiver, link, now.NowSeconds, plan.AirModes[receiver]);
            }
            else
            {
                chooser!.ChooseUsual(receiver, link, plan.AirModes[receiver]);
            }

            link.Load.WantsLease = isShort || AirIsShort(now, link.Load);
            plan.Board.BurstJoules = joules = Real.Max(joules, link.Load.OverheadJoules);
            plan.Board.BurstSeconds = seconds = Real.Max(seconds, link.Load.OverheadSeconds);
            airSeconds = Real.Max(airSeconds, link.Load.OverheadAirSeconds);
            plan.Board.BurstQuietSeconds = seconds - airSeconds;
        }
    }

    // What is left allows for two more bursts, so that a lease is asked for while there is still air to ask with.
    private bool AirIsShort(Situation now, LinkLoad load)
    {
        if (now.AirTime == null)
        {
            return false;
        }

        double callSeconds = 0, hourSeconds = now.AirTime.Limit * NodeTime.HourSeconds;
        foreach (MessageStream stream in plan.Streams)
        {
            callSeconds += load.CallAirSeconds * NodeTime.HourSeconds / stream.PeriodSeconds;
        }

        double leftSeconds = now.AirTime.AvailableSeconds(now.NowSeconds) - 2 * load.OverheadAirSeconds;
        return MuchOfTheAir * hourSeconds < callSeconds || leftSeconds < MuchOfTheAir * hourSeconds;
    }

    // With nothing waiting, the burst to expect is one message of the most frequent stream. False if the receiver has no stream.
    private bool TryDescribeLoad(Situation now, int receiver, LinkState link)
    {
        LinkLoad load = link.Load;
        MessageStream? frequent = null;
        load.Bytes = 0;
        load.StakeJoules = load.LongShare = load.LongBytes = 0;
        double worth = 0, bytesPerSecond = 0;
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            MessageStream planned = plan.Streams[stream];
            if (planned.Receiver == receiver)
            {
                MessageQueue queue = now.Messages![stream];
                frequent = frequent == null || planned.PeriodSeconds < frequent.PeriodSeconds ? planned : frequent;
                load.Bytes += queue.UnsentAirBytes;
                load.StakeJoules += StakeJoules(planned, queue.Count, link);
                load.Weigh(queue.Count * planned.Worth, planned.Bytes, planned.IsConfirmed, plan.AirModes[receiver].FrameBytes);
                bytesPerSecond += (planned.Bytes + Piece.FirstHeaderBytes) / planned.PeriodSeconds;
                worth += queue.Count * planned.Worth;
            }
        }

        load.LongShare /= 0 < worth ? worth : 1;
        load.UsualBytes = frequent == null ? 0 : frequent.Bytes + Piece.FirstHeaderBytes;
        load.Bytes = load.Bytes > 0 ? load.Bytes : load.UsualBytes;
        load.SpanSeconds = frequent == null ? 0 : load.Bytes / bytesPerSecond;
        return frequent != null;
    }

    // What it cost to take the messages that a lost frame would lose for good. A confirmed one is lost only if its second tries fail too.
    private double StakeJoules(MessageStream stream, int messages, LinkState link)
    {
        double takingJoules = plan.Board.GapJoules(stream.PeriodSeconds) + stream.SampleJoules;
        double lostShare = stream.IsConfirmed ? Real.Max(link.LastingShare, LeastLastingShare) : 1;
        return lostShare * (link.Load.IsShort ? 1 : SpareStakeFactor) * messages * takingJoules;
    }
}
