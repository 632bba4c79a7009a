using System;
using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Messages;

/// <summary>Commits the state, so that the pages of dropped messages may be used again.</summary>
internal delegate void Checkpointer();

/// <summary>Every stream's queue, as the application fills them, a planner chooses from them, and the radio empties them.</summary>
internal sealed class MessageQueues : IMessageOutbox, IQueues
{
    private const int None = -1;

    /// <summary>More than a correction of the clock's drift ever turns it back.</summary>
    private const double ClockSlackSeconds = NodeTime.HourSeconds;

    /// <summary>What the next burst carries. A planner fills it.</summary>
    public readonly Manifest Manifest;

    private readonly Plan plan;
    private readonly IStorage storage;
    private readonly NodeState state;
    private readonly Checkpointer checkpoint;
    private readonly PagePool pool;
    private readonly MessageQueue[] queues;
    private readonly FramePacker packer;

    public MessageQueues(IStorage storage, byte[] buffer, NodeState state, Plan plan, IDiscardObserver? observer, Checkpointer checkpoint)
    {
        this.plan = plan;
        this.storage = storage;
        this.state = state;
        this.checkpoint = checkpoint;
        Manifest = new Manifest(plan);
        pool = new PagePool(state.Messages, plan.Streams.Length, plan.QueueBytes);
        PageFiles files = new(storage, buffer, pool);
        queues = new MessageQueue[plan.Streams.Length];
        for (int stream = 0; stream < queues.Length; stream++)
        {
            queues[stream] = new MessageQueue(files, state, stream, observer);
        }

        packer = new FramePacker(plan, queues, Manifest, state);
    }

    public bool HasUncommittedBytes { get; private set; }

    /// <summary>How full the queues are together, from 0 to 1.</summary>
    public double FilledShare => state.Messages.StoredBytes() / (double)plan.QueueBytes;

    private double OriginUnixSeconds => state.OriginUnixMicroseconds / 1e6;

    public MessageQueue this[int stream] => queues[stream];

    /// <summary>One stream's part of <see cref="FilledShare"/>.</summary>
    public double FilledShareOf(int stream) => queues[stream].State.StoredBytes / (double)plan.QueueBytes;

    /// <summary>The node time of a periodic stream's next sample.</summary>
    public double DueSeconds(int stream) => queues[stream].State.NextSample * plan.Streams[stream].PeriodSeconds;

    /// <summary>
    /// The node time at which the message at a queue's cursor was taken, rounded down to a second. One from the future was taken before
    /// the clock was set back. Its age is unknown, so it counts as older than any lifetime.
    /// </summary>
    public double TakenSeconds(int stream)
    {
        double seconds = queues[stream].UnixSeconds - OriginUnixSeconds;
        return seconds <= state.ClockReadSeconds + ClockSlackSeconds ? seconds : -PlanRules.MaxSeconds;
    }

    /// <summary>Throws for arguments of <see cref="TryQueue"/> that no queue of so many streams could take.</summary>
    public static void CheckArguments(int stream, int streams, double takenSeconds, byte[] message, int offset, int count)
    {
        Guard.Index(stream, streams);
        if (offset < 0 || count < 1 || MessageStream.MaxBytes < count || message.Length - offset < count)
        {
            throw new ArgumentOutOfRangeException(nameof(count), "must be 1 to 65,536, and lie within the message");
        }

        if (!Real.IsFinite(takenSeconds))
        {
            throw new ArgumentOutOfRangeException(nameof(takenSeconds), "must be finite");
        }
    }

    /// <summary>Whether these streams could queue so many bytes in all after a commit, and be refused none.</summary>
    /// <param name="streams">A mask with a bit for each stream.</param>
    /// <param name="bytes">The messages' bytes with their headers.</param>
    /// <param name="mostBytes">Up to this many, queueing them must not need a commit in between.</param>
    public bool WouldTake(int streams, int bytes, int mostBytes)
    {
        int pages = 0;
        bool fits = true;
        for (int stream = 0; streams >> stream != 0; stream++)
        {
            if ((streams >> stream & 1) != 0)
            {
                pages += PagePool.Needed(queues[stream].State, mostBytes);
                fits &= CouldFit(stream, bytes, pages: 0);
            }
        }

        return fits && (pages == 0 || pages <= pool.FreeCount(afterCommit: true));
    }

    public bool TryQueue(int stream, double takenSeconds, byte[] message, int offset, int count)
    {
        CheckArguments(stream, queues.Length, takenSeconds, message, offset, count);
        int storedBytes = MessageQueue.HeaderBytes + count;
        bool fits = TryMakeRoom(stream, storedBytes);
        if (fits)
        {
            pool.Claim(stream, storedBytes);
            queues[stream].Append((long)Real.Clamp(OriginUnixSeconds + takenSeconds, 0, uint.MaxValue), message, offset, count);
            HasUncommittedBytes = true;
        }

        state.Record[stream, MessageCount.Taken]++;
        state.Record[stream, MessageCount.Dropped] += fits ? 0 : 1;
        return fits;
    }

    public long QueuedBytes(int receiver) => Manifest.AirBytes(receiver);

    public long SentBytes(int receiver)
    {
        long bytes = 0;
        for (int stream = 0; stream < queues.Length; stream++)
        {
            bytes += plan.Streams[stream].Receiver == receiver ? state.Record[stream, MessageCount.SentBytes] : 0;
        }

        return bytes;
    }

