using System.Buffers.Binary;
using HarvestNode.Devices.Buses;
using static HarvestNode.Simulation.Chips.Sx1262Setup;

namespace HarvestNode.Simulation.Chips;

/// <summary>
/// An SX1262 at the level of its commands, modes, BUSY line and interrupts. It throws at any illegal sequence. Its switching times are the
/// datasheet's as others quote it, and its rules on which mode allows which command have not been checked against the datasheet.
/// </summary>
internal sealed class Sx1262Model : ISpiChip, ISelectWatcher
{
    private const int TxDone = 1 << 0;
    private const int RxDone = 1 << 1;
    private const int HeaderValid = 1 << 4;
    private const int CrcError = 1 << 6;
    private const int TimedOut = 1 << 9;
    private const int OscillatorError = 1 << 5;
    private const int ColdStartMicroseconds = 3500;

    /// <summary>The time-out that asks for continuous reception.</summary>
    private const int ContinuousTicks = 0xFFFFFF;

    // Of a packet with a preamble of 8: the symbols after which the chip has noticed that, and has read the header.
    private const double DetectionSymbols = 5;
    private const double HeaderSymbols = 20.25;

    private readonly ModelBuses buses;
    private readonly int antennaPin;
    private readonly byte[] buffer = new byte[256];
    private Sx1262Setup setup = new();
    private ChipMode mode = ChipMode.StandbyRc;
    private long modeSince;
    private long busyUntil;
    private double coulombs;
    private int interrupts;
    private int errors;
    private bool calibrated;
    private (AirPacket? Packet, long End) sending;
    private (HeardPacket Heard, int Start)? arriving;
    private (HeardPacket Heard, int Start)? arrived;
    private int receivePointer;

    /// <summary>When a single reception times out. Null while the chip receives continuously.</summary>
    private long? receiveLimit;
    private bool hasHeader;

    public Sx1262Model(ModelBuses buses, PinMap pins, bool hasTcxo = true)
    {
        (this.buses, antennaPin, HasTcxo) = (buses, pins[Pin.RadioAntennaSwitch], hasTcxo);
        buses.Attach(pins[Pin.RadioSelect], this);
        buses.Watch(pins[Pin.RadioReset], DriveReset);
        buses.Drive(pins[Pin.RadioBusy], () => IsBusy);
        buses.Drive(pins[Pin.RadioDio1], () => (Settled().interrupts & setup.Interrupts.OnDio1) != 0);
        Forget();
    }

    public bool HasTcxo { get; }

    /// <summary>Holds BUSY high, as a damaged chip or a broken wire would.</summary>
    public bool StuckBusy { get; set; }

    /// <summary>Makes transmissions hang until the chip's own time-out.</summary>
    public bool NeverFinishes { get; set; }

    /// <summary>Makes noise pass for a preamble in every single reception.</summary>
    public bool HearsFalsePreambles { get; set; }

    /// <summary>Every packet that left whole. Several models may share one list, one after the other.</summary>
    public List<AirPacket> Sent { get; init; } = [];

    public Sx1262Reception? Reception { get; set; }

    public ChipMode Mode => Settled().mode;

    public double FrequencyHz => setup.FrequencyHz;

    public AmplifierReading Amplifier => setup.Amplifier;

    /// <summary>The lowest whole dBm that the output does not exceed.</summary>
    public int PowerDbm => (int)Math.Ceiling(Amplifier.OutputDbm);

    /// <summary>The charge taken from the 3.3 V rail so far.</summary>
    public double SupplyCoulombs => Settled().coulombs + SupplyAmps * (buses.Microseconds - modeSince) / 1e6;

    private bool HasClock => HasTcxo == (setup.TcxoStartMicroseconds > 0);

    private bool IsBusy => StuckBusy || mode is ChipMode.Reset or ChipMode.Sleep || buses.Microseconds < busyUntil;

    private double SupplyAmps => mode switch
    {
        ChipMode.Transmit or ChipMode.Carrier => Amplifier.Milliamps / 1e3,
        ChipMode.Receive => 0.0053,
        ChipMode.StandbyOscillator => 0.003,
        ChipMode.Sleep => 160e-9,
        _ => 0.0006,
    };

    public void Selected() => Require(!IsBusy, $"a command was sent while BUSY was high, in {mode}");

    public void Transfer(byte[] write, byte[]? read, int count)
    {
        Settled();
        ReadOnlySpan<byte> p = write.AsSpan(1, count - 1);
        if (Answer(write[0], p) is ({ } answer, int at))
        {
            Require(read is not null && count > at && count - at <= answer.Length, $"command {write[0]:X2} reads the wrong length");
            Require(!p[(at - 2)..].ContainsAnyExcept((byte)0), "the host must send NOP while it reads");
            answer.AsSpan(0, count - at).CopyTo(read.AsSpan(at));
        }
        else
        {
            busyUntil = buses.Microseconds + Execute(write[0], p);
        }
    }

    private static byte[] Word(int value) => [(byte)(value >> 8), (byte)value];

