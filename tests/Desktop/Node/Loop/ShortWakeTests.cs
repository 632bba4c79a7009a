using HarvestNode.DeviceTests.Node.Fixtures;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop.ShortWakes;
using HarvestNode.Node.Plans;
using HarvestNode.Tests.Node.Messages;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Node.Loop;

public class ShortWakeTests
{
    private const double Hour = 3600;
    private const int Alarm = 0;
    private const int Reading = 1;

    /// <summary>After the short wakes at 900 and 1,800 s. That at 2,700 s would be short too.</summary>
    private const double Midway = 2000;

    /// <summary>An alarm, and a reading each quarter-hour that waits two hours for company.</summary>
    internal static MessageBench Sensor(Action<Plan>? change = null) => new MessageBench(
        MessageBench.Events(12, worth: 50, lifetimeSeconds: 60),
        new MessageStream { Name = "reading", Bytes = 24, HoldSeconds = 2 * Hour, LifetimeSeconds = 4 * Hour, FloorShare = 0.2 })
        .Deploy(change);

    [Theory]
    [InlineData((int)PolicyKind.Replan, (int)GaugeKind.Ina228)]
    [InlineData((int)PolicyKind.Threshold, (int)GaugeKind.Ina228)]
    [InlineData((int)PolicyKind.Threshold, (int)GaugeKind.None)]
    public void AShortWakeMakesUnderAThirdOfTheCallsAndTheSameMessagesArrive(int policy, int gauge)
    {
        MessageBench[] benches = [.. Enumerable.Range(0, 2).Select(_ => Sensor(plan =>
            (plan.Policy, plan.Board.Gauge, plan.Board.BurstJoules) = ((PolicyKind)policy, (GaugeKind)gauge, 0.2)))];
        (MessageBench without, MessageBench with) = (benches[0], benches[1]);
        without.Planners = WithoutLulls.Create;
        foreach (MessageBench bench in benches)
        {
            (bench.PeakWatts, bench.StoreJoules) = (0.003, 100);
            bench.RunUntil(48 * Hour + 100);
        }

        // The full wake's look at the log is not held against it.
        Assert.All(with.Boots.Where(boot => boot.IsShort), boot => Assert.Equal(2, boot.Calls));
        Assert.InRange(without.Boots.Min(boot => boot.Calls) - 1, 3 * 2, int.MaxValue);
        Assert.InRange(with.Boots.Count(boot => boot.IsShort), with.Boots.Count / 4, with.Boots.Count);
        Assert.InRange(with.Boots.Sum(boot => boot.Calls), 0, 0.9 * without.Boots.Sum(boot => boot.Calls - 1));
        Assert.Equal(without.Offered.Count, with.Offered.Count, 0.02 * without.Offered.Count);
        Assert.Equal(Enumerable.Range(0, with.Heard.Count), with.HeardPlaces());
        Assert.InRange(with.Heard.Count, with.Offered.Count - 16, with.Offered.Count);
        Assert.Equal(without.Totals[JournalField.HarvestedMicrojoules], with.Totals[JournalField.HarvestedMicrojoules], 0.5e6);
    }

    [Fact]
    public void EachHourHasAFullWakeWhoseRecordCountsTheShortOnes()
    {
        MessageBench bench = Sensor().RunUntil(2 * Hour + 100);

        Assert.Equal([false, true, true, true, false, true, true, true, false], bench.Boots.Select(boot => boot.IsShort));
        Assert.Equal((3, 9, 9), (bench.Totals[JournalField.Sequence], bench.Totals[JournalField.Boots], bench.Heard.Count));
    }

