using HarvestNode.Radios.Coding;
using HarvestNode.Radios.Superposition;
using HarvestNode.Scenarios.Radios;

namespace HarvestNode.Simulation.Link;

/// <summary>The channel of the measurements that take no scenario. Receiver 1 is the weaker, and the radio has its defaults.</summary>
internal static class TrialChannel
{
    // Puts the slower modes well inside the modulator's range.
    private const double WeakNoiseWatts = 3e-5;

    public static byte[] Settings { get; } = SuperpositionDesign.Default.PackSettings(SuperpositionDesign.PaperChannel);

    /// <summary>These rungs at their least powers, for receivers whose path losses differ by this much.</summary>
    public static SuperpositionMode Mode(int[] rungs, double differenceDb) =>
        SuperpositionMode.Least(weak: 1, rungs, [WeakNoiseWatts / Math.Pow(10, differenceDb / 10), WeakNoiseWatts]);

    /// <summary>
    /// The mode in which a rung is measured on a layer, and the receiver that gets it. The outer layer is sent alone. The inner one lies
    /// under QPSK 1/2 for a receiver 5 dB weaker.
    /// </summary>
    public static (SuperpositionMode Mode, int Receiver) ForLayer(int layer, int rung) => layer == Slot.Outer
        ? (Mode([Rung.Silent, rung], differenceDb: 5), 1)
        : (Mode([rung, Rung.LowestQpsk], differenceDb: 5), 0);
}
