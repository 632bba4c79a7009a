using HarvestNode.Core;
using HarvestNode.Core.Checks;

namespace HarvestNode.Tests.Core.Checks;

public class StreamScheduleTests
{
    private readonly ScheduleCheck check = new();
    private readonly Schedule schedule = new(2, 1, 2);

    // Alarms arrive at 0 and 3 s, and live for 5 s. The radio carries 100 bit/s for 1 W.
    private readonly Problem problem = Problems.Wide([70], (0, 10, [100, 1000]), (3, 0, [200, 0]));

    public StreamScheduleTests()
    {
        problem.Streams = [new("alarm", 0, 10, 5), new("bulk", 0, 1, NodeLimits.Unlimited)];
        problem.Limits.Modes = [new("m", 1, [100], null)];
        problem.DeadlineSeconds = 20;
    }

    [Fact]
    public void TheOldestBitsLeaveFirstAndTheRestExpire()
    {
        // 60 of the first alarm's bits leave, and 40 expire at 5 s. Then 150 of the second's leave, and 50 expire at 8 s.
        schedule.AddMode(4, 1, 0, [100], [60, 40]);
        schedule.AddMode(6, 1.5, 0, [100], [100, 0]);
        Assert.Equal(ScheduleFault.None, check.Run(problem, schedule));
        Assert.Equal((210, 90), (check.DeliveredStreamBits(0), check.ExpiredBits(0)));
        Assert.Equal((40, 0), (check.DeliveredStreamBits(1), check.ExpiredBits(1)));
        Assert.Equal((2140, 250, 250.0 / 1300), (check.DeliveredWorth, check.DeliveredBits(0), check.DeliveredShare));
    }

    [Theory]
    [InlineData(4, 3, ScheduleFault.None)]
    [InlineData(4.1, 3, ScheduleFault.DataCausality)]
    [InlineData(6, 2, ScheduleFault.None)]
    [InlineData(6.1, 2, ScheduleFault.DataCausality)]
    [InlineData(1, 3, ScheduleFault.DataCausality)]
    public void BitsLeaveOnlyWithinTheirLife(double start, double seconds, ScheduleFault expected)
    {
        schedule.AddMode(start, seconds, 0, [100], [100, 0]);
        Assert.Equal(expected, check.Run(problem, schedule));
    }

    [Theory]
    [InlineData(51, ScheduleFault.StreamsAboveRate)]
    [InlineData(-1, ScheduleFault.Malformed)]
    public void StreamsShareTheirReceiversRate(double bulkBps, ScheduleFault expected)
    {
        schedule.AddMode(0, 1, 0, [100], [50, bulkBps]);
        Assert.Equal(expected, check.Run(problem, schedule));
    }

    [Theory]
    [InlineData(0.5, ScheduleFault.None)]
    [InlineData(0.51, ScheduleFault.EnergyCausality)]
    public void IdlePowerIsOwedUntilTheDeadlineAndLaterRowsAreIgnored(double idleWatts, ScheduleFault expected)
    {
        problem.Limits.IdlePowerWatts = idleWatts;
        problem.Arrivals.Add(20, 1e12, [100, 0]);
        problem.Arrivals.Add(1e12, 0, [100, 0]);
        Assert.Equal(expected, check.Run(problem, schedule));
        Assert.Equal((20, 300), (check.TimeSeconds, check.ExpiredBits(0)));
    }

    [Fact]
    public void AnObserverSeesBothSidesOfAnExpiry()
    {
        var alarms = new FirstQueue();
        check.Observer = alarms;
        check.Run(problem, schedule);
        Assert.Equal([(0, 100), (3, 100), (3, 300), (5, 300), (5, 200), (8, 200), (8, 0), (20, 0)], alarms.States);
    }

    [Fact]
    public void ACheckCanBeUsedAgain()
    {
        schedule.AddMode(0, 1, 0, [100], [100, 0]);
        check.Run(problem, schedule);
        Assert.Equal(ScheduleFault.Undelivered, check.Run(Problems.Wide([70], (0, 1, [1])), new Schedule(0, 1, 0)));
        Assert.Equal((0, 0), (check.DeliveredWorth, check.DeliveredShare));
    }

    private sealed class FirstQueue : IReplayObserver
    {
        public List<(double Seconds, double Bits)> States { get; } = [];

        public void Observe(double timeSeconds, double storeJoules, double spilledJoules, double[] queueBits) =>
            States.Add((timeSeconds, queueBits[0]));
    }
}
