using HarvestNode.Node.Planning;
using HarvestNode.Node.Policies;
using HarvestNode.Scenarios.Plans;
using HarvestNode.Scenarios.Radios;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Policies.Bounds;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation;

/// <summary>Runs a scenario. A run reads no file and shares nothing with another, and the same inputs give the same result.</summary>
public static class Simulator
{
    public static RunResult Run(Scenario scenario, RunOptions options)
    {
        RequireFittingOptions(scenario, options);
        var world = new World(scenario, options);
        if (options.ChecksFit)
        {
            world.Design.WarnOfLargePanel(options.Harvester ?? scenario.Harvester);
        }

        RunResult result = options.Policy switch
        {
            _ when options.UserCode is { HasPolicy: true } code => NodeRun.Run(world, options, plan => new PolicyPlanner(plan, code)),
            Policy.Replan or Policy.Threshold => NodeRun.Run(world, options, Planners.Create),
            Policy.Offline => NodeRun.Run(world, options, _ => new OfflinePolicy(world)),
            Policy.Greedy when scenario.HasMessages => NodeRun.Run(world, options, GreedyMessages.Create),
            Policy.Greedy => NodeRun.Run(world, options, plan => new GreedyPolicy(plan)),
            Policy.Ewma => NodeRun.Run(world, options, plan => new EwmaPolicy(plan)),
            Policy.Clairvoyant when scenario.HasMessages => MessageBound.Run(world, options),
            Policy.Clairvoyant => BulkBound.Run(world, options),
            _ => throw new NotSupportedException($"the simulator does not start the policy {options.Policy}"),
        };
        return result with { Losses = world.Weather?.Losses ?? default, Warnings = [.. world.Design.Warnings, .. result.Warnings] };
    }

    /// <summary>Refuses what a run would refuse of the node's design, without the cost of its weather or its wakes.</summary>
    internal static void Check(Scenario scenario, RunOptions options)
    {
        RequireFittingOptions(scenario, options);
        World.NodeOf(scenario, options);
    }

    private static void RequireFittingOptions(Scenario scenario, RunOptions options)
    {
        if (!PolicyNames.For(scenario).Contains(options.Policy))
        {
            string policy = PolicyNames.Name(options.Policy);
            throw new InputException("--policy", $"{policy} knows only bulk data, and this scenario has messages");
        }

        if (options.Frames is not null && scenario.Radio is not (SingleChipDesign or LoRaWanDesign))
        {
            throw new InputException("--frames", "needs a scenario whose radio has \"kind\": \"single-chip\"");
        }
    }
}
