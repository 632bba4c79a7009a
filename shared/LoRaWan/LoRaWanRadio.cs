using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Frames;

namespace HarvestNode.LoRaWan;

/// <summary>
/// A LoRaWAN 1.0.4 class A end device. A burst is one uplink with its receive windows, or one join-request while there is no session.
/// </summary>
/// <remarks>
/// It was written against Lora-net/LoRaMac-node at dcbcfb32. Wherever the two differ, a comment that names LoRaMac-node says how.
/// </remarks>
internal sealed class LoRaWanRadio : IRadio, IModeChooser
{
    /// <summary>A join that the day's allowances forbid is put off for this long.</summary>
    private const double AllowanceRetrySeconds = 600;

    /// <summary>The link's state stores a time to nine digits, so a hint is this much later than need be.</summary>
    private const double RoundingSeconds = 1;

    private readonly ILoRaModem modem;
    private readonly IBusTimer timer;
    private readonly LoRaWanSettings settings;
    private readonly MacSession session;
    private readonly SessionFile file;
    private readonly WindowExchange exchange;
    private readonly AdaptiveRate adr;
    private readonly UplinkChooser chooser;
    private readonly UplinkSender sender;
    private readonly Joiner? joiner;

    /// <param name="network">It and <paramref name="application"/> are two ciphers, which the radio gives their keys.</param>
    public LoRaWanRadio(
        ILoRaModem modem, IBusTimer timer, LoRaWanSettings settings, IStorage storage, IBlockCipher network, IBlockCipher application)
    {
        this.modem = modem;
        this.timer = timer;
        this.settings = settings;
        var rules = new RegionalRules(settings);
        var costs = new UplinkCosts(settings, rules);
        var cipher = new FrameCipher(network, application);
        session = new MacSession(rules, settings.SubBand);
        file = new SessionFile(storage, settings, session);
        exchange = new WindowExchange(modem, timer, settings, session, file, costs);
        adr = new AdaptiveRate(session, settings.UsesAdr);
        chooser = new UplinkChooser(settings, rules, costs);
        joiner = settings.Identity == null ? null : new Joiner(settings.Identity, session, exchange, cipher, network);
        sender = new UplinkSender(session, exchange, adr, cipher, joiner == null ? new FrameCounter(storage) : null);
    }

    public void Choose(int receiver, LinkState link, double nowSeconds, AirMode mode) => chooser.Choose(receiver, link, nowSeconds, mode);

    public void ChooseUsual(int receiver, LinkState link, AirMode mode) => chooser.ChooseUsual(receiver, link, mode);

    public void Send(SetPoint setPoint, IPayloads payloads, BurstResult result)
    {
        NetworkTerms terms = setPoint.Terms!;
        result.Clear();
        terms.UsedDownlink = false;
        terms.UnixMicroseconds = 0;
        OpenSession(setPoint);

        bool hasNews;
        try
        {
            hasNews = session.IsJoined ? SendUplink(setPoint, payloads, result) : Join(setPoint, result);
        }
        finally
        {
            PowerDown();
        }

        if (hasNews)
        {
            file.Save();
        }

        result.Fault = result.Fault == RadioFault.None && exchange.HasTried ? modem.Fault : result.Fault;
        result.Joules += exchange.ElapsedSeconds * settings.PauseWatts;
        Foretell(setPoint.Link!.Uplink!);
        if (hasNews && sender.EndUnixMicroseconds != 0)
        {
            terms.UnixMicroseconds = sender.EndUnixMicroseconds + timer.Microseconds - exchange.EndMicroseconds;
        }
    }

    public void PowerDown() => modem.Sleep();

    private void OpenSession(SetPoint setPoint)
    {
        LinkBelief.Start(setPoint.Link!, settings.ReachDbm, settings.FadingDb);
        exchange.BeginBurst(setPoint.StartSeconds);
        file.Open(setPoint.StartSeconds);
        if (setPoint.Terms!.IsClockLost)
        {
            sender.ForgetTime();
        }

        if (joiner != null && joiner.IsSessionDead(setPoint.Link!.IsSilent))
        {
            session.Reset();
            file.Save();
        }
    }

