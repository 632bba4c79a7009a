using System.Numerics;
using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace HarvestNode.Receiver;

/// <summary>Finds the likeliest header after a preamble, together with a finer symbol clock and frequency.</summary>
internal static class HeaderSearch
{
    private const int ClockSteps = 6;
    private const double ClockStep = 0.005;
    private const int HeaderBits = 9;

    // The middle of the symbol times that the receiver accepts. It is near enough for turns of a few hertz.
    private const double UsualSymbolSeconds = 1.17e-3;

    // Each lane of a vector tries one frequency.
    private static readonly Vector256<float> OffsetsHz = Vector256.CreateSequence(-10.5f, 3f);

    private static readonly (Vector256<float> Sin, Vector256<float> Cos)[] Turns =
        [.. Enumerable.Range(0, Slot.LeadSymbols)
            .Select(symbol => Vector256.SinCos(OffsetsHz * (float)(-Math.Tau * UsualSymbolSeconds * symbol)))];

    // For each bit of a header's word: which of the header's own bits flip it.
    private static readonly int[] Columns = [.. Enumerable.Range(0, 2 * Slot.HeaderSymbols).Select(GeneratorColumn)];

    public static (Detection Detection, SlotHeader Header) Read(Baseband baseband, Detection preamble)
    {
        // Noise can pull the preamble's own estimates well off, so a doubtful match is searched again around the best so far.
        const double leastHopefulMatch = 0.24, clearMatch = 0.45, shiftSeconds = 130e-6;
        (Detection Detection, SlotHeader Header) best = Search(baseband, preamble);
        if (best.Detection.Match is < leastHopefulMatch or > clearMatch)
        {
            return best;
        }

        return Enumerable.Range(-1, 3)
            .Select(shift => Search(baseband, best.Detection with { Seconds = preamble.Seconds + (shift * shiftSeconds) }))
            .MaxBy(result => result.Detection.Match);
    }

    /// <summary>The likeliest header, given the samples of a slot whose timing and phase are known.</summary>
    public static SlotHeader Reread(Complex[] samples) => SlotHeader.All.MaxBy(header => Correlation(samples, header))!;

    private static int GeneratorColumn(int bit) =>
        Enumerable.Range(0, HeaderBits).Sum(row => (int)(((Slot.HeaderWord(1 << row) ^ Slot.HeaderWord(0)) >> bit) & 1) << row);

    private static double Correlation(Complex[] samples, SlotHeader header)
    {
        double sum = 0;
        long word = Slot.HeaderWord(header.Number);
        for (int symbol = Slot.PreambleSymbols; symbol < Slot.LeadSymbols; symbol++, word >>= 2)
        {
            sum += (samples[symbol].Real * (1 - (2 * (word & 1)))) + (samples[symbol].Imaginary * (1 - (word & 2)));
        }

        return sum;
    }

    private static (Detection Detection, SlotHeader Header) Search(Baseband baseband, Detection preamble)
    {
        (Detection Detection, SlotHeader Header) best = (preamble with { Match = 0 }, SlotHeader.All[0]);
        var scores = new Vector256<float>[1 << HeaderBits];
        for (int step = -ClockSteps; step <= ClockSteps; step++)
        {
            Detection trial = preamble with { SymbolSeconds = preamble.SymbolSeconds * (1 + (step * ClockStep)) };
            double energy = Score(baseband, trial, scores);
            float least = (float)Math.Sqrt(best.Detection.Match * Slot.LeadSymbols * energy);
            foreach (SlotHeader header in SlotHeader.All)
            {
                Vector256<float> score = scores[header.Number];
                for (int lane = 0; lane < Vector256<float>.Count && Vector256.GreaterThanAny(score, Vector256.Create(least)); lane++)
                {
                    if (score[lane] > least)
                    {
                        least = score[lane];
                        double match = least * (double)least / (Slot.LeadSymbols * energy);
                        best = (trial with { OffsetHz = trial.OffsetHz + OffsetsHz[lane], Match = match }, header);
                    }
                }
            }
        }

        return best;
    }

    // Each header's correlation over preamble and header, at the preamble's phase. Returns the energy of those symbols.
    private static double Score(Baseband baseband, Detection trial, Span<Vector256<float>> scores)
    {
        Vector256<float> sumReal = default, sumImaginary = default, size = default;
        Complex step = Complex.FromPolarCoordinates(1, -Math.Tau * trial.OffsetHz * trial.SymbolSeconds), phasor = Complex.One;
        double energy = 1e-30;
        long mask = Slot.HeaderWord(0);
        scores.Clear();
        for (int symbol = 0; symbol < Slot.LeadSymbols; symbol++, phasor *= step)
        {
            Complex mean = baseband.Mean(trial.SecondsOf(symbol), trial.SymbolSeconds) * phasor;
            energy += mean.MagnitudeSquared();
            mean *= symbol < Slot.PreambleSymbols ? Complex.Conjugate(SlotHeader.Point(Slot.Preamble(symbol))) : Math.Sqrt(0.5);
            Vector256<float> real = (Turns[symbol].Cos * (float)mean.Real) - (Turns[symbol].Sin * (float)mean.Imaginary);
            Vector256<float> imaginary = (Turns[symbol].Cos * (float)mean.Imaginary) + (Turns[symbol].Sin * (float)mean.Real);
            if (symbol < Slot.PreambleSymbols)
            {
                (sumReal, sumImaginary) = (sumReal + real, sumImaginary + imaginary);
                size = Vector256.Sqrt((sumReal * sumReal) + (sumImaginary * sumImaginary)) + Vector256.Create(1e-15f);
                continue;
            }

            int bit = 2 * (symbol - Slot.PreambleSymbols);
            scores[Columns[bit]] += ((real * sumReal) + (imaginary * sumImaginary)) / size * (1 - (2 * ((mask >> bit) & 1)));
            scores[Columns[bit + 1]] += ((imaginary * sumReal) - (real * sumImaginary)) / size * (1 - ((mask >> bit) & 2));
        }

        scores[0] += size;
        Hadamard(scores);
        return energy;
    }

    // The code is linear, so one Walsh-Hadamard transform correlates with all its words.
    private static void Hadamard(Span<Vector256<float>> values)
    {
        for (int half = 1; half < values.Length; half *= 2)
        {
            for (int at = 0; at < values.Length; at = (at + 1 + half) & ~half)
            {
                (values[at], values[at + half]) = (values[at] + values[at + half], values[at] - values[at + half]);
            }
        }
    }
}
