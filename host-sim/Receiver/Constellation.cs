using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace HarvestNode.Receiver;

/// <summary>
/// The levels of one slot's symbols, and the exact likelihoods that follow from them. On each axis a data symbol is
/// ±outer ± inner + noise. Cancelling a layer is the case in which its bits' priors are certain.
/// </summary>
internal sealed class Constellation
{
    /// <summary>The prior of a bit that has been decoded.</summary>
    public const float Certain = 1000;

    // The share of each neighbour that the stagger and the filter put into a symbol, before any is measured.
    private const double UsualSpill = 0.03;

    // The header does not give the power split, so the fit starts from this one, and with this share of the power unexplained.
    private const double UsualInnerShare = 0.15;
    private const double FirstUnexplainedShare = 0.02;

    // It keeps the two amplitudes' equations from becoming one.
    private const double MostCorrelation = 0.9;

    // By layer and axis: the amplitude there of a layer with unit power.
    private readonly double[,] shapes = new double[2, 2];
    private readonly double[] amplitudes = new double[2];
    private readonly double thermalNoise;
    private Complex leakage;
    private double spill = UsualSpill;

    public Constellation(SlotHeader header, double power, double noise)
    {
        double innerShare = header.InnerRung == Rung.Silent ? 0 : UsualInnerShare;
        Known = header.KnownSymbols();
        amplitudes[Slot.Outer] = Math.Sqrt(power * (1 - innerShare));
        amplitudes[Slot.Inner] = Math.Sqrt(power * innerShare);
        thermalNoise = noise;
        Noise = noise + (FirstUnexplainedShare * power);
        for (int layer = Slot.Outer; layer <= Slot.Inner; layer++)
        {
            for (int axis = 0; axis < 2; axis++)
            {
                shapes[layer, axis] = Math.Sqrt(Slot.AxisShare(layer, header.RungOf(layer), axis));
            }
        }
    }

    /// <summary>Zero for a data symbol.</summary>
    public Complex[] Known { get; }

    /// <summary>
    /// What the decoder believes of each bit, as a log-likelihood ratio: by layer, then by twice the symbol plus the axis.
    /// </summary>
    public float[][] Priors { get; } = [new float[2 * Slot.Symbols], new float[2 * Slot.Symbols]];

    /// <summary>Each symbol's mean, given its sample and the priors.</summary>
    public Complex[] Expected { get; } = new Complex[Slot.Symbols];

    /// <summary>All that the fit leaves unexplained in a symbol.</summary>
    public double Noise { get; private set; }

    private double KnownAmplitude => Math.Sqrt((amplitudes[0] * amplitudes[0]) + (amplitudes[1] * amplitudes[1]));

    /// <summary>A layer's mean power as it was radiated, with what spilled into the neighbours put back.</summary>
    public double Power(int layer) => Math.Pow(amplitudes[layer] * (1 + (2 * spill)), 2) * OutputRange.WaveformShare;

    /// <summary>For the first search of the phase, which takes the inner layer for noise because its level is not yet known.</summary>
    public double RoughLogLikelihood(int symbol, Complex value)
    {
        double noise = Noise + (amplitudes[Slot.Inner] * amplitudes[Slot.Inner]);
        if (Known[symbol] != Complex.Zero)
        {
            double amplitude = Math.Sqrt(noise - Noise + (amplitudes[Slot.Outer] * amplitudes[Slot.Outer]));
            return 2 * amplitude * (value * Complex.Conjugate(Known[symbol])).Real / noise;
        }

        double scale = 2 * amplitudes[Slot.Outer] / noise;
        return RoughLogCosh(scale * shapes[Slot.Outer, 0] * value.Real) + RoughLogCosh(scale * shapes[Slot.Outer, 1] * value.Imaginary);
    }

    /// <summary>A sample without the carrier's leakage and its neighbours' spill.</summary>
    public Complex Cleaned(Complex[] samples, int symbol) => samples[symbol] - leakage - (spill * Neighbours(symbol));

    /// <summary>The log-likelihood ratio of a layer's bit, summed over the other layer's bit by its prior.</summary>
    public float Llr(Complex[] samples, int symbol, int axis, int layer)
    {
        (double own, double other, double coupling) = Evidence(Cleaned(samples, symbol), axis, layer);
        other += Priors[1 - layer][(2 * symbol) + axis] / 2;
        return (float)((2 * own) + LogCosh(other - coupling) - LogCosh(other + coupling));
    }

