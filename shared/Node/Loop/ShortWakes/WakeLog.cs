using System;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop.ShortWakes;

/// <summary>What a short wake notes in its entry. Each is followed by a stream or an <see cref="Activity"/>.</summary>
internal enum LogItem
{
    /// <summary>A message was queued. Its time, its length and its bytes follow.</summary>
    Message = 0,

    /// <summary>How a call ended.</summary>
    Returned = 1,
    Threw = 2,
    Hung = 3,
}

/// <summary>
/// The one file that a short wake reads and writes: a <see cref="Permit"/>, and an entry for each short wake since. Each of these blocks
/// has its length before it and its CRC after it. So one write commits a wake, and a power cut spoils only that wake's entry.
/// </summary>
/// <remarks>
/// A block is a u32 length of the whole block, a body and a CRC. The first body is "HNWK", a u16 version and the permit.
/// An entry is three f64: the node time, the store's voltage or −1, and the harvest in watts. Items follow, each a <see cref="LogItem"/>
/// and an <see cref="Activity"/> as two u8. A message's item goes on with its node time (f64), its length (u32) and its bytes.
/// </remarks>
internal sealed class WakeLog
{
    public const string FileName = "wakes.bin";

    /// <summary>The whole file is kept in memory, and a small board has little to spare.</summary>
    public const int MaxBytes = 768;

    /// <summary>An entry without its samples, but with a call for events.</summary>
    public const int EntryBytes = FrameBytes + ReadingBytes + ItemBytes;

    /// <summary>What a sample adds to an entry, beyond its message's own bytes.</summary>
    public const int SampleBytes = MessageBytes + ItemBytes;

    /// <summary>What the file takes beyond its permit and its entries.</summary>
    public const int HeadBytes = FrameBytes + 4 + 2;

    /// <summary>As an entry's voltage: the gauge was not read.</summary>
    public const double NoReading = -1;

    /// <summary>"HNWK".</summary>
    private const int Magic = 0x4B574E48;
    private const int Version = 1;
    private const int LengthBytes = 4;
    private const int FrameBytes = LengthBytes + ByteReader.CrcBytes;
    private const int ReadingBytes = 3 * sizeof(double);
    private const int ItemBytes = 2;
    private const int MessageBytes = ItemBytes + sizeof(double) + 4;

    public readonly Permit Permit = new();

    private readonly IStorage storage;
    private readonly string name = FileName;
    private ByteWriter writer = new(new byte[MaxBytes]);
    private int fileBytes;
    private int blockAt;
    private bool isInBlock;

    public WakeLog(IStorage storage)
    {
        this.storage = storage;
        Reader = new ByteReader(writer.Buffer);
    }

    /// <summary>Whether the file begins with a sound permit.</summary>
    public bool IsOpen { get; private set; }

    /// <summary>Whether the file holds more than its sound blocks.</summary>
    public bool IsDamaged { get; private set; }

    /// <summary>Whether a short wake may add to it: it has a wake left, no damage, and no hang that waits to be journalled.</summary>
    public bool MayGrow => IsOpen && !IsDamaged && Entries < Permit.Wakes && !EndsInHang(out _);

    /// <summary>The number of entries in the file. One more may be in memory only.</summary>
    public int Entries { get; private set; }

    public ByteReader Reader { get; private set; }

    /// <summary>Where the next item goes. Setting it back takes items out of the entry in hand.</summary>
    public int Position { get => writer.Position; set => writer.Position = value; }

    public int FirstEntryAt { get; private set; }

    /// <summary>Whether the entry in hand could still be written, even with the note of a hang.</summary>
    public bool HasRoom => writer.Position + ItemBytes + ByteReader.CrcBytes <= MaxBytes;

    /// <summary>Whether the entries are the ones that follow this state. They are not once a full wake has committed them.</summary>
    public bool Follows(JournalRecord record) =>
        IsOpen && Permit.Run == record[JournalField.Run] && Permit.Boots == record[JournalField.Boots];

    /// <summary>Whether the last short wake hung, and in whose code.</summary>
    public bool EndsInHang(out Activity activity)
    {
        int itemAt = writer.Position - ByteReader.CrcBytes - ItemBytes;
        activity = Entries > 0 ? (Activity)writer.Buffer[itemAt + 1] : Activity.Firmware;
        return Entries > 0 && (LogItem)writer.Buffer[itemAt] == LogItem.Hung;
    }

