using System.Diagnostics;
using System.Globalization;
using HarvestNode.Simulation.Applications;

namespace HarvestNode.Testing;

/// <summary>Runs a simulation on a thread of its own, so that a hang in the user's code fails a test instead of stalling it.</summary>
internal static class HangWatch
{
    /// <summary>.NET cannot end a thread, so one that hangs is left behind until the process ends.</summary>
    public static Outcome Run(UserCode code, TimeSpan timeout, Func<Outcome> simulate)
    {
        if (timeout < TimeSpan.FromMilliseconds(1) || timeout > TimeSpan.FromDays(1))
        {
            throw new InputException(nameof(SimulatedNode.HangTimeout), "must be from a millisecond to a day");
        }

        Task<Outcome> run = Task.Factory.StartNew(
            () =>
            {
                // Neither the command nor nanoFramework has any other culture.
                CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
                return simulate();
            },
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        // A call hangs if two looks in a row find it running.
        UserCall? seen = null;
        while (Task.WaitAny([run], timeout) < 0)
        {
            UserCall? call = code.Running;
            if (call is not null && ReferenceEquals(call, seen) && !Debugger.IsAttached)
            {
                throw new TimeoutException(
                    $"{call.Method}, called {call.Seconds:F0} s into the run, is still running after {timeout.TotalSeconds} s");
            }

            seen = call;
        }

        return run.GetAwaiter().GetResult();
    }
}
