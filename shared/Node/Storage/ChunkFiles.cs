using System;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Storage;

/// <summary>
/// A queue's bytes in flash, in files that are filled in turn. They only grow, because littlefs copies all that follows a write into
/// the middle of a file. Each whole chunk ends in its CRC, and the state holds that of the last, partial one.
/// A place counts from the first byte that the files ever held.
/// </summary>
/// <remarks>
/// A chunk is 64 bytes and a CRC, which is seeded by the chunk's number in the queue.
/// </remarks>
internal abstract class ChunkFiles(IStorage storage, byte[] buffer, int placesPerFile)
{
    public const int ChunkBytes = 64;

    /// <summary>What a file of one flash block holds.</summary>
    public const int PlacesPerBlock = 60 * ChunkBytes;

    private const int SealedBytes = ChunkBytes + ByteReader.CrcBytes;

    protected readonly int PlacesPerFile = placesPerFile;

    private readonly ByteWriter writer = new(buffer);
    private readonly ByteReader reader = new(buffer);

    // Of the append in hand.
    private long nextPlace;
    private long unwrittenPlace;
    private uint crc;

    /// <summary>The size of a file that holds this many places.</summary>
    public static int FileBytes(int places) => Chunks(places) * SealedBytes;

    public static int Chunks(int bytes) => (bytes + ChunkBytes - 1) / ChunkBytes;

    /// <summary>Returns the new CRC of the last chunk. If a write throws, the call can be repeated.</summary>
    public uint Append(long tail, uint tailCrc, byte[] bytes, int offset, int count)
    {
        Begin(tail, tailCrc);
        Put(bytes, offset, count);
        return End();
    }

    /// <summary>Starts to append in parts. They share their writes, since littlefs copies a file's last block for each write.</summary>
    public void Begin(long tail, uint tailCrc)
    {
        nextPlace = unwrittenPlace = tail;
        crc = tailCrc;
        writer.Position = 0;
    }

    public void Put(byte[] bytes, int offset, int count)
    {
        while (count > 0)
        {
            int used = (int)(nextPlace % ChunkBytes), part = count < ChunkBytes - used ? count : ChunkBytes - used;
            crc = Crc.Of32(bytes, offset, part, used == 0 ? Seed(nextPlace) : crc);
            writer.Bytes(bytes, offset, part);
            if (used + part == ChunkBytes)
            {
                writer.UInt32(crc);
            }

            nextPlace += part;
            offset += part;
            count -= part;
            if (nextPlace % PlacesPerFile == 0 || writer.Position + SealedBytes > writer.Buffer.Length)
            {
                WriteOut();
            }
        }
    }

    /// <summary>Returns the new CRC of the last chunk.</summary>
    public uint End()
    {
        if (writer.Position > 0)
        {
            WriteOut();
        }

        return crc;
    }

    /// <summary>False when a chunk is damaged. It then reads as zeros.</summary>
    public bool TryRead(long place, long tail, uint tailCrc, byte[] bytes, int offset, int count)
    {
        bool allAreSound = true;
        for (int at = 0, loaded = 0; count > 0; at += SealedBytes)
        {
            int skipped = (int)(place % ChunkBytes), part = count < ChunkBytes - skipped ? count : ChunkBytes - skipped;
            long start = place - skipped;
            if (at >= loaded || start % PlacesPerFile == 0)
            {
                int wanted = Chunks(skipped + count), room = reader.Buffer.Length / SealedBytes;
                int length = (wanted < room ? wanted : room) * SealedBytes;
                loaded = storage.Read(FileName(start / PlacesPerFile), FileOffset(start), reader.Buffer, 0, length);
                at = 0;
            }

            if (IsSound(at, loaded, tail - start, tailCrc, Seed(start)))
            {
                Array.Copy(reader.Buffer, at + skipped, bytes, offset, part);
            }
            else
            {
                Array.Clear(bytes, offset, part);
                allAreSound = false;
            }

            place += part;
            offset += part;
            count -= part;
        }

        return allAreSound;
    }

    /// <summary>The name of the queue's file with this number, counted from its first ever.</summary>
    protected abstract string FileName(long number);

    // The chunk's number, so that one that an earlier use of the file has left cannot pass for this one.
    private static uint Seed(long place) => (uint)(place / ChunkBytes);

    private void WriteOut()
    {
        GrowingFile.Append(storage, FileName(unwrittenPlace / PlacesPerFile), FileOffset(unwrittenPlace), writer);
        unwrittenPlace = nextPlace;
    }

    private bool IsSound(int at, int loaded, long bytesToTail, uint tailCrc, uint seed) =>
        bytesToTail < ChunkBytes
            ? at + bytesToTail <= loaded && Crc.Of32(reader.Buffer, at, (int)bytesToTail, seed) == tailCrc
            : at + SealedBytes <= loaded && reader.OpenSealed(at, at + SealedBytes, seed);

    private int FileOffset(long place) => (int)(place % PlacesPerFile / ChunkBytes * SealedBytes + place % ChunkBytes);
}
