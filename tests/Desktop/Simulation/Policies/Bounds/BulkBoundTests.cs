using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;
using static HarvestNode.Tests.Simulation.Examples;
using static HarvestNode.Tests.Simulation.Policies.Bounds.BoundChecks;

namespace HarvestNode.Tests.Simulation.Policies.Bounds;

public class BulkBoundTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 50)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void NoPolicyBeatsIt(int seed)
    {
        var nodes = new HardNodes(seed);
        AssertNoPolicyBeatsTheBound(nodes.WithBulkTraffic(), nodes.Weather());
    }

    [Theory]
    [InlineData(""" "board": { "reserve_j": 0, "deep_sleep_w": 0.002, "light_sleep_w": 0.003 }, "node": { "storage_j": 300 } """)]
    [InlineData(""" "radio": { "duty_limit": 0.001 } """)]
    public void NoPolicyBeatsItByBrowningOutOrByUsingTheWholeDutyLimit(string changes) =>
        AssertNoPolicyBeatsTheBound(FieldNode(changes), new RunOptions { Weather = Days(300, 300, 300, 300, 300) });

    [Fact]
    public void ANodeWhoseReserveOutlastsTheNightOwesItsSleep()
    {
        RunResult bound = Run(FieldNode(), new RunOptions { Weather = Days(800, 800, 800), Policy = Policy.Clairvoyant });
        double deepSleepJoules = 0.00012 * bound.DurationSeconds;
        Assert.Equal(deepSleepJoules, bound.Energy.Sleeping, 0.01 * deepSleepJoules);
    }
}
