using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Devices;

/// <summary>
/// Starts, tunes and stops a Semtech SX1262 (datasheet DS.SX1261-2). Each call returns false once <see cref="Fault"/> is set.
/// </summary>
internal sealed class Sx1262
{
    /// <summary>The chip's current between packets, at 3.3 V: standby with the oscillator on, and an estimate for the TCXO.</summary>
    public const double StandbyAmps = 0.003;

    /// <summary>What listening adds: the datasheet's 5.3 mA with boosted gain, less its 0.8 mA of standby.</summary>
    public const double ListeningAmps = 0.0045;

    public const int SyncWordRegister = 0x0740;
    public const int TimerStepsPerMillisecond = 64;

    // The datasheet asks for 100 µs of reset, and gives 3.5 ms for a cold start and for a calibration.
    private const int ResetMicroseconds = 200;
    private const int ColdStartMicroseconds = 3500;
    private const int TcxoStartMicroseconds = 5000;

    private const int SyncWordAfterReset = 0x1424;
    private const int TxClampRegister = 0x08D8;
    private const int HighestClampThreshold = 0x1E;
    private const int CrystalHz = 32_000_000;

    private const int StandbyRc = 0;
    private const int StandbyOscillator = 1;
    private const int FallBackToOscillator = 0x30;
    private const int LoRaPackets = 1;
    private const int EveryBlock = 0x7F;
    private const int Ramp40Microseconds = 2;
    private const int ColdSleep = 0;
    private const int OscillatorOrPllErrors = 0x0064;

    // By RadioFault. A chip that misbehaves without a fault has restarted.
    private static readonly string[] FaultTexts =
    {
        "it has restarted", "BUSY stays high", "no answer over SPI", "its oscillator does not start (check radio.tcxo_v)",
    };

    private readonly CarrierSettings carrier;
    private readonly IBusTimer timer;
    private readonly IOutputPin reset;
    private readonly IOutputPin? antenna;
    private bool isInUse;

    public Sx1262(IBuses buses, PinMap pins, CarrierSettings carrier)
    {
        this.carrier = carrier;
        timer = buses.Timer;
        reset = buses.OpenOutput(pins[Pin.RadioReset], true);
        antenna = pins.IsWired(Pin.RadioAntennaSwitch) ? buses.OpenOutput(pins[Pin.RadioAntennaSwitch], false) : null;
        Port = new CommandPort(buses, pins);
    }

    public CommandPort Port { get; }

    public RadioFault Fault => Port.Fault;

    public string FaultText => FaultTexts[(int)Fault];

    /// <summary>The pins that the driver cannot do without: the SPI bus, select, reset and BUSY.</summary>
    public static bool Needs(Pin pin) => pin is >= Pin.SpiClock and <= Pin.RadioBusy;

    /// <summary>An estimate of what <see cref="Wake"/> and <see cref="Sleep"/> take together, with a modem's own set-up.</summary>
    public static int WakeMicroseconds(CarrierSettings carrier) =>
        ResetMicroseconds + 3 * ColdStartMicroseconds + carrier.BusMicroseconds(20, 65)
        + (carrier.HasTcxo ? 3 * TcxoStartMicroseconds : 0);

    /// <summary>An estimate of what <see cref="StartCarrier"/> and <see cref="Standby"/> take together.</summary>
    public static int CarrierMicroseconds(CarrierSettings carrier) => 200 + carrier.BusMicroseconds(4, 11);