    public void Load()
    {
        fileBytes = storage.Read(name, 0, writer.Buffer, 0, MaxBytes);
        Entries = 0;
        isInBlock = false;
        IsOpen = TryCheck(0) && Reader.Int32() == Magic && Reader.UInt16() == Version && Permit.TryUnpack(Reader);
        int end = FirstEntryAt = IsOpen ? Reader.End + ByteReader.CrcBytes : 0;
        for (; IsOpen && Entries < Permit.Wakes && TryCheck(end); Entries++)
        {
            end = Reader.End + ByteReader.CrcBytes;
        }

        IsDamaged = end < fileBytes;
        writer.Position = end;
    }

    /// <summary>Puts the reader on the body of the block that starts here, and returns where the next one starts.</summary>
    public int OpenBlock(int start)
    {
        Reader.Open(start, start + LengthBytes);
        int end = start + Reader.Int32();
        Reader.Open(start + LengthBytes, end - ByteReader.CrcBytes);
        return end;
    }

    /// <summary>How many of a stream's messages the entries hold, with the one in hand.</summary>
    public int CountMessages(int stream)
    {
        int count = 0;
        for (int start = FirstEntryAt, end; start < writer.Position; start = end)
        {
            end = isInBlock && start == blockAt ? writer.Position + ByteReader.CrcBytes : OpenBlock(start);
            Reader.Open(start + LengthBytes + ReadingBytes, end - ByteReader.CrcBytes);
            while (Reader.Position < Reader.End)
            {
                LogItem item = (LogItem)Reader.Byte();
                int itemStream = Reader.Byte();
                if (item == LogItem.Message)
                {
                    count += itemStream == stream ? 1 : 0;
                    Reader.Skip(sizeof(double));
                    Reader.Skip(Reader.Int32());
                }
            }
        }

        return count;
    }

    public void BeginEntry(double nowSeconds, double storeVolts, double harvestWatts)
    {
        BeginBlock();
        writer.Finite(nowSeconds);
        writer.Finite(storeVolts);
        writer.Finite(harvestWatts);
    }

    public void Add(LogItem item, int activity)
    {
        MakeRoom(ItemBytes);
        writer.Byte((int)item);
        writer.Byte(activity);
    }

    /// <summary>Adds a message, and returns the array in which its bytes are to be put, just before <see cref="Position"/>.</summary>
    public byte[] AddMessage(int stream, double takenSeconds, int count)
    {
        MakeRoom(MessageBytes + count);
        Add(LogItem.Message, stream);
        writer.Double(takenSeconds);
        writer.Int32(count);
        writer.Position += count;
        return writer.Buffer;
    }

    /// <summary>Ends the block in hand, in memory.</summary>
    public void EndBlock()
    {
        int end = writer.Position;
        writer.Position = blockAt;
        writer.Int32(end + ByteReader.CrcBytes - blockAt);
        writer.Position = end;
        writer.Seal(blockAt);
        isInBlock = false;
    }

    /// <summary>Ends the entry in hand, and commits it.</summary>
    public void SaveEntry()
    {
        EndBlock();
        storage.Write(name, blockAt, writer.Buffer, blockAt, writer.Position - blockAt);
        Entries++;
    }

    /// <summary>Starts a new log. Pack its permit, then call <see cref="SavePermit"/>.</summary>
    public ByteWriter BeginPermit()
    {
        IsOpen = false;
        writer.Position = 0;
        BeginBlock();
        writer.Int32(Magic);
        writer.UInt16(Version);
        return writer;
    }

    public void SavePermit()
    {
        EndBlock();
        storage.Replace(name, writer.Buffer, 0, writer.Position);
        fileBytes = 0;
    }

    /// <summary>Deletes the file that was loaded, unless a new permit has replaced it.</summary>
    public void Discard()
    {
        IsOpen = false;
        if (fileBytes > 0)
        {
            storage.Delete(name);
            fileBytes = 0;
        }
    }

    private void BeginBlock()
    {
        blockAt = writer.Position;
        isInBlock = true;
        writer.Position += LengthBytes;
    }

    private bool TryCheck(int start)
    {
        int end = fileBytes < start + FrameBytes ? 0 : OpenBlock(start);
        return start + FrameBytes <= end && end <= fileBytes && Reader.OpenSealed(start, end) && Reader.Skip(LengthBytes);
    }

    private void MakeRoom(int bytes)
    {
        int needed = writer.Position + bytes + ByteReader.CrcBytes;
        if (writer.Buffer.Length < needed)
        {
            Grow(needed);
        }
    }

    // A source may queue far more than its stream's usual size. That stays in memory, for a full wake that starts up in this same boot.
    private void Grow(int bytes)
    {
        ByteWriter longer = new(new byte[bytes + MaxBytes]) { Position = writer.Position };
        Array.Copy(writer.Buffer, longer.Buffer, writer.Position);
        writer = longer;
        Reader = new ByteReader(longer.Buffer);
    }
}
