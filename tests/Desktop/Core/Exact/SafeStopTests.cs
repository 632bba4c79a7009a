using HarvestNode.Core;
using HarvestNode.DeviceTests.Core.Exact.Fixtures;
using HarvestNode.Scenarios.Plans;

namespace HarvestNode.Tests.Core.Exact;

public class SafeStopTests
{
    public static TheoryData<string> HopelessNodes => ["no store", "no power", "no modes", "useless modes", "one receiver's modes", "idle"];

    [Fact]
    public void AWorkLimitLeavesAFeasibleScheduleAndATrueBound()
    {
        var solver = new ExactSolver(RandomScenario.MaxEpochs, RandomScenario.MaxModes);
        int stopped = 0;
        for (int seed = 0; seed < 1000; seed++)
        {
            Problem problem = RandomScenario.Of(seed);
            solver.WorkLimit = 100 * seed;
            SolveStatus status = solver.Solve(problem);
            stopped += status == SolveStatus.WorkLimit ? 1 : 0;
            Assert.Contains(Verdict.Fault(problem, solver, status), (string?[])[null, nameof(SolveStatus.WorkLimit)]);
            Assert.True(ProofCheck.Proves(problem, solver.Prices), $"seed {seed}");
        }

        Assert.InRange(stopped, 100, 900);
    }

    [Fact]
    public void AWorkLimitBoundsTheWork()
    {
        Problem problem = SolarDays.Modes(96, 1, 1);
        var solver = new ExactSolver(96, 16) { WorkLimit = 50_000 };
        Assert.Equal(SolveStatus.WorkLimit, solver.Solve(problem));
        Assert.InRange(solver.Work, 50_000, 100_000);
        Assert.InRange(solver.DeliveredShare, 0.9, 1);
    }

    [Fact]
    public void TooFewBlocksAreReportedAndTheDataStillLeaves()
    {
        Problem problem = RisingHarvest(96);
        ExactSolver roomy = new(96, 0), capped = new(96, 0, SolarDays.BoardBlocks);
        Assert.Equal(SolveStatus.Optimal, roomy.Solve(problem));
        Assert.Equal(SolveStatus.WorkspaceFull, capped.Solve(problem));
        Assert.Equal(ScheduleFault.None, new ScheduleCheck().Run(problem, capped.Schedule));
        Assert.InRange(capped.Schedule.CompletionTimeSeconds / roomy.Schedule.CompletionTimeSeconds, 1, 1.1);
        Assert.True(ProofCheck.Proves(problem, capped.Prices));
    }

    [Fact]
    public void AnyCapOnBlocksLeavesAFeasibleSchedule()
    {
        ExactSolver layers = new(RandomScenario.MaxEpochs, 0, 4), modes = new(RandomScenario.MaxEpochs, RandomScenario.MaxModes, 4);
        for (int seed = 0; seed < 1000; seed++)
        {
            Problem problem = RandomScenario.Of(seed);
            ExactSolver solver = problem.Limits.Modes is null ? layers : modes;
            Assert.Contains(Verdict.Fault(problem, solver, solver.Solve(problem)), (string?[])[null, nameof(SolveStatus.WorkspaceFull)]);
        }
    }

    [Fact]
    public void TooManyEpochsOrModesGiveAnEmptySchedule()
    {
        foreach (ExactSolver solver in (ExactSolver[])[new(95, 16), new(96, 15), new(96, 0)])
        {
            Assert.Equal((SolveStatus.WorkspaceFull, 0), (solver.Solve(SolarDays.Modes(96, 1, 1)), solver.Schedule.Count));
        }
    }

    [Theory]
    [MemberData(nameof(HopelessNodes))]
    public void AHopelessNodeIsProvenSo(string name)
    {
        Problem problem = Problems.Of(Problems.PaperChannel, (0, 1, 1000, 1000), (10, 1, 0, 0));
        problem.Limits = name switch
        {
            "no store" => new() { StorageJoules = 0 },
            "no power" => new() { MaxPowerWatts = 0 },
            "no modes" => new() { Modes = [] },
            "useless modes" => new() { Modes = [new("hum", 0.1, 0, 0)] },
            "one receiver's modes" => new() { Modes = [new("first", 0.1, 1000, 0)] },
            _ => new() { IdlePowerWatts = 0.11 },
        };
        var solver = new ExactSolver(2, 1);
        Assert.Equal(SolveStatus.Undeliverable, solver.Solve(problem));
        Assert.Null(Verdict.Fault(problem, solver, SolveStatus.Undeliverable));

        problem.DeadlineSeconds = 20;
        SolveStatus status = solver.Solve(problem);
        Assert.Equal((name == "idle" ? SolveStatus.Undeliverable : SolveStatus.BestShare, 0), (status, solver.DeliveredShare));
        Assert.Null(Verdict.Fault(problem, solver, status));
    }

    [Fact]
    public void NoDataIsAnEmptySchedule()
    {
        var solver = new ExactSolver(1, 0);
        Assert.Equal(SolveStatus.Optimal, solver.Solve(Problems.Of(Problems.PaperChannel, (0, 1, 0, 0))));
        Assert.Equal((0, 1), (solver.Schedule.Count, solver.DeliveredShare));
    }

    [Fact]
    public void SolvingAllocatesNothing()
    {
        var solver = new ExactSolver(RandomScenario.MaxEpochs, RandomScenario.MaxModes);
        Problem[] problems = [.. Enumerable.Range(0, 200).Select(RandomScenario.Of)];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (Problem problem in problems)
            {
                solver.Solve(problem);
                solver.Replan(problem, 0);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }

    [Fact]
    public void TheBoardsWorkspaceFitsInFortyKilobytes() =>
        Assert.InRange(EspHeap.Bytes(new ExactSolver(96, 16, SolarDays.BoardBlocks)), 1, 40_000);

    /// <summary>Each epoch spends its own harvest, so the prices change at every row. The data leaves well before the last.</summary>
    internal static Problem RisingHarvest(int epochs) => Problems.Of(
        Problems.PaperChannel,
        [.. Enumerable.Range(0, epochs).Select(row => (10.0 * row, (row + 1.0) / epochs, row == 0 ? 14_000.0 * epochs : 0, 0.0))]);
}
