namespace HarvestNode.Radios.Coding;

/// <summary>
/// Encodes one 802.11n code. A codeword is 24 words of 27 bits, least significant bit first, and starts with the message.
/// </summary>
/// <remarks>It gave the same 4,000 codewords as tavildar/LDPC, and a test keeps their checksums.</remarks>
internal sealed class LdpcEncoder
{
    /// <summary>The bytes that <see cref="Encode"/> may read: the longest message, rounded up.</summary>
    public const int MaxMessageBytes = 68;

    private const int WordBits = LdpcMatrices.Circulant;
    private const int WordMask = (1 << WordBits) - 1;

    private readonly sbyte[] matrix;
    private readonly int rows;
    private readonly int messageWords;

    // The message's non-zero blocks, row by row, so that encoding never visits a block of zeros.
    private readonly byte[] blockColumns;
    private readonly byte[] blockShifts;
    private readonly byte[] rowEnds;

    // A word next to a copy of itself rotates by one shift.
    private readonly long[] doubled;
    private readonly int[] rowSums;

    public LdpcEncoder(int code)
    {
        matrix = LdpcMatrices.Of(code);
        rows = LdpcMatrices.Rows(code);
        messageWords = LdpcMatrices.Columns - rows;
        blockColumns = new byte[LdpcMatrices.MostBlocks];
        blockShifts = new byte[LdpcMatrices.MostBlocks];
        rowEnds = new byte[rows];
        doubled = new long[messageWords];
        rowSums = new int[rows];
        for (int row = 0, block = 0; row < rows; row++)
        {
            for (int column = 0; column < messageWords; column++)
            {
                int shift = matrix[(row * LdpcMatrices.Columns) + column];
                if (shift >= 0)
                {
                    blockColumns[block] = (byte)column;
                    blockShifts[block++] = (byte)shift;
                }
            }

            rowEnds[row] = (byte)block;
        }
    }

    /// <summary>An encoder for each code.</summary>
    public static LdpcEncoder[] All() => new[] { new LdpcEncoder(0), new LdpcEncoder(1), new LdpcEncoder(2), new LdpcEncoder(3) };

    /// <summary>Takes the message's bits least significant first.</summary>
    public void Encode(byte[] message, int[] codeword)
    {
        SplitIntoWords(message, codeword);

        // The parity part is dual diagonal, so the sum of all rows leaves only the first parity word.
        int first = SumRows();
        codeword[messageWords] = first;
        long firstDoubled = Doubled(first);
        for (int row = 0, parity = 0; row < rows - 1; row++)
        {
            int shift = matrix[(row * LdpcMatrices.Columns) + messageWords];
            parity ^= shift < 0 ? rowSums[row] : rowSums[row] ^ (int)((firstDoubled >> shift) & WordMask);
            codeword[messageWords + row + 1] = parity;
        }
    }

    private static long Doubled(long word) => word | (word << WordBits);

    private void SplitIntoWords(byte[] message, int[] codeword)
    {
        long pending = 0;
        for (int word = 0, at = 0, bits = 0; word < messageWords; word++, bits -= WordBits)
        {
            for (; bits < WordBits; bits += 8)
            {
                pending |= (long)message[at++] << bits;
            }

            codeword[word] = (int)(pending & WordMask);
            doubled[word] = Doubled(pending & WordMask);
            pending >>= WordBits;
        }
    }

    private int SumRows()
    {
        int total = 0;
        for (int row = 0, block = 0; row < rows; row++)
        {
            long sum = 0;
            for (int end = rowEnds[row]; block < end; block++)
            {
                sum ^= doubled[blockColumns[block]] >> blockShifts[block];
            }

            rowSums[row] = (int)(sum & WordMask);
            total ^= rowSums[row];
        }

        return total;
    }
}
