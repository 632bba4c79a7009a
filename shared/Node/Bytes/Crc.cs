namespace HarvestNode.Node.Bytes;

/// <summary>The two checksums of the stored formats and the radio frames.</summary>
internal static class Crc
{
    // Half a byte at a time: deep sleep is a reboot, and a 256-entry table would cost 1 KB of heap at every one.
    private static readonly uint[] Nibbles =
    {
        0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC, 0x76DC4190, 0x6B6B51F4, 0x4DB26158, 0x5005713C,
        0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C, 0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C,
    };

    /// <summary>CRC-32 as in zlib: "123456789" gives 0xCBF43926. Pass an earlier result as the seed to continue it.</summary>
    public static uint Of32(byte[] bytes, int offset, int count, uint seed = 0)
    {
#if NET
        // The loop below would slow a simulation down, and the library takes no seed.
        if (seed == 0)
        {
            return System.IO.Hashing.Crc32.HashToUInt32(new System.ReadOnlySpan<byte>(bytes, offset, count));
        }

        if (sizeof(uint) <= count && count <= ShortBlockBytes)
        {
            return OfShortBlock(new System.ReadOnlySpan<byte>(bytes, offset, count), seed);
        }
#endif

        uint[] table = Nibbles;
        uint crc = ~seed;
        for (int end = offset + count; offset < end; offset++)
        {
            crc ^= bytes[offset];
            crc = (crc >> 4) ^ table[crc & 15];
            crc = (crc >> 4) ^ table[crc & 15];
        }

        return ~crc;
    }

    /// <summary>CRC-16/CCITT-FALSE: "123456789" gives 0x29B1. Pass an earlier result as the seed to continue it.</summary>
    public static int Of16(byte[] bytes, int offset, int count, int seed = 0xFFFF)
    {
        int crc = seed;
        for (int end = offset + count; offset < end; offset++)
        {
            int top = (crc >> 8) ^ bytes[offset];
            top ^= top >> 4;
            crc = ((crc << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xFFFF;
        }

        return crc;
    }

#if NET
    /// <summary>A queue's chunks are no longer than this.</summary>
    private const int ShortBlockBytes = 64;

    // Continuing from a seed is the same as an exclusive or of it with the first four bytes.
    private static uint OfShortBlock(System.ReadOnlySpan<byte> bytes, uint seed)
    {
        System.Span<byte> copy = stackalloc byte[bytes.Length];
        bytes.CopyTo(copy);
        for (int at = 0; at < sizeof(uint); at++)
        {
            copy[at] ^= (byte)(seed >> (8 * at));
        }

        return System.IO.Hashing.Crc32.HashToUInt32(copy);
    }
#endif
}
