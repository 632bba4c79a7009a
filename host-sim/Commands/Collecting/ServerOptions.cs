using HarvestNode.Field.Gateway.Mqtt;

namespace HarvestNode.Tool.Commands.Collecting;

/// <summary>The gateway's options for following a LoRaWAN server over MQTT.</summary>
internal sealed class ServerOptions
{
    private readonly LoginOptions login = new(
        "--server",
        "Follow a LoRaWAN server's broker. The gateway speaks MQTT 3.1.1 to The Things Stack or ChirpStack, and outlasts outages. "
        + "It exits with 1 if the broker refuses the login or every topic, is not trusted, or was never reached.",
        "HARVESTNODE_SERVER_PASSWORD");

    private readonly Option<string[]> topics = NewOption.Repeated(
        "--server-topic", "FILTER", $"Subscribe to this topic. The default is {string.Join(" and ", ServerSettings.UsualTopics)}.");

    public Option[] Options => [.. login.Options, topics];

    public bool IsGiven(ParseResult given) => login.Options.Any(given.Has);

    /// <summary>Null without --server.</summary>
    public ServerSettings? Read(ParseResult given, Action<string> warn)
    {
        IReadOnlyList<string> filters = given.GetValue(topics) is [_, ..] own ? own : ServerSettings.UsualTopics;
        if (!filters.All(TopicRules.IsFilter))
        {
            throw new InputException(topics.Name, "must be an MQTT topic, in which + stands for a whole level and # for all the last");
        }

        return login.Read(given, [topics], warn) is { } server ? new ServerSettings(server, filters) : null;
    }
}
