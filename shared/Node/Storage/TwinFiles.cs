using HarvestNode.Node.Bytes;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Storage;

/// <summary>
/// Keeps one value in two files that are written in turn. There is no atomic rename, but a torn write spoils only the older copy.
/// </summary>
/// <remarks>
/// A file is four letters that name its format, a u16 version, an i64 generation, the body and a CRC. Even generations go to the first
/// file, and odd ones to the second. The newest sound copy counts.
/// </remarks>
/// <param name="buffer">Holds the longest body and <see cref="FrameBytes"/> more.</param>
internal sealed class TwinFiles(IStorage storage, byte[] buffer, string evenName, string oddName, int magic, int version)
{
    public const int FrameBytes = HeaderBytes + ByteReader.CrcBytes;

    private const int HeaderBytes = 4 + 2 + 8;

    private ByteWriter writer = new(buffer);
    private ByteReader reader = new(buffer);
    private long generation;

    /// <summary>The version of the copy that was opened. It may be older than the one that is written.</summary>
    public int OpenedVersion { get; private set; }

    /// <summary>Whether the last opening met a file that may be longer than the buffer.</summary>
    public bool FilledBuffer { get; private set; }

    /// <summary>Both files exist and neither could be opened. No power cut does that.</summary>
    public bool IsRuined => generation == 0 && storage.Length(evenName) >= 0 && storage.Length(oddName) >= 0;

    public void Use(byte[] longerBuffer)
    {
        writer = new ByteWriter(longerBuffer);
        reader = new ByteReader(longerBuffer);
    }

    /// <summary>The body of the newest sound copy, or an empty one when there is none.</summary>
    public ByteReader Open()
    {
        FilledBuffer = false;
        int newer = ReadHeader(0, HeaderBytes) < ReadHeader(1, HeaderBytes) ? 1 : 0;
        if (!TryOpen(newer) && !TryOpen(1 - newer))
        {
            generation = 0;
            reader.Open(0, 0);
        }

        return reader;
    }

    /// <summary>Whether a copy is there that fails its check. It may be the newer. Call this before <see cref="Open"/>.</summary>
    public bool HasDamagedCopy() => (storage.Length(evenName) >= 0 && !TryOpen(0)) || (storage.Length(oddName) >= 0 && !TryOpen(1));

    /// <summary>Starts a new copy. Write its body, then call <see cref="Save"/>.</summary>
    public ByteWriter Begin()
    {
        writer.Position = 0;
        writer.Int32(magic);
        writer.UInt16(version);
        writer.Int64(generation + 1);
        return writer;
    }

    public void Save()
    {
        writer.Seal(0);
        storage.Replace(Name(generation + 1), writer.Buffer, 0, writer.Position);
        generation++;
    }

    private string Name(long number) => (number & 1) == 0 ? evenName : oddName;

    private bool TryOpen(int file)
    {
        generation = ReadHeader(file, reader.Buffer.Length);
        FilledBuffer |= reader.End == reader.Buffer.Length;
        return generation > 0 && (generation & 1) == file && reader.OpenSealed(0, reader.End) && reader.Skip(HeaderBytes);
    }

    /// <summary>Reads the start of a file, and returns the generation that it claims, or 0.</summary>
    private long ReadHeader(int file, int count)
    {
        reader.Open(0, storage.Read(Name(file), 0, reader.Buffer, 0, count));
        OpenedVersion = reader.Int32() == magic ? reader.UInt16() : 0;
        return 0 < OpenedVersion && OpenedVersion <= version ? reader.Int64() : 0;
    }
}
