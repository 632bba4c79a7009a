using HarvestNode.Core;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Loop.ShortWakes;

/// <summary>
/// What a full wake leaves to the short ones: all that they need of the plan, the state and the planner. It is the head of the
/// <see cref="WakeLog"/>, and <see cref="Pack"/> gives its layout.
/// </summary>
internal sealed class Permit
{
    /// <summary>What each wake adds to a permit.</summary>
    public const int WakeBytes = sizeof(double) + 2;

    private const int ShortBytes = 4;
    private const int GaugeBytes = 2 + 2 * sizeof(double);

    /// <summary>The run and the boot of the commit that the short wakes follow.</summary>
    public long Run;
    public long Boots;

    public uint LayoutCrc;
    public long ClockOffsetMicroseconds;
    public long OriginUnixMicroseconds;
    public double BootSeconds;

    /// <summary>How far from its time a wake may come.</summary>
    public double SlackSeconds;

    /// <summary>What the watchdog allows a call of the source.</summary>
    public double SourceSeconds;

    /// <summary>Outside this range of the gauge's reading, the planner is needed.</summary>
    public double LeastVolts;
    public double MostVolts;

    // The lists are read where they lie, since a short wake needs little of them.
    private int wiringAt;
    private int wakesAt;

    public int Streams { get; private set; }

    /// <summary>How many short wakes it allows.</summary>
    public int Wakes { get; private set; }

    /// <summary>Packs all but the wakes, which <see cref="PackWake"/> adds: first the short ones, and then the full one.</summary>
    public void Pack(ByteWriter writer, Plan plan)
    {
        writer.Varint(Run);
        writer.Varint(Boots);
        writer.UInt32(LayoutCrc);
        writer.Int64(ClockOffsetMicroseconds);
        writer.Int64(OriginUnixMicroseconds);
        writer.ShortDouble(BootSeconds, ShortBytes);
        writer.ShortDouble(SlackSeconds, ShortBytes);
        writer.ShortDouble(SourceSeconds, ShortBytes);
        writer.ShortDouble(LeastVolts, ShortBytes);
        writer.ShortDouble(MostVolts, ShortBytes);
        writer.Byte((int)plan.Board.Gauge);
        writer.Flag(plan.Board.HasRealTimeClock);
        writer.Double(plan.Board.ShuntOhms);
        writer.Double(plan.Board.DividerRatio);
        plan.Pins.Pack(writer);
        writer.Byte(plan.Streams.Length);
        foreach (MessageStream stream in plan.Streams)
        {
            writer.UInt16(stream.Bytes - 1);
        }
    }

    /// <param name="writer">After the rest of the permit.</param>
    /// <param name="seconds">The wake's node time.</param>
    /// <param name="streams">A bit for each stream that it samples.</param>
    public static void PackWake(ByteWriter writer, double seconds, int streams)
    {
        writer.Double(seconds);
        writer.UInt16(streams);
    }

    /// <summary>The most bytes that a permit takes for a plan of so many streams, without its short wakes.</summary>
    public static int MaxBytes(int streams)
    {
        const int commitBytes = 2 * ByteWriter.MaxVarintBytes + sizeof(uint), clockBytes = 2 * sizeof(long), limitBytes = 5 * ShortBytes;
        const int wiringBytes = GaugeBytes + 1 + PinMap.Count;
        return commitBytes + clockBytes + limitBytes + wiringBytes + 1 + sizeof(ushort) * streams + WakeBytes;
    }

    public bool TryUnpack(ByteReader reader)
    {
        Run = reader.Varint();
        Boots = reader.Varint();
        LayoutCrc = reader.UInt32();
        ClockOffsetMicroseconds = reader.Int64();
        OriginUnixMicroseconds = reader.Int64();
        BootSeconds = reader.ShortDouble(ShortBytes);
        SlackSeconds = reader.ShortDouble(ShortBytes);
        SourceSeconds = reader.ShortDouble(ShortBytes);
        LeastVolts = reader.ShortDouble(ShortBytes);
        MostVolts = reader.ShortDouble(ShortBytes);
        wiringAt = reader.Position;
        reader.Skip(GaugeBytes);
        reader.Skip(reader.Byte());
        Streams = reader.Byte();
        wakesAt = reader.Position + 2 * Streams;
        Wakes = (reader.End - wakesAt) / WakeBytes - 1;
        return !reader.Failed && Streams <= DataStream.MaxCount;
    }

    /// <summary>Fills in the figures that the sensors' drivers need, and no others.</summary>
    public void ReadWiring(ByteReader reader, PinMap pins, BoardFigures board)
    {
        reader.Open(wiringAt, wakesAt);
        board.Gauge = (GaugeKind)reader.Byte();
        board.HasRealTimeClock = reader.Flag();
        board.ShuntOhms = reader.Double();
        board.DividerRatio = reader.Double();
        pins.Unpack(reader);
    }

    /// <summary>A stream's usual size.</summary>
    public int ReadBytes(ByteReader reader, int stream)
    {
        reader.Open(wakesAt - 2 * (Streams - stream), wakesAt);
        return reader.UInt16() + 1;
    }

    /// <summary>Returns the node time of a wake, counted from 0. The one after the short ones is the full one.</summary>
    public double ReadWake(ByteReader reader, int wake, out int streams)
    {
        reader.Open(wakesAt + wake * WakeBytes, wakesAt + (wake + 1) * WakeBytes);
        double seconds = reader.Double();
        streams = reader.UInt16();
        return seconds;
    }
}
