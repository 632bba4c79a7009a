namespace HarvestNode.Receiver.Messages;

/// <summary>A message that a receiver holds in full.</summary>
/// <param name="Stream">Counted from 0.</param>
/// <param name="Number">Its number in the stream, modulo 256.</param>
/// <param name="TakenUnixSeconds">When it was taken, by the node's clock.</param>
public sealed record ReceivedMessage(int Stream, int Number, long TakenUnixSeconds, byte[] Data);

/// <summary>
/// Puts one node's messages together from the payloads of its frames. It shares no code with the node, so that each checks the
/// other. Pieces may come in any order, overlap and repeat. A message with a gap never comes out. One that is sent again in full comes
/// out again.
/// </summary>
public sealed class Reassembler
{
    /// <summary>The room for unfinished messages. It is more than a node's flash holds.</summary>
    internal const int MostHeldBytes = 4 << 20;

    private readonly StreamWindow?[] streams = new StreamWindow?[HeardPiece.Streams];

    /// <summary>The frames that were not a row of pieces. What came before the fault in them still counts.</summary>
    public long MalformedFrames { get; private set; }

    internal int HeldBytes { get; private set; }

    /// <summary>Whether the whole of a payload is sound.</summary>
    public static bool IsRowOfPieces(ReadOnlySpan<byte> payload)
    {
        while (!payload.IsEmpty)
        {
            if (!HeardPiece.TryTake(ref payload, out _))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Returns the messages that this frame completes.</summary>
    public List<ReceivedMessage> Add(ReadOnlySpan<byte> payload)
    {
        List<ReceivedMessage> whole = [];
        while (!payload.IsEmpty)
        {
            if (!HeardPiece.TryTake(ref payload, out HeardPiece piece))
            {
                MalformedFrames++;
                break;
            }

            StreamWindow stream = streams[piece.Stream] ??= new StreamWindow();
            HeldBytes -= stream.HeldBytes;
            if (stream.Add(piece) is { } message)
            {
                whole.Add(message);
            }

            HeldBytes += stream.HeldBytes;
            MakeRoom();
        }

        return whole;
    }

    /// <summary>Writes what is unfinished. This is part of the gateway's stored state, so a change needs a new version of that.</summary>
    public void Save(BinaryWriter state) => state.WriteList([.. streams.Index().Where(stream => stream.Item is not null)], stream =>
    {
        state.Write((byte)stream.Index);
        stream.Item!.Save(state);
    });

    /// <summary>Lets a new reassembler go on from what <see cref="Save"/> wrote.</summary>
    public void Load(BinaryReader state) => state.ReadList(() =>
    {
        int stream = state.ReadByte();
        var window = StreamWindow.Load(state);
        streams[stream] = window;
        HeldBytes += window.HeldBytes;
    });

    private void MakeRoom()
    {
        while (HeldBytes > MostHeldBytes)
        {
            HeldBytes -= streams.MaxBy(stream => stream?.HeldBytes ?? 0)!.ForgetOldest();
        }
    }
}
