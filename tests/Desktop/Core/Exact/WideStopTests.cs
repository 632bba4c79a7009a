using HarvestNode.Core;
using HarvestNode.Core.Exact;
using HarvestNode.DeviceTests.Core.Exact.Fixtures;

namespace HarvestNode.Tests.Core.Exact;

/// <summary>What a node needs of the solver on wide problems: fixed memory, a safe stop and cheap re-plans.</summary>
public class WideStopTests
{
    [Fact]
    public void AWorkLimitLeavesAFeasibleSchedule()
    {
        int stopped = 0;
        for (int seed = 0; seed < 600; seed++)
        {
            Problem problem = RandomWideScenario.Of(seed);
            var solver = ExactSolver.For(problem);
            solver.WorkLimit = 2000 * seed;
            stopped += StopsSafely(seed, problem, solver, SolveStatus.WorkLimit) ? 1 : 0;
        }

        Assert.InRange(stopped, 100, 500);
    }

    [Fact]
    public void AnyCapOnBlocksLeavesAFeasibleSchedule()
    {
        int stopped = 0;
        for (int seed = 0; seed < 600; seed++)
        {
            Problem problem = RandomWideScenario.Of(seed);
            var sizes = Sizes.Of(problem);
            (sizes.Blocks, sizes.IsCapped) = (4 + seed % 12, true);
            stopped += StopsSafely(seed, problem, new ExactSolver(sizes), SolveStatus.WorkspaceFull) ? 1 : 0;
        }

        Assert.InRange(stopped, 100, 500);
    }

    [Fact]
    public void ABestShareIsProvenWhenTheChannelsTakeEveryBlock()
    {
        // Receiver 1's data comes too late, so a second search follows for receiver 2. It needs more room in each block.
        const int Channels = 8;
        var problem = new Problem(Problems.PaperChannel, new Arrivals(Channels + 1, 2)) { DeadlineSeconds = Channels };
        for (int second = 0; second < Channels; second++)
        {
            problem.Arrivals.Add(second, 1, [1, 100]);
            problem.Arrivals.ChangeChannel(second, problem.Channel.WithPathLoss([70 + second, 75]));
        }

        problem.Arrivals.Add(Channels + 1, 0, [1000, 0]);
        (problem.Limits.StorageJoules, problem.Limits.CircuitPowerWatts) = (2, 0.01);
        var sizes = Sizes.Of(problem);
        (sizes.Blocks, sizes.IsCapped) = (Channels, true);
        var solver = new ExactSolver(sizes);
        Assert.Equal(SolveStatus.BestShare, solver.Solve(problem));
        Assert.Null(Verdict.Fault(problem, solver, SolveStatus.BestShare));
    }

    [Fact]
    public void AWorkspaceThatLacksAnyKindOfRoomGivesAnEmptySchedule()
    {
        Problem problem = MessageDays.HourlyModes(1);
        Action<Sizes>[] cuts =
        [
            sizes => sizes.Epochs--, sizes => sizes.Receivers--, sizes => sizes.Streams--, sizes => sizes.Channels--,
            sizes => sizes.Multiplexers--, sizes => sizes.UsefulModes = 1, sizes => (sizes.HasLayers, sizes.HasModes) = (true, false),
        ];
        foreach (Action<Sizes> cut in cuts)
        {
            var sizes = Sizes.Of(problem);
            cut(sizes);
            var solver = new ExactSolver(sizes);
            Assert.Equal((SolveStatus.WorkspaceFull, 0), (solver.Solve(problem), solver.Schedule.Count));
        }
    }

    [Fact]
    public void ACappedWorkspaceProvesDaysOfMessages()
    {
        var solver = new ExactSolver(MessageDays.HourlySizes());
        for (int seed = 1; seed <= 50; seed++)
        {
            Problem problem = MessageDays.HourlyModes(seed);
            Assert.Equal((seed, null), (seed, Verdict.Fault(problem, solver, solver.Solve(problem))));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    public void AReplanTakesFewerSteps(int elapsedRows)
    {
        int cold = 0, warm = 0;
        for (int seed = 1; seed <= 10; seed++)
        {
            foreach (Problem problem in (Problem[])[MessageDays.Modes(96, seed), MessageDays.Layers(96, seed)])
            {
                var solver = ExactSolver.For(problem);
                solver.Solve(problem);
                problem.Arrivals.Joules[0] *= 0.9;
                Problem next = problem.Later(problem.Arrivals.Times[elapsedRows]);
                Assert.Null(Verdict.Fault(next, solver, solver.Replan(next, problem.Arrivals.Times[elapsedRows])));
                warm += solver.NewtonSteps;
                solver.Solve(next);
                cold += solver.NewtonSteps;
            }
        }

        Assert.InRange(warm, 1, cold - 1);
    }

    [Fact]
    public void SolvingAllocatesNothing()
    {
        (Problem, ExactSolver)[] pairs =
            [.. Enumerable.Range(0, 100).Select(RandomWideScenario.Of).Select(problem => (problem, ExactSolver.For(problem)))];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach ((Problem problem, ExactSolver solver) in pairs)
            {
                solver.Solve(problem);
                solver.Replan(problem, 0);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }

    // The result is either proven, or feasible with this status. Tells which.
    private static bool StopsSafely(int seed, Problem problem, ExactSolver solver, SolveStatus stop)
    {
        SolveStatus status = solver.Solve(problem);
        Assert.Equal((seed, status == stop ? stop.ToString() : null), (seed, Verdict.Fault(problem, solver, status)));
        return status == stop;
    }
}
