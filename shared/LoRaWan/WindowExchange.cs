using HarvestNode.Radios.Frames;

namespace HarvestNode.LoRaWan;

/// <summary>One transmission and its two receive windows. The chip and the processor stay awake between them.</summary>
internal sealed class WindowExchange(
    ILoRaModem modem, IBusTimer timer, LoRaWanSettings settings, MacSession session, SessionFile file, UplinkCosts costs)
{
    public const int Windows = 2;

    public readonly DataFrame Sent = new();
    public readonly DataFrame Heard = new();

    private double startSeconds;
    private long startMicroseconds;
    private int channel;

    /// <summary>Whether this burst has called on the modem, so that its fault is not an old one.</summary>
    public bool HasTried { get; private set; }

    /// <summary>Of the last transmission.</summary>
    public int Rate { get; private set; }

    public int Dbm { get; private set; }

    public long EndMicroseconds { get; private set; }

    /// <summary>Of the last window.</summary>
    public int HeardRate { get; private set; }

    public double SnrDb => modem.SnrDb;

    public double ElapsedSeconds => (timer.Microseconds - startMicroseconds) * 1e-6;

    public void BeginBurst(double nowSeconds)
    {
        startSeconds = nowSeconds;
        startMicroseconds = timer.Microseconds;
        HasTried = false;
    }

    /// <summary>Lets the session's timers run up to now.</summary>
    public void Tick() => session.Waits.MoveTo(startSeconds + ElapsedSeconds);

    public void Pause(int microseconds) => timer.Wait(microseconds);

    public double AirSeconds(int rate, int length) => UplinkCosts.AirSeconds(session.Rules.UplinkRung(rate), length);

    /// <summary>How long the back-off and the duty limits hold a packet back.</summary>
    public double WaitSeconds(int rate, int length)
    {
        double seconds = session.Channels.WaitSeconds(rate, AirSeconds(rate, length), session.Waits);
        return seconds < session.Waits.QuietSeconds ? session.Waits.QuietSeconds : seconds;
    }

    /// <summary>Saves the session, with the packet's time on air booked, and only then sends. False after a fault.</summary>
    /// <param name="quietSeconds">The silence that is owed after the packet.</param>
    public bool Transmit(int rate, int dbm, double quietSeconds, BurstResult result)
    {
        double airSeconds = AirSeconds(rate, Sent.Length);
        Rate = rate;
        Dbm = dbm;
        channel = session.Channels.Pick(rate, airSeconds, session);
        session.Waits.Book(session.Channels.Band(channel), airSeconds);
        session.Waits.QuietSeconds = 0 < quietSeconds ? airSeconds + quietSeconds : 0;
        file.Save();

        bool isAwake = HasTried || modem.Wake();
        HasTried = true;
        if (!isAwake || !modem.Tune(session.Channels.UplinkHz(channel)))
        {
            return false;
        }

        bool hasLeft = modem.Send(session.Rules.UplinkRung(rate), dbm, Sent.Bytes, Sent.Length, timer.Microseconds);
        EndMicroseconds = timer.Microseconds;
        Tick();
        session.Waits.QuietSeconds = quietSeconds;
        result.AirSeconds += airSeconds;
        result.Joules += airSeconds * settings.CarrierWatts(dbm);
        return hasLeft;
    }

    /// <summary>Opens the first or the second window, counted from 0, and says whether a packet came.</summary>
    public bool Listen(int window, int delaySeconds, BurstResult result)
    {
        HeardRate = window == 0 ? session.Rules.Rx1Rate(Rate, session.Rx1Offset, session.HasDownlinkDwell) : session.Rx2Rate;
        int rung = session.Rules.DownlinkRung(HeardRate);
        if (rung == RegionalRules.NoRung)
        {
            return false;
        }

        // A long packet for another node may have filled the first window and the second's time too.
        long open = EndMicroseconds + 1_000_000L * (delaySeconds + window) - settings.WindowMarginMicroseconds;
        long close = open + costs.WindowMicroseconds(rung);
        if (close < timer.Microseconds || !modem.Tune(window == 0 ? session.Channels.Rx1Hz(channel) : session.Rx2Hz))
        {
            return false;
        }

        long from = open < timer.Microseconds ? timer.Microseconds : open;
        Heard.Length = modem.AwaitWindow(rung, Heard.Bytes, open, close);
        result.Joules += from < timer.Microseconds ? (timer.Microseconds - from) * 1e-6 * settings.ListeningWatts : 0;
        return Heard.Length > 0;
    }
}
