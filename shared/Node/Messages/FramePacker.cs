using HarvestNode.Node.Journals;
using HarvestNode.Node.Plans;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Messages;

/// <summary>
/// Fills frames with pieces of the messages in a manifest. Those leave their queues once their frame has left, or for a confirmed stream
/// once it has been acknowledged.
/// </summary>
internal sealed class FramePacker(Plan plan, MessageQueue[] queues, Manifest manifest, NodeState state)
{
    // By stream: what its receiver's frame in hand holds of it, without and with the pieces' headers.
    private readonly int[] packedBytes = new int[queues.Length];
    private readonly int[] packedAirBytes = new int[queues.Length];

    /// <summary>How many frames of an acknowledged burst have left.</summary>
    private int frames;

    /// <summary>Returns the length of the receiver's next frame.</summary>
    public int Fill(int receiver, byte[] frame, int offset, int room)
    {
        int used = 0;
        bool isFull = false;
        for (int index = 0; index < manifest.Count; index++)
        {
            int stream = manifest.Order[index];
            if (plan.Streams[stream].Receiver == receiver)
            {
                packedBytes[stream] = packedAirBytes[stream] = 0;
                isFull = isFull || !Pack(stream, frame, offset + used, room - used, frameIsEmpty: used == 0);
                used += packedAirBytes[stream];
            }
        }

        return used;
    }

    /// <summary>The receiver's last frame is on the air.</summary>
    public void Remove(int receiver)
    {
        frames++;
        for (int index = 0; index < manifest.Count; index++)
        {
            int stream = manifest.Order[index];
            if (plan.Streams[stream].Receiver == receiver)
            {
                queues[stream].Advance(plan.Streams[stream].IsConfirmed ? 0 : packedBytes[stream]);
                manifest.Quotas[stream] -= packedBytes[stream];
                state.Record[stream, MessageCount.SentBytes] += packedAirBytes[stream];
                packedBytes[stream] = packedAirBytes[stream] = 0;
            }
        }
    }

    /// <summary>Ends a burst, of whose frames those with a bit set have been acknowledged.</summary>
    public void Settle(int heardFrames)
    {
        frames = 0;
        SentRanges? ranges = state.Messages.SentRanges;
        if (ranges != null)
        {
            ranges.Settle(heardFrames);
            foreach (MessageQueue queue in queues)
            {
                queue.PassAcknowledged();
            }

            ranges.Trim(state.Messages.Queues);
        }
    }

    private static void WriteHeader(int stream, MessageQueue queue, int part, byte[] frame, int at)
    {
        bool isLater = queue.IsBegun, hasMore = queue.SentBytes + part < queue.Bytes;
        int end = at + Piece.HeaderBytes(queue.SentBytes);
        frame[at++] = (byte)(stream | (isLater ? Piece.IsLaterBit : 0) | (hasMore ? Piece.HasMoreBit : 0));
        frame[at++] = (byte)(queue.Number & 0xFF);
        frame[at++] = (byte)part;

        // A first piece has the time. A later one has its offset in two bytes, and then what is left of the time.
        long value = isLater ? queue.SentBytes + (queue.UnixSeconds % Piece.TimeModulus << 16) : queue.UnixSeconds;
        for (; at < end; value >>= 8)
        {
            frame[at++] = (byte)(value & 0xFF);
        }
    }

    // False when the frame has no room for the rest of the stream's quota.
    private bool Pack(int stream, byte[] frame, int offset, int room, bool frameIsEmpty)
    {
        MessageQueue queue = queues[stream];
        long quota = manifest.Quotas[stream];
        for (bool hasMessage = queue.Rewind(); hasMessage && 0 < quota; hasMessage = 0 < quota && queue.MoveNext())
        {
            int used = packedAirBytes[stream], headerBytes = Piece.HeaderBytes(queue.SentBytes);
            int fits = Piece.Fit(queue.Bytes, queue.SentBytes, queue.EndBytes, room - used, manifest.FrameBytes, frameIsEmpty && used == 0);
            int part = fits < quota ? fits : (int)quota;
            if (part == 0)
            {
                return false;
            }

            if (!queue.TryRead(frame, offset + used + headerBytes, part))
            {
                DropIfOldest(stream);
                return true;
            }

            long end = queue.DataPlace + queue.SentBytes + part;
            if (plan.Streams[stream].IsConfirmed && !state.Messages.SentRanges!.TryAdd(stream, frames, queue.Place, end))
            {
                return false;
            }

            WriteHeader(stream, queue, part, frame, offset + used);
            packedBytes[stream] += part;
            packedAirBytes[stream] += headerBytes + part;
            quota -= part;
            if (queue.SentBytes + part < queue.EndBytes)
            {
                return quota == 0;
            }
        }

        return true;
    }

    // A damaged message is never sent. Behind others in the frame it stays until they have gone.
    private void DropIfOldest(int stream)
    {
        bool isOldest = queues[stream].Number == queues[stream].State.HeadNumber;
        if (packedBytes[stream] == 0 && isOldest)
        {
            queues[stream].RemoveHead(MessageCount.Dropped);
            manifest.Quotas[stream] = 0;
        }
    }
}
