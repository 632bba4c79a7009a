using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Tests.Simulation.Policies.Bounds;

/// <summary>What the bounds on messages and on bulk data must both satisfy.</summary>
internal static class BoundChecks
{
    /// <summary>Runs the bound, and requires it to be a result like any other.</summary>
    public static RunResult Bound(Scenario node, RunOptions options)
    {
        options = options with { Policy = Policy.Clairvoyant };
        if (!node.HasMessages)
        {
            return Examples.Run(node, options);
        }

        RunResult bound = Simulator.Run(node, options);
        Examples.AssertEnergyBalances(bound.Energy);
        Assert.All(bound.Streams, stream =>
        {
            Assert.InRange(stream.OnTime, 0, stream.Offered);
            Assert.Equal(stream.Offered, stream.OnTime + stream.Skipped + stream.Dropped + stream.Expired + stream.Lost + stream.Queued);
            Assert.Null(stream.LongestSilenceSeconds);
        });

        // Each stream's count leaves out less than one message.
        double uncounted = bound.DeliveredWorth - bound.Streams.Sum(stream => stream.Worth * stream.OnTime);
        Assert.InRange(uncounted, -1e-6 * bound.DeliveredWorth, bound.Streams.Sum(stream => stream.Worth));
        Assert.Null(bound.MeanDelaySeconds ?? bound.P95DelaySeconds);
        return bound;
    }

    public static void AssertNoPolicyBeatsTheBound(Scenario node, RunOptions options)
    {
        RunResult bound = Bound(node, options);
        Assert.All(PolicyNames.For(node).Where(policy => policy != Policy.Clairvoyant), policy =>
        {
            RunResult run = Simulator.Run(node, options with { Policy = policy });
            Assert.InRange(run.DeliveredShare, 0, bound.DeliveredShare);
            Assert.InRange(run.DeliveredWorth, 0, bound.DeliveredWorth);
            Assert.Equal(run.Streams.Select(stream => stream.Offered), bound.Streams.Select(stream => stream.Offered));
        });
    }
}
