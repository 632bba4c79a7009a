using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;

namespace HarvestNode.Node.Lines;

/// <summary>ASCII text in a fixed buffer. The runtimes format numbers differently, so it does that itself.</summary>
internal sealed class LineText(int capacity)
{
    /// <summary>Characters beyond this many are dropped.</summary>
    public int Room;

    public int Length;

    private readonly char[] text = new char[capacity];
    private readonly byte[] piece = new byte[32];

    public int Capacity => text.Length;

    public override string ToString() => new(text, 0, Length);

    /// <summary>The CRC-32 of all but the first character.</summary>
    public uint Checksum()
    {
        char[] from = text;
        byte[] to = piece;
        uint crc = 0;
        for (int next = 1; next < Length; next += to.Length)
        {
            int count = Length - next < to.Length ? Length - next : to.Length;
            for (int i = 0; i < count; i++)
            {
                to[i] = (byte)from[next + i];
            }

            crc = Crc.Of32(to, 0, count, crc);
        }

        return crc;
    }

    public void PutReal(double value)
    {
        if (!Real.IsFinite(value) || Real.Abs(value) < 1e-300)
        {
            Put(Real.IsFinite(value) ? '0' : '?');
            return;
        }

        PutIf(value < 0, '-');

        // Scales the value until it rounds to exactly twelve digits.
        double scaled = Real.Abs(value);
        int exponent = 11;
        for (; 999999999999.5 <= scaled; exponent++)
        {
            scaled /= 10;
        }

        for (; scaled < 99999999999.95; exponent--)
        {
            scaled *= 10;
        }

        bool isPlain = exponent >= -4 && exponent < 12;
        PutDigits((long)(scaled + 0.5), isPlain ? exponent : 0);
        if (!isPlain)
        {
            Put('e');
            PutInteger(exponent);
        }
    }

    /// <summary>Twelve digits, the first of them worth this power of ten, without trailing zeros after the point.</summary>
    private void PutDigits(long digits, int exponent)
    {
        long unit = 100_000_000_000;
        for (int place = exponent < 0 ? 0 : exponent; place >= 0 || digits > 0; place--)
        {
            PutIf(place == -1, '.');
            Put((char)('0' + (place > exponent ? 0 : (int)(digits / unit))));
            if (place <= exponent)
            {
                digits %= unit;
                unit /= 10;
            }
        }
    }

    // Works on the negative side, which also holds long.MinValue.
    public void PutInteger(long value)
    {
        PutIf(value < 0, '-');
        long rest = value < 0 ? value : -value;
        long unit = 1;
        while (rest / unit <= -10)
        {
            unit *= 10;
        }

        for (; unit > 0; unit /= 10)
        {
            Put((char)('0' - (int)(rest / unit % 10)));
        }
    }

    public void PutHex(uint value, int digits)
    {
        for (int shift = 4 * digits - 4; shift >= 0; shift -= 4)
        {
            int digit = (int)((value >> shift) & 15);
            Put((char)(digit < 10 ? '0' + digit : 'A' + digit - 10));
        }
    }

    // A receiver prints each packet before the next comes. Calls are dear on nanoCLR, so this makes none.
    public void PutBytes(byte[] bytes, int offset, int count)
    {
        char[] to = text;
        int at = Length;
        for (int end = at + 2 * count < Room ? at + 2 * count : Room; at + 1 < end; offset++)
        {
            int high = bytes[offset] >> 4, low = bytes[offset] & 15;
            to[at++] = (char)(high + (high < 10 ? '0' : 'A' - 10));
            to[at++] = (char)(low + (low < 10 ? '0' : 'A' - 10));
        }

        Length = at;
    }

    public void Put(string value)
    {
        for (int i = 0, count = value.Length; i < count && Length < Room; i++)
        {
            text[Length++] = value[i];
        }
    }

    public void Put(char c)
    {
        if (Length < Room)
        {
            text[Length++] = c;
        }
    }

    private void PutIf(bool condition, char c)
    {
        if (condition)
        {
            Put(c);
        }
    }
}
