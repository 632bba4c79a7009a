using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Transmitters;

/// <summary>The power of superposition and its derivatives, for one block at a time. See "Layers" in docs/solver-mathematics.md.</summary>
/// <remarks>
/// Number the receivers 1 to J by rising noise n, with n₀ = 0. Rates r are in nats a second and hertz, and the first j layers draw Pⱼ.
/// <code>
/// P           = Σⱼ (nⱼ − nⱼ₋₁)·(exp(rⱼ + … + r_J) − 1)
/// Sⱼ = ∂P/∂rⱼ = (Pⱼ + nⱼ)·exp(rⱼ₊₁ + … + r_J)
/// ∂²P/∂rⱼ∂rₖ  = S at min(j, k)
/// </code>
/// Two sweeps invert the matrix A of <see cref="LayerEquations"/>, and nothing cancels in them even for equal receivers. Leave the peak
/// aside, and call bⱼ = sⱼ/rⱼ a layer's barrier. Each row of the Hessian is constant from the diagonal on, and stays so when a stronger
/// layer is eliminated. So one number describes row j, and the first sweep factors A from the strongest layer on:
/// <code>
/// hⱼ = mⱼ₋₁·bⱼ₋₁ + λ·(Sⱼ − Sⱼ₋₁)        the row's entry
/// mⱼ = hⱼ / (hⱼ + bⱼ)                    the multiplier
/// kⱼ = bⱼ / (hⱼ + bⱼ) = 1 − mⱼ           the barrier's share of the pivot
/// </code>
/// The second sweep builds A⁻¹ from the weakest layer on. Let uᵢ be the sum of column i of the inverse so far, and U the sum of all its
/// entries. Layer j adds a row and a column:
/// <code>
/// A⁻¹[j,j] = 1/(hⱼ + bⱼ) + mⱼ²·U
/// A⁻¹[j,i] = −mⱼ·uᵢ                      for each weaker layer i
/// (A⁻¹·S)ⱼ = mⱼ·kⱼ₊₁·…·k_J / λ
/// Sᵀ·A⁻¹·S = Σ hⱼ·mⱼ / λ²
/// </code>
/// Then each uᵢ is multiplied by kⱼ, the new uⱼ is 1/(hⱼ + bⱼ) − mⱼ·kⱼ·U, and U becomes 1/(hⱼ + bⱼ) + kⱼ²·U.
/// The peak's term is of rank one, so the Sherman-Morrison formula adds it.
/// </remarks>
internal sealed class LayerSlopes
{
    /// <summary>By tap: the watts that one more bit a second costs.</summary>
    public readonly double[] Slope;

    /// <summary>By tap: its pair's slack over its rate, or zero if it is not served.</summary>
    public readonly double[] Barrier;

    /// <summary>For each block, the lower triangle of the symmetric matrix of how its drains a second answer the prices.</summary>
    public readonly double[] Responses;

    private readonly LayerTransmitter transmitter;

    // By tap: scratch for the sweeps.
    private readonly double[] pivots;
    private readonly double[] sums;

    public LayerSlopes(Sizes sizes, LayerTransmitter transmitter)
    {
        this.transmitter = transmitter;
        Slope = new double[sizes.Taps];
        Barrier = new double[sizes.Taps];
        pivots = new double[sizes.Taps];
        sums = new double[sizes.Taps];
        Responses = new double[TriangleCells(sizes.Taps) * sizes.Blocks];
    }

    public static int TriangleCells(int rows) => rows * (rows + 1) >> 1;

    /// <summary>By tap: how a block's drains a second fall when the prices rise by so much. The next call overwrites the result.</summary>
    public double[] Falls(int block, double[] rises, int taps)
    {
        double[] matrix = Responses, falls = sums;
        for (int tap = 0, cell = block * (taps * (taps + 1) >> 1); tap < taps; tap++)
        {
            double rise = rises[tap], fall = 0;
            for (int other = 0; other < tap; other++)
            {
                double response = matrix[cell++];
                fall += response * rises[other];
                falls[other] += response * rise;
            }

            falls[tap] = fall + matrix[cell++] * rise;
        }

        return falls;
    }

