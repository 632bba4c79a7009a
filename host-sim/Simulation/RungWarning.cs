using HarvestNode.Scenarios.Plans;
using HarvestNode.Scenarios.Radios;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation;

/// <summary>The warning that DuOpt, whose rates are continuous, asks the superposition radio for one that no rung carries.</summary>
public static class RungWarning
{
    private const string Lead = "the real radio would deliver less than DuOpt plans";

    /// <summary>A plan holds no rates, so listed energy is simulated to find them. Under weather they cannot be known.</summary>
    public static string? ForPlan(Scenario scenario, PackedPlan packed)
    {
        if (packed.Plan.Solver != SolverKind.DuOpt || scenario.Radio is not SuperpositionDesign)
        {
            return null;
        }

        if (packed.Plan.HarvestFlows)
        {
            return "DuOpt may plan rates that no rung of the superposition radio carries. "
                + "Check with `harvestnode simulate`, or use --solver exact";
        }

        RunResult run = Simulator.Run(scenario, new RunOptions { Solver = SolverChoice.DuOpt });
        return run.Warnings.FirstOrDefault(warning => warning.Contains(Lead, StringComparison.Ordinal));
    }

    internal static string Text(string file, string complaint) => $"{file}: {Lead}: {complaint}";
}
