using System.Runtime.InteropServices;

namespace HarvestNode.Tool.Commands;

/// <summary>Asks work that has no end of its own to stop in good order, after a time or at a first signal.</summary>
internal sealed class StopRequest : IDisposable
{
    /// <summary>A timer can wait for about 49 days.</summary>
    public const double LongestSeconds = 4_000_000;

    private readonly CancellationTokenSource stop;
    private readonly PosixSignalRegistration[] handlers;

    /// <param name="signals">On Windows, SIGINT stands for Ctrl-C and SIGTERM for a shutdown.</param>
    public StopRequest(double? seconds, params PosixSignal[] signals)
    {
        stop = new CancellationTokenSource(seconds is { } limit ? TimeSpan.FromSeconds(limit) : Timeout.InfiniteTimeSpan);
        handlers = Array.ConvertAll(signals, signal => PosixSignalRegistration.Create(signal, Stop));
    }

    public CancellationToken Token => stop.Token;

    public void Dispose()
    {
        Array.ForEach(handlers, handler => handler.Dispose());
        stop.Dispose();
    }

    // A second signal takes its usual course, and ends the process.
    private void Stop(PosixSignalContext signal)
    {
        if (!stop.IsCancellationRequested)
        {
            signal.Cancel = true;
            stop.Cancel();
        }
    }
}
