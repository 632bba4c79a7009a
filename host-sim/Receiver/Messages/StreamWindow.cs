namespace HarvestNode.Receiver.Messages;

/// <summary>
/// One stream's unfinished messages. Numbers on the air wrap at 256, and a node has at most 128 in play. So a message that falls 128
/// behind the newest is forgotten, before its number comes round again.
/// </summary>
/// <remarks>
/// All are forgotten when the times show that the numbers have gone round unheard. Until a first piece shows that, a later piece could
/// fit a gap in a message that is held. The mark of its time then tells the two apart in 250 cases of 251.
/// </remarks>
internal sealed class StreamWindow
{
    private const int InPlay = 128;

    // By number, counted without wrapping.
    private readonly SortedList<long, UnfinishedMessage> messages = [];
    private long newest;
    private bool hasStarted;

    // The newest message whose first piece has come.
    private (long Number, long TakenUnixSeconds)? dated;

    public int HeldBytes { get; private set; }

    public static StreamWindow Load(BinaryReader state)
    {
        var window = new StreamWindow { newest = state.ReadInt64(), hasStarted = true };
        (long number, long taken) = (state.ReadInt64(), state.ReadInt64());
        window.dated = taken >= 0 ? (number, taken) : null;
        state.ReadList(() => window.messages.Add(state.ReadInt64(), UnfinishedMessage.Load(state)));
        window.HeldBytes = window.messages.Values.Sum(message => message.HeldBytes);
        return window;
    }

    public void Save(BinaryWriter state)
    {
        state.Write(newest);
        state.Write(dated?.Number ?? 0);
        state.Write(dated?.TakenUnixSeconds ?? -1);
        state.WriteList(messages, message =>
        {
            state.Write(message.Key);
            message.Value.Save(state);
        });
    }

    /// <summary>Returns the message that the piece completes.</summary>
    public ReceivedMessage? Add(in HeardPiece piece)
    {
        long number = Place(piece);
        if (piece is { TakenUnixSeconds: { } taken, IsLast: true })
        {
            Forget(number);
            return new ReceivedMessage(piece.Stream, piece.Number, taken, piece.Data.ToArray());
        }

        if (!messages.TryGetValue(number, out UnfinishedMessage? message) || !message.Fits(piece))
        {
            Forget(number);
            messages[number] = message = new UnfinishedMessage(piece.TimeMark);
        }

        HeldBytes -= message.HeldBytes;
        message.Add(piece);
        if (message.Whole is not { } data)
        {
            HeldBytes += message.HeldBytes;
            return null;
        }

        // The time stays, so that a late repeat of a piece is known to be this message's and no other's.
        messages[number] = new UnfinishedMessage(piece.TimeMark) { TakenUnixSeconds = message.TakenUnixSeconds };
        return new ReceivedMessage(piece.Stream, piece.Number, message.TakenUnixSeconds!.Value, data);
    }

    /// <summary>Returns the bytes that this frees.</summary>
    public int ForgetOldest() => Forget(messages.GetKeyAtIndex(0));

    private static bool IsOutOfOrder(long number, long taken, long knownNumber, long knownTaken) =>
        number <= knownNumber ? taken > knownTaken : taken < knownTaken;

    // Returns the piece's number without wrapping, and moves the window on to it.
    private long Place(in HeardPiece piece)
    {
        long oldest = newest - InPlay + 1;
        long number = hasStarted ? oldest + (byte)(piece.Number - oldest) : piece.Number;
        (newest, hasStarted) = (Math.Max(newest, number), true);
        if (piece.TakenUnixSeconds is { } taken)
        {
            Date(number, taken);
        }

        while (messages.Count > 0 && messages.GetKeyAtIndex(0) <= newest - InPlay)
        {
            ForgetOldest();
        }

        return number;
    }

    // A later message is never taken earlier. If one seems to be, the numbers went round unheard or began anew, and what is held is stale.
    private void Date(long number, long taken)
    {
        if (dated is { } known && IsOutOfOrder(number, taken, known.Number, known.TakenUnixSeconds))
        {
            messages.Clear();
            (HeldBytes, newest, dated) = (0, number, null);
        }

        if (dated is null || dated.Value.Number < number)
        {
            dated = (number, taken);
        }
    }

    private int Forget(long number)
    {
        int freed = messages.Count > 0 && messages.Remove(number, out UnfinishedMessage? message) ? message.HeldBytes : 0;
        HeldBytes -= freed;
        return freed;
    }
}
