using HarvestNode.Node.Bytes;

namespace HarvestNode.Node.State;

/// <summary>
/// The ranges of the confirmed queues that need not be sent now: those that have been acknowledged behind a gap, and those of the
/// burst under way. A range runs from one place in a queue up to another. Forgetting one only makes the node send it again.
/// </summary>
internal sealed class SentRanges
{
    public const int MaxPackedBytes = 1 + MostKept * (1 + 7 + 3);

    /// <summary>Room for those that are kept, and for a burst that fills their gaps.</summary>
    private const int Capacity = 48;
    private const int MostKept = 16;
    private const int Acknowledged = byte.MaxValue;

    // Four arrays and no class of ranges, since nanoCLR takes 12 bytes for each field of an object.
    private readonly byte[] streams = new byte[Capacity];
    private readonly byte[] frames = new byte[Capacity];
    private readonly long[] starts = new long[Capacity];
    private readonly long[] ends = new long[Capacity];

    public int Count { get; private set; }

    /// <summary>The first place from this one on that no range holds.</summary>
    public long SkipFrom(int stream, long place)
    {
        for (int index = 0; index < Count; index++)
        {
            if (streams[index] == stream && starts[index] <= place && place < ends[index])
            {
                // They are in no order, so the search starts again.
                place = ends[index];
                index = -1;
            }
        }

        return place;
    }

    /// <summary>Where the gap that holds this place ends, or the limit if that comes first.</summary>
    public long GapEnd(int stream, long place, long limit)
    {
        for (int index = 0; index < Count; index++)
        {
            if (streams[index] == stream && place < starts[index] && starts[index] < limit)
            {
                limit = starts[index];
            }
        }

        return limit;
    }

    /// <summary>Notes what a frame of the burst holds. False when there is no room.</summary>
    public bool TryAdd(int stream, int frame, long start, long end)
    {
        int last = Count - 1;
        if (last >= 0 && streams[last] == stream && frames[last] == frame && ends[last] == start)
        {
            ends[last] = end;
            return true;
        }

        if (Count == Capacity)
        {
            return false;
        }

        streams[Count] = (byte)stream;
        frames[Count] = (byte)frame;
        starts[Count] = start;
        ends[Count++] = end;
        return true;
    }

    /// <summary>Ends a burst. The ranges of the frames that have no bit set become gaps again.</summary>
    public void Settle(int heardFrames)
    {
        for (int index = Count - 1; index >= 0; index--)
        {
            bool hasArrived = HasArrived(index, heardFrames);
            frames[index] = Acknowledged;
            if (!hasArrived || TryJoinToAnother(index, heardFrames))
            {
                Remove(index);
            }
        }
    }

    /// <summary>Forgets what a queue's head has passed, and then the newest of the rest if they are too many.</summary>
    public void Trim(QueueState[] queues)
    {
        for (int index = Count - 1; index >= 0; index--)
        {
            QueueState queue = queues[streams[index]];
            if (ends[index] <= queue.Head || queue.Tail < ends[index])
            {
                Remove(index);
            }
        }

        Count = Count < MostKept ? Count : MostKept;
    }

    /// <summary>A burst that a failure has left unsettled counts as lost.</summary>
    public void Pack(ByteWriter writer)
    {
        int count = 0;
        while (count < Count && count < MostKept && frames[count] == Acknowledged)
        {
            count++;
        }

        writer.Byte(count);
        for (int index = 0; index < count; index++)
        {
            writer.Byte(streams[index]);
            writer.Varint(starts[index]);
            writer.Varint(ends[index] - starts[index]);
        }
    }

    public void Unpack(ByteReader reader, int streamCount)
    {
        Count = 0;
        for (int left = reader.Byte(); left > 0; left--)
        {
            int stream = reader.Byte();
            long start = reader.Varint(), end = start + reader.Varint();
            if (stream < streamCount)
            {
                TryAdd(stream, Acknowledged, start, end);
            }
        }
    }

    private bool HasArrived(int index, int heardFrames) => frames[index] == Acknowledged || (heardFrames >> frames[index] & 1) != 0;

    private bool TryJoinToAnother(int index, int heardFrames)
    {
        for (int other = 0; other < Count; other++)
        {
            bool touches = ends[other] == starts[index] || starts[other] == ends[index];
            if (other != index && streams[other] == streams[index] && HasArrived(other, heardFrames) && touches)
            {
                starts[other] = starts[other] < starts[index] ? starts[other] : starts[index];
                ends[other] = ends[other] < ends[index] ? ends[index] : ends[other];
                return true;
            }
        }

        return false;
    }

    private void Remove(int index)
    {
        for (Count--; index < Count; index++)
        {
            streams[index] = streams[index + 1];
            frames[index] = frames[index + 1];
            starts[index] = starts[index + 1];
            ends[index] = ends[index + 1];
        }
    }
}
