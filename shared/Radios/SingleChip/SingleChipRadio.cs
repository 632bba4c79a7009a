using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Frames;

namespace HarvestNode.Radios.SingleChip;

/// <summary>
/// An SX1262 alone, by time division: it turns a set-point into a turn for each receiver, within the power and duty limits.
/// The chip is reset for each burst, and sleeps between them. A fault ends the burst, and bytes that had not left stay queued.
/// </summary>
internal sealed class SingleChipRadio : IRadio
{
    /// <summary>A board may be this many times slower than estimated before a burst with time to spare is cut short.</summary>
    public const double Slack = 2;

    private readonly SingleChipSettings settings;
    private readonly DutyCycleLimiter limiter;
    private readonly ILoRaModem modem;
    private readonly IBusTimer timer;
    private readonly BurstTiming timing;
    private readonly FrameCounter counters;
    private readonly PacketSender sender;
    private readonly LinkLearner learner;
    private readonly Confirmer? confirmer;
    private readonly RateChooser? chooser;
    private readonly Turn[] turns;

    public SingleChipRadio(
        ILoRaModem modem, IBusTimer timer, SingleChipSettings settings, DutyCycleLimiter limiter, IStorage storage, FrameCipher cipher)
    {
        this.modem = modem;
        this.timer = timer;
        this.settings = settings;
        this.limiter = limiter;
        timing = new BurstTiming(settings);
        counters = new FrameCounter(storage);
        sender = new PacketSender(modem, timer, settings, timing, counters, cipher);
        learner = new LinkLearner(settings, timing);
        turns = Turn.ForReceivers(settings.ReachDbm.Length);
        confirmer = settings.Feedback == Feedback.None
            ? null
            : new Confirmer(modem, timer, settings, timing, sender, cipher, learner, limiter);
        chooser = settings.Feedback == Feedback.Learned
            ? new RateChooser(settings, timing, new BurstCosts(settings, timing), learner)
            : null;
    }

    /// <summary>Null unless the links are learned.</summary>
    public IModeChooser? Chooser => chooser;

    public void Send(SetPoint setPoint, IPayloads payloads, BurstResult result)
    {
        result.Clear();
        if (!ChooseTurns(setPoint, payloads))
        {
            result.Fault = RadioFault.NoUsableRate;
            return;
        }

        // Data for a receiver that has fallen silent would most likely be wasted, so it is only called.
        Turn? served = confirmer == null ? null : turns[LoRaMode.ReceiverOf(setPoint.Setting)];
        bool onlyCalls = served != null && setPoint.Link!.IsSilent;
        if (onlyCalls)
        {
            served!.Bytes = 0;
        }

        result.Fault = CutToDutyLimit(setPoint.StartSeconds) ? RadioFault.DutyLimit : RadioFault.None;
        if (AirSeconds() == 0 && !onlyCalls)
        {
            return;
        }

        long startMicroseconds = timer.Microseconds;
        confirmer?.BeginBurst(setPoint.StartSeconds);
        long deadlineMicroseconds = startMicroseconds + (long)(Book(setPoint) * 1e6);
        try
        {
            SendTurns(payloads, deadlineMicroseconds, result);
            if (onlyCalls)
            {
                confirmer!.Call(served!, setPoint.Link!, result);
            }
            else if (served != null && result.Frames > 0)
            {
                confirmer!.Confirm(served, setPoint.Link!, result);
            }

            result.Fault = modem.Fault == RadioFault.None ? result.Fault : modem.Fault;
        }
        finally
        {
            PowerDown();
        }

        result.Joules += (timer.Microseconds - startMicroseconds) * 1e-6 * settings.PauseWatts;
    }

    public void PowerDown() => modem.Sleep();

    private void SendTurns(IPayloads payloads, long deadlineMicroseconds, BurstResult result)
    {
        modem.Wake();
        sender.Pause();
        foreach (Turn turn in turns)
        {
            sender.Send(turn, payloads, deadlineMicroseconds, result);
        }
    }

    /// <summary>Books the turns' time on air and their counters in flash, and returns how long they may last.</summary>
    private double Book(SetPoint setPoint)
    {
        double overheadSeconds = 0, seconds = 0;
        long packets = 0;
        foreach (Turn turn in turns)
        {
            overheadSeconds += turn.Bytes == 0 ? 0 : timing.OverheadMicroseconds(turn) * 1e-6;
            seconds += Seconds(turn);
            packets += timing.Announcements(turn, turn.Bytes) + timing.Frames(turn.Rung, turn.Bytes);
        }

        double longestSeconds = Real.Min(setPoint.DurationSeconds, Slack * seconds) + overheadSeconds;
        limiter.Grant(setPoint.StartSeconds, longestSeconds + Slack * overheadSeconds, AirSeconds());
        counters.Reserve(packets);
        return longestSeconds;
    }