    public int Peek(int receiver, byte[] buffer, int offset, int room) => packer.Fill(receiver, buffer, offset, room);

    public void Consume(int receiver, long count)
    {
        packer.Remove(receiver);
        if (receiver < JournalRecord.Receivers)
        {
            state.Record[JournalField.SentBytes + receiver] += count;
        }
    }

    /// <summary>To be called after every burst, with a bit for each of its frames that was acknowledged.</summary>
    public void Settle(int heardFrames) => packer.Settle(heardFrames);

    /// <summary>Queued messages carry on if the streams keep their names and order, and the pool keeps its number of pages.</summary>
    public void BeginRun(uint planCrc)
    {
        uint layoutCrc = LayoutCrc();
        long droppedBytes = state.QueueBytes == 0 ? 0 : BulkBytes(0) + BulkBytes(1);
        OldQueues.DeleteBulk(storage, state);
        if (state.Messages.LayoutCrc != layoutCrc || state.Messages.Queues.Length != queues.Length)
        {
            droppedBytes += OldQueues.DeleteMessages(storage, state);
            state.Messages.Reset(queues.Length, pool.Count, layoutCrc);
        }

        state.Messages.ResetLinks(plan.LinkCount);
        if (plan.DailyLimits != null)
        {
            state.Messages.BeginNetwork();
        }

        state.BeginRun(planCrc, queues.Length);
        state.Record[JournalField.OfferedBytes] = state.Record[JournalField.DroppedBytes] = droppedBytes;
        for (int stream = 0; stream < queues.Length; stream++)
        {
            state.Record[stream, MessageCount.Taken] = queues[stream].Count;

            // The new plan may send it to another receiver, which lacks its first pieces.
            queues[stream].State.HeadSentBytes = 0;
        }

        MarkCommitted();
    }

    public void Flush()
    {
        // A message goes to flash when it is queued.
    }

    public void MarkCommitted()
    {
        pool.MarkCommitted();
        HasUncommittedBytes = false;
    }

    private long BulkBytes(int receiver)
    {
        JournalRecord record = state.Record;
        long taken = record[JournalField.OfferedBytes + receiver] - record[JournalField.DroppedBytes + receiver];
        return taken - record[JournalField.SentBytes + receiver];
    }

    private uint LayoutCrc()
    {
        ByteWriter name = new(new byte[1 + 2 * PlanRules.MaxStreamNameLength]);
        uint crc = (uint)pool.Count;
        foreach (MessageStream stream in plan.Streams)
        {
            name.Position = 0;
            name.Text(stream.Name);
            crc = Crc.Of32(name.Buffer, 0, name.Position, crc);
        }

        return crc;
    }

    // Nothing is dropped for a message that would not fit even then.
    private bool TryMakeRoom(int stream, int bytes)
    {
        int pages = PagePool.Needed(queues[stream].State, bytes);
        if (!CouldFit(stream, bytes, pages))
        {
            return false;
        }

        while (plan.QueueBytes < state.Messages.StoredBytes() + bytes)
        {
            queues[StreamToDropFrom(stream, mustFreePage: false)].RemoveOldest(MessageCount.Dropped);
        }

        // Pages can run out first, when many queues each reach a little way into a further one.
        while (pages > 0 && pool.FreeCount(afterCommit: true) < pages)
        {
            queues[StreamToDropFrom(stream, mustFreePage: true)].RemoveOldest(MessageCount.Dropped);
        }

        if (pages > 0 && pool.FreeCount(afterCommit: false) < pages)
        {
            checkpoint();
        }

        return true;
    }

    // Whether there would be room once every stream that makes way for the newcomer was emptied.
    private bool CouldFit(int newcomer, int bytes, int pages)
    {
        long keptBytes = 0;
        int freePages = pages > 0 ? pool.FreeCount(afterCommit: true) : 0;
        for (int stream = 0; stream < queues.Length; stream++)
        {
            QueueState queue = queues[stream].State;
            if (MakesWay(stream, newcomer))
            {
                freePages += PagePool.FreedByEmptying(queue);
            }
            else
            {
                keptBytes += queue.StoredBytes;
            }
        }

        return keptBytes + bytes <= plan.QueueBytes && pages <= freePages;
    }

    private int StreamToDropFrom(int newcomer, bool mustFreePage)
    {
        int least = None;
        for (int stream = 0; stream < queues.Length; stream++)
        {
            bool helps = mustFreePage ? PagePool.FreedByEmptying(queues[stream].State) > 0 : queues[stream].Count > 0;
            if (helps && MakesWay(stream, newcomer) && (least == None || WorthPerByte(stream) < WorthPerByte(least)))
            {
                least = stream;
            }
        }

        return least;
    }

    // A message that is partly sent gives way only to a better one, or under overload none would ever be finished.
    private bool MakesWay(int stream, int newcomer) => queues[stream].State.HeadSentBytes > 0
        ? WorthPerByte(stream) < WorthPerByte(newcomer)
        : WorthPerByte(stream) <= WorthPerByte(newcomer);

    private double WorthPerByte(int stream) => plan.Streams[stream].Worth / plan.Streams[stream].Bytes;
}