    // True if the session has changed since it was saved. A request uses one of the day's downlinks only if its accept is heard.
    private bool Join(SetPoint setPoint, BurstResult result)
    {
        // The back-off alone paces the requests, so the planner must not rest the link as well.
        setPoint.Link!.Misses = 0;
        int rate = joiner!.Rate(PlannedRate(setPoint));
        if (!MayGo(rate, Joiner.RequestBytes, setPoint.Link, result))
        {
            return false;
        }

        NetworkTerms terms = setPoint.Terms!;
        if (!terms.HasDownlink || terms.MostAirSeconds < exchange.AirSeconds(rate, Joiner.RequestBytes))
        {
            result.Fault = RadioFault.DutyLimit;
            setPoint.Link.Uplink!.NotBeforeSeconds = setPoint.StartSeconds + AllowanceRetrySeconds;
            return false;
        }

        bool isAccepted = joiner.TryJoin(rate, result);
        terms.UsedDownlink = isAccepted;
        if (0 < result.AirSeconds)
        {
            terms.Sink.NoteJoin(isAccepted, rate, session.NextDevNonce - 1);
        }

        NoteWait(rate, Joiner.RequestBytes, setPoint.Link);
        return isAccepted;
    }

    // True if the session has changed since it was saved.
    // Until the network sets a rate the node chooses its own, where LoRaMac-node keeps the join's, or the slowest.
    private bool SendUplink(SetPoint setPoint, IPayloads payloads, BurstResult result)
    {
        int rate, powerIndex;
        if (adr.Steers)
        {
            rate = adr.Rate;
            powerIndex = adr.PowerIndex;
        }
        else if (setPoint.Link!.IsSilent)
        {
            // A silent network is called as loudly as can be.
            rate = session.SlowestRate;
            powerIndex = 0;
        }
        else
        {
            rate = PlannedRate(setPoint);
            powerIndex = PowerIndexFor(LoRaMode.DbmOf(setPoint.Setting), rate);
        }

        int payloadBytes = sender.PayloadBytes(rate, setPoint.Terms!.MostAirSeconds);
        if (payloadBytes < AirMode.LeastFrameBytes)
        {
            result.Fault = RadioFault.DutyLimit;
            return false;
        }

        if (!sender.Writer.Fill(payloadBytes, setPoint, payloads) || !MayGo(rate, sender.Writer.Length, setPoint.Link!, result))
        {
            return false;
        }

        bool isAnswered = sender.Send(rate, powerIndex, setPoint, payloads, result);
        NoteWait(rate, sender.Writer.Length, setPoint.Link!);
        return isAnswered;
    }

    private int PlannedRate(SetPoint setPoint)
    {
        int rate = session.Rules.UplinkRate(LoRaMode.RungOf(setPoint.Setting));
        return (int)Real.Clamp(rate, session.SlowestRate, session.Rules.FastestNarrowRate);
    }

    // The weakest entry of the region's table that gives this power, or as much as it can.
    private int PowerIndexFor(int dbm, int rate)
    {
        int index = 0;
        while (index < session.Rules.WeakestPowerIndex && dbm <= session.PowerDbm(index + 1, rate))
        {
            index++;
        }

        return index;
    }

    // If no channel that is on can ever take the packet, the default channels come back on, since they take any.
    // LoRaMac-node reports an error instead, and turns them on only in EU868 and AS923.
    private bool MayGo(int rate, int length, LinkState link, BurstResult result)
    {
        if (Real.Huge <= exchange.WaitSeconds(rate, length))
        {
            session.Channels.EnableDefaults();
        }

        bool mustWait = 0 < NoteWait(rate, length, link);
        result.Fault = mustWait ? RadioFault.DutyLimit : RadioFault.None;
        return !mustWait;
    }

    // Tells the planner when a packet like this one may go. If no channel will ever take it, the next try finds the default ones.
    private double NoteWait(int rate, int length, LinkState link)
    {
        exchange.Tick();
        double seconds = exchange.WaitSeconds(rate, length);
        seconds = seconds < Real.Huge ? seconds : session.Waits.QuietSeconds;
        link.Uplink!.NotBeforeSeconds = seconds <= 0 ? 0 : session.Waits.NowSeconds + seconds + RoundingSeconds;
        return seconds;
    }

    // Tells the chooser, through the link's state, what the network has fixed of the next uplink.
    private void Foretell(NextUplink next)
    {
        next.DelaySeconds = session.IsJoined ? session.DelaySeconds : Joiner.DelaySeconds;
        next.Transmissions = adr.Transmissions;
        next.IsDwellLifted = !session.HasUplinkDwell;
        next.RoomBytes = 0;
        if (session.IsJoined && adr.Steers)
        {
            int rate = adr.Rate;
            next.Rung = session.Rules.UplinkRung(rate);
            next.Dbm = session.PowerDbm(adr.PowerIndex, rate);
            next.RoomBytes = session.Rules.PayloadBytes(rate, session.HasUplinkDwell);
        }
    }
}
