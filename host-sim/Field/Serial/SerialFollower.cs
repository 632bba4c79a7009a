using System.Text;

namespace HarvestNode.Field.Serial;

/// <summary>Reads lines from a port that may go away and come back, as a USB port does when a board reboots or is unplugged.</summary>
/// <param name="port">Such as /dev/ttyUSB0 or COM5.</param>
/// <param name="speed">The console's speed.</param>
/// <param name="note">Is told when the port comes and goes.</param>
public sealed class SerialFollower(string port, ConsoleSpeed speed, Action<string> note)
{
    // Noise may never bring a line break.
    private const int LongestLine = 8192;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);

    /// <summary>Why this port cannot be listened to now, or null if it can.</summary>
    public static string? ObjectionTo(string port)
    {
        try
        {
            SerialLink.Open(port, ConsoleSpeed.SlowBaud).Dispose();
            return null;
        }
        catch (FailureException error)
        {
            return error.Message.TrimEnd('.');
        }
    }

    /// <summary>
    /// Every line until told to stop, with other bytes than printable ASCII as '?'. A line cut short by unplugging is kept.
    /// </summary>
    /// <exception cref="FailureException">The port cannot be opened at first, and <paramref name="waitsForPort"/> is false.</exception>
    public IEnumerable<string> Lines(bool waitsForPort, CancellationToken stop)
    {
        for (SerialLink? link = waitsForPort ? WaitForPort(stop) : Open(); link is not null; link = WaitForPort(stop))
        {
            using (link)
            {
                note($"Listening to {port}.");
                foreach (string line in LinesOf(link, stop))
                {
                    speed.Hear(line);
                    yield return line;
                }
            }

            if (!stop.WaitHandle.WaitOne(Poll))
            {
                note($"Lost {port}.");
            }
        }
    }

    internal static bool IsPrintable(byte next) => next is >= (byte)' ' and <= (byte)'~';

    internal static bool IsBreak(byte next) => next is (byte)'\r' or (byte)'\n';

    private SerialLink Open() => SerialLink.Open(port, speed.Baud);

    private IEnumerable<string> LinesOf(SerialLink link, CancellationToken stop)
    {
        var line = new StringBuilder();
        while (!stop.IsCancellationRequested && link.TryRead(Poll, out ReadOnlyMemory<byte> bytes))
        {
            if (speed.ChangesAfter(bytes.Span))
            {
                note($"Heard only noise, so trying {speed.Baud} baud. --baud fixes the speed.");
                link.ChangeSpeed(speed.Baud);
            }

            foreach (byte next in bytes.ToArray())
            {
                bool isBreak = IsBreak(next);
                if (!isBreak)
                {
                    line.Append(IsPrintable(next) ? (char)next : '?');
                }

                if (isBreak ? line.Length > 0 : line.Length == LongestLine)
                {
                    yield return line.ToString();
                    line.Clear();
                }
            }
        }

        if (line.Length > 0)
        {
            yield return line.ToString();
        }
    }

    private SerialLink? WaitForPort(CancellationToken stop)
    {
        for (bool isFirstTry = true; !stop.IsCancellationRequested; isFirstTry = false)
        {
            try
            {
                return Open();
            }
            catch (FailureException absent)
            {
                if (isFirstTry)
                {
                    note($"Waiting for {absent.Message}");
                }

                stop.WaitHandle.WaitOne(Poll);
            }
        }

        return null;
    }
}