    private static int Ticks(ReadOnlySpan<byte> p) => (p[0] << 16) | (p[1] << 8) | p[2];

    // The chip's timer runs at 64 kHz.
    private static long TickMicroseconds(int ticks) => ticks * 1000L / 64;

    // What a command reads, and where in the transfer that starts. The bytes are null for a command that reads nothing.
    private (byte[]? Bytes, int At) Answer(int opcode, ReadOnlySpan<byte> p) => opcode switch
    {
        0x12 => (Word(interrupts), 2), // GetIrqStatus
        0x17 => (Word(errors), 2), // GetDeviceErrors
        0x13 => ([(byte)(arrived?.Heard.Packet.Bytes.Length ?? 0), (byte)(arrived?.Start ?? 0)], 2), // GetRxBufferStatus
        0x14 => (arrived?.Heard.Status ?? new byte[3], 2), // GetPacketStatus
        0x1D => (Registers(BinaryPrimitives.ReadUInt16BigEndian(p), p.Length - 3), 4), // ReadRegister
        0x1E => (Buffered(p[0], p.Length - 2), 3), // ReadBuffer
        _ => (null, 0),
    };

    private byte[] Registers(int address, int count) => [.. Enumerable.Range(address, count).Select(at => setup.Registers[Known(at)])];

    private int Known(int address) =>
        setup.Registers.ContainsKey(address) ? address : throw new IllegalSequenceException($"no register {address:X4}");

    private byte[] Buffered(int start, int count) => [.. Enumerable.Range(start, count).Select(at => buffer[at & 0xFF])];

    /// <summary>Carries out a command and returns how long it keeps BUSY high, after the datasheet's table of switching times.</summary>
    private int Execute(int opcode, ReadOnlySpan<byte> p)
    {
        bool standby = mode is ChipMode.StandbyRc or ChipMode.StandbyOscillator;
        int clockStart = mode == ChipMode.StandbyRc ? setup.TcxoStartMicroseconds + 31 : 0;
        switch (opcode, p.Length)
        {
            case (0x80, 1) when p[0] <= 1: // SetStandby
                errors |= p[0] == 1 && !HasClock ? OscillatorError : 0;
                Enter(p[0] == 0 ? ChipMode.StandbyRc : ChipMode.StandbyOscillator, buses.Microseconds);
                return p[0] == 0 ? 1 : clockStart;
            case (0x84, 1) when p[0] == 0: // SetSleep
                Require(standby, "SetSleep needs standby");
                Enter(ChipMode.Sleep, buses.Microseconds);
                return 0;
            case (0x89, 1): // Calibrate
                Require(mode == ChipMode.StandbyRc, "Calibrate needs STDBY_RC");
                calibrated = HasClock && p[0] == 0x7F;
                return clockStart + ColdStartMicroseconds;
            case (0xD1, 0) or (0x83 or 0x82, 3): // SetTxContinuousWave, SetTx and SetRx
                Require(standby, $"command {opcode:X2} needs standby, not {mode}");
                return Radiate(opcode, p, clockStart + (opcode == 0x82 ? 62 : 105));
            case (0x02, 2): // ClearIrqStatus
                interrupts &= ~BinaryPrimitives.ReadUInt16BigEndian(p);
                return 1;
            case (0x07, 2): // ClearDeviceErrors
                errors = 0;
                return 1;
            case (0x0D, >= 3): // WriteRegister
                for (int at = 2; at < p.Length; at++)
                {
                    setup.Registers[Known(BinaryPrimitives.ReadUInt16BigEndian(p) + at - 2)] = p[at];
                }

                return 1;
            case (0x0E, > 1): // WriteBuffer
                Require(mode != ChipMode.Transmit, "the buffer was written while it was being sent");
                Store(p[0], p[1..]);
                return 1;
            default:
                setup.Take(opcode, p, mode);
                return opcode == 0x98 ? clockStart + ColdStartMicroseconds : 20;
        }
    }

    private int Radiate(int opcode, ReadOnlySpan<byte> p, int switchMicroseconds)
    {
        Require(calibrated, "the chip has not been calibrated with its clock running");
        Require(antennaPin == PinMap.NotWired || buses.Level(antennaPin), "the antenna switch is off");
        long start = buses.Microseconds + switchMicroseconds;
        ChipMode next = opcode switch { 0x82 => ChipMode.Receive, 0x83 => ChipMode.Transmit, _ => ChipMode.Carrier };
        switch (next)
        {
            case ChipMode.Receive:
                StartReceiving(start, Ticks(p));
                break;
            case ChipMode.Transmit:
                StartSending(start, Ticks(p));
                break;
            default:
                setup.RequireCarrier();
                break;
        }

        Enter(next, buses.Microseconds);
        return switchMicroseconds;
    }

