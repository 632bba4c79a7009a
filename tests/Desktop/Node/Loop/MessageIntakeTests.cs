using HarvestNode.Core;
using HarvestNode.DeviceTests.Node.Fixtures;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Plans;
using HarvestNode.Tests.Node.Messages;
using static HarvestNode.Tests.Node.Messages.MessageBench;

namespace HarvestNode.Tests.Node.Loop;

public class MessageIntakeTests
{
    private const double Hour = 3600;

    [Theory]
    [InlineData((int)PolicyKind.Replan)]
    [InlineData((int)PolicyKind.Threshold)]
    public void ARadioThatRefusesEveryBurstIsTriedEverMoreSeldom(int policy)
    {
        MessageBench bench = new(MessageBench.Events(100)) { RadioWorks = false };
        bench.Deploy(plan => plan.Policy = (PolicyKind)policy).Raise(100, (0, 100)).RunUntil(24 * Hour);
        Assert.InRange(bench.Totals[JournalField.Boots], 24, 36);
        bench.RadioWorks = true;
        Assert.Single(bench.RunUntil(25 * Hour).Heard);

        // One success is enough for the next failure to be tried again soon.
        bench.RadioWorks = false;
        bench.Raise(26 * Hour, (0, 100)).RadioWorks = true;
        Assert.Equal(2, bench.RunUntil(26 * Hour + 70).Heard.Count);
    }

    [Theory]
    [InlineData((int)PolicyKind.Threshold)]
    [InlineData((int)PolicyKind.Replan)]
    public void AnEventEndsTheSleepAndGoesAtOnce(int policy)
    {
        MessageBench bench = new MessageBench(Events(12, worth: 50, lifetimeSeconds: 60)).Deploy(plan => plan.Policy = (PolicyKind)policy);
        bench.Raise(5000, (0, 12));

        Assert.InRange(Assert.Single(bench.Heard).Seconds, 5000, 5003);
        Assert.Equal(1, bench.EventCalls);
    }

    [Fact]
    public void WithoutAPinAnEventIsTakenAtTheNextWake()
    {
        MessageBench bench = new MessageBench(Events(12)).Deploy(plan => plan.Pins[Pin.Event] = PinMap.NotWired).Raise(5000, (0, 12));

        Assert.InRange(Assert.Single(bench.Heard).Seconds, 2 * Hour, 2 * Hour + 10);
        Assert.Equal(3, bench.EventCalls);
    }

    [Fact]
    public void AStuckPinCostsOneMessageAWakeAndWakesTheNodeAgainOnceItIsFree()
    {
        MessageBench bench = new MessageBench(Events(12)) { IsStuckHigh = true }.RunUntil(9.5 * Hour);
        Assert.Equal((10, 10), (bench.Totals[JournalField.Boots], bench.Heard.Count));

        bench.IsStuckHigh = false;
        bench.Raise(11.5 * Hour, (0, 12));
        Assert.InRange(bench.Heard[^1].Seconds, 11.5 * Hour, 11.5 * Hour + 3);
    }

    [Fact]
    public void ASourceThatThrowsWithThePinHighCannotKeepTheNodeAwake()
    {
        MessageBench bench = new MessageBench(Events(12)) { IsStuckHigh = true, SourceThrows = true }.RunUntil(3.5 * Hour);

        Assert.Equal((4, 4), (bench.EventCalls, bench.Totals[JournalField.Faults]));
    }

    [Theory]
    [InlineData((int)PolicyKind.Threshold)]
    [InlineData((int)PolicyKind.Replan)]
    public void ANodeShortOfEnergySendsNothingStaleAndAccountsForEverySample(int policy)
    {
        MessageBench bench = new(new MessageStream { Bytes = 1000, PeriodSeconds = 900, LifetimeSeconds = 2000, FloorShare = 0.1 })
        {
            StoreJoules = 30,
            PeakWatts = 0.004,
        };
        bench.Deploy(plan => plan.Policy = (PolicyKind)policy);
        for (int turn = 1; turn <= 24; turn++)
        {
            bench.RadioWorks = turn % 4 != 0;
            bench.RunUntil(2 * Hour * turn);
        }

        Assert.All(bench.Heard, heard =>
            Assert.InRange(TestBoard.StartUnixSeconds + heard.Seconds - heard.Message.TakenUnixSeconds, 0, 2000));
        Assert.DoesNotContain(-1, bench.HeardPlaces());
        Assert.True(bench.Heard.Count > 20 && bench.Totals[0, MessageCount.Expired] > 0 && bench.Totals[0, MessageCount.Skipped] > 0);
        long periods = bench.Totals[JournalField.TimeMilliseconds] / 900_000;
        Assert.InRange(bench.Offered.Count + bench.Totals[0, MessageCount.Skipped], periods, periods + 1);
    }

    [Fact]
    public void ANodeWithoutAGaugeReckonsWithItsSamples()
    {
        long[] reckoned = [.. new[] { 0, 0.5 }.Select(joules =>
            new MessageBench(new MessageStream { PeriodSeconds = 900, SampleJoules = joules })
                .Deploy(plan => plan.Board.Gauge = GaugeKind.None).RunUntil(4000).Totals[JournalField.StoreMicrojoules])];

        Assert.Equal(4 * 0.5, (reckoned[0] - reckoned[1]) / 1e6, 0.01);
    }

    [Fact]
    public void TheJournalRecordsHowTheLastSolveEnded()
    {
        MessageBench bench = new MessageBench(TestPlans.Sensor().Streams).Deploy(plan => plan.Policy = PolicyKind.Replan);
        JournalRecord[] records = [.. bench.RunUntil(TestBoard.DaySeconds).Records];

        Assert.All(records, record => Assert.Equal(record[JournalField.Replans] > 0, record[JournalField.SolveStatus] > 0));
        Assert.Contains((SolveStatus)(records[^1][JournalField.SolveStatus] - 1), new[] { SolveStatus.Optimal, SolveStatus.BestShare });
    }
}
