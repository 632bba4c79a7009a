using HarvestNode.Core;
using HarvestNode.Scenarios.Plans;
using HarvestNode.Tests.Reference;

namespace HarvestNode.Tests.Core.DuOpt;

public class DuOptSolverTests
{
    [Theory]
    [InlineData("worked", 4)]
    [InlineData("static", 40)]
    [InlineData("wufbc", 28)]
    [InlineData("general", 28)]
    [InlineData("edge", 28)]
    public void ReferenceCasesAreFeasibleAndMostlyOptimal(string family, int leastOptimal)
    {
        double[] excesses = [.. Excesses(family, FlagStart.FarEnd)];
        Assert.All(excesses, excess => Assert.InRange(excess, -1e-6, 0.03));
        Assert.InRange(excesses.Count(excess => excess <= 1e-6), leastOptimal, 40);
    }

    [Fact]
    public void TheDefaultFlagReachesTheOptimumMoreOftenThanThePapers()
    {
        string[] families = ["static", "wufbc", "general"];
        int Optimal(FlagStart flag) => families.SelectMany(family => Excesses(family, flag)).Count(excess => excess <= 1e-6);
        Assert.True(Optimal(new DuOptSolver(1).FlagStart) > Optimal(FlagStart.Paper));
    }

    [Fact]
    public void PairwiseSweepsStallOnTheThreeEpochCase()
    {
        ReferenceCase stall = ReferenceCase.Worked("three-epoch-stall");
        Schedule schedule = stall.Problem.SolveByDuOpt().Schedule;
        Assert.Equal(29.580, stall.CompletionTimeSeconds!.Value, 5e-4);
        Assert.Equal(29.894, schedule.CompletionTimeSeconds, 5e-4);
        Assert.Equal(10, schedule.StartSeconds(0));
        Assert.Equal(0.020, schedule.LayerPowerWatts(0, 0), 1e-9);
        Assert.Equal(0, schedule.LayerPowerWatts(0, 1));
    }

    [Fact]
    public void DataCrossesAMillisecondBetweenTwoHours()
    {
        Problem problem = Problems.Of(Problems.PaperChannel, (0, 216, 14_400_000, 0), (3600, 0, 0, 0), (3600.001, 0, 0, 0));
        DuOptSolver solver = problem.SolveByDuOpt();
        Assert.Equal(7200, solver.Schedule.CompletionTimeSeconds, 1e-6);
        Assert.InRange(solver.Sweeps, 1, 100);
    }

    [Fact]
    public void DataAtTimeZeroIsOptimalAndLaterDataFeasibleWhateverTheEpochsLengths()
    {
        var exact = new ExactSolver(12, 0);
        var random = new Random(2026);
        foreach (Problem even in Problems.Deliverable.Seeded(150))
        {
            double time = 0;
            double[] times = [0, .. even.Rows().Select(_ => time += Math.Pow(10, 8 * random.NextDouble() - 5))];
            Problems.Of(even.Channel, [.. even.Rows().Select((row, i) => row with { Seconds = times[i] })]).SolveByDuOpt();

            Problem problem = Problems.Of(even.Channel, [
                (0, 0, even.Arrivals.TotalBits(0), even.Arrivals.TotalBits(1)),
                .. even.Rows().Select((row, i) => (times[i], row.Joules, 0.0, 0.0))]);
            exact.Solve(problem);
            Assert.Equal(1, problem.SolveByDuOpt().Schedule.CompletionTimeSeconds / exact.Prices.LowerBoundSeconds, 1e-6);
        }
    }

    [Fact]
    public void ATinyLastPacketIsNotSentBeforeItArrives()
    {
        Problem problem = Problems.Of(Problems.PaperChannel, (0, 30, 20_000, 0), (100, 0, 1e-9, 0));
        Assert.Equal(100, problem.SolveByDuOpt().Schedule.CompletionTimeSeconds, 1e-6);
    }

    [Fact]
    public void OneEpochMatchesTheClosedForm()
    {
        // 30 mW against 10 mW of noise is 2 bit/s/Hz, so 0.3 J carries 20,000 bits in 10 s.
        Schedule schedule = Problems.Of(Problems.PaperChannel, (0, 0.3, 20_000, 0)).SolveByDuOpt().Schedule;
        Assert.Equal(10, schedule.CompletionTimeSeconds, 1e-9);
        Assert.Equal(0.03, schedule.LayerPowerWatts(0, 0), 1e-12);
    }