    private void StartReceiving(long start, int timeOutTicks)
    {
        setup.RequireReceive();
        Require(timeOutTicks != 0, "a single reception without a time-out is not modelled");
        receiveLimit = timeOutTicks == ContinuousTicks ? null : start + TickMicroseconds(timeOutTicks);
        hasHeader = false;
        receivePointer = setup.BufferBase.Receive;
    }

    private void StartSending(long start, int timeOutTicks)
    {
        setup.RequireTransmit();
        (int preamble, int bytes) = setup.Packet!.Value;
        long end = start + (long)Math.Round(setup.Format!.AirMicroseconds(preamble, bytes));
        long limit = timeOutTicks == 0 ? long.MaxValue : start + TickMicroseconds(timeOutTicks);
        var packet = new AirPacket(start, end, FrequencyHz, setup.Format, PowerDbm, Buffered(setup.BufferBase.Transmit, bytes))
        {
            SyncWord = setup.SyncWord,
            IsInverted = setup.IsInverted,
        };
        sending = NeverFinishes || limit < end ? (null, limit) : (packet, end);
    }

    /// <summary>Plays out what has happened on the air since the last look.</summary>
    private Sx1262Model Settled()
    {
        long now = buses.Microseconds;
        if (mode == ChipMode.Transmit && sending.End <= now)
        {
            Sent.AddRange(sending.Packet is null ? [] : [sending.Packet]);
            interrupts |= (sending.Packet is null ? TimedOut : TxDone) & setup.Interrupts.Enabled;
            Enter(setup.Fallback, sending.End);
        }

        if (mode == ChipMode.Receive && receiveLimit is { } limit)
        {
            SettleSingleReception(limit, now);
        }
        else if (mode == ChipMode.Receive)
        {
            SettleContinuousReception(now);
        }

        return this;
    }

    private void SettleContinuousReception(long now)
    {
        while (true)
        {
            arriving ??= Lock(Reception?.Next(setup, modeSince, now));
            if (arriving?.Heard is not { } heard || heard.Packet.EndMicroseconds > now)
            {
                return;
            }

            (arrived, arriving) = (arriving, null);
            interrupts |= (heard.Whole ? RxDone : RxDone | CrcError) & setup.Interrupts.Enabled;
        }
    }

    private void SettleSingleReception(long limit, long now)
    {
        double symbol = setup.Format!.SymbolMicroseconds;
        long latestStart = limit - (long)(symbol * (setup.StopsTimerOnPreamble ? DetectionSymbols : HeaderSymbols));
        arriving ??= Lock(Reception?.Next(setup, modeSince, Math.Min(now, latestStart)));
        if (arriving?.Heard is not { } heard)
        {
            if (limit <= now && !(HearsFalsePreambles && setup.StopsTimerOnPreamble))
            {
                interrupts |= TimedOut & setup.Interrupts.Enabled;
                Enter(setup.Fallback, limit);
            }

            return;
        }

        if (!hasHeader && heard.Packet.StartMicroseconds + HeaderSymbols * symbol <= now)
        {
            hasHeader = true;
            interrupts |= HeaderValid & setup.Interrupts.Enabled;
        }

        if (heard.Packet.EndMicroseconds <= now)
        {
            arrived = arriving;
            interrupts |= (heard.Whole || !setup.HasCrc ? RxDone : RxDone | CrcError) & setup.Interrupts.Enabled;
            Enter(setup.Fallback, heard.Packet.EndMicroseconds);
        }
    }

    // A packet overwrites the buffer from its start, which catches a receiver that fetches the one before too late.
    private (HeardPacket, int)? Lock(HeardPacket? heard)
    {
        if (heard is null)
        {
            return null;
        }

        int start = receivePointer;
        Store(start, heard.Whole ? heard.Packet.Bytes : [.. heard.Packet.Bytes.Select(value => (byte)~value)]);
        receivePointer = (start + heard.Packet.Bytes.Length) & 0xFF;
        return (heard, start);
    }

    private void Store(int start, ReadOnlySpan<byte> bytes)
    {
        for (int i = 0; i < bytes.Length; i++)
        {
            buffer[(start + i) & 0xFF] = bytes[i];
        }
    }

    private void Enter(ChipMode next, long microseconds)
    {
        coulombs += SupplyAmps * (microseconds - modeSince) / 1e6;
        (mode, modeSince, arriving) = (next, microseconds, null);
    }

    private void DriveReset(bool high)
    {
        if (!high)
        {
            Settled().Enter(ChipMode.Reset, buses.Microseconds);
        }
        else if (mode == ChipMode.Reset)
        {
            Require(buses.Microseconds - modeSince >= 100, "the reset pulse is shorter than 100 µs");
            Enter(ChipMode.StandbyRc, buses.Microseconds);
            busyUntil = buses.Microseconds + ColdStartMicroseconds;
            Forget();
        }
    }

    private void Forget()
    {
        (setup, interrupts, arrived) = (new Sx1262Setup(), 0, null);

        // With a TCXO, which has no supply yet, the start-up calibration fails.
        errors = HasTcxo ? OscillatorError : 0;
        calibrated = !HasTcxo;
    }
}
