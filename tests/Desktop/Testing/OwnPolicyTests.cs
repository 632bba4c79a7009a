using HarvestNode.Node.Policies;
using HarvestNode.Testing;
using HarvestNode.Tests.Simulation;

namespace HarvestNode.Tests.Testing;

public class OwnPolicyTests
{
    [Fact]
    public void APolicyThatSetsNothingIsTheThresholdPolicy()
    {
        IReadOnlyList<Outcome> runs = Node(_ => { }).Compare();
        Assert.Equal(["own", "replan", "threshold", "greedy", "clairvoyant"], runs.Select(run => run.PolicyName));
        Assert.Equal(OnTime(runs[2]), OnTime(runs[0]));
        Assert.NotEqual(OnTime(runs[3]), OnTime(runs[0]));
        Assert.Equal(runs[^1].DeliveredShare, runs.Max(run => run.DeliveredShare));
    }

    [Fact]
    public void TheMostRecklessRulesAreOnlyGreedy()
    {
        IReadOnlyList<Outcome> runs = Node(node => Array.ForEach(
            node.Streams, stream => stream.SampleFloorJoules = stream.SendFloorJoules = stream.HoldSeconds = double.MinValue)).Compare();
        Assert.Equal(OnTime(runs[3]), OnTime(runs[0]));
        Assert.Equal(runs[3].BrownOuts, runs[0].BrownOuts);
    }

    [Fact]
    public void FloorsOutOfReachStopOnlyTheirOwnStream()
    {
        Outcome run = Node(node => node.Streams[1].SampleFloorJoules = node.Streams[2].SendFloorJoules = double.MaxValue).Run();
        Assert.Equal(run.Streams["reading"].Offered, run.Streams["reading"].Skipped);
        Assert.Equal((1.0, 0L), (run.Streams["alarm"].OnTimeShare, run.Streams["picture"].OnTime));
        Assert.Empty(run.Faults);
    }

    [Fact]
    public void APolicySeesItsQueueGrowWhileItHoldsAStreamBack()
    {
        List<int> queued = [];
        Node(node =>
        {
            node.Streams[1].SendFloorJoules = double.MaxValue;
            queued.Add(node.Streams[1].QueuedMessages);
        }).Run();

        // A reading comes every quarter-hour, and lives for four hours. Up to an hour's more have expired since the last full wake.
        Assert.InRange(queued[0], 0, 1);
        Assert.InRange(queued.Max(), 16, 20);
    }

    [Fact]
    public void ARuleThatIsNoNumberIsAFaultOfThePolicy()
    {
        Outcome run = Node(node => node.Streams[1].HoldSeconds = node.TimeSeconds < 7200 ? double.NaN : 0).Run();
        Assert.Contains("stream reading", run.Faults[0].Exception.Message);
        Assert.InRange(run.Faults[^1].TimeSeconds, 3600, 7300);
        Assert.NotEqual(0, run.Streams["reading"].OnTime);
    }

    [Fact]
    public void MemoryOutlastsDeepSleep()
    {
        List<double> counts = [];
        Node(node => counts.Add(node.Memory[7]++)).Run();
        Assert.InRange(counts.Count, 5 * 24, int.MaxValue);
        Assert.Equal(Enumerable.Range(0, counts.Count).Select(count => (double)count), counts);
    }

    [Fact]
    public void TheForecastIsWhatTheHarvestTurnsOutToBe()
    {
        List<(double Seconds, double Watts, double DayJoules)> seen = [];
        SimulatedNode node = Node(view => seen.Add((view.TimeSeconds, view.HarvestWatts, view.ForecastJoules(86400))));
        (node with { HasPerfectForecast = true }).Run();
        double joules = seen.Zip(seen.Skip(1)).Where(pair => pair.First.Seconds < 86400)
            .Sum(pair => (pair.Second.Seconds - pair.First.Seconds) * (pair.First.Watts + pair.Second.Watts) / 2);
        Assert.InRange(seen[0].DayJoules / joules, 0.85, 1.15);

        seen.Clear();
        node.Run();
        Assert.Equal(0, seen.Max(each => each.DayJoules));
    }

    private static long[] OnTime(Outcome run) => [.. run.Streams.Values.Select(stream => stream.OnTime)];

    private static SimulatedNode Node(Action<NodeView> setRules) =>
        new(Sensors.Example) { Days = 5, Policy = () => new StubPolicy(setRules) };
}
