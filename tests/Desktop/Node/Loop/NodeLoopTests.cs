using System.Reflection;
using HarvestNode.DeviceTests.Node.Fixtures;
using HarvestNode.Field.Reading;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Storage;

namespace HarvestNode.Tests.Node.Loop;

public class NodeLoopTests
{
    private const double Day = TestBoard.DaySeconds;

    [Fact]
    public void ADayDeliversThePatternAndResumesWithoutSolvingAgain()
    {
        NodeBench bench = new() { StoreJoules = 120 };
        bench.RunUntil(Day - 1);
        Assert.Empty(bench.Errors);
        Assert.Equal(96, bench.Last[JournalField.Boots]);
        Assert.Equal(1 + 96 / StepPlanner.Rows, bench.Last[JournalField.Replans]);
        Assert.Equal(96_000, bench.Last[JournalField.OfferedBytes]);
        Assert.Equal(Enumerable.Range(0, 96_000).Select(i => TestPattern.ByteAt(0, i)), bench.Heard[0]);
        Assert.Equal(48_000, bench.Last[JournalField.SentBytes + 1]);
        Assert.Equal(96 * 2.5e6, bench.Last[JournalField.RadioMicrojoules], 1.0);
        Assert.Equal(288, bench.Last[JournalField.HarvestedMicrojoules] / 1e6, 0.5);
        Assert.Equal(288, bench.Last[JournalField.ForecastMicrojoules] / 1e6, 0.5);
    }

    [Fact]
    public void AReusedLoopBehavesAsANewOneAtEachBoot()
    {
        NodeBench fresh = new(plan => plan.Source = SourceKind.Sensor), reused = new(plan => plan.Source = SourceKind.Sensor);
        fresh.RunUntil(Day);
        reused.RunUntil(new NodeLoop(reused, reused.Planners), Day);
        Assert.Equal(fresh.Records.Select(record => record.Values), reused.Records.Select(record => record.Values));
        Assert.Equal(fresh.Flash["state0.bin"], reused.Flash["state0.bin"]);
    }

    [Fact]
    public void TheBannerGivesTheVersionAndThePlan()
    {
        NodeBench bench = new NodeBench().RunUntil(1);
        ConsoleLine boot = bench.Lines[0];
        Assert.Equal(("boot", $"{bench.Plan.Crc:X8}"), (boot.Kind, boot.Text("plan")));
        string version = typeof(Banner).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        Assert.Equal(version.Split('+')[0], boot.Text("version"));
        Assert.Equal(17.5, bench.Of("figures").Single().Real("capacitance_f"));
    }

    [Theory]
    [InlineData(100, false)]
    [InlineData(150, false)]
    [InlineData(160, true)]
    public void ItSleepsInTheCheaperWay(double gapSeconds, bool isDeep)
    {
        // A boot of 0.14 J pays after (0.14 − 0.0001) / (0.001 − 0.0001) = 155 s.
        NodeBench bench = new() { StopSeconds = 1000 };
        bench.Decide((now, decision) => decision.WakeSeconds = now.NowSeconds + gapSeconds);
        bench.Boot();
        Assert.Equal((isDeep, (long)(gapSeconds - (isDeep ? 1 : 0)) * 1_000_000), bench.Sleeps[0]);
    }

    [Fact]
    public void ALongSleepIsTakenInPiecesThatFitThirtyTwoBits()
    {
        NodeBench bench = new();
        bench.Decide((_, decision) => decision.WakeSeconds = 1e300);
        bench.RunUntil(Day);
        Assert.All(bench.Sleeps, sleep => Assert.InRange(sleep.Microseconds, 3_500_000_000, uint.MaxValue));
        Assert.Equal(24, bench.Records.Count);
    }

