using HarvestNode.Node.Messages;
using HarvestNode.Node.Planning;
using HarvestNode.Radios.Air;
using HarvestNode.Scenarios.Keys;
using HarvestNode.Weather;

namespace HarvestNode.Scenarios.Plans;

/// <summary>Warns of a design that would run, but probably not as its user means it to.</summary>
internal static class DesignWarnings
{
    /// <summary>The most that the default converter, a BQ25570, may be given.</summary>
    private const double RatedConverterWatts = 0.51;

    public static void WarnOfLateRestart(this NodeDesign design)
    {
        BoardSettings board = design.Board;
        if (board.Store is not null && board.RestartJoules > board.StorageJoules / 2)
        {
            design.Warn($"the node starts only at {board.RestartVolts} V, when this store is "
                + $"{Units.Percent(board.RestartJoules / board.StorageJoules)} full. Lower board.restart_v if the board allows it");
        }
    }

    public static void WarnOfUnconfirmed(this NodeDesign design)
    {
        StreamSettings[] confirmed = [.. design.Scenario.Messages.Where(stream => stream.IsConfirmed)];
        if (confirmed.Length > 0 && !design.IsAcknowledged)
        {
            string names = string.Join(", ", confirmed.Select(stream => $"\"{stream.Planned.Name}\""));
            design.Warn($"only the single-chip radio has acknowledgements, so \"confirmed\" changes nothing for {names}");
        }
    }

    public static void WarnOfShortLifetimes(this NodeDesign design, Plan plan)
    {
        var setPoints = new SetPoints(plan);
        var time = new SendingTime(plan, new DutyCycleLimiter(design.Radio?.Setup.Carrier.DutyLimit ?? 1, null));
        foreach (MessageStream stream in plan.Streams)
        {
            double seconds = setPoints.Fastest(stream.Receiver) is { } mode ? time.LeastSeconds(stream.Bytes, mode, stream.Receiver) : 0;
            if (stream.LifetimeSeconds < seconds)
            {
                design.Warn($"no message of \"{stream.Name}\" can be on time: sending one takes {Units.Seconds(seconds)}. "
                    + "Lengthen its lifetime_s, or give it fewer bytes");
            }
        }
    }

    public static void WarnOfWellKnownKeys(this NodeDesign design, Plan plan, IReadOnlyList<NodeKeys> given)
    {
        bool usesKeys = plan.Radio is RadioKind.SingleChip or RadioKind.LoRaWan;
        if (usesKeys && (given.Count == 0 || given.Any(keys => keys.IsWellKnown)))
        {
            design.Warn("the plan uses the well-known keys, so anyone can read and forge its frames. "
                + "Make your own with `harvestnode keys`, and give them as --keys");
        }
    }

    public static void WarnOfLargePanel(this NodeDesign design, Harvester harvester)
    {
        bool hasUsualConverter = design.Scenario.Section("harvester")?.Optional("converter_limit_w") is null;
        if (design.HarvestFlows && hasUsualConverter && harvester.FullSunWatts > RatedConverterWatts)
        {
            design.Warn($"the panel gives {Units.Watts(harvester.FullSunWatts)} in full sun. The BQ25570 uses at most "
                + $"{harvester.ConverterLimitWatts} W, and is rated for {RatedConverterWatts} W. "
                + "Use a smaller panel, or use another charger and set harvester.converter_limit_w");
        }
    }

    public static void WarnOfFreeBoard(this NodeDesign design)
    {
        if (!design.Board.HasCosts)
        {
            design.Warn("has no board figures, so the node will take sleeping and waking to be free. "
                + "See \"board\" in docs/reference/scenario-keys.md");
        }
    }
}
