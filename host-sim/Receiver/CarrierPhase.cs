using System.Numerics;
using System.Runtime.InteropServices;
using MathNet.Numerics;

namespace HarvestNode.Receiver;

/// <summary>The carrier's phase over a slot: a parabola, since the frequency drifts steadily.</summary>
internal sealed class CarrierPhase
{
    private const int GroupSymbols = 12;
    private const int Groups = Slot.Symbols / GroupSymbols;
    private const int Angles = 64;
    private const double MostDriftHzPerSecond = 6;

    // The header measures the frequency near the slot's start, at a place of −0.85. A bend adds twice that to the slope there.
    private const double HeaderSlopePerBend = 1.7;

    // Time runs from −1 to 1 over the slot, which keeps the three terms alike in size.
    private static readonly double[] Places =
        [.. Enumerable.Range(0, Slot.Symbols).Select(symbol => ((2.0 * symbol) + 1) / Slot.Symbols - 1)];
    private static readonly Complex[] Turns =
        [.. Enumerable.Range(0, Angles).Select(angle => Complex.FromPolarCoordinates(1, -Math.Tau * angle / Angles))];

    // The parabola in radians: X is its phase in the middle of the slot, Y its slope and Z its bend.
    private Vector3 terms;

    /// <summary>The factor that takes the carrier off each symbol.</summary>
    public Complex[] Derotation { get; } = new Complex[Slot.Symbols];

    /// <summary>The carrier in the middle of the slot, from the baseband's zero.</summary>
    public double OffsetHz(double slotSeconds) => terms.Y / (Math.PI * slotSeconds);

    /// <summary>Searches every parabola that the header's frequency allows. A loop would slip a quarter turn at these SNRs.</summary>
    /// <param name="symbols">The matched filter's outputs.</param>
    /// <param name="logLikelihood">Of a symbol's derotated value.</param>
    /// <param name="slotSeconds">The slot's length.</param>
    public void Acquire(Complex[] symbols, Func<int, Complex, double> logLikelihood, double slotSeconds)
    {
        const double mostErrorHz = 5, stepRadians = 0.25;
        float[] table = Tabulate(symbols, logLikelihood);
        int slopes = (int)(Math.PI * mostErrorHz * slotSeconds / stepRadians);
        int bends = (int)Math.Ceiling(MostBend(slotSeconds) / stepRadians);
        float best = float.NegativeInfinity;
        float[] sums = new float[Angles];
        for (int bend = -bends; bend <= bends; bend++)
        {
            for (int slope = -slopes; slope <= slopes; slope++)
            {
                var trial = new Vector3(0, (float)((slope + (HeaderSlopePerBend * bend)) * stepRadians), (float)(bend * stepRadians));
                SumAlong(table, trial, sums);
                for (int angle = 0; angle < Angles; angle++)
                {
                    if (sums[angle] > best)
                    {
                        (best, terms) = (sums[angle], trial with { X = MathF.Tau * angle / Angles });
                    }
                }
            }
        }

        Apply();
    }

    /// <summary>One Gauss-Newton step towards the expected symbols.</summary>
    public void Refine(Complex[] derotated, Complex[] expected, double noise, double slotSeconds)
    {
        Vector3 gradient = default, firstRow = default, secondRow = default, thirdRow = default;
        for (int symbol = 0; symbol < Slot.Symbols; symbol++)
        {
            var powers = new Vector3(1, (float)Places[symbol], (float)(Places[symbol] * Places[symbol]));
            Vector3 weighted = powers * (float)(2 * expected[symbol].MagnitudeSquared() / noise);
            gradient += powers * (float)(2 * (derotated[symbol] * Complex.Conjugate(expected[symbol])).Imaginary / noise);
            firstRow += weighted;
            secondRow += weighted * powers.Y;
            thirdRow += weighted * powers.Z;
        }

        // A normal prior holds the bend to what a drifting oscillator can give.
        float prior = (float)Math.Pow(MostBend(slotSeconds), -2);
        thirdRow.Z += prior;
        gradient.Z -= prior * terms.Z;
        var normal = Matrix4x4.Create(new Vector4(firstRow, 0), new Vector4(secondRow, 0), new Vector4(thirdRow, 0), Vector4.UnitW);
        if (!Matrix4x4.Invert(normal, out Matrix4x4 inverse))
        {
            return;
        }

        // A step of half a turn or more is no refinement.
        Vector3 step = Vector3.TransformNormal(gradient, inverse);
        if (step.Length() < MathF.PI)
        {
            terms += step;
            Apply();
        }
    }

    private static double MostBend(double slotSeconds) => Math.PI * MostDriftHzPerSecond * slotSeconds * slotSeconds / 4;

    // Each group's log-likelihood at each angle, twice over so that a rotation is a slice. Odd angles are interpolated.
    private static float[] Tabulate(Complex[] symbols, Func<int, Complex, double> logLikelihood)
    {
        float[] table = new float[Groups * 2 * Angles];
        for (int group = 0; group < Groups; group++)
        {
            Span<float> row = table.AsSpan(group * 2 * Angles, 2 * Angles);
            for (int symbol = group * GroupSymbols; symbol < (group + 1) * GroupSymbols; symbol++)
            {
                for (int angle = 0; angle < Angles; angle += 2)
                {
                    row[angle] += (float)logLikelihood(symbol, symbols[symbol] * Turns[angle]);
                }
            }

            for (int angle = 1; angle < Angles; angle += 2)
            {
                row[angle] = (row[angle - 1] + row[(angle + 1) % Angles]) / 2;
            }

            row[..Angles].CopyTo(row[Angles..]);
        }

        return table;
    }

    private static void SumAlong(float[] table, Vector3 trial, float[] sums)
    {
        Span<Vector<float>> totals = MemoryMarshal.Cast<float, Vector<float>>(sums.AsSpan());
        totals.Clear();
        for (int group = 0; group < Groups; group++)
        {
            float place = ((2f * group) + 1) / Groups - 1;
            int turn = float.ConvertToIntegerNative<int>(MathF.Round((trial.Y + (trial.Z * place)) * place * (Angles / MathF.Tau)));
            ReadOnlySpan<Vector<float>> row =
                MemoryMarshal.Cast<float, Vector<float>>(table.AsSpan((group * 2 * Angles) + (turn & (Angles - 1)), Angles));
            for (int at = 0; at < totals.Length; at++)
            {
                totals[at] += row[at];
            }
        }
    }

    private void Apply()
    {
        for (int symbol = 0; symbol < Slot.Symbols; symbol++)
        {
            Derotation[symbol] = Complex.FromPolarCoordinates(1, -(terms.X + ((terms.Y + (terms.Z * Places[symbol])) * Places[symbol])));
        }
    }
}
