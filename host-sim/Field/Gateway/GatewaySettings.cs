using HarvestNode.Field.Gateway.Mqtt;
using HarvestNode.Field.Serial;
using HarvestNode.Scenarios;

namespace HarvestNode.Field.Gateway;

/// <summary>What a gateway reads, and where its readings go.</summary>
public sealed record GatewaySettings(IReadOnlyList<GatewayNode> Nodes)
{
    public IReadOnlyList<string> FramesFiles { get; init; } = [];

    public IReadOnlyList<string> Logs { get; init; } = [];

    public IReadOnlyList<string> Ports { get; init; } = [];

    /// <summary>Files of a LoRaWAN server's messages.</summary>
    public IReadOnlyList<string> UplinkFiles { get; init; } = [];

    public ServerSettings? Server { get; init; }

    /// <summary>The scenario of any device that a server brings. Null to take only <see cref="Nodes"/>.</summary>
    public Scenario? AnyDevice { get; init; }

    public int Baud { get; init; } = ConsoleSpeed.FastBaud;

    public string? CsvPath { get; init; }

    public string? JsonLinesPath { get; init; }

    public BrokerSettings? Broker { get; init; }

    /// <summary>The folder that lets a later run go on from this one.</summary>
    public string? StatePath { get; init; }

    /// <summary>This and <see cref="Warn"/> may be called from several threads.</summary>
    public Action<string> Note { get; init; } = _ => { };

    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>Whether it has a source without an end, and so runs until it is stopped.</summary>
    public bool Follows => Ports.Count > 0 || Server is not null;

    /// <summary>Whether it has a source, or may have an outbox to empty.</summary>
    public bool HasWork => ReadsFrames || ReadsUplinks || (StatePath is not null && Broker is not null);

    private bool ReadsFrames => FramesFiles.Count + Logs.Count + Ports.Count > 0;

    private bool ReadsUplinks => Server is not null || UplinkFiles.Count > 0;

    /// <summary>Listens for the nodes of these key files. Without any, it takes the well-known keys and every device of a server.</summary>
    /// <param name="scenario">That of each node which has none of its own.</param>
    public GatewaySettings WithNodes(Scenario scenario, IReadOnlyList<string> keyPaths)
    {
        // A server has checked its uplinks, so they need no keys.
        if (keyPaths.Count == 0 && ReadsUplinks && !ReadsFrames)
        {
            return this with { AnyDevice = scenario };
        }

        IReadOnlyList<GatewayNode> nodes = keyPaths.Count > 0 ? GatewayNode.ReadAll(keyPaths, scenario) : [GatewayNode.WellKnown(scenario)];
        foreach (GatewayNode node in nodes.Where(node => node.Keys is { IsWellKnown: true }))
        {
            Warn(
                $"node {node.Name} uses the well-known keys, so anyone can read and forge its frames. "
                + "`harvestnode keys` makes secret ones");
        }

        return this with { Nodes = nodes, AnyDevice = keyPaths.Count > 0 ? null : scenario };
    }
}
