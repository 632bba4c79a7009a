using HarvestNode.LoRaWan;
using HarvestNode.Scenarios.Radios;
using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Network;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Air;

/// <summary>Registers a run's node with a simulated network, as its owner would, and books what the network receives.</summary>
internal static class NetworkHookup
{
    /// <summary>Null unless the scenario's radio speaks LoRaWAN.</summary>
    public static SimulatedNetwork? For(World world, Supply supply, RunAccounts accounts, TextWriter? frames)
    {
        if (world.Design.Radio is not LoRaWanDesign design)
        {
            return null;
        }

        var settings = LoRaWanSettings.Unpack(world.Plan.RadioSettings);
        var registration = new Registration(
            PlanOf(settings.Region, design.SubBand > 0 ? design.SubBand : GridPlan.UsualSubBand),
            settings.Identity is { } identity ? new JoinServer(identity.DeviceEui, identity.JoinEui, identity.AppKey) : null,
            settings.FixedSession is { } session ? new ServerSession(session.Address, session.NetworkKey, session.ApplicationKey) : null)
        {
            AntennaGainDb = settings.AntennaGainDb,
            WindowDelaySeconds = design.WindowDelaySeconds,
            DownlinksPerDay = design.DownlinksPerDay,
            Orders = world.Design.Scenario.Orders,
            Seed = world.Seed,
        };
        var ether = new Ether(world.Channel, supply, settings.Carrier.FrequencyHz, frames);
        return new SimulatedNetwork(registration, ether, () => supply.BrownOuts + supply.PowerCuts, Account);

        void Account(byte[] payload, bool arrives, double seconds)
        {
            accounts.Frames.AddOne(0, arrives);
            accounts.Messages!.AddFrame(0, payload, arrives, seconds);
        }
    }

    private static GatewayPlan PlanOf(LoRaWanRegion region, int subBand) => region switch
    {
        LoRaWanRegion.Eu868 => ListedPlan.Eu868,
        LoRaWanRegion.Us915 => GridPlan.Us915(subBand),
        LoRaWanRegion.Au915 => GridPlan.Au915(subBand),
        LoRaWanRegion.As923 => ListedPlan.As923,
        _ => throw new NotSupportedException($"the simulated network has no plan for {region}"),
    };
}
