using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Planning.Rules;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Policies;
using HarvestNode.Tests.Node.Messages;

namespace HarvestNode.Tests.Node.Loop;

/// <summary>The loop's side of faults in an application's code. The watchdog's own thread is tested on nanoCLR.</summary>
public class UserFaultTests
{
    private const double Hour = 3600;
    private const double Day = 24 * Hour;

    [Theory]
    [InlineData(0)]
    [InlineData(2 * Hour)]
    public void AStreamWhoseSourceThrowsIsJournalledAndStopsNoOther(double holdSeconds)
    {
        MessageBench bench = TwoStreams(holdSeconds);
        bench.BeforeSample = (stream, outbox) => _ = stream == 0 ? throw new InvalidOperationException("no probe") : outbox;
        bench.RunUntil(Day + 100);

        Assert.Equal((97, 97, 97), (bench.Totals[JournalField.Faults], bench.Totals[0, MessageCount.Skipped], bench.Offered.Count));
        Assert.InRange(bench.Heard.Count, 97 - 8, 97);
        Assert.All(bench.Records, record => Assert.True(record.Has(NodeEvents.Exception)));
        Assert.Equal(Enumerable.Repeat("no probe", 97), bench.Errors);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2 * Hour)]
    public void AStreamWhoseSourceHangsIsTriedEverMoreSeldomAndStopsNoOther(double holdSeconds)
    {
        MessageBench bench = TwoStreams(holdSeconds).RunUntil(100);
        Dog dog = new(bench);
        bench.BeforeSample = (stream, _) => dog.HangIf(stream == 0);
        bench.RunUntil(4 * Day + 100);

        // The back-off doubles from 10 minutes up to a day.
        Assert.Equal(Enumerable.Repeat("the watchdog ended a hang in the source's sample of stream 1", 11), bench.Errors);
        Assert.Equal(11, bench.Records.Count(record => record.Has(NodeEvents.Hang)));
        Assert.Equal((384, 385), (bench.Totals[0, MessageCount.Skipped], bench.Totals[1, MessageCount.Taken]));
        Assert.InRange(bench.Heard.Count, 386 - 8, 386);

        bench.BeforeSample = null;
        Assert.InRange(bench.RunUntil(6 * Day).Totals[0, MessageCount.Taken], 96, 2 * 96);
    }

    [Fact]
    public void AStreamThatHangsOnceIsLeftOutOnlyOnceBesideOneThatAlwaysHangs()
    {
        MessageBench bench = TwoStreams(0).RunUntil(100);
        Dog dog = new(bench);
        int calls = 0;
        bench.BeforeSample = (stream, _) => dog.HangIf(stream == 0 || (!bench.IsFrozen && ++calls == 96));

        Assert.Equal(1, bench.RunUntil(3 * Day + 100).Totals[1, MessageCount.Skipped]);
    }

    [Fact]
    public void APolicysFirstHangGetsTheShortestBackoffWhateverElseHangs()
    {
        MessageBench bench = TwoStreams(0).RunUntil(100);
        Dog dog = new(bench);
        int calls = 0;
        bench.BeforeSample = (stream, _) => dog.HangIf(stream == 0);
        bench.Planners = plan => new Hanging(plan, () => dog.HangIf(bench.Seconds > 2 * Day && ++calls == 1));
        double[] heardSeconds = [.. bench.RunUntil(4 * Day).Heard.Select(heard => heard.Seconds)];

        Assert.Contains("the watchdog ended a hang in the policy", bench.Errors);
        Assert.InRange(heardSeconds.Zip(heardSeconds.Skip(1), (one, next) => next - one).Max(), 900, Hour / 2);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2 * Hour)]
    public void AMessageThatIsQueuedBeforeAHangIsSentAndIsNotAlsoSkipped(double holdSeconds)
    {
        MessageBench bench = TwoStreams(holdSeconds).RunUntil(100);
        Dog dog = new(bench);
        bench.BeforeSample = (_, outbox) =>
        {
            bench.BeforeSample = (_, _) => dog.HangIf(false);
            bench.Queue(0, 24, 900, outbox);
            dog.HangIf(true);
        };
        bench.RunUntil(1000);

        Assert.Equal(["the watchdog ended a hang in the source's sample of stream 1"], bench.Errors);
        Assert.Equal((2, 0), (bench.Totals[0, MessageCount.Taken], bench.Totals[0, MessageCount.Skipped]));
        Assert.Equal([0, 1, 2, 3], bench.RunUntil(4 * Hour).HeardPlaces().Order().Take(4));
    }

    [Fact]
    public void APolicyThatThrowsIsJournalledAndTheScenariosRulesServe()
    {
        MessageBench bench = TwoStreams(0);
        bench.Planners = plan => new PolicyPlanner(plan, new ThrowsHalfWay());
        bench.RunUntil(Day + 100);

        Assert.Equal((97, 2 * 97, 2 * 97), (bench.Boots.Count, bench.Offered.Count, bench.Heard.Count));
        Assert.Equal(Enumerable.Repeat("no rule", 97), bench.Errors);
        Assert.All(bench.Records, record => Assert.True(record.Has(NodeEvents.Exception)));
    }

    [Fact]
    public void EventsThatThrowInAShortWakeAreAskedForOnceAndEachLineHasItsOwnNumber()
    {
        MessageBench bench = ShortWakeTests.Sensor(plan => plan.Pins[Pin.Event] = PinMap.NotWired).RunUntil(1000);
        int callsBefore = bench.EventCalls;
        bench.SourceThrows = true;
        bench.RunUntil(2000);

        Assert.Equal((1, 1), (bench.EventCalls - callsBefore, bench.Totals[JournalField.Faults]));
        Assert.Equal(["the sensor does not answer"], bench.Errors);
        Assert.Distinct(bench.Lines.Select(line => (line.Boot, line.Number)));
    }

    [Fact]
    public void WhileAPolicyHangsTheNodeGoesOnSampling()
    {
        MessageBench bench = TwoStreams(0);
        Dog dog = new(bench);
        bench.Planners = plan => new Hanging(plan, () => dog.HangIf(bench.Seconds < 3 * Hour));
        bench.RunUntil(6 * Hour + 100);

        Assert.Equal(Enumerable.Repeat("the watchdog ended a hang in the policy", 5), bench.Errors);
        Assert.Equal((50, 50), (bench.Offered.Count, bench.Heard.Count));
    }

    [Fact]
    public void AHangInStartUpIsJournalledAndKeepsTheShortWakesMessages()
    {
        MessageBench bench = TwoStreams(2 * Hour).RunUntil(3000);
        Dog dog = new(bench);
        bench.Planners = plan =>
        {
            dog.HangIf(bench.Seconds < 1.5 * Hour);
            return Planners.Create(plan);
        };
        bench.RunUntil(3 * Hour);

        Assert.Equal(["the watchdog ended a hang in the firmware"], bench.Errors);
        Assert.Single(bench.Records, record => record.Has(NodeEvents.Hang));
        Assert.Equal(Enumerable.Range(0, 8), bench.HeardPlaces().Order().Take(8));
    }

    [Fact]
    public void NoLongBurstOrLightSleepOutlastsItsAllowance()
    {
        // A picture takes five minutes on the air. Later the two streams are due so close together that light sleep is the cheaper.
        MessageBench bench = new(new() { Bytes = 60_000, PeriodSeconds = Hour }, new() { Name = "b", PeriodSeconds = Hour - 300 });
        bench.Deploy(plan => (plan.QueueBytes, plan.Board.CapacitanceFarads, plan.Board.LightSleepWatts) = (65_000, 1000, 5e-4));
        bench.StoreJoules = 5000;
        Dog dog = new(bench);
        bench.RunUntil(3 * Hour);

        Assert.True(dog.LongestStepSeconds > 2 * Watch.StepSeconds, $"{dog.LongestStepSeconds} s");
        Assert.True(bench.Totals[JournalField.LightSleepMilliseconds] > 2000 * Watch.StepSeconds);
        Assert.Contains(bench.Heard, heard => heard.Message.Data.Length == 60_000);
        Assert.False(dog.WasOutlasted);
    }

    private static MessageBench TwoStreams(double holdSeconds) =>
        new(new() { Name = "a", Bytes = 24, HoldSeconds = holdSeconds }, new() { Name = "b", Bytes = 24, HoldSeconds = holdSeconds })
        {
            MayFail = true,
        };

    private sealed class ThrowsHalfWay : IPolicy
    {
        public void SetRules(NodeView node)
        {
            node.Streams[0].SampleFloorJoules = 2 * node.CapacityJoules;
            throw new InvalidOperationException("no rule");
        }
    }

    private sealed class Hanging(Plan plan, Action observe) : ThresholdPlanner(plan)
    {
        public override void Observe(Situation now) => observe();
    }

    /// <summary>A watchdog on the bench's own time. .NET cannot stop a thread, so a hung boot runs on without effect.</summary>
    private sealed class Dog : IWatchdog
    {
        private readonly MessageBench bench;
        private Rescue? rescue;
        private double sinceSeconds;
        private double allowedSeconds;

        public Dog(MessageBench bench) => (this.bench, bench.Watchdog) = (bench, this);

        public double LongestStepSeconds { get; private set; }

        public bool WasOutlasted { get; private set; }

        public void Start(Rescue rescue) => this.rescue = rescue;

        public void Allow(double seconds)
        {
            double stepSeconds = rescue is null ? 0 : bench.Seconds - sinceSeconds;
            LongestStepSeconds = Math.Max(LongestStepSeconds, stepSeconds);
            WasOutlasted |= stepSeconds > allowedSeconds;
            (sinceSeconds, allowedSeconds) = (bench.Seconds, seconds);
        }

        public void Stop() => (rescue, bench.IsFrozen) = (null, false);

        public void HangIf(bool hangs)
        {
            if (hangs && !bench.IsFrozen)
            {
                bench.Spend(allowedSeconds, allowedSeconds * bench.Figures.AwakeWatts);
                rescue!();
                bench.IsFrozen = true;
            }

            if (bench.IsFrozen)
            {
                throw new OperationCanceledException();
            }
        }
    }
}
