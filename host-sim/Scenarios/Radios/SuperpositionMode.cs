using HarvestNode.Radios.Coding;
using HarvestNode.Radios.Superposition;

namespace HarvestNode.Scenarios.Radios;

/// <summary>
/// A rung and a radiated power for each receiver, and the noise that they are designed for. Lists are indexed by receiver.
/// </summary>
public sealed record SuperpositionMode(int Weak, int[] Rungs, double[] Watts, double[] NoiseWatts)
{
    private static readonly string[] RungNames = ["off", "B1/2", "B2/3", "B3/4", "B5/6", "Q1/2", "Q2/3", "Q3/4", "Q5/6"];

    public string Name => $"{NameOf(Rungs[0])}+{NameOf(Rungs[1])}";

    public int Setting => LayerChoice.Setting(Rungs[Weak], Rungs[1 - Weak]);

    /// <summary>Whether the layers share an axis. Two BPSK layers do not: one has I and the other Q.</summary>
    public bool IsSuperposed => !Rungs.Contains(Rung.Silent) && Rungs.Any(Rung.IsQpsk);

    public double PeakWatts => ToLayers().PeakWatts;

    public static string NameOf(int rung) => RungNames[rung];

    /// <summary>The least powers at which both rungs decode.</summary>
    public static SuperpositionMode Least(int weak, int[] rungs, double[] noiseWatts)
    {
        var budget = new LinkBudget();
        var mode = new SuperpositionMode(weak, rungs, new double[2], noiseWatts);
        SlotLayers layers = mode.ToLayers();
        double innerSnr = layers.Rungs[Slot.Inner] == Rung.Silent
            ? 0
            : Math.Pow(10, LinkBudget.ThresholdDb(Slot.Inner, layers.Rungs[Slot.Inner]) / 10);

        // The outer layer's power is bisected between SNRs of −10 and 30 dB, and the inner layer's follows from it.
        const int halvings = 20;
        double outerNoise = noiseWatts[layers.OuterReceiver];
        double low = outerNoise / 10, high = outerNoise * 1000;
        for (int halving = 0; halving < halvings; halving++)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            SetPowers(middle);
            (low, high) = budget.Decodes(layers, Slot.Outer, outerNoise) ? (low, middle) : (middle, high);
        }

        SetPowers(high);
        mode.Watts[layers.Receiver(Slot.Outer)] = layers.Watts[Slot.Outer];
        mode.Watts[layers.Receiver(Slot.Inner)] = layers.Watts[Slot.Inner];
        return mode;

        void SetPowers(double outerWatts)
        {
            double innerNoise = noiseWatts[1 - layers.OuterReceiver] + (LinkBudget.SelfNoiseShare * outerWatts);
            layers.Watts[Slot.Outer] = outerWatts;
            layers.Watts[Slot.Inner] = innerSnr * innerNoise / (1 - (innerSnr * LinkBudget.SelfNoiseShare));
        }
    }

    /// <summary>The same mode, stronger if it lies below what the modulator can make. Its design noise grows with it.</summary>
    public SuperpositionMode AtLeast(double peakWatts)
    {
        double factor = Math.Max(1, peakWatts / PeakWatts);
        return this with { Watts = Scaled(Watts), NoiseWatts = Scaled(NoiseWatts) };

        double[] Scaled(double[] pair) => [.. pair.Select(watts => watts * factor)];
    }

    internal SlotLayers ToLayers()
    {
        var layers = new SlotLayers();
        layers.Set(Weak, Rungs[Weak], Watts[Weak], Rungs[1 - Weak], Watts[1 - Weak]);
        return layers;
    }
}
