using HarvestNode.Core;
using HarvestNode.DeviceTests.Core.Exact.Fixtures;
using nanoFramework.TestFramework;

namespace HarvestNode.DeviceTests.Core.Exact;

/// <summary>The exact solver in the board's workspace. One bit of difference between the runtimes would grow with each step.</summary>
[TestClass]
internal static class SolarDayTests
{
    private const int Epochs = 96;

    [TestMethod]
    public static void ExactProvesADayOfEachModel()
    {
        var solver = new ExactSolver(Epochs, 0, SolarDays.BoardBlocks);
        Prove(solver, SolarDays.Paper(Epochs, 1));
        Prove(solver, SolarDays.Node(Epochs, 1));
        Prove(new ExactSolver(Epochs, 16, SolarDays.BoardBlocks), SolarDays.Modes(Epochs, 1, 1));
    }

    [TestMethod]
    public static void ExactFindsTheBestShareAndReplans()
    {
        var solver = new ExactSolver(Epochs, 16, SolarDays.BoardBlocks);
        Problem problem = SolarDays.Modes(Epochs, 1, 0.5);
        Assert.IsTrue(solver.Solve(problem) == SolveStatus.BestShare);
        CheckAndRecord(problem, solver);
        problem.Arrivals.Add(0, 3, 0, 0);
        Assert.IsTrue(solver.Replan(problem, 0) == SolveStatus.BestShare);
        CheckAndRecord(problem, solver);
    }

    [TestMethod]
    public static void ExactDividesByNoZeroLimit()
    {
        var solver = new ExactSolver(Epochs, 0, SolarDays.BoardBlocks);
        Problem problem = SolarDays.Paper(24, 1);
        problem.Limits = new NodeLimits { StorageJoules = 0 };
        Assert.IsTrue(solver.Solve(problem) == SolveStatus.Undeliverable);
        problem.DeadlineSeconds = 3600;
        Assert.IsTrue(solver.Solve(problem) == SolveStatus.BestShare);
        problem.Limits = new NodeLimits { MaxPowerWatts = 0 };
        Assert.IsTrue(solver.Solve(problem) == SolveStatus.BestShare && solver.Schedule.Count == 0);
    }

    [TestMethod]
    public static void ExactLeavesTheHeapAsItWas()
    {
        var solver = new ExactSolver(Epochs, 16, SolarDays.BoardBlocks);
        Problem problem = SolarDays.Modes(Epochs, 1, 1);
        solver.Solve(problem);
        long before = Heap.FreeBytes();
        solver.Solve(problem);
        solver.Replan(problem, 0);
        Assert.IsTrue(Heap.FreeBytes() >= before);
    }

    private static void Prove(ExactSolver solver, Problem problem)
    {
        Assert.IsTrue(solver.Solve(problem) == SolveStatus.Optimal && ProofCheck.Proves(problem, solver.Prices));
        SameBits.Record("bound", solver.Prices.LowerBoundSeconds);
        CheckAndRecord(problem, solver);
    }

    private static void CheckAndRecord(Problem problem, ExactSolver solver)
    {
        Schedule schedule = solver.Schedule;
        Assert.IsTrue(new ScheduleCheck().Run(problem, schedule) == ScheduleFault.None);
        SameBits.Record("work", solver.Work);
        SameBits.Record("first price", solver.Prices.PerJoule(0));
        for (int segment = 0; segment < schedule.Count; segment++)
        {
            SameBits.Record("duration", schedule.DurationSeconds(segment));
            SameBits.Record("first rate", schedule.RateBps(segment, 0));
        }
    }
}
