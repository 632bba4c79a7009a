using System.Diagnostics;
using HarvestNode.Field.Serial;

namespace HarvestNode.Field.Flashing;

/// <summary>Runs nanoff on a board whose port comes and goes, as an S3's own USB port does at each reset and in each sleep.</summary>
internal sealed class BoardLink(Nanoff nanoff, string port, TimeSpan patience, Action<string> note)
{
    private const int Attempts = 6;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan BootPause = TimeSpan.FromSeconds(0.5);

    public string Run(FlashStep step)
    {
        WaitForPort();
        return nanoff.Run(step);
    }

    /// <summary>Runs a step, and runs it again if the node fell asleep and took its port away before nanoff had it.</summary>
    public string RunWhileAwake(FlashStep step, Func<bool>? mayRepeat = null) =>
        Repeat(step, _ => !SerialLink.Exists(port) && mayRepeat?.Invoke() != false);

    /// <summary>Asks a runtime that has just been reset. Its first boot may have to format the file system.</summary>
    public string AskUntilBooted(FlashStep step) => Repeat(step, attempt =>
    {
        note("The runtime does not answer yet. If you started the board with BOOT held, press RESET now.");
        Thread.Sleep(attempt * BootPause);
        return true;
    });

    private string Repeat(FlashStep step, Func<int, bool> triesAgain)
    {
        for (int attempt = 1; ; attempt++)
        {
            WaitForPort();
            try
            {
                return nanoff.Run(step);
            }
            catch (FailureException) when (attempt < Attempts && triesAgain(attempt))
            {
                // The next turn of the loop is the remedy.
            }
        }
    }

    private void WaitForPort()
    {
        if (!SerialLink.Exists(port))
        {
            note($"Waiting for {port}. If it is the chip's own USB port and the node is asleep, press RESET.");
        }

        var waited = Stopwatch.StartNew();
        while (!SerialLink.Exists(port))
        {
            if (waited.Elapsed > patience)
            {
                throw new FailureException($"{port}: there is no such serial port. {SerialLink.KnownPorts}");
            }

            Thread.Sleep(Poll);
        }
    }
}
