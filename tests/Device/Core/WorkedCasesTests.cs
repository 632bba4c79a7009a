using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.DeviceTests.Core.Fixtures;
using nanoFramework.TestFramework;

namespace HarvestNode.DeviceTests.Core;

[TestClass]
internal static class WorkedCasesTests
{
    [TestMethod]
    public static void DuOptSolvesTheWorkedCases() => SolveByDuOpt(FlagStart.FarEnd);

    [TestMethod]
    public static void DuOptSolvesThemWithThePapersFlag() => SolveByDuOpt(FlagStart.Paper);

    [TestMethod]
    public static void ExactSolvesAndProvesTheWorkedCases()
    {
        var solver = new ExactSolver(WorkedCases.MostEpochs, 0);
        for (int index = 0; index < WorkedCases.Count; index++)
        {
            Problem problem = WorkedCases.Make(index);
            Assert.IsTrue(solver.Solve(problem) == SolveStatus.Optimal && ProofCheck.Proves(problem, solver.Prices));
            CheckAndRecord(problem, solver.Schedule, WorkedCases.OptimumSeconds(index));
        }
    }

    private static void SolveByDuOpt(FlagStart flag)
    {
        var solver = new DuOptSolver(WorkedCases.MostEpochs) { FlagStart = flag };
        for (int index = 0; index < WorkedCases.Count; index++)
        {
            Problem problem = WorkedCases.Make(index);
            Assert.IsTrue(solver.Solve(problem) == SolveStatus.Converged);
            bool stalls = index == WorkedCases.ThreeEpochStall;
            CheckAndRecord(problem, solver.Schedule, stalls ? WorkedCases.StalledSeconds : WorkedCases.OptimumSeconds(index));
        }
    }

    private static void CheckAndRecord(Problem problem, Schedule schedule, double expectedSeconds)
    {
        Assert.IsTrue(new ScheduleCheck().Run(problem, schedule) == ScheduleFault.None);
        Assert.IsTrue(Real.Abs(schedule.CompletionTimeSeconds / expectedSeconds - 1) < 1e-6);
        for (int segment = 0; segment < schedule.Count; segment++)
        {
            SameBits.Record("duration", schedule.DurationSeconds(segment));
            SameBits.Record("first layer", schedule.LayerPowerWatts(segment, 0));
            SameBits.Record("second layer", schedule.LayerPowerWatts(segment, 1));
        }
    }
}