    /// <summary>One step of expectation-maximisation on the levels, the noise, the leakage and the spill.</summary>
    public void Fit(Complex[] samples)
    {
        const int dataSymbols = Slot.Blocks * Slot.BlockDataSymbols;
        var sums = default(Sums);
        double known = KnownAmplitude;
        for (int symbol = 0; symbol < Slot.Symbols; symbol++)
        {
            Complex value = Cleaned(samples, symbol);
            Expected[symbol] = Known[symbol] != Complex.Zero
                ? known * Known[symbol]
                : new Complex(Expect(value, symbol, 0, ref sums), Expect(value, symbol, 1, ref sums));
        }

        // Least squares for both amplitudes. Each layer's shape has unit power.
        double outer = sums.Outer / dataSymbols, inner = sums.Inner / dataSymbols;
        double cross = Math.Clamp(sums.Cross / dataSymbols, -MostCorrelation, MostCorrelation);
        amplitudes[Slot.Outer] = Math.Max(0, outer - (cross * inner)) / (1 - (cross * cross));
        amplitudes[Slot.Inner] = Math.Max(0, inner - (cross * outer)) / (1 - (cross * cross));

        // A buried inner layer and noise look alike, so the noise measured within the symbols is the floor.
        double residual = (sums.Energy / dataSymbols) - (amplitudes[Slot.Outer] * outer) - (amplitudes[Slot.Inner] * inner);
        const double thermalShare = 0.9, leastShareOfSignal = 1e-4;
        Noise = Math.Max(residual, (thermalShare * thermalNoise) + (leastShareOfSignal * known * known));
        FitDistortion(samples);
    }

    private static double LogCosh(double x) => Math.Abs(x) + Math.Log(1 + Math.Exp(-2 * Math.Abs(x)));

    // Within 0.02 of the function above, and several times faster.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double RoughLogCosh(double x)
    {
        double size = Math.Abs(x), near = size < 2.5 ? 1 - (size / 2.5) : 0;
        return size + (near * near * (0.21 + (0.483 * near * near)));
    }

    // With signs s and t for this layer and the other, an axis's log-likelihood is s·own + t·other − s·t·coupling.
    private (double Own, double Other, double Coupling) Evidence(Complex value, int axis, int layer)
    {
        double own = amplitudes[layer] * shapes[layer, axis], other = amplitudes[1 - layer] * shapes[1 - layer, axis];
        double sample = axis == 0 ? value.Real : value.Imaginary, scale = 2 / Noise;
        return (scale * own * sample, scale * other * sample, scale * own * other);
    }

    private double Expect(Complex value, int symbol, int axis, ref Sums sums)
    {
        (double outer, double inner, double coupling) = Evidence(value, axis, Slot.Outer);
        outer += Priors[Slot.Outer][(2 * symbol) + axis] / 2;
        inner += Priors[Slot.Inner][(2 * symbol) + axis] / 2;

        // Given whether the two signs agree, the outer sign has a plain tanh for its mean.
        (double agreeing, double agreeingWeight) = Tanh(outer + inner);
        (double opposed, double opposedWeight) = Tanh(outer - inner);
        const double mostLogOdds = 50;
        double logOddsAgainst = Math.Abs(outer - inner) - Math.Abs(outer + inner) + (2 * coupling);
        double against = Math.Exp(Math.Min(logOddsAgainst, mostLogOdds)) * opposedWeight;
        double agree = agreeingWeight / (agreeingWeight + against);
        double outerMean = shapes[Slot.Outer, axis] * ((agree * agreeing) + ((1 - agree) * opposed));
        double innerMean = shapes[Slot.Inner, axis] * ((agree * agreeing) - ((1 - agree) * opposed));
        double sample = axis == 0 ? value.Real : value.Imaginary;
        sums.Outer += sample * outerMean;
        sums.Inner += sample * innerMean;
        sums.Cross += shapes[Slot.Outer, axis] * shapes[Slot.Inner, axis] * ((2 * agree) - 1);
        sums.Energy += sample * sample;
        return (amplitudes[Slot.Outer] * outerMean) + (amplitudes[Slot.Inner] * innerMean);

        static (double Value, double CoshOverExp) Tanh(double x)
        {
            double small = Math.Abs(x) > 15 ? 0 : Math.Exp(-2 * Math.Abs(x));
            return (Math.CopySign((1 - small) / (1 + small), x), 1 + small);
        }
    }

    private Complex Neighbours(int symbol) =>
        (symbol > 0 ? Expected[symbol - 1] : 0) + (symbol < Slot.Symbols - 1 ? Expected[symbol + 1] : 0);

    // The leakage is the mean error. The spill is fitted by least squares, with a normal prior around its usual value.
    private void FitDistortion(Complex[] samples)
    {
        const double spillDeviation = 0.02;
        double weight = Noise / (2 * spillDeviation * spillDeviation);
        double correlation = weight * UsualSpill;
        Complex total = Complex.Zero;
        for (int symbol = 0; symbol < Slot.Symbols; symbol++)
        {
            Complex error = samples[symbol] - Expected[symbol], neighbours = Neighbours(symbol);
            total += error - (spill * neighbours);
            correlation += ((error - leakage) * Complex.Conjugate(neighbours)).Real;
            weight += neighbours.MagnitudeSquared();
        }

        leakage = total / Slot.Symbols;
        spill = correlation / weight;
    }

    private struct Sums
    {
        public double Outer;
        public double Inner;
        public double Cross;
        public double Energy;
    }
}
