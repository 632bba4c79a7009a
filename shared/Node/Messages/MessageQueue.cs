using HarvestNode.Node.Bytes;
using HarvestNode.Node.Journals;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Messages;

/// <summary>
/// One stream's messages in flash, oldest first. Each is stored after a header: the Unix time in seconds at which it was taken (u32),
/// and its length less one (u16). A cursor walks through what is still to be sent of them, without removing any.
/// </summary>
internal sealed class MessageQueue(PageFiles files, NodeState node, int stream, IDiscardObserver? observer)
{
    public const int HeaderBytes = 6;

    private long cursorPlace;

    public QueueState State => node.Messages.Queues[stream];

    public int Count => State.Count;

    /// <summary>The bytes of all its messages that are still to be sent.</summary>
    public long UnsentBytes => State.StoredBytes - HeaderBytes * State.Count - State.HeadSentBytes;

    /// <summary>The same with the header of one piece for each message.</summary>
    public long UnsentAirBytes => UnsentBytes + Piece.FirstHeaderBytes * Count;

    /// <summary>The message at the cursor.</summary>
    public long Number { get; private set; }

    public long UnixSeconds { get; private set; }

    public int Bytes { get; private set; }

    /// <summary>The cursor's part of the message. It is all of the rest, unless something after it has been acknowledged.</summary>
    public int SentBytes { get; private set; }

    public int EndBytes { get; private set; }

    public int PartBytes => EndBytes - SentBytes;

    /// <summary>Whether some of the message at the cursor has been sent.</summary>
    public bool IsBegun => SentBytes > 0;

    /// <summary>Where the cursor's part starts in the queue. A message's first part takes its header along.</summary>
    public long Place => SentBytes == 0 ? cursorPlace : DataPlace + SentBytes;

    public long DataPlace => cursorPlace + HeaderBytes;

    /// <summary>The queue's pages must have been claimed. If a write throws, the queue is as it was.</summary>
    public void Append(long unixSeconds, byte[] message, int offset, int count)
    {
        QueueState state = State;
        ByteWriter header = files.NewHeader;
        header.Position = 0;
        header.UInt32((uint)unixSeconds);
        header.UInt16(count - 1);
        files.Stream = stream;
        files.Begin(state.Tail, state.TailCrc);
        files.Put(header.Buffer, 0, HeaderBytes);
        files.Put(message, offset, count);
        state.TailCrc = files.End();
        state.Tail += HeaderBytes + count;
        if (state.Count++ == 0)
        {
            state.HeadUnixSeconds = (uint)unixSeconds;
            state.HeadBytes = count;
        }
    }

    /// <summary>Puts the cursor on the oldest part that is still to be sent. False when there is none.</summary>
    public bool Rewind() => MoveToHead() && SeekGap();

    /// <summary>False when there is no later part, or when its message's header is damaged.</summary>
    public bool MoveNext()
    {
        SentBytes = EndBytes;
        return SeekGap();
    }

    /// <summary>Reads the next unsent bytes of the message at the cursor. False when they are damaged.</summary>
    public bool TryRead(byte[] buffer, int offset, int count) => TryReadAt(DataPlace + SentBytes, buffer, offset, count);

    /// <summary>Counts the oldest bytes as sent, and removes the messages that they complete.</summary>
    public void Advance(long bytes)
    {
        QueueState state = State;
        while (state.Count > 0 && state.HeadBytes - state.HeadSentBytes <= bytes)
        {
            bytes -= state.HeadBytes - state.HeadSentBytes;
            RemoveOldest(MessageCount.Sent);
        }

        state.HeadSentBytes += state.Count > 0 ? (int)bytes : 0;
    }

    /// <summary>Removes the oldest message, and any behind it that have been acknowledged.</summary>
    public void RemoveOldest(MessageCount fate)
    {
        RemoveHead(fate);
        PassAcknowledged();
    }

    /// <summary>Moves the head past whatever has been acknowledged.</summary>
    public void PassAcknowledged()
    {
        SentRanges? ranges = node.Messages.SentRanges;
        while (ranges != null && MoveToHead())
        {
            long sentBytes = ranges.SkipFrom(stream, DataPlace + SentBytes) - DataPlace;
            if (sentBytes < Bytes)
            {
                State.HeadSentBytes = (int)sentBytes;
                return;
            }

            RemoveHead(MessageCount.Sent);
        }
    }

    private bool MoveToHead()
    {
        QueueState state = State;
        cursorPlace = state.Head;
        Number = state.HeadNumber;
        UnixSeconds = state.HeadUnixSeconds;
        Bytes = state.HeadBytes;
        SentBytes = state.HeadSentBytes;
        return state.Count > 0;
    }

    private bool MoveToNextMessage()
    {
        ByteReader storedHeader = files.StoredHeader;
        cursorPlace += HeaderBytes + Bytes;
        Number++;
        SentBytes = 0;
        if (State.Tail <= cursorPlace || !TryReadAt(cursorPlace, storedHeader.Buffer, 0, HeaderBytes))
        {
            return false;
        }

        storedHeader.Open(0, HeaderBytes);
        UnixSeconds = storedHeader.UInt32();
        Bytes = storedHeader.UInt16() + 1;
        return true;
    }

    // Moves on to the first byte that is neither acknowledged nor in the burst under way.
    private bool SeekGap()
    {
        SentRanges? ranges = node.Messages.SentRanges;
        do
        {
            long start = ranges == null ? DataPlace + SentBytes : ranges.SkipFrom(stream, DataPlace + SentBytes);
            if (start < DataPlace + Bytes)
            {
                SentBytes = (int)(start - DataPlace);
                EndBytes = ranges == null ? Bytes : (int)(ranges.GapEnd(stream, start, DataPlace + Bytes) - DataPlace);
                return true;
            }
        }
        while (MoveToNextMessage());
        return false;
    }

    /// <summary>Removes the oldest message alone. A damaged header hides where the later ones start, so they are dropped with it.</summary>
    public void RemoveHead(MessageCount fate)
    {
        QueueState state = State;
        MoveToHead();
        bool hasNext = MoveToNextMessage();
        CountHead(fate);
        while (!hasNext && state.Count > 0)
        {
            CountHead(MessageCount.Dropped);
        }

        state.Head = hasNext ? cursorPlace : state.Tail;
        state.HeadUnixSeconds = UnixSeconds;
        state.HeadBytes = Bytes;
        state.HeadSentBytes = 0;
    }

    private void CountHead(MessageCount fate)
    {
        QueueState state = State;
        node.Record[stream, fate]++;
        if (fate != MessageCount.Sent)
        {
            observer?.Discarded(stream, state.HeadNumber, fate);
        }

        state.HeadNumber++;
        state.Count--;
    }

    private bool TryReadAt(long place, byte[] buffer, int offset, int count)
    {
        files.Stream = stream;
        bool isSound = files.TryRead(place, State.Tail, State.TailCrc, buffer, offset, count);
        node.Record.Note(isSound ? NodeEvents.None : NodeEvents.StorageDamaged);
        return isSound;
    }
}
