using HarvestNode.Scenarios.Plans;

namespace HarvestNode.Scenarios.Solving;

/// <summary>A scenario as a solver takes it.</summary>
internal static class PosedProblem
{
    /// <param name="scenario">The channel, the limits and the rows.</param>
    /// <param name="solver">DuOpt refuses limits that it cannot honour.</param>
    /// <param name="onRadio">Plan as a board does: over the radio's modes or, for DuOpt, with its codes' gap as a margin.</param>
    public static Problem Of(Scenario scenario, SolverChoice solver, bool onRadio)
    {
        if (scenario.HasMessages)
        {
            throw scenario.Root.Required("streams").Fault(
                "these streams have whole messages, which only a node takes. Use `harvestnode simulate`, or `compare` for the bound");
        }

        if (!scenario.ListsArrivals)
        {
            throw scenario.Root.Fault("\"arrivals\" is missing. List them or give --arrivals. "
                + "For a scenario with weather and traffic, use `harvestnode simulate`");
        }

        Problem problem = scenario.ToProblem();
        if (solver == SolverChoice.DuOpt)
        {
            RequireThePapersModel(scenario, problem);
        }

        return onRadio ? OnRadio(scenario, solver, problem) : problem;
    }

    private static void RequireThePapersModel(Scenario scenario, Problem problem)
    {
        TwoReceiverModel.Require(scenario, "DuOpt", "Use --solver exact");
        if (DuOptModel.UnsupportedKey(problem) is { } key)
        {
            throw (scenario.Section("node")?.Optional(key) ?? scenario.Root.Required(key))
                .Fault($"DuOpt cannot honour {key}. Remove it, or use --solver exact");
        }
    }

    private static Problem OnRadio(Scenario scenario, SolverChoice solver, Problem problem)
    {
        TwoReceiverModel.Require(scenario, "--radio", "Leave --radio out, and list the radio's modes in node.modes");
        if (scenario.Radio is null)
        {
            throw scenario.Root.Fault("--radio needs a \"radio\" section of the kind single-chip or superposition");
        }

        Plan plan = new NodeDesign(scenario, harvestFlows: false).NewPlan(solver);
        NodeLimits limits = scenario.Limits.Copy();
        limits.Modes = plan.Limits.Modes;
        return new Problem(plan.Channel, scenario.Arrivals) { Limits = limits, DeadlineSeconds = problem.DeadlineSeconds };
    }
}
