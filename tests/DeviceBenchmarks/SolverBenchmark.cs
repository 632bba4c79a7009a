using System;
using HarvestNode.Core;
using HarvestNode.DeviceTests.Core.Exact.Fixtures;

namespace HarvestNode.DeviceBenchmarks;

/// <summary>A day's plan in the board's workspace: medians over seeds, beside the solver's own count of its work.</summary>
internal static class SolverBenchmark
{
    private const int Epochs = 96;
    private const int Seeds = 9;
    private const int Runs = 7;

    private delegate Problem Day(int seed);

    public static void Run()
    {
        ExactSolver layers = new(Epochs, 0, SolarDays.BoardBlocks), modes = new(Epochs, 16, SolarDays.BoardBlocks);
        Report("paper", layers, seed => SolarDays.Paper(Epochs, seed));
        Report("node", layers, seed => SolarDays.Node(Epochs, seed));
        Report("16 modes, deadline at 24 h", modes, seed => SolarDays.Modes(Epochs, seed, 1));
        Report("16 modes, deadline at 12 h", modes, seed => SolarDays.Modes(Epochs, seed, 0.5));
        Report("messages in 24 epochs", new ExactSolver(MessageDays.HourlySizes()), MessageDays.HourlyModes);
    }

    private static void Report(string name, ExactSolver solver, Day day)
    {
        double[] seconds = new double[Seeds], work = new double[Seeds];
        for (int seed = 1, found = 0; found < Seeds; seed++)
        {
            Problem problem = day(seed);
            if (solver.Solve(problem) != SolveStatus.Undeliverable)
            {
                work[found] = solver.Work;
                seconds[found++] = Timing.Seconds(() => solver.Solve(problem), Runs);
            }
        }

        Sort(seconds);
        Sort(work);
        double medianSeconds = seconds[Seeds / 2], slowestSeconds = seconds[Seeds - 1], turnSeconds = Timing.EmptyTurnSeconds();
        Console.WriteLine(
            $"{name}: {(medianSeconds * 1e3).ToString("F1")} ms, {(int)(medianSeconds / turnSeconds)} empty turns "
            + $"(slowest seed {(int)(slowestSeconds / turnSeconds)}), counted work {(int)work[Seeds / 2]}");
    }

    private static void Sort(double[] values)
    {
        for (int i = 1; i < values.Length; i++)
        {
            for (int j = i; j > 0 && values[j] < values[j - 1]; j--)
            {
                double larger = values[j - 1];
                values[j - 1] = values[j];
                values[j] = larger;
            }
        }
    }
}
