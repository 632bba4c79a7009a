using System;

namespace HarvestNode.Radios.Frames;

/// <summary>AES-CMAC, as in RFC 4493. Call <see cref="Begin"/>, then <see cref="Add"/> for each part, then <see cref="End"/>.</summary>
internal sealed class Cmac(IBlockCipher cipher)
{
    private const int BlockBytes = TableAes.BlockBytes;

    private readonly byte[] chain = new byte[BlockBytes];

    // K1 masks a last block that is whole, and K2 one that is padded.
    private readonly byte[] wholeMask = new byte[BlockBytes];
    private readonly byte[] paddedMask = new byte[BlockBytes];
    private int filled;

    public void SetKey(byte[] key)
    {
        cipher.SetKey(key);
        Begin();
        cipher.Encrypt(chain);
        Double(chain, wholeMask);
        Double(wholeMask, paddedMask);
    }

    public void Begin()
    {
        Array.Clear(chain, 0, BlockBytes);
        filled = 0;
    }

    public void Add(byte[] bytes, int count)
    {
        byte[] block = chain;
        int place = filled;
        for (int at = 0; at < count; at++)
        {
            if (place == BlockBytes)
            {
                cipher.Encrypt(block);
                place = 0;
            }

            block[place] = (byte)(block[place] ^ bytes[at]);
            place++;
        }

        filled = place;
    }

    /// <summary>Returns the 16 bytes of the code, which last until the next call.</summary>
    public byte[] End()
    {
        byte[] mask = filled == BlockBytes ? wholeMask : paddedMask;
        for (int at = 0; at < BlockBytes; at++)
        {
            chain[at] = (byte)(chain[at] ^ mask[at] ^ (at == filled ? 0x80 : 0));
        }

        cipher.Encrypt(chain);
        return chain;
    }

    /// <summary>Ends the code, and says whether a frame's check is its start. The time taken does not tell where they differ.</summary>
    public bool EndsAs(byte[] frame, int checkAt)
    {
        byte[] code = End();
        int difference = 0;
        for (int at = 0; at < DataFrame.CheckBytes; at++)
        {
            difference |= code[at] ^ frame[checkAt + at];
        }

        return difference == 0;
    }

    // Multiplies by x in GF(2¹²⁸).
    private static void Double(byte[] block, byte[] doubled)
    {
        int carry = block[0] < 0x80 ? 0 : 0x87;
        for (int at = BlockBytes - 1; at >= 0; at--)
        {
            doubled[at] = (byte)(((block[at] << 1) ^ carry) & 0xFF);
            carry = block[at] >> 7;
        }
    }
}
