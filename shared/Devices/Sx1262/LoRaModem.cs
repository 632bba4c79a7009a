using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Devices;

/// <summary>LoRa packets through an SX1262, in either direction. The chip's FSK modem is not used, since it reports no SNR.</summary>
/// <remarks>The commands, the errata and the time on air follow Semtech's Lora-net/sx126x_driver 2.3.2.</remarks>
internal sealed partial class LoRaModem : ILoRaModem
{
    public const int MaxPacketBytes = 255;

    /// <summary>From SetTx to the first symbol, and the ramp down after the last.</summary>
    public const int SwitchMicroseconds = 200;

    private const int TxDone = 1 << 0;
    private const int RxDone = 1 << 1;
    private const int CrcError = 1 << 6;
    private const int TimedOut = 1 << 9;
    private const int Interrupts = TxDone | RxDone | CrcError | TimedOut;

    private const int TxModulationRegister = 0x0889;
    private const int RxGainRegister = 0x08AC;
    private const int BoostedGain = 0x96;
    private const int Bandwidth125Khz = 4;
    private const int CodingRate45 = 1;
    private const int CrcOnPlainIq = 0x0100;
    private const int ErratumBit = 1 << 2;
    private const int Continuously = 0xFFFFFF;
    private const int GraceMicroseconds = 10_000;
    private const int PollMicroseconds = 500;
    private const int Unset = int.MinValue;

    private readonly CommandPort port;
    private readonly IBusTimer timer;
    private readonly IInputPin? interrupt;
    private int rung;
    private int packetBytes;
    private int powerDbm;
    private bool isListening;

    public LoRaModem(IBuses buses, PinMap pins, CarrierSettings carrier)
    {
        Chip = new Sx1262(buses, pins, carrier);
        port = Chip.Port;
        timer = buses.Timer;
        interrupt = pins.IsWired(Pin.RadioDio1) ? buses.OpenInput(pins[Pin.RadioDio1], false) : null;
    }

    public Sx1262 Chip { get; }

    public RadioFault Fault => port.Fault;

    /// <summary>Of the last packet received.</summary>
    public bool CrcHolds { get; private set; }

    /// <summary>Signal and noise together, over the last packet received.</summary>
    public double RssiDbm { get; private set; }

    public double SnrDb { get; private set; }

    public bool Wake()
    {
        rung = powerDbm = Unset;
        isListening = false;
        Chip.Wake();
        port.Send(Opcode.SetBufferBaseAddress, 2, 0);
        return RaiseOnDio1(Interrupts);
    }

    public bool Send(int rung, int dbm, byte[] packet, int count, long startMicroseconds)
    {
        if (isListening)
        {
            // A packet that came at the last moment must not pass for the end of this one.
            isListening = false;
            Chip.Standby();
            TakeInterrupts();
        }

        // After a fault every command does nothing, so only the last needs a check.
        if (rung != this.rung)
        {
            SetRung(rung);
        }

        if (dbm != powerDbm)
        {
            powerDbm = dbm;
            Chip.SetPower(dbm);
        }

        SetPacketBytes(count);
        port.WriteBuffer(packet, count);
        WaitUntil(startMicroseconds);
        return Transmit();
    }

    public int Await(int rung, byte[] packet, long endMicroseconds)
    {
        if (!isListening || rung != this.rung)
        {
            Listen(rung);
        }

        for (bool isLate = false; port.Works && !isLate; timer.Wait(PollMicroseconds))
        {
            isLate = timer.Microseconds >= endMicroseconds;
            int count = Receive(packet);
            if (count >= 0 && CrcHolds)
            {
                return count;
            }
        }

        return -1;
    }

    public void Sleep() => Chip.Sleep();

    /// <summary>Receives at this rate until told otherwise.</summary>
    public bool Listen(int next)
    {
        isListening = true;
        Chip.Standby();
        SetRung(next);
        SetPacketBytes(MaxPacketBytes);
        port.WriteRegister(RxGainRegister, BoostedGain);
        return port.Send(Opcode.SetRx, 3, Continuously);
    }

