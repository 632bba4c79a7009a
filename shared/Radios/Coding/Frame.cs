namespace HarvestNode.Radios.Coding;

/// <summary>
/// One codeword's message: the payload's length (u8), its sequence number (u16), the payload padded with zeros, and a
/// CRC-16/CCITT-FALSE of all that. The sequence number is the payload's place in its receiver's stream of bytes, modulo 65,536.
/// Bytes and bits go least significant first. With messages, the payload is a row of pieces.
/// </summary>
internal static class Frame
{
    public const int PayloadAt = 3;
    public const int CrcBytes = 2;
    public const int OverheadBytes = PayloadAt + CrcBytes;
    public const int SequenceModulus = 1 << 16;

    /// <summary>
    /// The bits that flip one word of a codeword. Whitening gives any payload the transitions that timing recovery needs,
    /// and keeps equal payloads from making the two layers alike.
    /// </summary>
    public static int Whitening(int layer, int word)
    {
        const long modulus = int.MaxValue;
        long seed = 1 + word + (layer * LdpcMatrices.Columns);
        long mixed = seed * 950_706_376 % modulus;
        return (int)(mixed * mixed % modulus * mixed % modulus) & ((1 << LdpcMatrices.Circulant) - 1);
    }
}