    /// <summary>
    /// Brings the chip from any state to standby, tuned and calibrated. It starts with a reset, so it also clears a fault.
    /// </summary>
    public bool Wake()
    {
        isInUse = true;
        Restart();
        antenna?.Write(true);
        Port.Send(Opcode.SetStandby, 1, StandbyRc);
        if (Port.ReadRegister(SyncWordRegister, 2) != SyncWordAfterReset)
        {
            Port.Fail(RadioFault.NoAcknowledge);
        }

        Port.Send(Opcode.SetRegulatorMode, 1, carrier.DcDc ? 1 : 0);
        Port.Send(Opcode.SetDio2AsRfSwitchCtrl, 1, carrier.Dio2Switch ? 1 : 0);
        Calibrate();
        Port.Send(Opcode.SetPacketType, 1, LoRaPackets);
        SetFrequency(carrier.FrequencyHz);

        // Erratum 15.2: without this the amplifier's clamp cuts the output into a mismatched antenna.
        Port.WriteRegister(TxClampRegister, Port.ReadRegister(TxClampRegister, 1) | HighestClampThreshold);

        // The oscillator stays on between packets, or a TCXO would start anew for each.
        Port.Send(Opcode.SetRxTxFallbackMode, 1, FallBackToOscillator);
        Standby();
        if ((Port.Ask(Opcode.GetDeviceErrors, 2) & OscillatorOrPllErrors) != 0)
        {
            Port.Fail(RadioFault.Timeout);
        }

        return Port.Works;
    }

    /// <summary>The chip must be in standby.</summary>
    public bool SetFrequency(long hertz) => Port.Send(Opcode.SetRfFrequency, 4, ((hertz << 25) + CrystalHz / 2) / CrystalHz);

    /// <summary>
    /// Sets the output, within the chip's range. The caller holds it to the configured limit where it reaches the antenna.
    /// </summary>
    public bool SetPower(int dbm)
    {
        dbm = (int)Real.Clamp(dbm, PowerAmplifier.MinDbm, PowerAmplifier.MaxDbm);
        Port.Send(Opcode.SetPaConfig, 4, PowerAmplifier.Configuration(dbm));
        return Port.Send(Opcode.SetTxParams, 2, ((PowerAmplifier.Drive(dbm) & 0xFF) << 8) | Ramp40Microseconds);
    }

    /// <summary>Sends an unmodulated carrier until <see cref="Standby"/> or <see cref="Sleep"/>.</summary>
    public bool StartCarrier(int dbm) => SetPower(dbm) && Port.Send(Opcode.SetTxContinuousWave, 0, 0) && Port.AwaitReady();

    public bool Standby() => Port.Send(Opcode.SetStandby, 1, StandbyOscillator);

    /// <summary>Turns the transmitter off and the chip to sleep, from any state. A fault stays set.</summary>
    public void Sleep()
    {
        // A sleeping chip holds BUSY high. It is read each time, since a glitch on the select line can wake a chip that is not in use.
        bool isAsleep = isInUse ? Port.Send(Opcode.SetStandby, 1, StandbyRc) && Port.Send(Opcode.SetSleep, 1, ColdSleep) : Port.IsBusy;
        if (!isAsleep)
        {
            // A chip that takes no commands still obeys its reset line.
            RadioFault first = Fault;
            Restart();
            Port.Send(Opcode.SetSleep, 1, ColdSleep);
            Port.Fail(first);
        }

        isInUse = false;
        antenna?.Write(false);
    }

    /// <summary>What a transfer takes beyond its bytes, with all that the driver does around it. The chip must be awake.</summary>
    public double MeasureTransferSeconds()
    {
        const int Transfers = 16;
        long start = timer.Microseconds;
        for (int transfer = 0; transfer < Transfers; transfer++)
        {
            Port.Ask(Opcode.GetDeviceErrors, 2);
        }

        return ((timer.Microseconds - start) / (double)Transfers - carrier.BusMicroseconds(0, 4)) * 1e-6;
    }

    private void Restart()
    {
        reset.Write(false);
        timer.Wait(ResetMicroseconds);
        reset.Write(true);
        timer.Wait(ColdStartMicroseconds);
        Port.ClearFault();
    }

    private void Calibrate()
    {
        if (carrier.HasTcxo)
        {
            // The calibration after reset ran without a clock and failed.
            Port.Send(Opcode.SetDio3AsTcxoCtrl, 4, (carrier.TcxoCode << 24) | (TcxoStartMicroseconds * TimerStepsPerMillisecond / 1000));
        }

        Port.Send(Opcode.ClearDeviceErrors, 2, 0);
        Port.Send(Opcode.Calibrate, 1, EveryBlock);

        // The image is calibrated over a band given in steps of 4 MHz.
        long step = carrier.FrequencyHz / 4_000_000;
        Port.Send(Opcode.CalibrateImage, 2, ((step - 1) << 8) | (step + 2));
    }
}
