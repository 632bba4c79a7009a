using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Tests.Simulation;

public class ComparisonTests
{
    [Theory]
    [InlineData(700, 0, "replan delivers 20.0 points more of the offered worth than threshold.")]
    [InlineData(895, 2, "threshold does as well as replan here, to within a point, with more brown-outs.")]
    [InlineData(905, 0, "threshold does as well as replan here, to within a point.")]
    [InlineData(915, 0, "threshold wins here: it delivers 1.5 points more of the offered worth than replan.")]
    public void TheVerdictIsPlainAboutARival(int onTime, int brownOuts, string verdict)
    {
        RunResult[] runs = [Run(Policy.Replan, 900), Run(Policy.Threshold, onTime) with { BrownOuts = brownOuts }, Run(Policy.Greedy, 900)];
        Assert.Equal(
            ["greedy does as well as replan here, to within a point.", verdict], Comparison.Verdict(Scenario.Load(Sensors.Example), runs));
    }

    [Fact]
    public void TheVerdictSaysWhatIsStillQueued()
    {
        RunResult[] runs = [Run(Policy.Replan, 800, queued: 200), Run(Policy.Threshold, 1000), Run(Policy.Greedy, 1000)];

        IEnumerable<string> verdict = Comparison.Verdict(Scenario.Load(Sensors.Example), runs);

        Assert.Equal("replan ends with 20.0 points still queued. A longer run is fairer.", verdict.Last());
    }

    private static RunResult Run(Policy policy, int onTime, int queued = 0) => new()
    {
        Policy = policy,
        DurationSeconds = 1,
        OfferedBits = [0],
        SentBits = [0],
        Energy = default!,
        Streams = [new StreamResult { Name = "reading", Worth = 1, Offered = 1000, OnTime = onTime, Queued = queued }],
    };
}