    /// <summary>Chooses where the receiver is to wait for the next burst, and for how long.</summary>
    private void ChooseLease(Turn turn, LinkState? link, double nowSeconds)
    {
        turn.LeaseRung = settings.BaseRungs[turn.Receiver];
        turn.LeaseTerms = 0;
        if (chooser == null || link == null || link.IsShared || link.IsSilent)
        {
            return;
        }

        double fadeDb = LinkBelief.FadeDb(link, nowSeconds);
        turn.LeaseTerms = link.Load.WantsLease ? learner.LeaseTerms(link, fadeDb) : 0;
        if (link.Misses > 0 && settings.Uses(link.AskedRung))
        {
            // A request that went unanswered is repeated as it was, so that the receiver can be in no further place.
            turn.LeaseRung = link.AskedRung;
        }
        else if (link.Load.WantsLease)
        {
            turn.LeaseRung = chooser.Usual(turn.Receiver, link, fadeDb).Rung;
        }
        else if (timing.Frames(turn.Rung, turn.Bytes) > 1)
        {
            // Some frames of a long burst will probably be sent again, so the receiver is asked to stay for a moment.
            turn.LeaseRung = turn.Rung;
        }
    }

    /// <summary>Sets each turn's power, rung and bytes. False means that the plan names a mode that this radio does not have.</summary>
    private bool ChooseTurns(SetPoint setPoint, IPayloads payloads)
    {
        double watts = setPoint.LayerPowerWatts[0] + setPoint.LayerPowerWatts[1];
        double neededSeconds = 0;
        foreach (Turn turn in turns)
        {
            double powerRatio = 1;
            bool serves;
            if (setPoint.Mode == Schedule.NoMode)
            {
                // DuOpt's set-point has no mode. Each turn gets the power of both layers, and the fastest rung that then decodes.
                // A turn that needs more power gets less time, so that it radiates no more energy than was scheduled.
                serves = 0 < watts;
                turn.Dbm = settings.StepFor(turn.Receiver, watts);
                turn.Rung = settings.FastestRung(turn.Receiver, turn.Dbm);
                powerRatio = serves ? Real.Max(1, PowerAmplifier.Watts(turn.Dbm) / watts) : 1;
            }
            else
            {
                serves = turn.Follow(setPoint.Setting);
            }

            if (!settings.Uses(turn.Rung) || turn.Dbm > settings.Carrier.MaxPowerDbm)
            {
                return false;
            }

            long queued = payloads.QueuedBytes(turn.Receiver);
            long wanted = serves ? setPoint.Bytes[turn.Receiver] : 0;
            turn.Bytes = wanted < queued ? wanted : queued;
            LinkState? link = serves ? setPoint.Link : null;
            learner.ChooseCall(turn, link, setPoint.StartSeconds);
            ChooseLease(turn, link, setPoint.StartSeconds);
            neededSeconds += powerRatio * Seconds(turn);
        }

        if (0 < neededSeconds && setPoint.DurationSeconds < neededSeconds)
        {
            // When the time does not suffice, all lose the same share. It is rounded up to whole bytes.
            foreach (Turn turn in turns)
            {
                turn.Bytes = (long)(turn.Bytes * Real.Max(setPoint.DurationSeconds, 0) / neededSeconds + 0.999);
            }
        }

        return true;
    }

    /// <summary>Shares what the hour has left between the turns, and says whether that took anything from them.</summary>
    private bool CutToDutyLimit(double nowSeconds)
    {
        double wanted = AirSeconds();
        double available = limiter.AvailableSeconds(nowSeconds);
        if (wanted <= available)
        {
            return false;
        }

        foreach (Turn turn in turns)
        {
            // What one turn cannot use of its part goes to those that follow.
            double own = AirSeconds(turn);
            double part = own < wanted ? available * own / wanted : available;
            turn.Bytes = own <= 0 ? 0 : timing.BytesWithin(turn, part);
            available -= AirSeconds(turn);
            wanted -= own;
        }

        return true;
    }

    private double Seconds(Turn turn) => turn.Bytes == 0 ? 0 : 8.0 * turn.Bytes / timing.RateBps(turn);

    private double AirSeconds(Turn turn) => turn.Bytes == 0 ? 0 : timing.AirMicroseconds(turn, turn.Bytes) * 1e-6;

    private double AirSeconds()
    {
        double seconds = 0;
        foreach (Turn turn in turns)
        {
            seconds += AirSeconds(turn);
        }

        return seconds;
    }
}
