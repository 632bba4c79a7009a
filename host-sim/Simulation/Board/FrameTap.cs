using HarvestNode.Simulation.Channels;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Board;

/// <summary>Stands between a radio and the node's queues of messages, and hands each frame that arrives to its receiver.</summary>
internal sealed class FrameTap(MessageAccount messages, BurstLosses losses, Supply supply, int receivers) : IPayloads
{
    private readonly byte[][] frames = [.. Enumerable.Range(0, receivers).Select(_ => new byte[byte.MaxValue])];
    private IPayloads queues = null!;
    private SetPoint setPoint = null!;

    /// <summary>When the next frame ends, for a burst that is accounted at once. Without it that is the board's time.</summary>
    public double? FrameEndSeconds { get; set; }

    /// <summary>Starts a burst, and returns what its radio is to take for the queues.</summary>
    public IPayloads Begin(SetPoint burst, IPayloads nodeQueues)
    {
        (setPoint, queues, FrameEndSeconds) = (burst, nodeQueues, null);
        return this;
    }

    public long QueuedBytes(int receiver) => queues.QueuedBytes(receiver);

    public long SentBytes(int receiver) => queues.SentBytes(receiver);

    public int Peek(int receiver, byte[] buffer, int offset, int room)
    {
        int count = queues.Peek(receiver, buffer, offset, room);
        Array.Copy(buffer, offset, frames[receiver], 0, count);
        return count;
    }

    public void Consume(int receiver, long count)
    {
        double seconds = FrameEndSeconds ?? supply.Seconds;
        bool arrives = count == 0 || losses.Arrives(setPoint, receiver, (int)count, seconds);
        messages.AddFrame(receiver, frames[receiver].AsSpan(0, (int)count), arrives, seconds);
        queues.Consume(receiver, count);
    }
}
