using System.Runtime.InteropServices;

namespace HarvestNode.Receiver.Messages;

/// <summary>The parts of one message that have come.</summary>
internal sealed class UnfinishedMessage(int timeMark)
{
    private byte[] data = [];
    private bool[] isHeard = [];
    private int heardBytes;
    private int end;
    private bool hasLastPiece;

    public long? TakenUnixSeconds { get; set; }

    public int HeldBytes => data.Length + isHeard.Length;

    /// <summary>The message, once it has no gap.</summary>
    public byte[]? Whole => hasLastPiece && heardBytes == end ? data[..end] : null;

    public static UnfinishedMessage Load(BinaryReader state)
    {
        long taken = state.ReadInt64();
        var message = new UnfinishedMessage(taken >= 0 ? HeardPiece.MarkOf(taken) : (int)~taken)
        {
            TakenUnixSeconds = taken >= 0 ? taken : null,
            hasLastPiece = state.ReadBoolean(),
            data = state.ReadCounted(),
            isHeard = [.. state.ReadCounted().Select(flag => flag != 0)],
        };
        (message.end, message.heardBytes) = (message.data.Length, message.isHeard.AsSpan().Count(true));
        return message;
    }

    public void Save(BinaryWriter state)
    {
        // Until the first piece has come only the time's mark is known. Its complement is negative, and so tells the two apart.
        state.Write(TakenUnixSeconds ?? ~timeMark);
        state.Write(hasLastPiece);
        state.WriteCounted(data.AsSpan(0, end));
        state.WriteCounted(MemoryMarshal.AsBytes(isHeard.AsSpan(0, end)));
    }

    /// <summary>Whether the piece can belong to this message: its time, its end and any bytes that overlap all agree.</summary>
    public bool Fits(in HeardPiece piece)
    {
        bool hasOtherTime = piece.TimeMark != timeMark || (piece.TakenUnixSeconds is { } taken && taken != (TakenUnixSeconds ?? taken));
        bool endsTooSoon = piece.IsLast && piece.End < end;
        bool goesTooFar = hasLastPiece && piece.End > end;
        if (hasOtherTime || endsTooSoon || goesTooFar)
        {
            return false;
        }

        for (int at = piece.Offset; at < Math.Min(piece.End, end); at++)
        {
            if (isHeard[at] && data[at] != piece.Data[at - piece.Offset])
            {
                return false;
            }
        }

        return true;
    }

    public void Add(in HeardPiece piece)
    {
        if (data.Length < piece.End)
        {
            int room = Math.Clamp(2 * data.Length, piece.End, HeardPiece.LongestMessage);
            Array.Resize(ref data, room);
            Array.Resize(ref isHeard, room);
        }

        Span<bool> covered = isHeard.AsSpan(piece.Offset, piece.Data.Length);
        heardBytes += covered.Count(false);
        covered.Fill(true);
        piece.Data.CopyTo(data.AsSpan(piece.Offset));
        end = Math.Max(end, piece.End);
        hasLastPiece |= piece.IsLast;
        TakenUnixSeconds ??= piece.TakenUnixSeconds;
    }
}
