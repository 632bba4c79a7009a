using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Newton;

/// <summary>
/// The interior point's iterate: a price for each balance, and complementary pairs whose products fall to zero together.
/// A pair is a primal amount, such as a level or the seconds in a mode, and its dual slack: what a unit of it loses at the prices.
/// A pair that does not apply is all zero. See "Newton's equations" in docs/solver-mathematics.md.
/// </summary>
internal sealed class Point
{
    /// <summary>The pair of how far the share stays below its most. The blocks' pairs follow it.</summary>
    public const int ShareShortfall = 0;
    public const int FirstBlockPair = 1;

    public readonly double[] Primal;
    public readonly double[] Dual;

    // The two arrays of steps are filled in place, which saves memory. In each phase of a Newton step they hold:
    //
    //   after                          PrimalStep               DualStep
    //   Linearise                      the predictor's drift    the residual
    //   the predictor's RecoverSteps   the predictor's step     the residual
    //   Section.SetCorrector           the corrector's drift    the residual
    //   the corrector's RecoverSteps   the primal's step        the dual's step
    //
    // A drift is the step that the primal would take if no price moved. Every entry is relative to the value that it belongs to.
    // Single precision is enough, since the next step corrects its rounding.
    public readonly float[] PrimalStep;
    public readonly float[] DualStep;

    /// <summary>
    /// By balance: p, the worth of holding one more unit. The balances after the last block have the goal's end prices. A joule's p is
    /// its published price. A bit's published price is what sending it gains, its worth less p, so the two move in opposite directions.
    /// Without streams a bit has no worth, and its p is negative.
    /// </summary>
    public readonly double[] Price;

    /// <summary>By balance: what the transmitter takes from it.</summary>
    public readonly double[] Drain;

    /// <summary>The seconds for which each block's transmitter is on.</summary>
    public readonly double[] OnSeconds;

    /// <summary>The predictor leaves the residuals in place for the corrector. Its dual steps are −1 less the primal ones.</summary>
    public bool IsPredicting;

    public Point(Sizes sizes)
    {
        int pairs = FirstBlockPair + sizes.Blocks * sizes.PairsPerBlock + sizes.BoundaryPairs + sizes.Receivers;
        Primal = new double[pairs];
        Dual = new double[pairs];
        PrimalStep = new float[pairs];
        DualStep = new float[pairs];
        Price = new double[(sizes.Blocks + 1) * sizes.BalancesPerBlock];
        Drain = new double[sizes.Blocks * sizes.BalancesPerBlock];
        OnSeconds = new double[sizes.Blocks];
    }

    public void Set(int pair, double primal, double product)
    {
        Primal[pair] = primal;
        Dual[pair] = 0 < primal ? product / primal : 0;
    }

    public void Remove(int pair)
    {
        Primal[pair] = Dual[pair] = 0;
        PrimalStep[pair] = DualStep[pair] = 0;
    }

    /// <summary>Raises a pair's product to this. It raises whichever of the two is smaller beside its typical value.</summary>
    public void Recentre(int pair, double product, double typicalPrimal, double typicalDual)
    {
        double primal = Primal[pair], dual = Dual[pair];
        if (product <= primal * dual)
        {
            return;
        }

        // At the balanced point both are the same share of their typical values. This is the square of the primal there.
        double balanced = typicalPrimal * typicalDual < product ? typicalPrimal * typicalPrimal : product * typicalPrimal / typicalDual;
        if (primal * primal <= balanced)
        {
            bool dualMayStay = product * product < balanced * dual * dual;
            primal = dualMayStay ? product / dual : Real.Sqrt(Real.Max(balanced, 1 / Real.Huge));
        }

        Set(pair, primal, product);
    }

    /// <summary>Re-centres a pair that applies, and removes one that does not.</summary>
    public void RecentreIf(bool applies, int pair, double product, double typicalPrimal, double typicalDual)
    {
        if (applies)
        {
            Recentre(pair, product, typicalPrimal, typicalDual);
        }
        else
        {
            Remove(pair);
        }
    }

    /// <summary>Re-centres a pair, but raises its primal no further than this.</summary>
    public void RecentreUpTo(int pair, double product, double mostPrimal, double typicalPrimal, double typicalDual)
    {
        mostPrimal = Real.Max(mostPrimal, Primal[pair]);
        Recentre(pair, product, typicalPrimal, typicalDual);
        if (mostPrimal < Primal[pair])
        {
            Set(pair, mostPrimal, product);
        }
    }

    /// <summary>Records a pair's residual, relative to its value, and the predictor's drift, which aims its product at zero.</summary>
    public void SetResidual(int pair, double residual)
    {
        float rounded = (float)residual;
        DualStep[pair] = rounded;
        PrimalStep[pair] = (float)(-1.0 - rounded);
    }

    /// <summary>Completes a pair's step, given by how much the prices' step raises its slack, relative to that slack.</summary>
    public void CompleteStep(int pair, double rise)
    {
        PrimalStep[pair] = (float)(PrimalStep[pair] - rise);
        if (!IsPredicting)
        {
            DualStep[pair] = (float)(DualStep[pair] + rise);
        }
    }

    /// <summary>
    /// Completes the steps of an amount and of the room above it, which is the next pair, given the amount's change.
    /// A room's residual is primal, so the room also makes up for that.
    /// </summary>
    public void MoveWithRoom(int pair, double change)
    {
        CompleteStep(pair, PrimalStep[pair] - change / Primal[pair]);
        pair++;
        CompleteStep(pair, PrimalStep[pair] - (double)DualStep[pair] + change / Primal[pair]);
    }
}
