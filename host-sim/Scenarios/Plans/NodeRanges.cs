using HarvestNode.Scenarios.Radios;

namespace HarvestNode.Scenarios.Plans;

/// <summary>
/// The solvers take far wider values than a plan holds. This refuses the others by their keys, which the plan's own rules do not know.
/// </summary>
internal static class NodeRanges
{
    /// <summary>The sums that a plan's rows may reach.</summary>
    private const double MostAmount = 1e18;

    /// <summary>Weather fills a store by millijoules, which rounding would lose in a larger one.</summary>
    private const double MostStoreJoules = 1e11;

    public static void Require(NodeDesign design, Plan plan)
    {
        RequireStore(design, plan.Board);
        RequireRows(design);

        if (design.Radio?.Setup.ProcessorWatts > RadioSetup.MostProcessorWatts)
        {
            throw design.Scenario.Root.Required("board").Required("awake_w").Fault(
                $"also stands for radio.processor_w on this board, and so must be at most {RadioSetup.MostProcessorWatts}");
        }

        // The board's own figures are all in range, so only the idle power can push these out of it.
        BoardFigures board = plan.Board;
        if (new[] { board.AwakeWatts, board.LightSleepWatts, board.DeepSleepWatts, board.BootJoules }.Max() > PlanRules.MaxFigure)
        {
            throw design.Scenario.Root.Required("node").Required("idle_power_w").Fault(
                $"is too large for a node, which may draw {Units.Watts(PlanRules.MaxFigure)} "
                + $"and spend {Units.Joules(PlanRules.MaxFigure)} on a boot");
        }
    }

    private static void RequireStore(NodeDesign design, BoardFigures board)
    {
        double joules = design.Board.StorageJoules;
        double mostInCapacitor = design.HarvestFlows ? MostStoreJoules : NodeLimits.Unlimited;
        double mostJoules = board.Curve is null ? mostInCapacitor : PlanRules.MaxFigure;
        bool curveRises = board.Curve?.Joules is not { } curve || curve.Zip(curve.Skip(1)).All(pair => pair.First < pair.Second);
        if (design.Board.HasStore && joules > mostJoules)
        {
            throw StoreSize(design.Scenario).Fault(
                $"makes a store of {Units.Joules(joules)}, and this node's may hold at most {Units.Joules(mostJoules)}");
        }

        if (!curveRises)
        {
            throw StoreSize(design.Scenario).Fault("is too small for a battery, whose charge must rise with its voltage");
        }
    }

    private static JsonPlace StoreSize(Scenario scenario) =>
        scenario.Section("node")?.Optional("storage_j") ?? scenario.Section("store")?.FirstOf("farads", "mah")
        ?? scenario.Root.Required("board");

    // Weather takes the place of all listed energy, and rows after its end are left out.
    private static void RequireRows(NodeDesign design)
    {
        Scenario scenario = design.Scenario;
        Arrivals rows = scenario.Arrivals;
        double lastSeconds = rows.Times[rows.Count - 1], latestSeconds = PlanRules.MaxSeconds / 2;
        if (!design.HarvestFlows && lastSeconds > latestSeconds)
        {
            throw InRows(scenario, "time_s", $"reaches {lastSeconds:G6} s, and a node's plan ends by {latestSeconds:G6} s");
        }

        if (!design.HarvestFlows && rows.TotalEnergyJoules() > MostAmount)
        {
            throw InRows(scenario, "energy_j", $"adds up to more than the {MostAmount:G6} J that a node's plan holds");
        }

        if (!scenario.HasMessages && Enumerable.Range(0, scenario.Channel.ReceiverCount).Max(rows.TotalBits) > MostAmount)
        {
            throw InRows(scenario, "bits", $"add up to more than the {MostAmount:G6} that a node's plan holds for a receiver");
        }
    }

    private static InputException InRows(Scenario scenario, string key, string cause) => scenario.ArrivalsPath is { } table
        ? new InputException(table, $"{key} {cause}")
        : scenario.Root.Required("arrivals").Fault($"{key} {cause}");
}
