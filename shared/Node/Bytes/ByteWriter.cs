using System;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Node.Bytes;

/// <summary>
/// Packs little-endian values into a fixed buffer. Writing past its end throws. The layouts of the stored formats speak of u8 to i64,
/// of f64 for a finite IEEE 754 double, and of a CRC, which is zlib's CRC-32 as a u32. A CRC's seed is the value that it continues from.
/// </summary>
internal sealed class ByteWriter(byte[] buffer)
{
    public const int MaxVarintBytes = 10;

    public readonly byte[] Buffer = buffer;

    public int Position;

    public void Byte(int value) => Buffer[Position++] = (byte)value;

    public void Flag(bool value) => Byte(value ? 1 : 0);

    public void UInt16(int value) => Integer(value, 2);

    public void Int32(int value) => Integer(value, 4);

    public void UInt32(uint value) => Integer(value, 4);

    public void Int64(long value) => Integer(value, 8);

    /// <summary>The IEEE 754 bits, since text does not round-trip on nanoCLR.</summary>
    public void Double(double value) => Integer(BitConverter.DoubleToInt64Bits(value), 8);

    /// <summary>For what a node remembers: one stray NaN must not make the whole state unreadable.</summary>
    public void Finite(double value) => Double(Real.IsFinite(value) ? value : 0);

    /// <summary>The highest bytes of a finite double. Four keep six digits.</summary>
    public void ShortDouble(double value, int byteCount) =>
        Integer(BitConverter.DoubleToInt64Bits(Real.IsFinite(value) ? value : 0) >> (64 - 8 * byteCount), byteCount);

    /// <summary>The values without their number.</summary>
    public void Doubles(double[] values)
    {
        foreach (double value in values)
        {
            Finite(value);
        }
    }

    /// <summary>Up to 255 characters: their number, and then UTF-16.</summary>
    public void Text(string text)
    {
        Byte(text.Length);
        for (int i = 0; i < text.Length; i++)
        {
            UInt16(text[i]);
        }
    }

    /// <summary>The lowest bytes of a value.</summary>
    public void Integer(long value, int byteCount)
    {
        byte[] bytes = Buffer;
        int at = Position;
        for (int end = at + byteCount; at < end; value >>= 8)
        {
            bytes[at++] = (byte)(value & 0xFF);
        }

        Position = at;
    }

    /// <summary>Zigzag LEB128: one byte for −64 to 63, and at most ten.</summary>
    public void Varint(long value)
    {
        long rest = (value << 1) ^ (value >> 63);
        while ((rest & ~0x7FL) != 0)
        {
            Buffer[Position++] = (byte)((rest & 0x7F) | 0x80);
            rest = (rest >> 7) & 0x01FFFFFFFFFFFFFF;
        }

        Buffer[Position++] = (byte)rest;
    }

    public void Bytes(byte[] bytes, int offset, int count)
    {
        Array.Copy(bytes, offset, Buffer, Position, count);
        Position += count;
    }

    /// <summary>Appends the CRC-32 of everything from <paramref name="start"/> on, and returns it.</summary>
    public uint Seal(int start, uint seed = 0)
    {
        uint crc = Crc.Of32(Buffer, start, Position - start, seed);
        UInt32(crc);
        return crc;
    }

    /// <summary>A copy of what has been written.</summary>
    public byte[] ToArray()
    {
        byte[] copy = new byte[Position];
        Array.Copy(Buffer, copy, Position);
        return copy;
    }
}
