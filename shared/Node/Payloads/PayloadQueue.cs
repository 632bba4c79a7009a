using System;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Payloads;

/// <summary>
/// One receiver's stream. Its ends are the state's totals, and its bytes lie in flash, the newest in memory until the next commit.
/// </summary>
/// <param name="queueBytes">Zero for the test pattern, of which nothing is stored.</param>
internal sealed class PayloadQueue(QueueFiles files, NodeState state, int receiver, int queueBytes)
{
    public const int MemoryBytes = 256;

    private readonly long[] totals = state.Record.Values;
    private readonly int offered = (int)JournalField.OfferedBytes + receiver;
    private readonly int dropped = (int)JournalField.DroppedBytes + receiver;
    private readonly int sent = (int)JournalField.SentBytes + receiver;
    private readonly byte[] memory = new byte[queueBytes == 0 ? 0 : MemoryBytes];
    private int inMemory;
    private long committedHead;
    private long committedTail;

    public long SentBytes => totals[sent];

    public long QueuedBytes => Tail - SentBytes;

    public bool HasUncommittedBytes => queueBytes > 0 && Tail != committedTail;

    public int FreeBytes
    {
        get
        {
            // New bytes must not replace sent ones that a power cut would bring back.
            long inQueue = queueBytes - QueuedBytes, inFiles = files.Room(Place(committedHead), Place(Tail));
            int free = (int)(inQueue < inFiles ? inQueue : inFiles);

            // Past the daily bound on writes, only what fits in memory is taken.
            return state.WriteCredit < 0 && MemoryBytes - inMemory < free ? MemoryBytes - inMemory : free;
        }
    }

    private long Tail => totals[offered] - totals[dropped];

    /// <summary>To be called whenever the state in memory is the one in flash.</summary>
    public void MarkCommitted()
    {
        inMemory = 0;
        committedHead = SentBytes;
        committedTail = Tail;
    }

    /// <summary>Offers the last run's unsent bytes again once its totals are cleared, or counts them as dropped.</summary>
    public void CarryOver(long sentBytes, long queuedBytes, bool kept)
    {
        state.QueueStarts[receiver] = kept ? Place(sentBytes) : 0;
        totals[offered] = queuedBytes;
        totals[dropped] = kept ? 0 : totals[offered];
        MarkCommitted();
    }

    /// <summary>Brings the test pattern up to this many bytes in all.</summary>
    public void OfferPattern(long totalBytes)
    {
        long tail = totalBytes + totals[dropped];
        totals[offered] = totals[offered] < tail ? tail : totals[offered];
    }

    public bool TryQueue(byte[] message, int offset, int count)
    {
        bool fits = count <= FreeBytes;
        if (!fits)
        {
            totals[dropped] += count;
        }
        else if (count <= memory.Length - inMemory)
        {
            Array.Copy(message, offset, memory, inMemory, count);
            inMemory += count;
        }
        else
        {
            Flush();
            Append(Tail, message, offset, count);
            state.WriteCredit--;
        }

        totals[offered] += count;
        return fits;
    }

    public void Peek(byte[] buffer, int offset, int count)
    {
        if (count < 0 || count > QueuedBytes)
        {
            throw new ArgumentOutOfRangeException(nameof(count));
        }

        if (queueBytes == 0)
        {
            TestPattern.Fill(receiver, SentBytes, buffer, offset, count);
            return;
        }

        long inFlash = QueuedBytes - inMemory;
        int fromFlash = inFlash < 0 ? 0 : (int)Real.Min(inFlash, count);
        if (!files.TryRead(Place(SentBytes), Place(Tail - inMemory), state.QueueCrcs[receiver], buffer, offset, fromFlash))
        {
            // The zeros go out. Refusing them would block the queue, and skipping them would shift the stream.
            state.Record.Note(NodeEvents.StorageDamaged);
        }

        Array.Copy(memory, inFlash < 0 ? (int)-inFlash : 0, buffer, offset + fromFlash, count - fromFlash);
    }

    public void Consume(long count)
    {
        if (count < 0 || count > QueuedBytes)
        {
            throw new ArgumentOutOfRangeException(nameof(count));
        }

        totals[sent] += count;
    }

    public void Flush()
    {
        Append(Tail - inMemory, memory, 0, inMemory);
        inMemory = 0;
    }

    // A position counts from the run's first byte.
    private long Place(long position) => position + state.QueueStarts[receiver];

    private void Append(long position, byte[] bytes, int offset, int count) =>
        state.QueueCrcs[receiver] = files.Append(Place(position), state.QueueCrcs[receiver], bytes, offset, count);
}
