using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.State;

/// <summary>What the node remembers of one stream of messages.</summary>
internal sealed class QueueState
{
    /// <summary>The places of the oldest message and of the next one to come, and the CRC of the last chunk so far.</summary>
    public long Head;
    public long Tail;
    public uint TailCrc;

    public int Count;

    /// <summary>The oldest message's number among all that the queue has held.</summary>
    public long HeadNumber;

    /// <summary>The oldest message's header, so that a wake need not read it, and how much of that message has been sent.</summary>
    public long HeadUnixSeconds;
    public int HeadBytes;
    public int HeadSentBytes;

    /// <summary>The number of the periodic sample that is due next. Sample n is due n periods after node time 0.</summary>
    public long NextSample;

    /// <summary>All its messages with their headers.</summary>
    public long StoredBytes => Tail - Head;

    public void Pack(ByteWriter writer)
    {
        writer.Varint(Head);
        writer.Varint(Tail - Head);
        writer.UInt32(TailCrc);
        writer.Varint(Count);
        writer.Varint(HeadNumber);
        writer.Varint(HeadUnixSeconds);
        writer.Varint(HeadBytes);
        writer.Varint(HeadSentBytes);
        writer.Varint(NextSample);
    }

    public void Unpack(ByteReader reader)
    {
        Head = reader.Varint();
        Tail = Head + Bounded(reader.Varint());
        TailCrc = reader.UInt32();
        Count = Bounded(reader.Varint());
        HeadNumber = reader.Varint();
        HeadUnixSeconds = reader.Varint();
        HeadBytes = (int)reader.Varint();
        HeadSentBytes = (int)reader.Varint();
        NextSample = reader.Varint();
    }

    // No queue is longer. A wake goes through a whole queue, so nonsense here could keep the node awake for days.
    private static int Bounded(long value) => (int)Real.Clamp(value, 0, PlanRules.MaxMessageQueueBytes);
}
