using HarvestNode.Node.Bytes;
using HarvestNode.Node.Ports;
using HarvestNode.Node.Storage;

namespace HarvestNode.Node.Plans;

/// <summary>Reads the plan in flash: the header at once, and the forecast's windows on demand.</summary>
/// <remarks>
/// The file is a header, a u32 file offset for each window, and the windows, which <see cref="ForecastWindow"/> describes. The header is:
/// <code>
/// "HNPL", version, header length, file length          4 bytes, u16, u16, u32
/// CRC of all the windows without their own CRCs        u32
/// number of rows, length of the longest window         u32, u16
/// totals of the four columns                           4 f64
/// the settings                                         see PlanSettings
/// CRC of the header, which the node prints as "plan"   u32
/// </code>
/// </remarks>
internal sealed class PlanFile
{
    /// <summary>"HNPL".</summary>
    public const int Magic = 0x4C504E48;
    public const int Version = 2;
    public const int OffsetBytes = 4;

    /// <summary>The magic number, the version and the header's length.</summary>
    public const int PreambleBytes = 8;
    public const int MaxHeaderBytes = 8192;

    public readonly Plan Plan;
    public readonly int Length;
    public readonly int RowCount;
    public readonly int WindowCount;
    public readonly double LastRowSeconds;

    /// <summary>The total of each column of <see cref="ForecastWindow"/> over the whole forecast.</summary>
    public readonly double[] Totals = new double[ForecastWindow.Columns];

    private readonly IStorage storage;
    private readonly string name = NodeFiles.Plan;
    private readonly ByteReader reader;
    private readonly int headerBytes;

    /// <exception cref="PlanException">The plan is missing, newer or truncated, or its header is damaged.</exception>
    public PlanFile(IStorage storage)
    {
        this.storage = storage;
        int length = Length = storage.Length(name);
        reader = ReadHeader(length, out int version);
        headerBytes = reader.Buffer.Length;
        int expectedLength = reader.Int32();
        Require(expectedLength <= length, "the plan is truncated");
        Require(expectedLength == length, "the plan is damaged: bytes follow its end");

        // The windows' joint CRC is here only to make the header's CRC depend on them.
        reader.Skip(ByteReader.CrcBytes);
        RowCount = reader.Int32();
        int longestWindow = reader.UInt16();
        for (int column = 0; column < Totals.Length; column++)
        {
            Totals[column] = reader.Double();
            Require(ForecastWindow.IsAmount(Totals[column]), "the plan is damaged: a total is out of range");
        }

        Plan = PlanSettings.Unpack(reader, isVersion1: version == 1);
        reader.Open(headerBytes - ByteReader.CrcBytes, headerBytes);
        Plan.Crc = reader.UInt32();
        Plan.LongestWindowBytes = longestWindow;
        WindowCount = (RowCount - 1) / ForecastWindow.MaxRows + 1;
        LastRowSeconds = Totals[ForecastWindow.Time] / ForecastWindow.MicrosecondsPerSecond;
        Require(0 < RowCount && WindowCount < length / OffsetBytes, "the plan is damaged: its row count is out of range");
        Require(Plan.RepeatSeconds == 0 || LastRowSeconds <= Plan.RepeatSeconds, "the plan is damaged: it repeats before it ends");
        Require(OffsetBytes <= longestWindow && longestWindow <= ForecastWindow.MaxBytes, "the plan is damaged: a window is too long");

        // The header's bytes are let go, and a typical window needs a tenth of the worst case's buffer.
        reader = new ByteReader(new byte[longestWindow]);
    }

    /// <summary>Ties a window to its plan and its place, so that a wrong offset cannot pass for a good window.</summary>
    public static uint WindowSeed(uint planCrc, int index) => planCrc ^ (uint)index;

    public void ReadWindow(int index, ForecastWindow window)
    {
        reader.Open(0, storage.Read(name, headerBytes + index * OffsetBytes, reader.Buffer, 0, OffsetBytes));
        int position = reader.Int32();
        int available = position < headerBytes ? 0 : storage.Read(name, position, reader.Buffer, 0, reader.Buffer.Length);
        reader.Open(0, available);
        int length = reader.UInt16();
        if (available < length || !reader.OpenSealed(0, length, WindowSeed(Plan.Crc, index)) || !window.Unpack(reader))
        {
            throw new PlanException("the plan is damaged in window " + index.ToString());
        }
    }

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new PlanException(message);
        }
    }

    private ByteReader ReadHeader(int fileLength, out int version)
    {
        Require(fileLength >= 0, "there is no plan");
        ByteReader header = new(new byte[PreambleBytes]);
        Require(storage.Read(name, 0, header.Buffer, 0, PreambleBytes) == PreambleBytes, "the plan is truncated");
        int magic = header.Int32();
        version = header.UInt16();
        int length = header.UInt16();
        Require(magic == Magic && version > 0, "this is not a plan file");
        Require(version <= Version, "the plan is newer than this version can read");
        Require(length <= MaxHeaderBytes, "the plan is damaged in its header");
        header = new ByteReader(new byte[length]);
        Require(storage.Read(name, 0, header.Buffer, 0, length) == length, "the plan is truncated");
        Require(header.OpenSealed(0, length) && header.Skip(PreambleBytes), "the plan is damaged in its header");
        return header;
    }
}
