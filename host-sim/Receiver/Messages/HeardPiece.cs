using System.Buffers.Binary;

namespace HarvestNode.Receiver.Messages;

/// <summary>A whole message or a part of one, as it lies in a frame's payload.</summary>
internal readonly ref struct HeardPiece
{
    public const int Streams = 16;
    public const int LongestMessage = 1 << 16;

    private const int FirstHeaderBytes = 7;
    private const int LaterHeaderBytes = 6;
    private const int LaterBit = 0x80;
    private const int MoreFollowBit = 0x40;
    private const int MarkModulus = 251;

    public int Stream { get; init; }

    /// <summary>The message's number in its stream, modulo 256.</summary>
    public byte Number { get; init; }

    /// <summary>Only a message's first piece says when it was taken.</summary>
    public long? TakenUnixSeconds { get; init; }

    /// <summary>That time modulo 251, which every piece has.</summary>
    public int TimeMark { get; init; }

    public int Offset { get; init; }

    public bool IsLast { get; init; }

    public ReadOnlySpan<byte> Data { get; init; }

    public int End => Offset + Data.Length;

    public static int MarkOf(long takenUnixSeconds) => (int)(takenUnixSeconds % MarkModulus);

    /// <summary>Takes the first piece off a payload that is not empty. False when it does not start with one.</summary>
    public static bool TryTake(scoped ref ReadOnlySpan<byte> payload, out HeardPiece piece)
    {
        piece = default;
        bool isLater = (payload[0] & LaterBit) != 0;
        int headerBytes = isLater ? LaterHeaderBytes : FirstHeaderBytes;
        int stream = payload[0] & ~(LaterBit | MoreFollowBit);
        int dataBytes = payload.Length > headerBytes ? payload[2] : 0;
        if (stream >= Streams || dataBytes == 0 || payload.Length < headerBytes + dataBytes)
        {
            return false;
        }

        long? taken = isLater ? null : BinaryPrimitives.ReadUInt32LittleEndian(payload[3..]);
        piece = new HeardPiece
        {
            Stream = stream,
            Number = payload[1],
            TakenUnixSeconds = taken,
            TimeMark = taken is { } seconds ? MarkOf(seconds) : payload[5],
            Offset = isLater ? BinaryPrimitives.ReadUInt16LittleEndian(payload[3..]) : 0,
            IsLast = (payload[0] & MoreFollowBit) == 0,
            Data = payload.Slice(headerBytes, dataBytes),
        };
        payload = payload[(headerBytes + dataBytes)..];
        return isLater == (piece.Offset > 0) && piece.End <= LongestMessage;
    }
}
