using HarvestNode.Devices;
using HarvestNode.Radios.SingleChip;
using HarvestNode.Scenarios.Radios;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>Modes and a fixed part of a burst that no burst of messages does better than. A bound takes every frame to arrive.</summary>
/// <param name="BurstAirSeconds">The part of the fixed time that counts against a duty limit.</param>
internal sealed record LeastRadio(IReadOnlyList<AirMode> Modes, double BurstJoules, double BurstSeconds, double BurstAirSeconds)
{
    public static LeastRadio Of(World world)
    {
        Plan plan = world.Plan;
        if (world.Design.Radio is LoRaWanDesign network)
        {
            return OfNetwork(network, world.Design.Board.DrawScale);
        }

        if (world.Design.Radio is not SingleChipDesign design || !plan.HasMessages)
        {
            return new LeastRadio(plan.AirModes, plan.Board.BurstJoules, plan.Board.BurstSeconds, plan.Board.BurstAirSeconds);
        }

        // This radio is simulated frame by frame, and its plan has the most that a burst's fixed part may take.
        var link = new SingleChipLink(design, world.Design.Scenario.Channel);
        double scale = world.Design.Board.DrawScale;

        // A learned link gets its fastest rung at its lowest power.
        AirMode[] modes = design.Feedback == Feedback.Learned
            ? [.. plan.AirModes.Select((_, receiver) => link.BestPossible(receiver).Air)]
            : [.. link.Modes.Select(mode => mode.Air)];
        Array.ForEach(modes, air => air.Mode.DrawWatts *= scale);
        return new LeastRadio(modes, scale * link.WakeJoules, Sx1262.WakeMicroseconds(design.Setup.Carrier) * 1e-6, BurstAirSeconds: 0);
    }

    // The fastest data rate of any region is SF8 at 500 kHz, and every uplink waits at least a second for its first window.
    private static LeastRadio OfNetwork(LoRaWanDesign network, double scale)
    {
        const double fastestBps = 12_500, firstWindowSeconds = 1;
        const int largestPayloadBytes = 242;
        RadioSetup setup = network.Setup;
        double drawWatts = scale * (setup.ProcessorWatts + setup.StoreWatts(PowerAmplifier.SupplyAmps(PowerAmplifier.MinDbm)));
        var mode = new AirMode(new RadioMode("fastest", drawWatts, [fastestBps], null), 0, 0, 0) { FrameBytes = largestPayloadBytes };
        double waitingJoules = scale * setup.ProcessorWatts * network.WindowDelaySeconds;
        return new LeastRadio([mode], waitingJoules, firstWindowSeconds, BurstAirSeconds: 0);
    }
}
