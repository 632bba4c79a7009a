using HarvestNode.Core;
using HarvestNode.DeviceTests.Core.Exact.Fixtures;

namespace HarvestNode.Tests.Core.Exact;

public class ReplanTests
{
    [Fact]
    public void AReplanIsProvenWhateverHasChanged()
    {
        var solver = new ExactSolver(RandomScenario.MaxEpochs, RandomScenario.MaxModes);
        for (int seed = 0; seed < 1500; seed++)
        {
            Problem problem = RandomScenario.Of(seed);
            solver.Solve(problem);
            double elapsed = seed % 3 == 0 ? problem.Arrivals.Times[problem.Arrivals.Count / 3] : 0;
            problem.Arrivals.Joules[0] *= 0.9;
            problem = seed % 7 == 0 ? RandomScenario.Of(seed + 1_000_000) : problem.Later(elapsed);
            Assert.Equal((seed, null), (seed, Verdict.Fault(problem, solver, solver.Replan(problem, elapsed))));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4 * SolarDays.StepSeconds)]
    public void AReplanTakesUnderHalfTheSteps(double elapsedSeconds)
    {
        var solver = new ExactSolver(96, 16);
        int cold = 0, warm = 0;
        for (int seed = 1; seed <= 10; seed++)
        {
            foreach (Problem problem in (Problem[])[SolarDays.Paper(96, seed), SolarDays.Node(96, seed), SolarDays.Modes(96, seed, 1)])
            {
                solver.Solve(problem);
                problem.Arrivals.Joules[0] *= 0.9;
                Problem next = problem.Later(elapsedSeconds);
                SolveStatus status = solver.Replan(next, elapsedSeconds);
                warm += solver.NewtonSteps;
                Assert.Equal(status, solver.Solve(next));
                cold += solver.NewtonSteps;
            }
        }

        Assert.InRange(warm, 1, cold / 2);
    }

    [Fact]
    public void AColdSolveDoesNotDependOnWhatCameBefore()
    {
        static (long, double) Result(ExactSolver solver, Problem problem)
        {
            solver.Solve(problem);
            return (solver.Work, solver.Schedule.CompletionTimeSeconds);
        }

        var used = new ExactSolver(RandomScenario.MaxEpochs, RandomScenario.MaxModes);
        foreach (Problem problem in Enumerable.Range(0, 300).Select(RandomScenario.Of))
        {
            Assert.Equal(Result(new ExactSolver(problem.Arrivals.Count, RandomScenario.MaxModes), problem), Result(used, problem));
        }
    }
}
