using System;
using HarvestNode.Node.Storage;

namespace HarvestNode.Radios.Frames;

/// <summary>
/// Numbers a board's uplinks. Each number is reserved in flash before it is used, so a power cut can skip some but never repeat one.
/// The count belongs to the board, and goes on under new plans and new keys.
/// </summary>
/// <remarks>The files' body is one i64: no counter from it on has been used.</remarks>
internal sealed class FrameCounter(IStorage storage)
{
    /// <summary>"HNFC".</summary>
    private const int Magic = 0x43464E48;
    private const int Version = 1;

    /// <summary>No write reserves more, so this many are skipped when the last write may be lost.</summary>
    private const int MostReserved = 256;

    private readonly TwinFiles files =
        new(storage, new byte[sizeof(long) + TwinFiles.FrameBytes], "count0.bin", "count1.bin", Magic, Version);
    private bool loaded;
    private long reserved;
    private long wanted;

    public long Next { get; private set; }

    /// <summary>Reserves the numbers of a burst together, to save writes.</summary>
    public void Reserve(long count)
    {
        if (!loaded)
        {
            Load();
        }

        if (!loaded || Next + count > uint.MaxValue)
        {
            throw new InvalidOperationException("the frame counter is damaged or used up: erase the board, and give it new keys");
        }

        wanted = wanted < Next + count ? Next + count : wanted;
        if (reserved <= Next && Next < wanted)
        {
            Save(wanted < Next + MostReserved ? wanted : Next + MostReserved);
        }
    }

    public long Take()
    {
        Reserve(1);
        return Next++;
    }

    private void Load()
    {
        bool isDamaged = files.HasDamagedCopy();
        Next = reserved = files.Open().Int64();
        loaded = !files.IsRuined;
        if (loaded && isDamaged)
        {
            // The damaged file takes the skip, so that the sound one takes the next reservation.
            Next += MostReserved;
            Save(Next);
        }
    }

    private void Save(long end)
    {
        files.Begin().Int64(end);
        files.Save();
        reserved = end;
    }
}
