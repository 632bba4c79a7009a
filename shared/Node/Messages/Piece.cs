namespace HarvestNode.Node.Messages;

/// <summary>
/// A message, or a part of one, inside a frame. A frame's payload is a row of pieces, and can be read without any other frame.
/// docs/reference/formats.md gives the layout.
/// </summary>
internal static class Piece
{
    public const int FirstHeaderBytes = 7;
    public const int LaterHeaderBytes = 6;

    /// <summary>The time tells apart messages of one number. A prime does so for periodic ones too.</summary>
    public const int TimeModulus = 251;

    // A piece's first byte is its stream's number with these flags.
    public const int IsLaterBit = 0x80;
    public const int HasMoreBit = 0x40;

    /// <summary>
    /// Numbers are modulo 256, so a receiver can tell messages apart only while those in play lie this close together. After more than
    /// this have gone unheard, only the time keeps it from joining the pieces of two messages with one number.
    /// </summary>
    public const int MostInPlay = 128;

    public static int HeaderBytes(int sentBytes) => sentBytes == 0 ? FirstHeaderBytes : LaterHeaderBytes;

    /// <summary>How much of a message's part goes into a frame with this much room left. What fits a frame is kept whole.</summary>
    public static int Fit(int messageBytes, int sentBytes, int endBytes, int room, int frameBytes, bool frameIsEmpty)
    {
        int left = endBytes - sentBytes, space = room - HeaderBytes(sentBytes);
        if (left <= space)
        {
            return left;
        }

        bool waitsForNextFrame = !frameIsEmpty && FirstHeaderBytes + messageBytes <= frameBytes;
        return waitsForNextFrame || space < 0 ? 0 : space;
    }

    /// <summary>The length of a payload's first piece if that is a whole message, or else zero.</summary>
    public static int WholeBytes(byte[] payload) => (payload[0] & (IsLaterBit | HasMoreBit)) == 0 ? FirstHeaderBytes + payload[2] : 0;

    /// <summary>About what this much of one message takes on the air.</summary>
    public static double AirBytes(double bytes, int frameBytes)
    {
        double beyondFirst = bytes - (frameBytes - FirstHeaderBytes);
        int laterPieces = beyondFirst <= 0 ? 0 : 1 + (int)(beyondFirst / (frameBytes - LaterHeaderBytes));
        return bytes + FirstHeaderBytes + LaterHeaderBytes * laterPieces;
    }
}