    [Theory]
    [InlineData("reset")]
    [InlineData("button")]
    [InlineData("power")]
    [InlineData("clock")]
    [InlineData("floor")]
    public void AnythingUnusualGetsAFullWakeAndLosesNothing(string what)
    {
        MessageBench bench = Sensor().RunUntil(Midway);
        bench.EndedByTimer = what != "reset";
        bench.IsHeld = what == "button";
        bench.UnixMicroseconds = what == "power" ? 0 : bench.UnixMicroseconds;
        bench.RealTimeOffsetSeconds += what == "clock" ? 200 : 0;
        (bench.StoreJoules, bench.PeakWatts) = what == "floor" ? (20, 0) : (140, 1);

        Assert.False(bench.RunUntil(2800).Boots[^1].IsShort);
        Assert.Equal((4, what == "floor" ? 3 : 4), (bench.Totals[JournalField.Boots], bench.Totals[Reading, MessageCount.Taken]));
        (bench.StoreJoules, bench.IsHeld) = (140, false);
        Assert.Equal([0, 1, 2, 3], bench.RunUntil(4 * Hour).HeardPlaces().Take(4));
    }

    [Fact]
    public void WithoutARealTimeClockTimeCarriesOnFromTheLastShortWake()
    {
        MessageBench bench = Sensor(plan => plan.Board.HasRealTimeClock = false).RunUntil(Midway);
        bench.UnixMicroseconds = 0;

        Assert.InRange(bench.RunUntil(2800).Totals[JournalField.TimeMilliseconds], 1_800_000, 1_802_000);
    }

