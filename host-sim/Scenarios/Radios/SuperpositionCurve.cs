using HarvestNode.Radios.Superposition;
using MathNet.Numerics.Distributions;

namespace HarvestNode.Scenarios.Radios;

/// <summary>The chance that the superposition radio's receiver loses a frame of one layer: a normal curve in dB, for each rung.</summary>
internal sealed class SuperpositionCurve
{
    // The span and the step of an integral over normal noise.
    private const double MostDeviations = 4;
    private const double StepDeviations = 0.5;
    private const int Halvings = 16;

    // By layer and rung: where half are lost, from the design SNR, and the curve's standard deviation.
    // The benchmark `curves` fits them to the real decoder, from 150 frames at each of six SNRs.
    private static readonly double[][] HalfDb =
    [
        [0, -2.62, -1.34, -1.24, -1.20, -1.37, -1.25, -1.14, -1.38],
        [0, -1.27, -1.24, -1.29, -1.13, -1.38, -1.22, -1.35, -1.14],
    ];

    private static readonly double[][] WidthDb =
    [
        [0, 0.71, 0.45, 0.42, 0.43, 0.50, 0.41, 0.42, 0.37],
        [0, 0.47, 0.37, 0.40, 0.36, 0.47, 0.36, 0.39, 0.40],
    ];

    private readonly double halfNoiseWatts;
    private readonly double widthDb;

    /// <summary>
    /// The curves were measured against plain noise. A fade weakens self-noise and the inner layer as much as the signal, so it harms
    /// a layer less than its decibels say, and the curve is stretched to follow the layer's mutual information.
    /// </summary>
    public SuperpositionCurve(SlotLayers layers, int layer)
    {
        int rung = layers.Rungs[layer];
        double designWatts = DesignNoiseWatts(layers, layer);
        double fade = Ratio(-HalfDb[layer][rung]);
        double plainWatts = layers.Watts[layer] / Ratio(LinkBudget.ThresholdDb(layer, rung));
        double selfWatts = LinkBudget.SelfNoiseShare * layers.TotalWatts;
        double PlainBits(double noiseWatts) => Bits(layers, layer, noiseWatts, hasInner: false);
        double TrueBits(double noiseWatts) => Bits(layers, layer, noiseWatts + selfWatts, hasInner: layer == Slot.Outer);

        double stretch = (PlainBits(plainWatts) - PlainBits(fade * plainWatts)) / (TrueBits(designWatts) - TrueBits(fade * designWatts));
        halfNoiseWatts = designWatts * Math.Pow(fade, stretch);
        widthDb = stretch * WidthDb[layer][rung];
    }

    /// <summary>The curves that a receiver's frame must pass. The inner layer's receiver decodes the outer one first.</summary>
    public static SuperpositionCurve[] For(SlotLayers layers, int receiver) => receiver == layers.OuterReceiver
        ? [new(layers, Slot.Outer)]
        : [new(layers, Slot.Outer), new(layers, Slot.Inner)];

    /// <param name="noiseWatts">In a symbol's bandwidth, referred to the transmitter.</param>
    /// <param name="fadingDb">The standard deviation of a path loss that is not known. Two normal spreads add in squares.</param>
    public double Chance(double noiseWatts, double fadingDb = 0) =>
        Normal.CDF(0, double.Hypot(widthDb, fadingDb), 10 * Math.Log10(noiseWatts / halfNoiseWatts));

    private static double Ratio(double decibels) => Math.Pow(10, decibels / 10);

    // The most noise at which the link budget lets the layer decode.
    private static double DesignNoiseWatts(SlotLayers layers, int layer)
    {
        var budget = new LinkBudget();
        (double low, double high) = (0, layers.Watts[layer] / Ratio(LinkBudget.ThresholdDb(layer, layers.Rungs[layer])));
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = budget.Decodes(layers, layer, middle) ? (middle, high) : (low, middle);
        }

        return high;
    }

    // The mutual information of a layer's symbol, less a constant: on each axis y = ±a ± b + n tells of the first sign.
    private static double Bits(SlotLayers layers, int layer, double noiseWatts, bool hasInner)
    {
        static double Bell(double x) => Math.Exp(-x * x / 2);
        double bits = 0;
        for (int axis = 0; axis < 2; axis++)
        {
            double a = Math.Sqrt(2 * layers.AxisWatts(layer, axis) / noiseWatts);
            double b = hasInner ? Math.Sqrt(2 * layers.AxisWatts(Slot.Inner, axis) / noiseWatts) : 0;
            double Doubt(double y) => Math.Log2(1 + (Bell(y + a + b) + Bell(y + a - b)) / (Bell(y - a - b) + Bell(y - a + b)));
            for (double n = -MostDeviations; n <= MostDeviations; n += StepDeviations)
            {
                bits -= StepDeviations * Normal.PDF(0, 1, n) * (Doubt(a + b + n) + Doubt(a - b + n)) / 2;
            }
        }

        return bits;
    }
}
