using System.Numerics;
using System.Runtime.CompilerServices;

namespace HarvestNode.Receiver;

/// <summary>A place where a slot may start.</summary>
/// <param name="Seconds">The middle of the preamble.</param>
/// <param name="SymbolSeconds">The time from one symbol to the next.</param>
/// <param name="OffsetHz">The carrier, from the baseband's zero.</param>
/// <param name="Match">The share of the received power that the known symbols explain.</param>
internal readonly record struct Detection(double Seconds, double SymbolSeconds, double OffsetHz, double Match)
{
    /// <summary>The middle of a symbol.</summary>
    public double SecondsOf(int symbol) => Seconds + ((symbol - ((Slot.PreambleSymbols - 1) / 2.0)) * SymbolSeconds);
}

/// <summary>Correlates with the preamble over time, symbol clock and frequency.</summary>
internal static class PreambleSearch
{
    /// <summary>How far from a preamble's middle the search looks.</summary>
    public const double ReachSeconds = (Margin + Apart + 1) * GridSeconds;

    private const double GridSeconds = 145e-6;
    private const double ShortestSymbolSeconds = 1.07e-3;
    private const double ClockStep = 1.0235;
    private const int Clocks = 9;
    private const int Offsets = 20;
    private const int Pairs = Slot.PreambleSymbols / 2;
    private const double LeastMatch = 0.2;

    // In steps of the grid: half of the longest preamble, and the least distance between two detections.
    private const int Margin = 160;
    private const int Apart = 32;

    // Half of the correlation's width in frequency.
    private const double CyclesPerOffset = 0.5 / Slot.PreambleSymbols;

    private static readonly Vector2[] Points =
        [.. Enumerable.Range(0, Slot.PreambleSymbols).Select(Slot.Preamble).Select(SlotHeader.Point)
            .Select(point => new Vector2((float)point.Real, (float)point.Imaginary))];

    private static readonly (float Sin, float Cos)[] Turns =
        [.. Enumerable.Range(0, Offsets * Pairs)
            .Select(at => MathF.SinCos((float)(Math.Tau * CyclesPerOffset * (at / Pairs) * ((at % Pairs) + 0.5))))];

    /// <summary>The peaks between two times, best first.</summary>
    public static IEnumerable<Detection> Find(Baseband baseband, double fromSeconds, double toSeconds)
    {
        int count = (int)Math.Ceiling((toSeconds - fromSeconds) / GridSeconds) + (2 * Apart);
        double origin = fromSeconds - (Apart * GridSeconds);
        float[] real = new float[count + (2 * Margin) + Vector<float>.Count], imaginary = new float[real.Length];
        for (int at = 0; at < real.Length; at++)
        {
            Complex mean = baseband.Mean(origin + ((at - Margin) * GridSeconds), Slot.NominalSymbolSeconds);
            (real[at], imaginary[at]) = ((float)mean.Real, (float)mean.Imaginary);
        }

        var best = new Detection[count + Vector<float>.Count];
        var folded = new Folded[Pairs];
        for (int clock = 0; clock < Clocks; clock++)
        {
            double symbolSeconds = ShortestSymbolSeconds * Math.Pow(ClockStep, clock);
            int[] places = [.. Enumerable.Range(0, Slot.PreambleSymbols)
                .Select(at => Margin + (int)Math.Round((at - Pairs + 0.5) * symbolSeconds / GridSeconds))];
            for (int at = 0; at < count; at += Vector<float>.Count)
            {
                (Vector<float> match, Vector<float> offset) = Correlate(real, imaginary, places, at, folded);
                for (int lane = 0; lane < Vector<float>.Count; lane++)
                {
                    if (match[lane] > best[at + lane].Match)
                    {
                        double offsetHz = offset[lane] * CyclesPerOffset / symbolSeconds;
                        best[at + lane] = new Detection(origin + ((at + lane) * GridSeconds), symbolSeconds, offsetHz, match[lane]);
                    }
                }
            }
        }

        return Enumerable.Range(Apart, count - (2 * Apart)).Where(at => IsPeak(best, at))
            .Select(at => best[at]).OrderByDescending(peak => peak.Match);
    }

    private static bool IsPeak(Detection[] best, int at)
    {
        bool isPeak = best[at].Match > LeastMatch;
        for (int step = 1; isPeak && step <= Apart; step++)
        {
            isPeak = best[at].Match > best[at - step].Match && best[at].Match >= best[at + step].Match;
        }

        return isPeak;
    }

    // One start time a lane. Folding the preamble about its middle gives each pair of opposite offsets for a quarter of the work.
    private static (Vector<float> Match, Vector<float> Offset) Correlate(
        float[] real, float[] imaginary, int[] places, int at, Folded[] folded)
    {
        Vector<float> energy = new(1e-20f), most = default, offset = default;
        for (int pair = 0; pair < Pairs; pair++)
        {
            int late = Pairs + pair, early = Pairs - 1 - pair;
            Vector<float> a = new(real, at + places[late]), b = new(imaginary, at + places[late]);
            Vector<float> c = new(real, at + places[early]), d = new(imaginary, at + places[early]);
            energy += Power(a, b) + Power(c, d);

            // Times the conjugate of each preamble symbol.
            Vector2 p = Points[late], q = Points[early];
            (a, b, c, d) = ((a * p.X) + (b * p.Y), (b * p.X) - (a * p.Y), (c * q.X) + (d * q.Y), (d * q.X) - (c * q.Y));
            folded[pair] = new Folded(a + c, b + d, a - c, b - d);
        }

        for (int step = 0; step < Offsets; step++)
        {
            Vector<float> evenReal = default, evenImaginary = default, oddReal = default, oddImaginary = default;
            ReadOnlySpan<(float Sin, float Cos)> turns = Turns.AsSpan(step * Pairs, folded.Length);
            for (int pair = 0; pair < folded.Length; pair++)
            {
                ref Folded terms = ref folded[pair];
                Vector<float> sin = new(turns[pair].Sin), cos = new(turns[pair].Cos);
                evenReal = Vector.MultiplyAddEstimate(terms.SumReal, cos, evenReal);
                evenImaginary = Vector.MultiplyAddEstimate(terms.SumImaginary, cos, evenImaginary);
                oddReal = Vector.MultiplyAddEstimate(terms.DifferenceReal, sin, oddReal);
                oddImaginary = Vector.MultiplyAddEstimate(terms.DifferenceImaginary, sin, oddImaginary);
            }

            Vector<float> above = Power(evenReal + oddImaginary, evenImaginary - oddReal);
            Vector<float> below = Power(evenReal - oddImaginary, evenImaginary + oddReal);
            offset = Vector.ConditionalSelect(Vector.GreaterThan(above, most), new Vector<float>(step), offset);
            most = Vector.MaxNative(most, above);
            offset = Vector.ConditionalSelect(Vector.GreaterThan(below, most), new Vector<float>(-step), offset);
            most = Vector.MaxNative(most, below);
        }

        return (most / (energy * Slot.PreambleSymbols), offset);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Power(Vector<float> real, Vector<float> imaginary) => (real * real) + (imaginary * imaginary);

    private readonly record struct Folded(
        Vector<float> SumReal, Vector<float> SumImaginary, Vector<float> DifferenceReal, Vector<float> DifferenceImaginary);
}
