using System.Buffers.Binary;

namespace HarvestNode.Simulation.Chips;

/// <summary>
/// What a modelled SX1262 has been told since its reset, and the datasheet's rules for telling it. Opcodes are written as numbers,
/// so that a wrong name in the driver cannot hide here.
/// </summary>
internal sealed class Sx1262Setup
{
    private static readonly double[] Bandwidths = [7812.5, 15_625, 31_250, 62_500, 125_000, 250_000, 500_000];

    private bool loRa;
    private (int PaDutyCycle, int HpMax)? size;
    private int? drive;
    private (int Low, int High) imageMhz = (902, 928);

    public Dictionary<int, byte> Registers { get; } = new()
    {
        [0x0736] = 0x0D, // IQ polarity
        [0x0740] = 0x14, // Sync word
        [0x0741] = 0x24,
        [0x0889] = 0x04, // TX modulation
        [0x08AC] = 0x94, // RX gain
        [0x08D8] = 0xC8, // TX clamp
        [0x0902] = 0x00, // RTC control
        [0x0944] = 0x00, // Event mask
    };

    public int SyncWord => (Registers[0x0740] << 8) | Registers[0x0741];

    public bool HasCrc { get; private set; }

    public bool IsInverted { get; private set; }

    /// <summary>Whether a reception's timer stops at a preamble. Otherwise it runs until a header has come.</summary>
    public bool StopsTimerOnPreamble { get; private set; }

    public double FrequencyHz { get; private set; }

    public LoRaFormat? Format { get; private set; }

    public (int PreambleSymbols, int Bytes)? Packet { get; private set; }

    public int TcxoStartMicroseconds { get; private set; }

    public ChipMode Fallback { get; private set; } = ChipMode.StandbyRc;

    public (int Transmit, int Receive) BufferBase { get; private set; }

    public (int Enabled, int OnDio1) Interrupts { get; private set; }

    /// <summary>The model knows the output only of the settings that have been measured.</summary>
    public AmplifierReading Amplifier =>
        AmplifierReading.All.FirstOrDefault(reading => (reading.PaDutyCycle, reading.HpMax) == size && reading.Power == drive)
        ?? throw new IllegalSequenceException(
            "transmitting needs SetPaConfig and SetTxParams, with a pair of settings whose output is known");

    public static void Require(bool holds, string rule)
    {
        if (!holds)
        {
            throw new IllegalSequenceException(rule);
        }
    }

    /// <summary>Takes a configuration command, or throws if it is none or is not allowed now.</summary>
    /// <param name="p">Its parameters.</param>
    public void Take(int opcode, ReadOnlySpan<byte> p, ChipMode mode)
    {
        Require(mode is ChipMode.StandbyRc or ChipMode.StandbyOscillator, $"command {opcode:X2} needs standby, not {mode}");
        Require(mode == ChipMode.StandbyRc || opcode is not (0x8A or 0x96 or 0x97 or 0x98), $"command {opcode:X2} needs STDBY_RC");
        switch (opcode, p.Length)
        {
            case (0x8A, 1): // SetPacketType
                Require(p[0] == 1, "only LoRa packets are modelled");
                (loRa, Format, Packet) = (true, null, null);
                break;
            case (0x86, 4): // SetRfFrequency
                FrequencyHz = BinaryPrimitives.ReadUInt32BigEndian(p) * 32e6 / (1 << 25);
                Require(FrequencyHz is > 149.99e6 and < 960.01e6, "the frequency is outside 150 to 960 MHz");
                break;
            case (0x8B, 4): // SetModulationParams
                Require(loRa, "SetPacketType comes before SetModulationParams");
                Require(
                    p[0] is >= 5 and <= 12 && p[1] <= 6 && p[2] is >= 1 and <= 4 && p[3] <= 1, "a modulation parameter is out of range");
                Format = new LoRaFormat(p[0], Bandwidths[p[1]], p[2], p[3] == 1);
                Require(Format.LowDataRate || Format.SymbolMicroseconds < 16_380, "symbols this long need the low-data-rate optimisation");
                break;
            case (0x8C, 6): // SetPacketParams
                Require(Format is not null, "SetModulationParams comes before SetPacketParams");
                Require(p is [_, _, 0, > 0, <= 1, <= 1], "only packets with a header and a payload are modelled");
                (Packet, HasCrc, IsInverted) = ((BinaryPrimitives.ReadUInt16BigEndian(p), p[3]), p[4] == 1, p[5] == 1);
                break;
            case (0x9F, 1) when p[0] <= 1: // StopTimerOnPreamble
                StopsTimerOnPreamble = p[0] == 1;
                break;
            case (0x95, 4): // SetPaConfig
                Require(p is [<= 4, <= 7, 0, 1], "these amplifier settings can damage an SX1262");
                size = (p[0], p[1]);
                break;
            case (0x8E, 2): // SetTxParams
                Require((sbyte)p[0] is >= -9 and <= 22 && p[1] <= 7, "the power or the ramp is out of range");
                drive = (sbyte)p[0];
                break;
            case (0x97, 4) when p[0] <= 7: // SetDIO3AsTCXOCtrl
                TcxoStartMicroseconds = (BinaryPrimitives.ReadInt32BigEndian(p) & 0xFFFFFF) * 1000 / 64;
                break;
            case (0x98, 2) when p[0] < p[1]: // CalibrateImage
                imageMhz = (4 * p[0], 4 * p[1]);
                break;
            case (0x93, 1) when p[0] is 0x20 or 0x30: // SetRxTxFallbackMode
                Fallback = p[0] == 0x20 ? ChipMode.StandbyRc : ChipMode.StandbyOscillator;
                break;
            case (0x8F, 2): // SetBufferBaseAddress
                BufferBase = (p[0], p[1]);
                break;
            case (0x08, 8): // SetDioIrqParams
                Interrupts = (BinaryPrimitives.ReadUInt16BigEndian(p), BinaryPrimitives.ReadUInt16BigEndian(p[2..]));
                break;
            case (0x96 or 0x9D, 1) when p[0] <= 1: // SetRegulatorMode and SetDIO2AsRfSwitchCtrl, which change nothing here
                break;
            default:
                throw new IllegalSequenceException($"command {opcode:X2} with the parameters {Convert.ToHexString(p)} is unknown");
        }
    }

    public void RequireCarrier()
    {
        Require(FrequencyHz > 0, "SetRfFrequency comes before transmitting");
        Require((Registers[0x08D8] & 0x1E) == 0x1E, "erratum 15.2: the amplifier's clamp must be set before transmitting");
        _ = Amplifier;
    }

    public void RequireTransmit()
    {
        RequireCarrier();
        Require(Packet is not null, "SetPacketParams comes before SetTx");
        Require(HasCrc, "only transmissions with a CRC are modelled");
        RequirePolarity();
        bool setFor500Khz = (Registers[0x0889] & 4) == 0;
        Require(setFor500Khz == (Format!.BandwidthHz == 500_000), "erratum 15.1: bit 2 of 0x0889 does not suit the bandwidth");
    }

    public void RequireReceive()
    {
        Require(Packet is not null, "SetPacketParams comes before SetRx");
        Require(imageMhz.Low <= FrequencyHz / 1e6 && FrequencyHz / 1e6 <= imageMhz.High, "the image is not calibrated for this frequency");
        RequirePolarity();
    }

    private void RequirePolarity() =>
        Require(((Registers[0x0736] & 4) == 0) == IsInverted, "erratum 15.4: bit 2 of 0x0736 does not suit the polarity of I and Q");
}
