using System.Diagnostics;

namespace HarvestNode.Scenarios.Solving;

/// <summary>Runs a solver, times it, and lets nothing through that the independent checks reject.</summary>
internal static class Solvers
{
    // Long enough for the runtime to recompile the solver with full optimisation.
    private static readonly TimeSpan WarmUpTime = TimeSpan.FromSeconds(0.6);

    /// <param name="problem">What to solve.</param>
    /// <param name="repeat">How many timed solves to take the median of, after a warm-up. Null times the one solve.</param>
    public static Solution Exact(Problem problem, int? repeat = null)
    {
        ExactSolver solver = ExactSolver.For(problem);
        Solution solution = AnswerCheck.Replayed(Timed(problem, "exact", solver, repeat));
        return AnswerCheck.Proven(solution, solver.Prices);
    }

    /// <summary>DuOpt's schedule, with the exact solver's proof to show how far from the optimum it stopped.</summary>
    public static Solution DuOpt(Problem problem, FlagStart flag, int? repeat = null, bool traced = false)
    {
        SweepTrace? trace = traced ? new() : null;
        var solver = new DuOptSolver(problem.Arrivals.Count) { FlagStart = flag, Observer = trace };
        Solution solution = AnswerCheck.Replayed(Timed(problem, "duopt", solver, repeat));
        ExactSolver prover = ExactSolver.For(problem);
        prover.Solve(problem);
        return AnswerCheck.Proven(solution, prover.Prices) with { SweepSeconds = trace?.CompletionSeconds };
    }

    private static Solution Timed(Problem problem, string name, ISolver solver, int? repeat)
    {
        if (repeat is not null)
        {
            WarmUp(problem, solver);
        }

        SolveStatus status = default;
        double[] seconds = new double[repeat ?? 1];
        for (int run = 0; run < seconds.Length; run++)
        {
            long start = Stopwatch.GetTimestamp();
            status = solver.Solve(problem);
            seconds[run] = (Stopwatch.GetTimestamp() - start) / (double)Stopwatch.Frequency;
        }

        Array.Sort(seconds);
        double median = (seconds[(seconds.Length - 1) / 2] + seconds[seconds.Length / 2]) / 2;
        return new Solution(problem, name, status, solver.Schedule, median);
    }

    private static void WarmUp(Problem problem, ISolver solver)
    {
        long start = Stopwatch.GetTimestamp();
        while (Stopwatch.GetElapsedTime(start) < WarmUpTime)
        {
            solver.Solve(problem);
        }
    }
}
