using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Lines;

/// <summary>
/// Prints lines such as <c>$HN1,1,1,time,unix_ms=1735689601300*4D1DDAD3</c>: format version, boot number, line number within
/// the boot, kind, fields, and the CRC-32 of what lies between $ and *. Call Begin, then Add for each field, then End.
/// </summary>
internal sealed class LineWriter(IConsole console)
{
    public const string Prefix = "$HN1,";

    /// <summary>Fields beyond this are cut off, and the line still ends in its CRC.</summary>
    public const int UsualLength = 800;

    /// <summary>The same after <see cref="Widen"/>.</summary>
    public const int MaxLength = 1300;

    private const int CrcLength = 9;

    private LineText text = new(UsualLength);
    private long boot;
    private long line;

    public bool IsListening => console.IsListening;

    /// <summary>Allows longer lines from now on. The first call allocates.</summary>
    public void Widen() => text = text.Capacity < MaxLength ? new LineText(MaxLength) : text;

    public void StartBoot(long bootNumber)
    {
        boot = bootNumber;
        line = 0;
    }

    public LineWriter Begin(string kind)
    {
        text.Length = 0;
        text.Room = console.IsListening ? text.Capacity - CrcLength : 0;
        if (text.Room > 0)
        {
            text.Put(Prefix);
            text.PutInteger(boot);
            text.Put(',');
            text.PutInteger(line++);
            text.Put(',');
            text.Put(kind);
        }

        return this;
    }

    public LineWriter Add(string key, long value)
    {
        if (PutKey(key))
        {
            text.PutInteger(value);
        }

        return this;
    }

    /// <summary>A key such as <c>offset_2</c> is given in parts, since joining them would allocate.</summary>
    public LineWriter Add(string keyStart, int number, long value)
    {
        if (PutKey(keyStart, number, ""))
        {
            text.PutInteger(value);
        }

        return this;
    }

    /// <summary>The first so many numbers, with a space between each two.</summary>
    public LineWriter AddList(string key, long[] values, int count)
    {
        if (PutKey(key))
        {
            for (int i = 0; i < count; i++)
            {
                text.Put(i == 0 ? "" : " ");
                text.PutInteger(values[i]);
            }
        }

        return this;
    }

    /// <summary>Twelve significant digits, such as 0.00485 or 4.85e-9.</summary>
    public LineWriter AddReal(string key, double value)
    {
        if (PutKey(key))
        {
            text.PutReal(value);
        }

        return this;
    }

    /// <summary>For a key such as <c>rate_2_bps</c>.</summary>
    public LineWriter AddReal(string keyStart, int number, string keyEnd, double value)
    {
        if (PutKey(keyStart, number, keyEnd))
        {
            text.PutReal(value);
        }

        return this;
    }

    /// <summary>Characters outside printable ASCII, and the line's own $ , * and =, become underscores.</summary>
    public LineWriter AddText(string key, string value)
    {
        if (PutKey(key))
        {
            for (int i = 0; i < value.Length; i++)
            {
                char c = value[i];
                text.Put(c is < ' ' or > '~' or '$' or ',' or '*' or '=' ? '_' : c);
            }
        }

        return this;
    }

    /// <summary>Eight hex digits.</summary>
    public LineWriter AddHex(string key, uint value)
    {
        if (PutKey(key))
        {
            text.PutHex(value, 8);
        }

        return this;
    }

    /// <summary>Two hex digits a byte.</summary>
    public LineWriter AddBytes(string key, byte[] value, int offset, int count)
    {
        if (PutKey(key))
        {
            text.PutBytes(value, offset, count);
        }

        return this;
    }

    public void End()
    {
        if (text.Room == 0)
        {
            return;
        }

        uint crc = text.Checksum();
        text.Room = text.Capacity;
        text.Put('*');
        text.PutHex(crc, 8);
        text.Room = 0;
        console.WriteLine(text.ToString());
    }

    public void Error(string message) => Begin("error").AddText("message", message).End();

    private bool PutKey(string start, int number, string end)
    {
        if (text.Room > 0)
        {
            text.Put(',');
            text.Put(start);
            text.PutInteger(number);
            text.Put(end);
            text.Put('=');
        }

        return text.Room > 0;
    }

    private bool PutKey(string key)
    {
        if (text.Room > 0)
        {
            text.Put(',');
            text.Put(key);
            text.Put('=');
        }

        return text.Room > 0;
    }
}
