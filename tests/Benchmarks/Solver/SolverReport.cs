using HarvestNode.Core;
using HarvestNode.DeviceTests.Core.Exact.Fixtures;
using HarvestNode.Scenarios.Plans;

namespace HarvestNode.Benchmarks.Solver;

/// <summary>
/// <c>solver [PYTHON]</c> and <c>messages [PYTHON]</c>: the exact solver's tables, as medians over the first seeds that have a schedule.
/// With a Python that has cvxpy, HiGHS, Clarabel and ECOS, it also times those on the same scenarios.
/// </summary>
internal static class SolverReport
{
    private const int Seeds = 9;
    private const int MostPeerEpochs = 672;
    private const int BoardBlocks = DeviceTests.Core.Exact.Fixtures.SolarDays.BoardBlocks;

    public static int SolarDays(string? python)
    {
        Table(["paper", "node"], [96, 672, 10_000, 100_000], python);
        ShowBoardBytes("96 epochs and layers", new ExactSolver(96, 0, BoardBlocks));
        ShowBoardBytes("96 epochs and 16 modes", new ExactSolver(96, 16, BoardBlocks));
        return 0;
    }

    public static int Messages(string? python)
    {
        List<Row> rows =
            Table(["message modes", "message layers"], [96, 672, MessageDays.YearEpochs / 10, MessageDays.YearEpochs], python);
        foreach ((Row tenth, Row year) in rows.Zip(rows.Skip(1)).Where(pair => pair.Second.Epochs == MessageDays.YearEpochs))
        {
            Console.WriteLine($"{year.Model}: a year takes {year.Seconds / tenth.Seconds:F1} times the time of a tenth of one, "
                + $"and {year.Bytes / tenth.Bytes:F1} times the memory");
        }

        ShowBoardBytes("a day of messages in 24 epochs", new ExactSolver(MessageDays.HourlySizes()));
        return 0;
    }

    private static List<Row> Table(string[] models, int[] lengths, string? python)
    {
        Console.WriteLine("| Model | Epochs | Cold solve | Fastest peer | Times faster | Re-plan, times faster | Blocks | Workspace |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        List<Row> rows =
            [.. models.SelectMany(model => lengths.Select(epochs => Measure(model, epochs, epochs <= MostPeerEpochs ? python : null)))];
        Console.WriteLine();
        return rows;
    }

    // Prints the row too, since a table takes minutes.
    private static Row Measure(string model, int epochs, string? python)
    {
        var results = Enumerable.Range(1, 10 * Seeds)
            .Select(seed => new Trial(model, epochs, seed))
            .Where(trial => trial.Status != SolveStatus.Undeliverable)
            .Take(Seeds)
            .Select(trial => new
            {
                Blocks = (double)trial.Solver.BlockCount,
                Bytes = (double)trial.WorkspaceBytes,
                Peer = python is null ? 0 : Peers.Seconds(python, trial),
                Cold = Trial.Seconds(() => trial.Solve()),
                Warm = Trial.Seconds(() => trial.Replan(), () => trial.Solve()),
            })
            .ToList();
        var row = new Row(model, epochs, Median(results, one => one.Cold), Median(results, one => one.Bytes));
        var compared = results.FindAll(one => one.Peer > 0);
        string seeds = compared.Count < results.Count ? $" ({compared.Count} seeds)" : "";
        string peer = compared.Count == 0
            ? "|"
            : $"{Median(compared, one => one.Peer) * 1e3:F1} ms{seeds} | {Median(compared, one => one.Peer / one.Cold):F0}";
        Console.WriteLine($"| {model} | {epochs:N0} | {row.Seconds * 1e3:G3} ms | {peer} "
            + $"| {Median(results, one => one.Cold / one.Warm):F1} | {Median(results, one => one.Blocks):N0} | {row.Bytes / 1e6:G3} MB |");
        return row;
    }

    private static void ShowBoardBytes(string name, ExactSolver solver) =>
        Console.WriteLine($"Workspace for {name} on an ESP32: {EspHeap.Bytes(solver):N0} bytes");

    private static double Median<T>(List<T> results, Func<T, double> measure) =>
        results.Select(measure).Order().ElementAt(results.Count / 2);

    private sealed record Row(string Model, int Epochs, double Seconds, double Bytes);
}