    [Fact]
    public void AWakeReadsLittleOfAYearsPlan()
    {
        NodeBench bench = new(plan => plan.RepeatSeconds = 0, TestPlans.Days(365)) { Microseconds = 200 * 86_400_000_000 };
        bench.RunUntil(200 * Day + 1000);
        bench.Flash.PlanBytesRead = 0;
        bench.Boot();
        Assert.InRange(bench.Flash.PlanBytesRead, 1, 1500);
        Assert.InRange(bench.Last[JournalField.OfferedBytes], 3000, 7000);
    }

    [Fact]
    public void TheJournalIsDumpedOnACommandFileAndHoldsTheNewestRecords()
    {
        NodeBench bench = new NodeBench().RunUntil(10 * Day);
        JournalRecord[] live = [.. bench.Records];
        bench.Records.Clear();
        bench.Put(NodeFiles.Command, OneShotFile.PackCommands(NodeCommands.DumpJournal | NodeCommands.SelfTest));
        bench.Boot();
        int count = (int)bench.Of("dump").Single().Integer("records")!;
        Assert.InRange(count, 7 * 96, live.Length - 1);
        Assert.Equal(live[^count..].Select(record => record.Values), bench.Records[..count].Select(record => record.Values));
        Assert.True(bench.Last.Has(NodeEvents.SelfTest));
        bench.Boot();
        Assert.Equal((1, 1), (bench.SelfTests, bench.Of("dump").Count()));
    }

    [Fact]
    public void AStuckButtonStopsDumpingUntilItIsReleased()
    {
        NodeBench bench = new NodeBench { IsHeld = true }.RunUntil(Day / 4);
        Assert.Equal(3, bench.Of("dump").Count());
        bench.IsHeld = false;
        bench.Boot();
        bench.IsHeld = true;
        bench.Boot();
        Assert.Equal(4, bench.Of("dump").Count());
    }

    [Fact]
    public void ARestartBeginsANewRunInTheSameJournal()
    {
        NodeBench bench = new NodeBench().RunUntil(Day / 8);
        long sequence = bench.Last[JournalField.Sequence];
        bench.Put(NodeFiles.Command, OneShotFile.PackCommands(NodeCommands.Restart));
        bench.Boot();
        Assert.Equal((sequence + 1, 2, 1),
            (bench.Last[JournalField.Sequence], bench.Last[JournalField.Run], bench.Last[JournalField.Boots]));
    }

    [Fact]
    public void AReceiverOnlyListens()
    {
        NodeBench bench =
            new(plan => plan.Role = NodeRole.Receiver) { ListensLeft = 5, Planners = _ => throw new InvalidOperationException() };
        bench.Boot();
        Assert.Equal(0, bench.ListensLeft);
        bench.Boot();
        Assert.Equal([(1, "receiver"), (2, "receiver")], bench.Lines.Select(line => (line.Boot, line.Text("role"))));
    }

    [Theory]
    [InlineData(720)]
    [InlineData(24)]
    public void NoPlannerOrSourceGetsPastTheDailyBoundOnWrites(int commitsPerDay)
    {
        NodeBench bench = new(plan =>
        {
            plan.Source = SourceKind.Sensor;
            plan.SampleSeconds = 5;
            plan.Board.CommitsPerDay = commitsPerDay;
        });
        (bench.StopSeconds, bench.PeakWatts) = (Day, 1);
        bench.Decide((now, decision) =>
        {
            now.Schedule.Clear();
            now.Schedule.Add([1]);
            StepPlanner.SendAll(now, decision);
            decision.WakeSeconds = now.NowSeconds + 0.001;
        });
        bench.RunUntil(Day);
        Assert.InRange(bench.Flash.Writes.Count(name => name[0] == 's'), commitsPerDay / 2, commitsPerDay + Committer.MaxCredit + 24);
        Assert.InRange(bench.Flash.Writes.Count, 0, 6 * (commitsPerDay + Committer.MaxCredit + 24));
        Assert.InRange(bench.Records.Count, 23, commitsPerDay + Committer.MaxCredit);
        Assert.True(bench.Last[JournalField.SentBytes] > 0);
    }
}
