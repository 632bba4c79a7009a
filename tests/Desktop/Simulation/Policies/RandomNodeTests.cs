using HarvestNode.Node.Journals;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Tests.Simulation.Policies;

/// <summary>Looks for cliffs in the planner, on nodes that it was never tuned for.</summary>
public class RandomNodeTests
{
    private const int Days = 10;
    private const int NodesPerCase = 25;

    /// <summary>As shares of the offered worth.</summary>
    private const double MostBelowGreedy = 0.03;
    private const double MostLostToSpills = 0.002;

    public static TheoryData<int> FirstSeeds => [.. Enumerable.Range(0, 8).Select(index => index * NodesPerCase)];

    [Theory]
    [MemberData(nameof(FirstSeeds))]
    public void ThePlannerHasNoCliff(int firstSeed) => Assert.All(Enumerable.Range(firstSeed, NodesPerCase), seed =>
    {
        var node = new RandomNode(seed, Days);
        Scenario scenario = Examples.Read(node.Json);
        RunResult run = Simulator.Run(scenario, node.Options with { Trace = true });
        RunResult greedy = Simulator.Run(scenario, node.Options with { Policy = Policy.Greedy });
        RunResult bound = Simulator.Run(scenario, node.Options with { Policy = Policy.Clairvoyant });

        Assert.InRange(Math.Max(run.DeliveredWorth, greedy.DeliveredWorth), 0, bound.DeliveredWorth * (1 + 1e-9));
        Assert.InRange(ShareWithWhatIsKept(run, greedy), greedy.DeliveredShare - MostBelowGreedy, double.MaxValue);
        Assert.InRange(WorthLostWhileSpilling(run), 0, MostLostToSpills * run.OfferedWorth);
        AssertAccountedFor(run);
    });

    // A run ends, but a node goes on. What it still holds, in its queues and in its store, counts at what greedy made of a joule.
    private static double ShareWithWhatIsKept(RunResult run, RunResult greedy)
    {
        double queuedWorth = run.Streams.Zip(greedy.Streams, (own, other) => own.Worth * Math.Max(0, own.Queued - other.Queued)).Sum();
        double savedWorth = Math.Max(0, run.Energy.Final - greedy.Energy.Final) * greedy.DeliveredWorth / greedy.Energy.Spent;
        return run.DeliveredShare + (queuedWorth + savedWorth) / Math.Max(1, run.OfferedWorth);
    }

    // The worth of what was skipped or left to expire while the store was spilling: in a span that lies between two in which it did.
    private static double WorthLostWhileSpilling(RunResult run)
    {
        IReadOnlyList<TraceSample> samples = run.Trace.Samples;
        int latest = 0;

        // It is asked for rising times.
        double SpilledBy(double seconds)
        {
            while (latest + 1 < samples.Count && samples[latest + 1].TimeSeconds <= seconds)
            {
                latest++;
            }

            return samples[latest].SpilledJoules;
        }

        bool[] spills = [.. run.Trace.Fates[0].Select(span => SpilledBy(span.StartSeconds) < SpilledBy(span.EndSeconds))];
        int[] inner = [.. Enumerable.Range(1, spills.Length - 2).Where(span => spills[span - 1] && spills[span] && spills[span + 1])];
        return run.Streams.Zip(run.Trace.Fates, (stream, spans) => stream.Worth * inner.Sum(span => Unsent(spans[span]))).Sum();
    }

    private static int Unsent(FateSpan span) => span.Counts[(int)Fate.Skipped] + span.Counts[(int)Fate.Expired];

    // The simulator counts at the source and at the receivers. The node keeps its own counts in its journal.
    private static void AssertAccountedFor(RunResult run)
    {
        JournalRecord node = run.NodeTotals!;
        foreach ((int index, StreamResult stream) in run.Streams.Index())
        {
            Assert.Equal(stream.Offered, stream.OnTime + stream.Skipped + stream.Dropped + stream.Expired + stream.Lost + stream.Queued);

            // A brown-out may take the counts of the last wake with it.
            long forgotten = stream.Lost + run.BrownOuts;
            Assert.InRange(stream.Lost, 0, run.BrownOuts);
            Assert.Equal(stream.Offered - stream.Skipped, node[index, MessageCount.Taken], (double)forgotten);
            Assert.Equal(stream.OnTime, node[index, MessageCount.Sent], (double)forgotten);
            Assert.Equal(stream.Expired, node[index, MessageCount.Expired], (double)forgotten);
            Assert.Equal(stream.Dropped, node[index, MessageCount.Dropped], (double)forgotten);
        }
    }
}
