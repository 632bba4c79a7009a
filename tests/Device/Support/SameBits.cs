using System;
using System.Collections;

namespace HarvestNode.DeviceTests;

/// <summary>Records values. Each device test runs on nanoCLR and on .NET, and fails unless both record the same bits.</summary>
internal static class SameBits
{
    private const int BytesPerLine = 64;

    /// <summary>Takes the lines on .NET. On nanoCLR it is null, and they go to the console.</summary>
    public static ArrayList? Captured { get; set; }

    public static void Record(string name, double value) => Record(name, BitConverter.DoubleToInt64Bits(value));

    public static void Record(string name, long value) => Record(name, BitConverter.GetBytes(value), sizeof(long));

    public static void Record(string name, byte[] bytes, int count)
    {
        for (int start = 0; start < count; start += BytesPerLine)
        {
            int length = count - start < BytesPerLine ? count - start : BytesPerLine;
            Record(name, BitConverter.ToString(bytes, start, length));
        }
    }

    public static void Record(string name, string text)
    {
        string line = "Bits," + name + "," + text;
        if (Captured is null)
        {
            Console.WriteLine(line);
        }
        else
        {
            Captured.Add(line);
        }
    }
}
