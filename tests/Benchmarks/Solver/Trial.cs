using System.Diagnostics;
using HarvestNode.Core;
using HarvestNode.DeviceTests.Core.Exact.Fixtures;
using HarvestNode.Tests.Core.Exact;

namespace HarvestNode.Benchmarks.Solver;

/// <summary>One benchmark scenario with its solver. The first result is checked, so that only proven answers are timed.</summary>
internal sealed class Trial
{
    private readonly double storedJoules;

    public Trial(string model, int epochs, int seed)
    {
        Problem = model switch
        {
            "paper" => SolarDays.Paper(epochs, seed),
            "node" => SolarDays.Node(epochs, seed),
            "modes" => SolarDays.Modes(epochs, seed, 1),
            "message modes" => MessageDays.Modes(epochs, seed),
            "message layers" => MessageDays.Layers(epochs, seed),
            _ => throw new ArgumentOutOfRangeException(nameof(model)),
        };
        storedJoules = Problem.Arrivals.Joules[0];
        long before = GC.GetAllocatedBytesForCurrentThread();
        Solver = ExactSolver.For(Problem);
        WorkspaceBytes = GC.GetAllocatedBytesForCurrentThread() - before;
        Status = Solve();
        if (Verdict.Fault(Problem, Solver, Status) is { } fault)
        {
            throw new InvalidOperationException($"{model}, {epochs} epochs, seed {seed}: {fault}");
        }
    }

    public Problem Problem { get; }

    public ExactSolver Solver { get; }

    public SolveStatus Status { get; }

    public long WorkspaceBytes { get; }

    /// <summary>The shortest run in a twentieth of a second, and of at least three: other processes only ever add time.</summary>
    public static double Seconds(Action work, Action? prepare = null)
    {
        double shortest = double.MaxValue;
        long first = Stopwatch.GetTimestamp();
        for (int run = 0; run < 3 || Stopwatch.GetElapsedTime(first).TotalSeconds < 0.05; run++)
        {
            prepare?.Invoke();
            long start = Stopwatch.GetTimestamp();
            work();
            shortest = Math.Min(shortest, (Stopwatch.GetTimestamp() - start) / (double)Stopwatch.Frequency);
        }

        return shortest;
    }

    public SolveStatus Solve()
    {
        Problem.Arrivals.Joules[0] = storedJoules;
        return Solver.Solve(Problem);
    }

    /// <summary>Moves the stored energy down by 10%, or back, and solves from the last solution.</summary>
    public SolveStatus Replan()
    {
        double[] joules = Problem.Arrivals.Joules;
        joules[0] = joules[0] < storedJoules ? storedJoules : 0.9 * storedJoules;
        return Solver.Replan(Problem, 0);
    }
}