    /// <summary>Sets the slopes at the rates of so many bits over so many seconds, and returns the amplifier's draw.</summary>
    /// <param name="bits">From <paramref name="first"/> on, by tap.</param>
    public double Evaluate(double[] bits, int first, double seconds, int layers)
    {
        int[] taps = transmitter.ByStrength;
        double[] noises = transmitter.Noises, slopes = Slope, growths = pivots;
        double perBps = 1 / transmitter.BpsPerNat, perBit = perBps / seconds, watts = 0;
        for (int layer = 0; layer < layers; layer++)
        {
            int tap = taps[layer];
            double growth = 0 < bits[first + tap] ? Real.Expm1(bits[first + tap] * perBit) : 0;
            growths[tap] = growth;
            watts += (watts + noises[tap]) * growth;
            slopes[tap] = watts + noises[tap];
        }

        // One more nat costs the layer's noise and depth, times the growth of all the layers above it.
        for (int layer = layers - 1; layer >= 0; layer--)
        {
            int tap = taps[layer];
            slopes[tap] *= perBps;
            perBps += perBps * growths[tap];
        }

        return watts;
    }

    /// <summary>
    /// Writes a block's responses, from this cell on. They must be zero before.
    /// </summary>
    /// <param name="perWatt">The price of a watt, with that of the peak.</param>
    /// <param name="peakBarrier">The slack over the headroom below the peak power, or zero.</param>
    public void WriteResponse(double perWatt, double peakBarrier, int first, int tapCount)
    {
        int[] taps = transmitter.ByStrength;
        double[] barriers = Barrier, inversePivots = pivots, matrix = Responses;
        double curvature = perWatt / transmitter.BpsPerNat, inverseCurvature = 1 / curvature;
        double drawResponse = Eliminate(curvature, tapCount - 1) * (inverseCurvature * inverseCurvature);

        // The peak's barrier adds a term of rank one, along the slopes. It damps every response of the draw.
        double peakDamping = 1 / (1 + peakBarrier * drawResponse);
        matrix[first] = drawResponse * peakDamping;

        // The inverse grows by a row and a column for each layer, from the weakest on. A layer's sum replaces its multiplier.
        double[] multipliers = sums, columnSums = sums;
        double sumOfInverse = 0, slopeScale = inverseCurvature;
        for (int layer = tapCount - 2; layer >= 0; layer--)
        {
            int tap = taps[layer], row = first + (tap * (tap + 1) >> 1);
            if (barriers[tap] <= 0)
            {
                columnSums[tap] = 0;
                continue;
            }

            double inversePivot = inversePivots[tap], multiplier = multipliers[tap], barrierShare = barriers[tap] * inversePivot;
            double withDraw = multiplier * slopeScale * peakDamping, peakTerm = peakBarrier * multiplier * slopeScale;
            double withItself = inversePivot + multiplier * multiplier * sumOfInverse - peakTerm * withDraw;
            matrix[row] = withDraw;
            matrix[row + tap] = 0 < withItself ? withItself : 0;
            for (int weaker = layer + 1; weaker < tapCount - 1; weaker++)
            {
                int other = taps[weaker], otherRow = first + (other * (other + 1) >> 1);
                matrix[other < tap ? row + other : otherRow + tap] = -multiplier * columnSums[other] - peakTerm * matrix[otherRow];
                columnSums[other] *= barrierShare;
            }

            columnSums[tap] = inversePivot - multiplier * barrierShare * sumOfInverse;
            sumOfInverse = inversePivot + barrierShare * barrierShare * sumOfInverse;
            slopeScale *= barrierShare;
        }
    }

    // Eliminates the served layers from the strongest on, and leaves each one's inverse pivot and multiplier in the scratch.
    // Returns slopes · inverse · slopes, times the square of the curvature.
    private double Eliminate(double curvature, int layers)
    {
        int[] taps = transmitter.ByStrength;
        double[] slopes = Slope, barriers = Barrier, inversePivots = pivots, multipliers = sums;
        double rowEntry = 0, slopeBefore = 0, alongSlopes = 0;
        for (int layer = 0; layer < layers; layer++)
        {
            int tap = taps[layer];
            if (0 < barriers[tap])
            {
                rowEntry += curvature * (slopes[tap] - slopeBefore);
                slopeBefore = slopes[tap];
                double inversePivot = 1 / (rowEntry + barriers[tap]), multiplier = rowEntry * inversePivot;
                inversePivots[tap] = inversePivot;
                multipliers[tap] = multiplier;
                alongSlopes += rowEntry * multiplier;
                rowEntry = multiplier * barriers[tap];
            }
        }

        return alongSlopes;
    }
}
