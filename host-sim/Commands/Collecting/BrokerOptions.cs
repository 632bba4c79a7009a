using HarvestNode.Field.Gateway.Mqtt;

namespace HarvestNode.Tool.Commands.Collecting;

/// <summary>The gateway's options for publishing its readings over MQTT.</summary>
internal sealed class BrokerOptions
{
    private const string UsualTopic = "harvestnode", UsualDiscoveryTopic = "homeassistant";
    private const double UsualWaitSeconds = 30;

    private readonly LoginOptions login = new("--mqtt", "Publish to this broker. It must speak MQTT 5.", "HARVESTNODE_MQTT_PASSWORD");
    private readonly Option<string> topic = NewOption.Text(
        "--mqtt-topic", "PREFIX", $"The start of each topic. The default is {UsualTopic}. /NODE/STREAM follows, percent-encoded.");

    private readonly Option<double?> wait = NewOption.Number(
        "--mqtt-wait",
        $"How long to wait for a silent broker at the end. The default is {UsualWaitSeconds}. "
        + "If messages are left, the exit code is 1.",
        0,
        StopRequest.LongestSeconds,
        "S");

    private readonly Option<bool> discovery = NewOption.Flag(
        "--home-assistant", "Publish Home Assistant's discovery messages. They are retained, and precede a stream's first reading.");

    private readonly Option<string> discoveryTopic =
        NewOption.Text("--home-assistant-topic", "PREFIX", $"The start of their topics. The default is {UsualDiscoveryTopic}.");

    public Option[] Options => [.. login.Options, .. Own];

    private Option[] Own => [topic, wait, discovery, discoveryTopic];

    /// <summary>Null without --mqtt.</summary>
    public BrokerSettings? Read(ParseResult given, Action<string> warn)
    {
        if (login.Read(given, Own, warn) is not { } broker)
        {
            return null;
        }

        given.Require(discoveryTopic, discovery);
        return new BrokerSettings(broker)
        {
            Topic = Prefix(given, topic) ?? UsualTopic,
            DiscoveryTopic = given.GetValue(discovery) ? Prefix(given, discoveryTopic) ?? UsualDiscoveryTopic : null,
            Patience = TimeSpan.FromSeconds(given.GetValue(wait) ?? UsualWaitSeconds),
        };
    }

    private static string? Prefix(ParseResult given, Option<string> option)
    {
        string? text = given.GetValue(option)?.TrimEnd('/');
        return text is null || TopicRules.IsPrefix(text)
            ? text
            : throw new InputException(option.Name, "must be the start of a topic, without + or #, and with no $ first");
    }
}
