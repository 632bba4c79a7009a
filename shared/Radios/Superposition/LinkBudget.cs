using HarvestNode.Core.Numerics;
using HarvestNode.Radios.Coding;

namespace HarvestNode.Radios.Superposition;

/// <summary>
/// Says whether a layer decodes. The inner layer is not Gaussian noise to the outer one, so the outer layer's test is on the
/// mutual information of its bits: it must reach what the same rung has, alone, at its measured threshold.
/// </summary>
internal sealed class LinkBudget
{
    /// <summary>What is left of the total power as noise after cancellation: timing jitter, phase error and quantisation.</summary>
    public const double SelfNoiseShare = 0.002;

    // Added to each measured threshold, so that the loss stays under 1% whatever the measurement's own error.
    private const double UsualAllowanceDb = 0.25;

    // The lowest rung loses frames to synchronisation, not to the code, and those losses fall slowly with the SNR.
    private const double LowestRungAllowanceDb = 0.75;

    // Beyond an amplitude ratio of 0.7 on an axis, the receiver cannot tell which layer is which.
    private const double MostInnerPowerRatio = 0.49;

    // Es/N0 in dB at 1% frame loss, by rung, from `harvestnode link --measure thresholds`. That sends 2,000 frames a rung through every
    // modelled impairment, each from a new random transmitter, so that the receiver starts cold. Self-noise counts as noise.
    // The results vary by about 0.1 dB with the seed.
    private static readonly double[] OuterThresholdsDb = { 0, 0.1, 1.05, 2.05, 3.2, 2.05, 4.0, 5.0, 6.2 };

    // The inner layer needs less, because the outer one helps the receiver to synchronise. It is measured under an outer layer of Q1/2
    // for a receiver 5 dB weaker.
    private static readonly double[] InnerThresholdsDb = { 0, -1.2, 0.9, 1.95, 3.05, 1.8, 3.9, 4.95, 6.0 };

    private readonly double[] neededBits = new double[Rung.Highest + 1];

    public static double AllowanceDb(int layer, int rung) =>
        layer == Slot.Outer && rung == Rung.Lowest ? LowestRungAllowanceDb : UsualAllowanceDb;

    public static double ThresholdDb(int layer, int rung) =>
        AllowanceDb(layer, rung) + (layer == Slot.Outer ? OuterThresholdsDb : InnerThresholdsDb)[rung];

    /// <summary>Whether an inner layer of this power still reaches its measured threshold once it has to synchronise by itself.</summary>
    public static bool StandsAlone(int rung, double watts, double noiseWatts) =>
        (noiseWatts + (SelfNoiseShare * watts)) * Real.FromDecibels(OuterThresholdsDb[rung]) <= watts;

    /// <summary>Whether a receiver with this noise in a symbol's bandwidth, referred to the transmitter, decodes a layer.</summary>
    /// <remarks>
    /// The inner layer's receiver must also decode the outer one, but it never has more noise than the outer layer's own.
    /// </remarks>
    public bool Decodes(SlotLayers layers, int layer, double noiseWatts)
    {
        int rung = layers.Rungs[layer];
        double noise = noiseWatts + (SelfNoiseShare * layers.TotalWatts);

        // An inner layer never helps, so an outer one that fails without it is spared the integral, which is slow on the node.
        bool clearsNoise = rung == Rung.Silent || noise * Real.FromDecibels(ThresholdDb(layer, rung)) <= layers.Watts[layer];
        bool liesOverInner = layer == Slot.Outer && layers.Rungs[Slot.Inner] != Rung.Silent;
        if (!clearsNoise || !liesOverInner)
        {
            return clearsNoise;
        }

        double bits = 0;
        for (int axis = 0; axis < (Rung.IsQpsk(rung) ? 2 : 1); axis++)
        {
            double outer = layers.AxisWatts(Slot.Outer, axis);
            double inner = layers.AxisWatts(Slot.Inner, axis);
            if (MostInnerPowerRatio * outer < inner)
            {
                return false;
            }

            bits += AxisBits(2 * outer / noise, 2 * inner / noise);
        }

        return NeededBits(rung) <= bits;
    }

    /// <summary>
    /// The mutual information of y = ±a ± b + n about the first sign, where a², b² are the SNRs and n is standard normal.
    /// </summary>
    private static double AxisBits(double outerSnr, double innerSnr)
    {
        const double step = 0.75;
        const int steps = 5;
        const double normalDensityAtZero = 0.3989422804014327;
        double a = Real.Sqrt(outerSnr);
        double b = Real.Sqrt(innerSnr);
        double lostNats = 0;
        for (int point = -steps; point <= steps; point++)
        {
            double n = point * step;
            lostNats += Bell(n) * (Doubt(a + b + n, a, b) + Doubt(a - b + n, a, b)) / 2;
        }

        return 1 - (lostNats * step * normalDensityAtZero / Real.Ln2);
    }

    // Minus the logarithm of the right sign's probability. The sent point is never far from y, so the divisor is never zero.
    private static double Doubt(double y, double a, double b) =>
        Real.Log1p((Bell(y + a + b) + Bell(y + a - b)) / (Bell(y - a - b) + Bell(y - a + b)));

    private static double Bell(double x) => Real.Exp(-x * x / 2);

    // Worked out on first use, since a node that plans over modes never asks.
    private double NeededBits(int rung)
    {
        if (neededBits[rung] <= 0)
        {
            double snr = Real.FromDecibels(ThresholdDb(Slot.Outer, rung));
            neededBits[rung] = Rung.IsQpsk(rung) ? 2 * AxisBits(snr, 0) : AxisBits(2 * snr, 0);
        }

        return neededBits[rung];
    }
}
