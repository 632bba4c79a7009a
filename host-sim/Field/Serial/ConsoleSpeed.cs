using System.Diagnostics;
using HarvestNode.Field.Reading;

namespace HarvestNode.Field.Serial;

/// <summary>The speed to listen at. It moves on from one that brings only noise, and stays where it hears the node.</summary>
public sealed class ConsoleSpeed
{
    /// <summary>The speed of most builds of the runtime.</summary>
    public const int FastBaud = 921_600;

    /// <summary>That of the boot ROM, of ESP32_PICO, and of an ESP32-S3 whose own USB port is plugged in.</summary>
    public const int SlowBaud = 115_200;

    public const int LeastBaud = 300;
    public const int MostBaud = 5_000_000;

    /// <summary>Plugging an adapter in brings a few stray bytes at any speed.</summary>
    private const int TellingNoiseBytes = 16;

    private readonly Queue<int> untried;
    private readonly Stopwatch sinceNoise = new();
    private int noiseBytes;

    private ConsoleSpeed(int baud, params int[] others) => (Baud, untried) = (baud, new Queue<int>(others));

    public int Baud { get; private set; }

    /// <summary>The boot ROM's words are noise at the fast speed, and the node's first line comes seconds after them.</summary>
    internal TimeSpan Patience { get; set; } = TimeSpan.FromSeconds(10);

    public static ConsoleSpeed Fixed(int baud) => new(baud);

    /// <summary>Only a fast console makes noise at the slow speed, so the search ends at the fast one.</summary>
    public static ConsoleSpeed Search() => new(FastBaud, SlowBaud, FastBaud);

    internal void Hear(string line)
    {
        if (untried.Count > 0 && ConsoleLine.Find(line) is not null)
        {
            untried.Clear();
        }
    }

    /// <summary>Takes what has just arrived, which may be nothing. True if it is time for another speed.</summary>
    internal bool ChangesAfter(ReadOnlySpan<byte> bytes)
    {
        if (untried.Count == 0)
        {
            return false;
        }

        noiseBytes += bytes.ToArray().Count(next => !SerialFollower.IsPrintable(next) && !SerialFollower.IsBreak(next));
        if (noiseBytes >= TellingNoiseBytes)
        {
            sinceNoise.Start();
        }

        if (!sinceNoise.IsRunning || sinceNoise.Elapsed < Patience)
        {
            return false;
        }

        (Baud, noiseBytes) = (untried.Dequeue(), 0);
        sinceNoise.Reset();
        return true;
    }
}
