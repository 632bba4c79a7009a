using HarvestNode.Core;

namespace HarvestNode.Tests.Core.Exact;

public class TieBreakTests
{
    private static readonly RadioMode Slow = new("slow", 0.01, 100, 0), Fast = new("fast", 0.1, 400, 0), Other = new("other", 0.05, 0, 100);

    [Fact]
    public void EarlyDataGetsOnlyThePowerThatItNeeds()
    {
        // The last packet decides the time: 1,000 bits at the 1,000 bit/s of the peak. The first has 100 s, at 100 bit/s.
        Problem problem = Problems.Of(Problems.PaperChannel, (0, 50, 10_000, 0), (100, 0, 1000, 0));
        problem.Limits.MaxPowerWatts = 0.01;
        Schedule schedule = Solve(problem, SolveStatus.Optimal).Schedule;
        Assert.Equal(101, schedule.CompletionTimeSeconds, 1e-4);
        Assert.Equal(2, schedule.Count);
        Assert.Equal(0.01 * (Math.Pow(2, 0.1) - 1), schedule.LayerPowerWatts(0, 0), 1e-8);
    }

    [Fact]
    public void EarlyDataTakesTheFrugalMode()
    {
        Problem problem = Problems.Of(Problems.PaperChannel, (0, 50, 5000, 0), (100, 0, 400, 0));
        problem.Limits.Modes = [Slow, Fast];
        Schedule schedule = Solve(problem, SolveStatus.Optimal).Schedule;
        Assert.Equal(101, schedule.CompletionTimeSeconds, 1e-4);
        Assert.Equal(50 * Slow.DrawWatts + Fast.DrawWatts, Joules(problem, schedule), 1e-4);
    }

    [Fact]
    public void EnergyThatWouldSpillIsSpentBeforeEnergyThatCanBeKept()
    {
        // The store is refilled at 10 s, so the fast mode costs nothing before then, though it takes more for a bit.
        Problem problem = Problems.Of(Problems.PaperChannel, (0, 2, 4000, 0), (10, 2, 0, 0), (100, 0, 400, 0));
        problem.Limits = new() { Modes = [Slow, Fast], StorageJoules = 2 };
        Schedule schedule = Solve(problem, SolveStatus.Optimal).Schedule;
        Assert.Equal((1, 10), (schedule.Mode(0), Math.Round(schedule.DurationSeconds(0), 3)));
    }

    [Fact]
    public void EpochsWithOneSettingAreOneSegment()
    {
        Problem problem = Problems.Of(Problems.PaperChannel, [(0, 10, 50_000, 20_000), .. Enumerable.Range(1, 30).Select(Trickle)]);
        Assert.Equal(1, Solve(problem, SolveStatus.Optimal).Schedule.Count);
    }

    [Fact]
    public void ModesTakeOneTurnEach()
    {
        Problem problem = Problems.Of(Problems.PaperChannel, [(0, 10, 6000, 1500), .. Enumerable.Range(1, 40).Select(Trickle)]);
        problem.Limits.Modes = [Slow, Fast, Other, new("fast again", 0.1, 400, 0)];
        Schedule schedule = Solve(problem, SolveStatus.Optimal).Schedule;
        Assert.Equal((2, 30), (schedule.Count, Math.Round(schedule.CompletionTimeSeconds, 4)));
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 20)]
    public void BurstsAreJoinedUnlessANodeSendsEarly(bool sendsEarly, int bursts)
    {
        Problem problem = Problems.Of(Problems.PaperChannel, [(0, 0.001, 10_000, 0), .. Enumerable.Range(1, 19).Select(Trickle)]);
        problem.Limits.Modes = [Fast];
        problem.DeadlineSeconds = 20;
        var solver = new ExactSolver(problem.Arrivals.Count, 1) { SendsEarly = sendsEarly };
        Assert.Equal(SolveStatus.BestShare, solver.Solve(problem));
        Assert.Equal((bursts, 0.008), (solver.Schedule.Count, Math.Round(solver.DeliveredShare, 6)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EnergyThatCannotRaiseTheShareGoesToTheOtherReceiver(bool withModes)
    {
        // Nine tenths of the first receiver's data comes too late.
        Problem problem = Problems.Of(Problems.PaperChannel, (0, 0.5, 100, 100_000), (200, 0, 900, 0));
        problem.Limits.Modes = withModes ? [Slow, new("other", 0.01, 0, 4000)] : null;
        problem.DeadlineSeconds = 100;
        var check = new ScheduleCheck();
        check.Run(problem, Solve(problem, SolveStatus.BestShare).Schedule);

        // With layers, both rates are even and the power is 5 mW.
        Channel channel = problem.Channel;
        double strongWatts = channel.StrongLayerWatts(1);
        Assert.Equal(0.1, check.DeliveredShare, 1e-6);
        Assert.Equal(withModes ? 100_000 : 100 * channel.WeakRateBps(strongWatts, 0.005 - strongWatts), check.DeliveredBits(1), 0.1);
    }

    [Fact]
    public void ARowAfterTheDeadlineKeepsAReserve()
    {
        Problem problem = Problems.Of(Problems.PaperChannel, (0, 2, 100_000, 0), (1000, 0, 0, 0));
        problem.Limits = new() { Modes = [Fast], IdlePowerWatts = 0.001 };
        problem.DeadlineSeconds = 100;
        Assert.Equal(1, Joules(problem, Solve(problem, SolveStatus.BestShare).Schedule), 1e-6);
    }

    [Fact]
    public void APriceIsTheSecondsThatAJouleSaves()
    {
        static Problem With(double joules) => Problems.Of(Problems.PaperChannel, (0, joules, 0, 9000), (10, 0, 35_000, 0), (20, 0.8, 0, 0));
        ExactSolver solver = Solve(With(0.2), SolveStatus.Optimal), richer = Solve(With(0.201), SolveStatus.Optimal);
        double saved = solver.Prices.LowerBoundSeconds - richer.Prices.LowerBoundSeconds;
        Assert.Equal(1, 0.001 * solver.Prices.PerJoule(0) / saved, 0.01);
        Assert.Equal(0, solver.Schedule.LayerPowerWatts(1, 1));
    }

    private static (double, double, double, double) Trickle(int second) => (second, 0.001, 0, 0);

    private static double Joules(Problem problem, Schedule schedule) => Enumerable.Range(0, schedule.Count)
        .Sum(segment => schedule.DurationSeconds(segment) * problem.Limits.Modes![schedule.Mode(segment)].DrawWatts);

    private static ExactSolver Solve(Problem problem, SolveStatus expected)
    {
        var solver = new ExactSolver(problem.Arrivals.Count, problem.Limits.Modes?.Length ?? 0);
        Assert.Equal(expected, solver.Solve(problem));
        Assert.Null(Verdict.Fault(problem, solver, expected));
        return solver;
    }
}