    /// <summary>False after a fault, or if the chip has restarted since <see cref="Listen"/> and so has its default gain again.</summary>
    public bool StillListens() => port.ReadRegister(RxGainRegister, 1) == BoostedGain;

    /// <summary>Fetches a packet if one has come, and returns its length, or −1.</summary>
    public int Receive(byte[] packet)
    {
        int raised = TakeInterrupts();
        if ((raised & ~Interrupts) != 0)
        {
            port.Fail(RadioFault.NoAcknowledge);
        }

        return (raised & RxDone) == 0 ? -1 : Fetch(packet, raised);
    }

    // The chip must be in standby.
    private void SetRung(int next)
    {
        rung = next;
        packetBytes = 0;
        int bandwidth = Bandwidth125Khz + LoRaRung.Doublings(rung);
        int slow = LoRaRung.IsSlow(rung) ? 1 : 0;
        port.Send(Opcode.SetModulationParams, 4, (LoRaRung.SpreadingFactor(rung) << 24) | (bandwidth << 16) | (CodingRate45 << 8) | slow);

        // Erratum 15.1: bit 2 must be clear at 500 kHz, and set otherwise.
        SetErratumBit(TxModulationRegister, isSet: LoRaRung.BandwidthHz(rung) != 500_000);
    }

    // Sends the packet in the chip's buffer, and returns when the chip says that it has left.
    private bool Transmit()
    {
        int air = LoRaRung.AirMicroseconds(rung, packetBytes);

        // The chip's own timer ends the transmission even if the processor hangs.
        int limit = air + air / 8 + GraceMicroseconds;
        if (!port.Send(Opcode.SetTx, 3, (long)limit * Sx1262.TimerStepsPerMillisecond / 1000))
        {
            return false;
        }

        long giveUp = timer.Microseconds + limit + GraceMicroseconds;
        timer.Wait(air + SwitchMicroseconds);
        int raised = TakeInterrupts();
        while (raised == 0 && port.Works && timer.Microseconds < giveUp)
        {
            timer.Wait(PollMicroseconds);
            raised = TakeInterrupts();
        }

        // Any other bit means a time-out, or a MISO line that has come loose and reads all ones.
        if (raised != TxDone)
        {
            port.Fail(RadioFault.Timeout);
        }

        return raised == TxDone;
    }

    private int Fetch(byte[] packet, int raised)
    {
        int lengthAndStart = port.Ask(Opcode.GetRxBufferStatus, 2);
        int quality = port.Ask(Opcode.GetPacketStatus, 3);
        CrcHolds = (raised & CrcError) == 0;

        // The RSSI is in half decibels below 0 dBm, and the SNR is a signed byte in quarters of a decibel.
        RssiDbm = (quality >> 16) * -0.5;
        SnrDb = ((((quality >> 8) & 0xFF) ^ 0x80) - 0x80) * 0.25;
        int length = lengthAndStart >> 8;
        return port.ReadBuffer(lengthAndStart & 0xFF, packet, length) ? length : -1;
    }

    private void SetPacketBytes(int count)
    {
        if (count != packetBytes)
        {
            packetBytes = count;
            port.Send(Opcode.SetPacketParams, 6, ((long)LoRaRung.PreambleSymbols(rung) << 32) | ((long)count << 16) | CrcOnPlainIq);
        }
    }

    private bool SetErratumBit(int register, bool isSet)
    {
        int value = port.ReadRegister(register, 1);
        return port.WriteRegister(register, isSet ? value | ErratumBit : value & ~ErratumBit);
    }

    private bool RaiseOnDio1(long interrupts) => port.Send(Opcode.SetDioIrqParams, 8, (interrupts << 48) | (interrupts << 32));

    private void WaitUntil(long microseconds)
    {
        long early = microseconds - timer.Microseconds;
        if (early > 0 && port.Works)
        {
            timer.Wait((int)early);
        }
    }

    private int TakeInterrupts()
    {
        int raised = interrupt == null || interrupt.IsHigh ? port.Ask(Opcode.GetIrqStatus, 2) : 0;
        if (raised != 0)
        {
            port.Send(Opcode.ClearIrqStatus, 2, raised);
        }

        return raised;
    }
}
