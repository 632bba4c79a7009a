using HarvestNode.Core;
using HarvestNode.DeviceTests.Core.Exact.Fixtures;

namespace HarvestNode.Tests.Core.Exact;

public class RandomWideTests
{
    [Fact]
    public void EveryResultIsFeasibleAndProvenAndSoIsAReplan()
    {
        const int Seeds = 3000, ReplannedSeeds = 600;
        var statuses = new List<SolveStatus>();
        for (int seed = 0; seed < Seeds; seed++)
        {
            Problem problem = RandomWideScenario.Of(seed);
            var solver = ExactSolver.For(problem);
            statuses.Add(solver.Solve(problem));
            Assert.Equal((seed, null), (seed, Verdict.Fault(problem, solver, statuses[^1])));

            if (seed < ReplannedSeeds)
            {
                // The first row brings less or more of one thing: energy, or one queue's data.
                double[][] columns = [problem.Arrivals.Joules, .. problem.Arrivals.BitColumns];
                columns[seed % columns.Length][0] *= seed % 2 == 0 ? 0.9 : 3;
                Assert.Equal((seed, "re-plan", null), (seed, "re-plan", Verdict.Fault(problem, solver, solver.Replan(problem, 0))));
            }
        }

        Assert.All(
            (SolveStatus[])[SolveStatus.Optimal, SolveStatus.BestShare, SolveStatus.Undeliverable, SolveStatus.MostWorth],
            kind => Assert.InRange(statuses.Count(status => status == kind), 100, 2000));
    }

    [Theory]
    [InlineData(4833, "free energy and unbounded rates")]
    [InlineData(11364, "free energy and unbounded rates")]
    [InlineData(28129, "free energy and unbounded rates")]
    [InlineData(48665, "an overdraft that a price of zero hides")]
    [InlineData(65946, "an overdraft that a price of zero hides")]
    [InlineData(6620, "a queue that spills more than it has, at a price of zero")]
    [InlineData(81606, "one block takes nearly all the energy, and others most of the worth")]
    [InlineData(111257, "bursts whose steps go round in circles")]
    [InlineData(154267, "bursts whose steps go round in circles")]
    [InlineData(104541, "a slow start")]
    [InlineData(22369, "a starved node with no data")]
    [InlineData(26269, "eight receivers at Unix times")]
    [InlineData(54042, "a burst so short that only the last accepted tolerance holds")]
    public void RareKindsOfScenarioAreProven(int seed, string kind) =>
        Assert.Equal((kind, null), (kind, Solve(RandomWideScenario.Of(seed)).Fault));

    [Theory]
    [InlineData(20120, "a burst of under a million ticks of the clock takes all the energy")]
    [InlineData(85834, "the same at Unix times")]
    [InlineData(97649, "the free energy is a billionth of the idle draw")]
    public void WhatDoublesCannotResolveIsFeasibleAndNeverFalselyClaimed(int seed, string kind)
    {
        string? fault = Solve(RandomWideScenario.Of(seed)).Fault;
        Assert.True(fault is null or nameof(SolveStatus.Stalled), $"{kind}: {fault}");
    }

    [Theory]
    [InlineData(96)]
    [InlineData(672)]
    public void MessageDaysAreProven(int epochs)
    {
        Assert.Equal((SolveStatus.MostWorth, null), Solve(MessageDays.Modes(epochs, 1)));
        Assert.Equal((SolveStatus.MostWorth, null), Solve(MessageDays.Layers(epochs, 1)));
    }

    [Fact]
    public void ARowAtAUnixTimeTakesAsLongAsOneAtZero()
    {
        static double Seconds(double start)
        {
            Problem problem = Problems.Of(Problems.PaperChannel, (start, 1, 100, 100));
            var solver = ExactSolver.For(problem);
            Assert.Equal(SolveStatus.Optimal, solver.Solve(problem));
            Assert.Null(Verdict.Fault(problem, solver, SolveStatus.Optimal));
            return solver.Schedule.CompletionTimeSeconds - start;
        }

        // One tick of a double is 0.24 µs there.
        Assert.Equal(0.016, Seconds(0), 0.001);
        Assert.Equal(Seconds(0), Seconds(1_700_000_000), 2e-6);
    }

    private static (SolveStatus Status, string? Fault) Solve(Problem problem)
    {
        var solver = ExactSolver.For(problem);
        SolveStatus status = solver.Solve(problem);
        return (status, Verdict.Fault(problem, solver, status));
    }
}
