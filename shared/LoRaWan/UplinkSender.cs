using System;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Frames;

namespace HarvestNode.LoRaWan;

/// <summary>Sends one data uplink as often as the network wants it, takes its downlink, and learns from what came or did not.</summary>
internal sealed class UplinkSender
{
    /// <summary>
    /// GPS time began in 1980, and has run 18 leap seconds ahead of UTC since 2017. A further leap second needs a new image.
    /// LoRaMac-node leaves them out, and so sets its clock to GPS time.
    /// </summary>
    private const long GpsEpochUnixSeconds = 315_964_800 - 18;

    /// <summary>The time is asked for daily, and again after an hour if no downlink came.</summary>
    private const double ClockRetrySeconds = NodeTime.HourSeconds;
    private const double ClockFreshSeconds = NodeTime.DaySeconds;

    /// <summary>RETRANSMIT_TIMEOUT: a confirmed uplink is repeated from 1 to 3 s after its second window.</summary>
    private const int LeastPauseMicroseconds = 1_000_000;
    private const int PauseSpreadMicroseconds = 2_000_000;

    private readonly MacSession session;
    private readonly WindowExchange exchange;
    private readonly AdaptiveRate adr;
    private readonly MacCommands commands;
    private readonly DownlinkReader reader;
    private readonly FrameCounter? boardCounter;

    /// <param name="boardCounter">For fixed keys, which the board may also use on the direct link. Null for a joined session.</param>
    public UplinkSender(MacSession session, WindowExchange exchange, AdaptiveRate adr, FrameCipher cipher, FrameCounter? boardCounter)
    {
        this.session = session;
        this.exchange = exchange;
        this.adr = adr;
        this.boardCounter = boardCounter;
        byte[] plain = new byte[RegionalRules.MostPayloadBytes];
        commands = new MacCommands(session, adr);
        Writer = new UplinkWriter(session, adr, exchange.Sent, cipher, plain);
        reader = new DownlinkReader(session, exchange, commands, cipher, plain);
    }

    public UplinkWriter Writer { get; }

    /// <summary>UTC at the end of the last transmission if the network has told it, or zero.</summary>
    public long EndUnixMicroseconds => Writer.AsksTime && commands.GpsMicroseconds != MacCommands.NotGiven
        ? commands.GpsMicroseconds + GpsEpochUnixSeconds * 1_000_000
        : 0;

    /// <summary>Asks for the time at the next chance, unless it has just been asked for in vain.</summary>
    public void ForgetTime() =>
        session.Waits.ClockSeconds = ClockRetrySeconds < session.Waits.ClockSeconds ? 0 : session.Waits.ClockSeconds;

    /// <summary>The room for commands and data at this rate and within this time on air. It may be too little for a piece.</summary>
    public int PayloadBytes(int rate, double mostAirSeconds)
    {
        int bytes = session.Rules.PayloadBytes(rate, session.HasUplinkDwell);
        while (bytes >= AirMode.LeastFrameBytes && mostAirSeconds < exchange.AirSeconds(rate, DataFrame.OverheadBytes + bytes))
        {
            bytes--;
        }

        return bytes;
    }

    /// <summary>Sends what the writer has been filled with. True if a downlink has changed the session since it was saved.</summary>
    public bool Send(int rate, int powerIndex, SetPoint setPoint, IPayloads payloads, BurstResult result)
    {
        NetworkTerms terms = setPoint.Terms!;
        int transmissions = Writer.Asks && terms.MostTries < adr.Transmissions ? terms.MostTries : adr.Transmissions;
        WriteUplink(rate, powerIndex);

        // Any valid downlink ends the repetitions. LoRaMac-node repeats a confirmed uplink after one without ACK.
        double airSeconds = exchange.AirSeconds(rate, exchange.Sent.Length);
        int unanswered = 0;
        bool isAnswered = false;
        while (exchange.Transmit(rate, session.PowerDbm(powerIndex, rate), OwedSeconds(airSeconds), result))
        {
            isAnswered = HearsDownlink(result);
            unanswered += isAnswered ? 0 : 1;
            bool mayRepeat = unanswered != transmissions && result.AirSeconds + airSeconds <= terms.MostAirSeconds;
            if (isAnswered || !mayRepeat || !AwaitRepeat(rate))
            {
                break;
            }
        }

        bool hasLeft = isAnswered || unanswered > 0;
        if (!hasLeft)
        {
            return false;
        }

        if (Writer.DataBytes > 0)
        {
            payloads.Consume(0, Writer.DataBytes);
            result.SentBytes[0] = Writer.DataBytes;
            result.Frames = 1;
        }

        if (isAnswered)
        {
            TakeDownlink(terms, unanswered, result);
            session.Waits.QuietSeconds = OwedSeconds(airSeconds);
        }

        terms.UsedDownlink = Writer.Asks || isAnswered;
        Learn(setPoint.Link!, isAnswered);
        return isAnswered;
    }

