using System;
using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Payloads;

/// <summary>Both bulk queues, as the application fills them and the radio empties them.</summary>
internal sealed class BulkQueues : IOutbox, IQueues
{
    /// <summary>There is one for each receiver that the journal counts, since a queue's length follows from those counts.</summary>
    public const int Count = JournalRecord.Receivers;

    private readonly NodeState state;
    private readonly IStorage storage;
    private readonly int queueBytes;
    private readonly int fileCount;
    private readonly PayloadQueue[] queues = new PayloadQueue[Count];

    public BulkQueues(IStorage storage, byte[] buffer, NodeState state, Plan plan)
    {
        this.state = state;
        this.storage = storage;
        queueBytes = StoredBytes(plan);
        fileCount = FileCount(plan);
        for (int receiver = 0; receiver < Count; receiver++)
        {
            var files = new QueueFiles(storage, buffer, receiver, queueBytes, fileCount);
            queues[receiver] = new PayloadQueue(files, state, receiver, queueBytes);
        }
    }

    public bool HasUncommittedBytes => queues[0].HasUncommittedBytes || queues[1].HasUncommittedBytes;

    /// <summary>The size of each queue in flash.</summary>
    public static int StoredBytes(Plan plan) => plan.Source == SourceKind.TestPattern ? 0 : plan.QueueBytes;

    public static int FileCount(Plan plan) => plan.HasThreeQueueFiles ? QueueFiles.LeastCount : QueueFiles.CountFor(StoredBytes(plan));

    public int FreeBytes(int receiver) => queues[Guard.Index(receiver, Count)].FreeBytes;

    public bool TryQueue(int receiver, byte[] message, int offset, int count)
    {
        if (offset < 0 || count < 0 || count > message.Length - offset)
        {
            throw new ArgumentOutOfRangeException(nameof(count), "must lie within the message");
        }

        return queues[Guard.Index(receiver, Count)].TryQueue(message, offset, count);
    }

    public long QueuedBytes(int receiver) => queues[receiver].QueuedBytes;

    public long SentBytes(int receiver) => queues[receiver].SentBytes;

    public int Peek(int receiver, byte[] buffer, int offset, int room)
    {
        queues[receiver].Peek(buffer, offset, room);
        return room;
    }

    public void Consume(int receiver, long count) => queues[receiver].Consume(count);

    /// <summary>Brings the test pattern up to this many bits in all. A byte that has been started is offered whole.</summary>
    public void OfferPattern(int receiver, double totalBits) =>
        queues[receiver].OfferPattern((long)(Real.Min(totalBits, 1e18) / 8 + 0.999999));

    /// <summary>Queued bytes carry on if the queues keep their size. What cannot carry on is counted as dropped.</summary>
    public void BeginRun(uint planCrc)
    {
        bool wereStored = state.QueueBytes > 0;
        bool areKept = wereStored && state.QueueBytes == queueBytes && state.QueueFileCount == fileCount;
        long firstSent = SentBytes(0), firstQueued = wereStored ? QueuedBytes(0) : 0;
        long secondSent = SentBytes(1), secondQueued = wereStored ? QueuedBytes(1) : 0;
        firstQueued += OldQueues.DeleteMessages(storage, state);
        if (!areKept)
        {
            OldQueues.DeleteBulk(storage, state);
        }

        state.BeginRun(planCrc, streams: 0);
        queues[0].CarryOver(firstSent, firstQueued, areKept);
        queues[1].CarryOver(secondSent, secondQueued, areKept);
        state.QueueBytes = queueBytes;
        state.QueueFileCount = fileCount;
    }

    public void Flush()
    {
        queues[0].Flush();
        queues[1].Flush();
    }

    public void MarkCommitted()
    {
        queues[0].MarkCommitted();
        queues[1].MarkCommitted();
    }
}
