using HarvestNode.Core;
using HarvestNode.DeviceTests.Core.Exact.Fixtures;

namespace HarvestNode.Tests.Core.Checks;

public class WorthProofTests
{
    // 5 J carry 500 bits: at best the alarm's 100, worth 10 each, and 400 of bulk. So a joule is worth 100 and a bit's transport 1.
    private const double Best = 1400;

    private readonly Problem problem = Problems.Wide([70], (0, 5, [100, 1000]));

    public WorthProofTests()
    {
        problem.Streams = [new("alarm", 0, 10, 2), new("bulk", 0, 1, NodeLimits.Unlimited)];
        problem.Limits.Modes = [new("m", 1, [100], null)];
        problem.DeadlineSeconds = 10;
    }

    [Theory]
    [InlineData(Best, true)]
    [InlineData(Best * (1 - 0.9e-6), true)]
    [InlineData(Best * (1 - 1.1e-6), false)]
    [InlineData(Best * (1 + 1.1e-6), false)]
    [InlineData(0, false)]
    [InlineData(double.NaN, false)]
    [InlineData(double.PositiveInfinity, false)]
    public void AFalseClaimOfWorthIsRejected(double worth, bool accepted) =>
        Assert.Equal(accepted, ProofCheck.ProvesWorth(problem, Steps((0, 100, 1, 1)), worth));

    [Fact]
    public void NoPricesProveLessThanAScheduleDelivers()
    {
        var random = new Random(1);
        problem.Limits.StorageJoules = 5;
        double Near(double price) => price * (0.9 + 0.2 * random.NextDouble());
        for (int trial = 0; trial < 10_000; trial++)
        {
            double[] starts = [0, .. Enumerable.Range(0, random.Next(4)).Select(_ => random.Next(24) / 2.0).Order()];
            Prices prices = Steps([.. starts.Select(start => (start, Near(100), Near(1), Near(1)))]);
            Assert.InRange(ProofCheck.MostWorth(problem, prices), Best * (1 - 1e-12), 2 * Best);
        }
    }

    [Fact]
    public void AMessageBuysAtTheCheapestTimeOfItsLife()
    {
        Assert.Equal(Best + 100, ProofCheck.MostWorth(problem, Steps((0, 100, 1, 1), (1.9, 100, 0, 1))));
        Assert.Equal(Best, ProofCheck.MostWorth(problem, Steps((0, 100, 1, 1), (2, 100, 0, 1))));
        Assert.Equal(Best + 1000, ProofCheck.MostWorth(problem, Steps((0, 100, 1, 1), (9.9, 100, 1, 0))));
        Assert.Equal(Best, ProofCheck.MostWorth(problem, Steps((0, 100, 1, 1), (10, 100, 1, 0))));
        Assert.Equal(Best, ProofCheck.MostWorth(problem, Steps((0, 100, 1, 1), (1, 100, 0, 0), (1, 100, 1, 1))));
    }

    [Fact]
    public void ALifeShorterThanATickOfTheClockGainsNothing()
    {
        const double UnixSeconds = 1.7e9;
        Problem late = Problems.Wide([70], (UnixSeconds, 5, [100, 1000]));
        (late.Limits, late.DeadlineSeconds) = (problem.Limits, UnixSeconds + 10);
        late.Streams = [new("alarm", 0, 10, 1e-8), problem.Streams![1]];

        // Not even the shortest segment can send the alarm, so the 500 bits are all bulk.
        var shortest = new Schedule(1, 1, 2);
        shortest.AddMode(UnixSeconds, Math.BitIncrement(UnixSeconds) - UnixSeconds, 0, [100], [100, 0]);
        Assert.NotEqual(ScheduleFault.None, new ScheduleCheck().Run(late, shortest));
        Assert.Equal(500, ProofCheck.MostWorth(late, Steps((0, 100, 1, 1))));
    }

    [Fact]
    public void EveryRowFindsItsOwnCheapestStep()
    {
        // With a radio that carries nothing, only the messages gain.
        var random = new Random(2);
        for (int trial = 0; trial < 200; trial++)
        {
            int life = random.Next(1, 45);
            double[] perBit = [.. Enumerable.Range(0, 40).Select(_ => (double)random.Next(12))];
            Problem silent = Problems.Wide([70], [.. perBit.Select((_, row) => ((double)row, 0.0, new double[] { row, 0 }))]);
            (silent.Streams, silent.DeadlineSeconds) = ([new("s", 0, 10, life), problem.Streams![1]], perBit.Length);
            silent.Limits.Modes = [];
            double expected = perBit.Select((_, row) => row * Math.Max(0, 10 - perBit.Skip(row).Take(life).Min())).Sum();
            Assert.Equal(expected, ProofCheck.MostWorth(silent, Steps([.. perBit.Select((price, row) => ((double)row, 0.0, price, 0.0))])));
        }
    }

    [Fact]
    public void IdlePowerIsPaidUntilTheDeadlineAndLaterRowsAreIgnored()
    {
        problem.Limits.IdlePowerWatts = 0.1;
        problem.Arrivals.Add(10, 1000, [1000, 1000]);
        Assert.Equal(Best - 100, ProofCheck.MostWorth(problem, Steps((0, 100, 1, 1))));
    }

    [Fact]
    public void PricesThatBreakTheRulesProveNothing()
    {
        Prices[] broken =
        [
            Steps(), Steps((1, 100, 1, 1)), Steps((0, -1, 1, 1)), Steps((0, 100, -1, 1)), Steps((0, 100, 1, double.NaN)),
            Steps((0, 100, 1, 1), (5, 100, 1, 1), (4, 100, 1, 1)), Steps((0, 100, 1, 1), (5, 101, 1, 1)), Steps((0, 1e308, 1e308, 1)),
        ];
        Assert.All(broken, prices => Assert.Equal(NodeLimits.Unlimited, ProofCheck.MostWorth(problem, prices)));
        Assert.All(broken, prices => Assert.False(ProofCheck.ProvesWorth(problem, prices, NodeLimits.Unlimited)));
    }

    [Fact]
    public void EachBoundRefusesTheOtherKindOfProblem()
    {
        Assert.Throws<ArgumentException>(() => ProofCheck.MostShare(problem, Steps()));
        Assert.Throws<ArgumentException>(() => ProofCheck.MostWorth(Problems.Wide([70, 70], (0, 1, [1, 1])), Steps()));
    }

    [Fact]
    public void AYearsScheduleStaysUnderItsBound()
    {
        LongLivedClaim year = LongLivedClaim.Over(MessageDays.YearEpochs);
        var check = new ScheduleCheck();

        Assert.Equal(ScheduleFault.None, check.Run(year.Problem, year.Schedule));
        Assert.InRange(ProofCheck.MostWorth(year.Problem, year.Prices), check.DeliveredWorth, 1e12);
    }

    private static Prices Steps(params (double Start, double PerJoule, double Alarm, double Bulk)[] steps)
    {
        var prices = new Prices(steps.Length, 2);
        foreach ((double start, double perJoule, double alarm, double bulk) in steps)
        {
            prices.Add(start, perJoule, [alarm, bulk]);
        }

        return prices;
    }
}