    private void WriteUplink(int rate, int powerIndex)
    {
        adr.Count(rate, powerIndex, Writer.Asks);
        Writer.Write(TakeCounter());
        session.Waits.ClockSeconds = Writer.AsksTime ? ClockRetrySeconds : session.Waits.ClockSeconds;
        commands.MarginDb = MacCommands.NotGiven;
        commands.GpsMicroseconds = MacCommands.NotGiven;
    }

    // An invalid packet changes nothing. In LoRaMac-node it cancels the second window and an unconfirmed uplink's repetitions,
    // and keeps the uplink from counting towards ADR's back-off.
    private bool HearsDownlink(BurstResult result)
    {
        for (int window = 0; window < WindowExchange.Windows; window++)
        {
            if (exchange.Listen(window, session.DelaySeconds, result) && reader.IsValid())
            {
                return true;
            }
        }

        return false;
    }

    private void TakeDownlink(NetworkTerms terms, int earlierTransmissions, BurstResult result)
    {
        // A gap in the network's counter shows that it answered an earlier transmission too.
        long lastDownlink = session.LastDownlink;
        reader.Take(Writer.IsConfirmed, terms.Sink);
        terms.MissedDownlinks = (int)Real.Clamp(session.LastDownlink - lastDownlink - 1, 0, earlierTransmissions);
        result.HeardFrames = Writer.IsConfirmed && reader.Acknowledges ? 1 : 0;

        session.HasToldTime = EndUnixMicroseconds != 0;
        bool hasTime = session.HasToldTime || !terms.IsClockLost;
        session.Waits.ClockSeconds = Writer.AsksTime && hasTime ? ClockFreshSeconds : session.Waits.ClockSeconds;
    }

    // The silence that DutyCycleReq imposes after a transmission.
    private double OwedSeconds(double airSeconds) => airSeconds * ((1 << session.DutyExponent) - 1);

    private long TakeCounter()
    {
        if (boardCounter != null)
        {
            return boardCounter.Take();
        }

        return session.NextUplink <= uint.MaxValue
            ? session.NextUplink++
            : throw new InvalidOperationException("the session's counter is used up: give the board new keys");
    }

    // The node stays awake meanwhile, so it gives a repetition up rather than wait over 3 s for a duty limit. LoRaMac-node waits.
    private bool AwaitRepeat(int rate)
    {
        exchange.Tick();
        double dutyMicroseconds = 1e6 * exchange.WaitSeconds(rate, exchange.Sent.Length);
        if (LeastPauseMicroseconds + PauseSpreadMicroseconds < dutyMicroseconds)
        {
            return false;
        }

        int pause = Writer.IsConfirmed ? LeastPauseMicroseconds + session.Draw(PauseSpreadMicroseconds) : 0;
        exchange.Pause((int)Real.Max(pause, dutyMicroseconds + 1));
        exchange.Tick();
        return exchange.WaitSeconds(rate, exchange.Sent.Length) <= 0;
    }

    private void Learn(LinkState link, bool isAnswered)
    {
        int rung = session.Rules.UplinkRung(exchange.Rate);
        if (Writer.AsksCheck && commands.MarginDb != MacCommands.NotGiven)
        {
            double reachDbm = exchange.Dbm - LoRaRung.ThresholdDbHz(rung) - commands.MarginDb;
            link.SurpriseDb = reachDbm - link.ReachDbm;
            LinkBelief.Observe(link, reachDbm);
        }
        else if (Writer.Asks && !isAnswered && link.Misses == 0)
        {
            // Later misses in a row may be those of a gateway that is gone.
            LinkBelief.ObserveLoss(link, LinkBelief.LimitDbm(rung, exchange.Dbm));
        }

        if (Writer.Asks)
        {
            link.NoteTry(session.Waits.NowSeconds, isAnswered);
        }
        else if (isAnswered)
        {
            link.Misses = 0;
        }
    }
}