    [Fact]
    public void AClockThatDriftsIsCorrectedInShortWakesToo()
    {
        MessageBench bench = Sensor().RunUntil(100);
        bench.ProcessorOffset += 40_000_000;

        Assert.True(bench.RunUntil(Midway).Boots[^1].IsShort);
        Assert.Equal(1799, bench.Boots[^1].Seconds, 2.0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AnEventGoesInTheWakeThatFindsIt(bool hasPin)
    {
        MessageBench bench = Sensor(plan => plan.Pins[Pin.Event] = hasPin ? 18 : PinMap.NotWired).RunUntil(Midway).Raise(2100, (Alarm, 12));

        Assert.Equal(hasPin ? 2100 : 2700, bench.Heard.Single(heard => heard.Message.Stream == Alarm).Seconds, 5.0);
        Assert.Equal(bench.Boots.Count, bench.Totals[JournalField.Boots]);
    }

    [Theory]
    [InlineData(Reading, 3000)]
    [InlineData(Alarm, 12)]
    public void AMessageThatThePlannerDidNotExpectIsKeptAndGetsAFullWake(int stream, int bytes)
    {
        MessageBench bench = Sensor().RunUntil(Midway);
        bench.BeforeSample = (_, outbox) => bench.Queue(stream, bytes, 2700, outbox);
        Assert.False(bench.RunUntil(2800).Boots[^1].IsShort);
        bench.BeforeSample = null;

        Assert.Equal(5, bench.Offered.Count);
        Assert.Equal([0, 1, 2, 3, 4], bench.RunUntil(3 * Hour).HeardPlaces().Order().Take(5));
    }

    [Theory]
    [InlineData("reading", 3, 0)]
    [InlineData("renamed", 0, 3 * 24 + 6)]
    public void ANewPlanKeepsTheLoggedMessagesOrCountsThemAsDropped(string name, int kept, int droppedBytes)
    {
        MessageBench bench = Sensor().RunUntil(Midway).Deploy(plan => (plan.Streams[Reading].Name, plan.EpochSeconds) = (name, 600));
        bench.EndedByTimer = false;

        Assert.Equal(kept, bench.RunUntil(4 * Hour).HeardPlaces().Count(place => place < 3));
        Assert.InRange(bench.Totals[JournalField.DroppedBytes], Math.Max(0, droppedBytes - 6), droppedBytes);
    }

    [Fact]
    public void BootNumbersGoOnUnderANewPlan()
    {
        MessageBench bench = Sensor().RunUntil(2800).Deploy(plan => plan.EpochSeconds = 600);
        bench.EndedByTimer = false;
        bench.RunUntil(3 * Hour);

        Assert.Equal(
            bench.Boots.Index().Where(boot => !boot.Item.IsShort).Select(boot => boot.Index + 1L),
            bench.Lines.Where(line => line.Kind == "boot").Select(line => line.Boot));
    }

    [Theory]
    [InlineData((int)GaugeKind.Ina228)]
    [InlineData((int)GaugeKind.Adc)]
    public void APowerCutKeepsTheHarvestOfTheShortWakesBeforeIt(int gauge)
    {
        MessageBench bench = Sensor(plan => plan.Board.Gauge = (GaugeKind)gauge);
        (bench.PeakWatts, bench.StoreJoules) = (0.003, 60);
        long before = bench.RunUntil(11 * Hour + 2800).Totals[JournalField.HarvestedMicrojoules];
        Assert.All(bench.Boots.TakeLast(3), boot => Assert.True(boot.IsShort));
        bench.UnixMicroseconds = 0;

        // The sun is near its peak for those three quarters of an hour.
        long after = bench.RunUntil(12 * Hour + 100).Totals[JournalField.HarvestedMicrojoules];
        Assert.InRange((after - before) / 1e6, 0.8 * 0.003 * 2700, 0.003 * 2700);
    }

    [Fact]
    public void AMessageThatTheQueuesCannotTakeIsCountedAsDroppedInTheSameBoot()
    {
        MessageBench bench = Sensor().RunUntil(Midway);
        bench.BeforeSample = (_, outbox) => bench.Queue(Reading, bench.Plan.QueueBytes + 1, 2700, outbox);
        bench.RunUntil(2800);

        Assert.Equal((5, 1), (bench.Totals[Reading, MessageCount.Taken], bench.Totals[Reading, MessageCount.Dropped]));
    }

    [Fact]
    public void AnyDamagedByteOfTheLogIsJournalledAndItsSamplesAreCounted()
    {
        for (int at = 0, length = 1; at < length; at++)
        {
            MessageBench bench = Sensor().RunUntil(Midway);
            byte[] log = bench.Flash[WakeLog.FileName];
            (length, log[at]) = (log.Length, (byte)(log[at] ^ 0x80));
            bench.Flash.Files.Put(WakeLog.FileName, log);

            JournalRecord record = bench.RunUntil(2800).Records.Last();
            Assert.True(record.Has(NodeEvents.StorageDamaged));
            Assert.Equal(4, bench.Totals[Reading, MessageCount.Taken] + bench.Totals[Reading, MessageCount.Skipped]);
        }
    }

    [Fact]
    public void ALogThatCannotBeWrittenCostsNoSample()
    {
        MessageBench bench = Sensor().RunUntil(Midway);
        int refusals = 1;
        bench.Flash.Refuses = name => name == WakeLog.FileName && refusals-- > 0;

        Assert.Equal(4, bench.RunUntil(2800).Totals[Reading, MessageCount.Taken]);
        Assert.True(refusals <= 0, "no write was refused");
        Assert.Equal((4, false), (bench.Boots.Count, bench.Boots[^1].IsShort));
    }

    [Fact]
    public void TheFrozenLogIsTakenIn()
    {
        MessageBench bench = Sensor();
        string folder = Repository.PathOf("tests", "Desktop", "Node", "Samples", "wakes-v1");
        foreach (string path in Directory.GetFiles(folder))
        {
            bench.Flash.Files.Put(Path.GetFileName(path), File.ReadAllBytes(path));
        }

        (bench.Microseconds, bench.ProcessorOffset, bench.Figures) = (2_699_000_000, 1_577_836_799_000_000, bench.Plan.Board);
        bench.RunUntil(3 * Hour);

        Assert.True(bench.Boots[0].IsShort);
        Assert.Equal(
            [0, 900, 1800, 2700], bench.Heard.Take(4).Select(heard => heard.Message.TakenUnixSeconds - TestBoard.StartUnixSeconds));
    }
}
