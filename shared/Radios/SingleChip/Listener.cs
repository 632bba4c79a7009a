using HarvestNode.Core.Numerics;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Plans;
using HarvestNode.Radios.Frames;

namespace HarvestNode.Radios.SingleChip;

/// <summary>The receiver role. It listens where its <see cref="Responder"/> says, sends the answers, and prints every packet.</summary>
/// <remarks>
/// A frame with data gives an <c>rx</c> line, and one without gives an <c>announce</c> line. Release 1's lines have <c>seq</c>,
/// <c>bytes</c> and the plain <c>data</c>, and no <c>check</c>.
/// <code>
/// Always         receiver (from 1), t_ms since boot, rung, rssi_dbm, snr_db, crc (ok or bad)
/// With crc=ok    check (ok, foreign, forged or replayed), frame (in hex, still encrypted)
/// With check=ok  address, counter, tx_dbm, path_loss_db, and answer_ms if it was answered: how long the answer took to make
/// Data           bytes, and for bulk data seq: the first byte's place in the receiver's stream, modulo 2³²
/// No data        next_rung
/// </code>
/// </remarks>
internal sealed class Listener : IRadio
{
    private const int SpellMicroseconds = 1_000_000;
    private const long NotAnswered = -1;

    // By Origin.
    private static readonly string[] Checks = { "ok", "foreign", "forged", "replayed" };

    private readonly SingleChipSettings settings;
    private readonly int receiver;
    private readonly LineWriter lines;
    private readonly IBusTimer timer;
    private readonly BurstTiming timing;
    private readonly LoRaModem modem;
    private readonly Responder responder;
    private bool started;
    private int rung;

    public Listener(IBuses buses, PinMap pins, byte[] settings, int receiver, IStorage storage, FrameCipher cipher, LineWriter lines)
    {
        this.settings = SingleChipSettings.Unpack(settings);
        this.receiver = receiver < this.settings.ReachDbm.Length ? receiver : throw new PlanException("the plan has no such receiver");
        this.lines = lines;
        timer = buses.Timer;
        timing = new BurstTiming(this.settings);
        modem = new LoRaModem(buses, pins, this.settings.Carrier);
        responder = new Responder(this.settings, receiver, storage, cipher);
    }

    public Sx1262 Chip => modem.Chip;

    private double Seconds => timer.Microseconds * 1e-6;

    /// <summary>
    /// Listens for a second or until a packet has come. A chip that has failed or restarted is reported and started anew.
    /// </summary>
    public void Listen()
    {
        if (!started || !Chip.Port.Works)
        {
            rung = responder.RungAt(Seconds);
            started = modem.Wake() && modem.Listen(rung);
        }

        long until = timer.Microseconds + SpellMicroseconds;
        int count = -1;
        while (Chip.Port.Works && (count = modem.Receive(responder.Frame.Bytes)) < 0 && timer.Microseconds < until)
        {
            Tune(hasSent: false);
            timer.Wait(BurstTiming.PollMicroseconds);
        }

        if (count >= 0)
        {
            responder.Frame.Length = count;
            Take();
        }
        else if (!modem.StillListens())
        {
            started = false;
            lines.Begin("error").AddText("message", "the SX1262 has stopped listening: " + Chip.FaultText).End();
            timer.Wait(SpellMicroseconds);
        }
    }

    /// <summary>A receiver sends no bursts.</summary>
    public void Send(SetPoint setPoint, IPayloads payloads, BurstResult result)
    {
        result.Clear();
        result.Fault = RadioFault.NoUsableRate;
    }

    public void PowerDown()
    {
        started = false;
        Chip.Sleep();
    }

    // It answers and changes its rate before it prints anything, since printing is slow.
    private void Take()
    {
        int heardAt = rung;
        long endMicroseconds = timer.Microseconds;
        if (!modem.CrcHolds)
        {
            Begin("rx", heardAt, endMicroseconds).AddText("crc", "bad").End();
        }
        else if (responder.IsConcerned)
        {
            Origin origin = responder.Take(Seconds);
            bool answers = origin == Origin.Genuine && responder.TryAnswer(rung, modem.SnrDb, Seconds);
            long readyMicroseconds = timer.Microseconds - endMicroseconds;
            if (answers)
            {
                SendAnswer(endMicroseconds);
            }

            Tune(hasSent: answers);
            Print(origin, heardAt, endMicroseconds, answers ? readyMicroseconds : NotAnswered);
        }
    }

    // The delay counts from the packet's end, which was earlier than its fetching by the time of those commands.
    private void SendAnswer(long fetchedMicroseconds)
    {
        long fetching = settings.Carrier.BusMicroseconds(5, 20 + responder.Frame.Length);
        long startMicroseconds = fetchedMicroseconds - fetching + timing.AnswerDelayMicroseconds(responder.Frame.Length);
        modem.Send(rung, settings.Carrier.MaxPowerDbm, responder.Answer.Bytes, responder.Answer.Length, startMicroseconds);
    }

    private void Print(Origin origin, int heardAt, long endMicroseconds, long readyMicroseconds)
    {
        DataFrame frame = responder.Frame;
        bool isCall = origin == Origin.Genuine && responder.Cargo == Cargo.Call;
        Begin(isCall ? "announce" : "rx", heardAt, endMicroseconds).AddText("crc", "ok").AddText("check", Checks[(int)origin]);
        if (origin == Origin.Genuine)
        {
            AddContents(isCall);
        }

        if (readyMicroseconds != NotAnswered)
        {
            lines.Add("answer_ms", readyMicroseconds / 1000);
        }

        if (settings.PrintsPayload)
        {
            lines.AddBytes("frame", frame.Bytes, 0, frame.Length);
        }

        lines.End();
    }

    private void AddContents(bool isCall)
    {
        // The RSSI holds both signal and noise. LoRa works below the noise, so the noise must be taken out.
        double signalDbm = modem.RssiDbm - Real.ToDecibels(1 + Real.FromDecibels(-modem.SnrDb));
        int dbm = DirectFrame.PowerDbm(responder.Steering);
        lines.AddHex("address", responder.Frame.Address).Add("counter", responder.Counter)
            .Add("tx_dbm", dbm).AddReal("path_loss_db", (int)(10 * (dbm - signalDbm) + 0.5) / 10.0);
        if (responder.Cargo == Cargo.Bulk)
        {
            lines.Add("seq", responder.Place);
        }

        if (isCall)
        {
            lines.Add("next_rung", DirectFrame.NextRung(responder.Steering));
        }
        else
        {
            lines.Add("bytes", responder.DataBytes);
        }
    }

    private LineWriter Begin(string kind, int heardAt, long endMicroseconds) =>
        lines.Begin(kind).Add("receiver", receiver + 1).Add("t_ms", endMicroseconds / 1000).Add("rung", heardAt)
            .AddReal("rssi_dbm", modem.RssiDbm).AddReal("snr_db", modem.SnrDb);

    private void Tune(bool hasSent)
    {
        int next = responder.RungAt(Seconds);
        if (next != rung || hasSent)
        {
            rung = next;
            modem.Listen(rung);
        }
    }
}
