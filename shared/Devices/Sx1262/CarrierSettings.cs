using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;

namespace HarvestNode.Devices;

/// <summary>What every radio knows of their SX1262 and of the rules on the air. It opens the plan's block of radio settings.</summary>
internal sealed class CarrierSettings
{
    public const int Size = 24;
    public const int NoTcxo = 0xFF;
    public const long LowestHz = 150_000_000;
    public const long HighestHz = 960_000_000;

    private const int HighestTcxoCode = 7;

    public long FrequencyHz = 869_525_000;

    /// <summary>The most that may reach the antenna socket.</summary>
    public int MaxPowerDbm = PowerAmplifier.MaxDbm;

    /// <summary>The share of any hour in which a carrier may be on. 1 is no limit.</summary>
    public double DutyLimit = 1;

    /// <summary>The chip's code for the voltage on DIO3 (2 is 1.8 V), or <see cref="NoTcxo"/> for a plain crystal.</summary>
    public int TcxoCode = 2;

    /// <summary>Whether DIO2 drives the transmit/receive switch.</summary>
    public bool Dio2Switch = true;

    /// <summary>Whether the module has the inductor for the chip's DC-DC converter.</summary>
    public bool DcDc = true;

    /// <summary>
    /// The cost of one SPI transfer, apart from its bytes. The default is an estimate: a look at BUSY, which is a GPIO call of 0.1 to
    /// 0.33 ms, and an SPI call of somewhat over 0.5 ms. The self-test measures it.
    /// </summary>
    public int CommandMicroseconds = 1000;

    /// <summary>The time of one byte. The default is that of the hardware's 2 MHz clock.</summary>
    public int ByteMicroseconds = 4;

    public bool HasTcxo => TcxoCode != NoTcxo;

    public static CarrierSettings Unpack(byte[] block)
    {
        var reader = new ByteReader(block);
        var settings = new CarrierSettings
        {
            FrequencyHz = reader.Integer(4),
            MaxPowerDbm = reader.Int32(),
            DutyLimit = reader.Double(),
            TcxoCode = reader.Byte(),
            Dio2Switch = reader.Flag(),
            DcDc = reader.Flag(),
            CommandMicroseconds = (int)reader.Integer(3),
            ByteMicroseconds = reader.UInt16(),
        };
        bool hasFrequency = settings.FrequencyHz is >= LowestHz and <= HighestHz;
        bool hasOscillator = settings.TcxoCode is <= HighestTcxoCode or NoTcxo;
        bool hasLimits = settings.MaxPowerDbm <= PowerAmplifier.MaxDbm && 0 < settings.DutyLimit && settings.DutyLimit <= 1;
        return !reader.Failed && hasFrequency && hasOscillator && hasLimits
            ? settings
            : throw new PlanException("the plan's radio settings are out of range");
    }

    /// <summary>A block that starts with these settings, and has room after them for one radio's own.</summary>
    public byte[] Pack(int extraBytes)
    {
        var writer = new ByteWriter(new byte[Size + extraBytes]);
        writer.Integer(FrequencyHz, 4);
        writer.Int32(MaxPowerDbm);
        writer.Double(DutyLimit);
        writer.Byte(TcxoCode);
        writer.Flag(Dio2Switch);
        writer.Flag(DcDc);
        writer.Integer(CommandMicroseconds, 3);
        writer.UInt16(ByteMicroseconds);
        return writer.Buffer;
    }

    /// <summary>
    /// The share of its time for which a mode may run under the duty limit, which scales its rate and its draw alike. The driver still
    /// sends each burst at full speed, and the node sleeps for the rest.
    /// </summary>
    /// <param name="airShare">The share of the mode's time in which the carrier is on.</param>
    public double DutyScale(double airShare) => DutyLimit < 1 ? Real.Min(1, AirMode.DutyHeadroom * DutyLimit / airShare) : 1;

    /// <summary>The estimated time of some SPI transfers that hold this many bytes in all.</summary>
    public int BusMicroseconds(int commands, int bytes) => commands * CommandMicroseconds + bytes * ByteMicroseconds;
}
