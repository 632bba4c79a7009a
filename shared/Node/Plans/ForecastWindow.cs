using HarvestNode.Node.Bytes;

namespace HarvestNode.Node.Plans;

/// <summary>
/// Up to 96 rows of the forecast, unpacked. A column is stored as its distinct values and an index for each row,
/// since forecasts repeat themselves: one time step, dark nights, the same traffic.
/// </summary>
/// <remarks>
/// The columns are the microseconds since the row before, the joules, and the bits of bulk data for each of two receivers.
/// <code>
/// length with the CRC, number of rows                  u16, u8
/// for each column:
///   its total over earlier windows                     f64
///   number n of its distinct values, their width w     2 u8
///   those values, each the highest w bytes of an f64   n × w bytes
///   each row's index into them, lowest bit first       ⌈log₂ n⌉ bits a row, padded to a byte
/// CRC, seeded by PlanFile.WindowSeed                   u32
/// </code>
/// </remarks>
internal sealed class ForecastWindow
{
    public const int MaxRows = 96;

    // The columns. Times are stored as whole microseconds since the row before.
    public const int Time = 0;
    public const int Energy = 1;
    public const int FirstBits = 2;
    public const int Columns = 4;

    /// <summary>Length, row count, what went before, the columns at their worst, and the CRC.</summary>
    public const int MaxBytes = 2 + 1 + 8 * Columns + Columns * (2 + 8 * MaxRows + 7 * MaxRows / 8) + ByteReader.CrcBytes;

    public const double MicrosecondsPerSecond = 1e6;

    /// <summary>Indexed by column, then by row. The time column holds seconds since the forecast's start.</summary>
    public readonly double[][] Values;

    /// <summary>Each column's total over all earlier windows.</summary>
    public readonly double[] Before = new double[Columns];

    public int Count;

    /// <param name="usesBits">False for messages, which never come from the rows. The two columns of bits then share their heap.</param>
    public ForecastWindow(bool usesBits)
    {
        double[] bits = new double[MaxRows];
        Values = new[] { new double[MaxRows], new double[MaxRows], bits, usesBits ? new double[MaxRows] : bits };
    }

    public static int IndexBits(int distinctValues)
    {
        int bits = 0;
        while (1 << bits < distinctValues)
        {
            bits++;
        }

        return bits;
    }

    /// <summary>Unpacks a window whose CRC has matched. False means that it makes no sense all the same.</summary>
    public bool Unpack(ByteReader reader)
    {
        reader.Skip(2);
        Count = reader.Byte();
        bool sound = Count >= 1 && Count <= MaxRows;
        for (int column = 0; sound && column < Columns; column++)
        {
            Before[column] = reader.Double();
            sound = IsAmount(Before[column]) && UnpackColumn(reader, Values[column]);
        }

        double[] times = Values[Time];
        double microseconds = Before[Time];
        for (int row = 0; sound && row < Count; row++)
        {
            microseconds += times[row];
            times[row] = microseconds / MicrosecondsPerSecond;
        }

        return sound && !reader.Failed && reader.Position == reader.End;
    }

    /// <summary>The upper limit keeps every total finite, and every count of bytes within 64 bits.</summary>
    public static bool IsAmount(double value) => 0 <= value && value <= 1e18;

    private bool UnpackColumn(ByteReader reader, double[] values)
    {
        int distinct = reader.Byte();
        int width = reader.Byte();
        int bits = IndexBits(distinct);
        int table = reader.Position;
        int indices = table + distinct * width;
        if (distinct < 1 || Count < distinct || width < 1 || 8 < width || !reader.Skip(distinct * width + (Count * bits + 7) / 8))
        {
            return false;
        }

        int end = reader.Position;
        int pending = 0, pendingBits = 0, lastIndex = -1;
        double value = 0;
        for (int row = 0, count = Count; row < count; row++)
        {
            if (pendingBits < bits)
            {
                pending |= reader.Buffer[indices++] << pendingBits;
                pendingBits += 8;
            }

            int index = pending & ((1 << bits) - 1);
            pending >>= bits;
            pendingBits -= bits;
            if (index != lastIndex)
            {
                lastIndex = index;
                reader.Position = table + index * width;
                value = reader.ShortDouble(width);
                if (distinct <= index || !IsAmount(value))
                {
                    return false;
                }
            }

            values[row] = value;
        }

        reader.Position = end;
        return true;
    }
}
