namespace HarvestNode.Scenarios;

/// <summary>
/// Only the exact solver knows the whole scenario format. A node with bulk data and DuOpt know two receivers, a fixed channel and no
/// streams, and everything else is refused for them here.
/// </summary>
internal static class TwoReceiverModel
{
    /// <summary>Throws an error at the first place of the scenario that goes beyond this model.</summary>
    /// <param name="scenario">The scenario, with its rows.</param>
    /// <param name="who">What the message says cannot honour it.</param>
    /// <param name="advice">What the user can do.</param>
    public static void Require(Scenario scenario, string who, string advice)
    {
        if (scenario.Section("streams") is { } streams)
        {
            throw streams.Fault($"{who} cannot honour streams. {advice}");
        }

        if (scenario.Channel.ReceiverCount != 2)
        {
            throw scenario.Root.Required("channel").Required("path_loss_db")
                .Fault($"{who} needs exactly two receivers, and this lists {scenario.Channel.ReceiverCount}. {advice}");
        }

        RequireFixedChannel(scenario, who, advice);
    }

    /// <inheritdoc cref="Require"/>
    public static void RequireFixedChannel(Scenario scenario, string who, string advice)
    {
        if (scenario.Arrivals.Changes is not null)
        {
            string cause = $"{who} cannot honour a path loss that changes. {advice}";
            throw scenario.ArrivalsPath is { } table
                ? new InputException(table, "column path_loss_db_1", cause)
                : FirstWith(scenario.Section("arrivals"), "path_loss_db")!.Fault(cause);
        }

        // A mode that reaches its receivers at the stated losses is a plain mode to plan with. Only a simulated fade goes beyond it.
        if (Array.FindIndex(scenario.Limits.Modes ?? [], mode => FallsShort(mode, scenario.Channel)) is >= 0 and var index)
        {
            throw scenario.Root.Required("node").Required("modes").Items().ElementAt(index).Required("max_loss_db")
                .Fault($"{who} cannot honour a max_loss_db below the path loss of a receiver that the mode has a rate for. {advice}");
        }
    }

    private static bool FallsShort(RadioMode mode, Channel channel) => Enumerable.Range(0, channel.ReceiverCount)
        .Any(receiver => mode.RateBps(receiver) > 0 && mode.MaxLossDb(receiver) < channel.PathLossDb(receiver));

    private static JsonPlace? FirstWith(JsonPlace? list, string key) =>
        list?.Items().Select(item => item.Optional(key)).FirstOrDefault(value => value is not null);
}