    [Theory]
    [InlineData(FlagStart.FarEnd)]
    [InlineData(FlagStart.Paper)]
    public void Theorem2EverySweepIsFeasibleAndNoLongerAndTheSweepsEnd(FlagStart flag)
    {
        foreach (Problem problem in Problems.Deliverable.Seeded(60))
        {
            var solver = new DuOptSolver(problem.Arrivals.Count) { FlagStart = flag, MaxPairs = 0 };
            double before = double.MaxValue;
            for (int sweeps = 0; sweeps < 20; sweeps++, solver.MaxPairs = solver.Pairs + 1)
            {
                Assert.True(solver.Solve(problem) is SolveStatus.WorkLimit or SolveStatus.Converged);
                Assert.Equal(ScheduleFault.None, new ScheduleCheck().Run(problem, solver.Schedule));
                Assert.InRange(solver.Schedule.CompletionTimeSeconds, 0, before * (1 + 1e-15));
                before = solver.Schedule.CompletionTimeSeconds;
            }

            Assert.InRange(problem.SolveByDuOpt(flag).Schedule.CompletionTimeSeconds, 0, before * (1 + 1e-15));
        }
    }

    [Theory]
    [InlineData(1e-4, 1)]
    [InlineData(1e5, 1)]
    [InlineData(1e-4, 3600)]
    [InlineData(1e5, 1e-3)]
    public void UnitsFromMicrowattsToKilowattsChangeNothing(double watts, double seconds)
    {
        foreach (Problem problem in Problems.Deliverable.Seeded(60))
        {
            var channel =
                new Channel(1000 / seconds, 1e-12 * watts * seconds, problem.Channel.PathLossDb(0), problem.Channel.PathLossDb(1));
            Problem scaled = Problems.Of(channel, [.. problem.Rows()
                .Select(row => row with { Seconds = row.Seconds * seconds, Joules = row.Joules * watts * seconds })]);
            double unscaled = problem.SolveByDuOpt().Schedule.CompletionTimeSeconds;
            Assert.Equal(1, scaled.SolveByDuOpt().Schedule.CompletionTimeSeconds / seconds / unscaled, 1e-8);
        }
    }

    [Fact]
    public void AnAmplifierAtHalfEfficiencyNeedsTwiceTheEnergy()
    {
        Problem problem = Problems.Of(Problems.PaperChannel, (0, 0.6, 20_000, 0));
        problem.Limits.AmplifierEfficiency = 0.5;
        Assert.Equal(10, problem.SolveByDuOpt().Schedule.CompletionTimeSeconds, 1e-9);
    }

    [Fact]
    public void ASolveAllocatesNothing()
    {
        Problem problem = ReferenceCase.Load("general").MaxBy(one => one.Problem.Arrivals.Count)!.Problem;
        DuOptSolver solver = problem.SolveByDuOpt();
        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Solve(problem);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Fact]
    public void WhatItCannotDoLeavesAnEmptyScheduleAndSaysWhy()
    {
        var solver = new DuOptSolver(1);
        Problem limited = Problems.Of(Problems.PaperChannel, (0, 1, 100, 0));
        limited.Limits.StorageJoules = 5;
        Assert.Equal(SolveStatus.Unsupported, solver.Solve(limited));
        Assert.Equal(SolveStatus.WorkspaceFull, solver.Solve(Problems.Of(Problems.PaperChannel, (1, 1, 100, 0))));
        Assert.Equal(SolveStatus.Undeliverable, solver.Solve(Problems.Of(Problems.PaperChannel, (0, 0.13, 20_000, 0))));
        Assert.Equal(SolveStatus.Converged, solver.Solve(Problems.Of(Problems.PaperChannel, (0, 1, 0, 0))));
        Assert.Equal(0, solver.Schedule.Count);
    }

    [Fact]
    public void OnlyTwoReceiversOnAFixedChannelWithoutStreamsAreSupported()
    {
        Problem fading = Problems.Of(Problems.PaperChannel, (0, 1, 100, 100));
        fading.Arrivals.ChangeChannel(5, Problems.PaperChannel.WithPathLoss([75, 70]));
        Problem streams = Problems.Of(Problems.PaperChannel, (0, 1, 100, 100));
        (streams.Streams, streams.DeadlineSeconds) = ([new("a", 0, 1, 5), new("b", 1, 1, 5)], 10);
        Problem[] wide = [Problems.Wide([70], (0, 1, [100])), Problems.Wide([70, 72, 75], (0, 1, [100, 100, 100])), fading, streams];
        var solver = new DuOptSolver(2);
        Assert.All(wide, problem => Assert.Equal((SolveStatus.Unsupported, 0), (solver.Solve(problem), solver.Schedule.Count)));
        Assert.Equal(["path_loss_db", "path_loss_db", "path_loss_db", "streams"], wide.Select(DuOptModel.UnsupportedKey));
    }

    private static IEnumerable<double> Excesses(string family, FlagStart flag)
    {
        foreach (ReferenceCase one in ReferenceCase.Load(family))
        {
            if (one.CompletionTimeSeconds is { } optimum)
            {
                yield return one.Problem.SolveByDuOpt(flag).Schedule.CompletionTimeSeconds / optimum - 1;
            }
            else
            {
                Assert.Equal(SolveStatus.Undeliverable, new DuOptSolver(one.Problem.Arrivals.Count).Solve(one.Problem));
            }
        }
    }
}
