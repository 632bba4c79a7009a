using HarvestNode.Devices.Buses;
using HarvestNode.Scenarios.Boards;
using HarvestNode.Simulation.Signals;

namespace HarvestNode.Simulation.Chips;

/// <summary>The MCP4728 on an ESP32's bus, byte by byte (DS22187E, figure 5-8). LDAC is tied low.</summary>
internal sealed class Mcp4728Model(ModelBuses buses, Impairments impairments) : II2cChip
{
    public const int Address = 0x60;

    private const int FifoBytes = 32;
    private const double TimeoutSeconds = 1;
    private const double ClockHz = 400e3, ClocksPerByte = 9;

    /// <summary>Multi-Write takes a group of this many bytes for each channel.</summary>
    private const int GroupBytes = 3;

    private readonly Random random = new(impairments.Seed);
    private readonly double[] volts = new double[4];

    /// <summary>Told the time whenever an output changes.</summary>
    public Action<double>? Changed { get; set; }

    /// <summary>Without its supply the chip does not answer, and its outputs are at zero.</summary>
    public bool IsPowered
    {
        get;
        set
        {
            field = value;
            if (!value)
            {
                Array.Clear(volts);
            }

            Changed?.Invoke(buses.Microseconds / 1e6);
        }
    }

    /// <summary>How many more bytes the chip acknowledges before it fails.</summary>
    public long BytesBeforeFailure { get; set; } = long.MaxValue;

    public double LongestTransactionSeconds { get; private set; }

    public double Volts(int channel) => volts[channel];

    public bool Write(byte[] bytes, int offset, int count)
    {
        // Models run in no time, so the interpreter's work on a slot is charged just before it is sent.
        buses.Advance(count > FifoBytes ? (long)(impairments.EncodingSeconds * 1e6) : 0);
        double start = buses.Microseconds / 1e6;
        double byteSeconds = ClocksPerByte / (ClockHz * (1 - impairments.SlowShare));
        double seconds = byteSeconds;
        int sent = 0;
        for (; sent < count && IsPowered && BytesBeforeFailure > 0; sent++, BytesBeforeFailure--)
        {
            // The address took the FIFO's first place.
            (double least, double most) = impairments.PauseSeconds;
            seconds += byteSeconds + ((sent + 1) % FifoBytes == 0 ? double.Lerp(least, most, random.NextDouble()) : 0);
            if ((sent + 1) % GroupBytes == 0)
            {
                Load(bytes.AsSpan(offset + sent + 1 - GroupBytes, GroupBytes), isFirst: sent < GroupBytes, start + seconds);
            }
        }

        LongestTransactionSeconds = Math.Max(LongestTransactionSeconds, seconds);
        buses.Advance((long)Math.Ceiling(seconds * 1e6));
        return sent == count && seconds < TimeoutSeconds;
    }

    public bool WriteRead(byte[] write, int writeCount, byte[] read, int readCount) =>
        throw new IllegalSequenceException("the MCP4728 has no register address to write before a read");

    private void Load(ReadOnlySpan<byte> group, bool isFirst, double seconds)
    {
        if (isFirst && group[0] >> 3 != 0b01000)
        {
            throw new IllegalSequenceException($"the MCP4728's command 0x{group[0]:X2} is not Multi-Write, and may wear its EEPROM");
        }

        int channel = (group[0] >> 1) & 3, code = ((group[1] & 0x0F) << 8) | group[2];
        bool isInternal = (group[1] & 0x80) != 0, isDown = (group[1] & 0x60) != 0, isDoubled = (group[1] & 0x10) != 0;
        double internalVolts = isDoubled ? 4.096 : 2.048;
        double reference = isInternal ? internalVolts : ReferenceNode.RailVolts;
        double output = isDown ? 0 : (reference * code / 4096) + impairments.DacOffsetVolts[channel];
        if (output != volts[channel])
        {
            volts[channel] = output;
            Changed?.Invoke(seconds);
        }
    }
}
