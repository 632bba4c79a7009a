namespace HarvestNode.Node.Payloads;

/// <summary>
/// The bytes of a field trial. Each follows from its place in the stream, so the node stores none and a receiver can check any.
/// </summary>
/// <remarks>
/// With receivers counted from 1, the byte at position p of receiver r is bits 23 to 30 of y, where
/// x = ((2p + r) × 0x5BD1E995) mod 2³¹ and y = (x xor (x >> 15)) × 0x2C1B3C6D.
/// </remarks>
internal static class TestPattern
{
    public static byte ByteAt(int receiver, long position)
    {
        // Two rounds of multiply and fold, within 63 bits so that both runtimes agree.
        long mixed = ((position * 2 + receiver + 1) & 0x7FFFFFFF) * 0x5BD1E995 & 0x7FFFFFFF;
        mixed = (mixed ^ (mixed >> 15)) * 0x2C1B3C6D;
        return (byte)((mixed >> 23) & 0xFF);
    }

    public static void Fill(int receiver, long position, byte[] buffer, int offset, int count)
    {
        for (int i = 0; i < count; i++)
        {
            buffer[offset + i] = ByteAt(receiver, position + i);
        }
    }
}
