using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Newton;

/// <summary>
/// A run of blocks with its own target and step lengths. With one length for all, the worst of a year's blocks would hold back every
/// other. The seams between sections leave residuals, which the next step mends. A share ties all the blocks into one section,
/// and so does caution: where much moves across the seams, they can keep the steps from settling.
/// </summary>
internal sealed class Section
{
    /// <summary>The blocks in a section. The last one takes up to twice as many.</summary>
    private const int Length = 12;

    /// <summary>
    /// The range of the target that the predictor suggests, as shares of the mean product. A cautious step aims no lower than the
    /// middle one. Unmet equations may hold the target above this range.
    /// </summary>
    private const double LeastCentring = 1e-4;
    private const double CautiousCentring = 0.1;
    private const double MostCentring = 0.3;

    /// <summary>
    /// A gap far below the unmet equations blocks the steps that would mend them. So the target is held at this share of them, though
    /// no higher than the mean product.
    /// </summary>
    private const double LeastGapPerInfeasibility = 0.003;

    /// <summary>A predictor that gets less far than this is a poor guess of the step, and its second-order term is scaled down.</summary>
    private const double TrustedLength = 0.2;

    /// <summary>A joule's price keeps at least this share of itself in a step, since it is what curves the power of the layers.</summary>
    private const double PriceKept = 0.001;

    private readonly Workspace workspace;
    private int firstBlock;
    private int firstPair;
    private int endPair;

    public Section(Workspace workspace) => this.workspace = workspace;

    public int EndBlock { get; private set; }

    /// <summary>How many pairs were present when it was last measured.</summary>
    public int Pairs { get; private set; }

    /// <summary>Selects the section that starts at this block.</summary>
    public void Select(int first, bool isCautious)
    {
        int count = workspace.Blocks.Count;
        bool takesTheRest = workspace.Goal.HasShare || isCautious || count < first + 2 * Length;
        SelectBlocks(first, takesTheRest ? count : first + Length);
    }

    public void SelectAll() => SelectBlocks(0, workspace.Blocks.Count);

    /// <summary>Counts the pairs, and returns the sum of their products.</summary>
    public double Measure()
    {
        double[] primal = workspace.Point.Primal, dual = workspace.Point.Dual;
        double gap = 0;
        int present = 0;
        for (int pair = firstPair, end = endPair; pair < end; pair++)
        {
            if (0 < dual[pair])
            {
                gap += primal[pair] * dual[pair];
                present++;
            }
        }

        Pairs = present;
        return gap;
    }

    /// <summary>The mean product, or what each pair would have to carry of the blocks' disturbance if that is more.</summary>
    public double ProductAtStake()
    {
        double disturbance = 0;
        for (int block = firstBlock; block < EndBlock; block++)
        {
            disturbance += workspace.Blocks.Disturbance[block];
        }

        return Real.Max(Measure(), disturbance * workspace.Scale) / (Pairs + 1);
    }

    /// <summary>
    /// Turns the predictor's steps into the corrector's drifts: towards a target, less the term that the predictor left out.
    /// </summary>
    public void SetCorrector(bool isCautious, double infeasibilityPerPair)
    {
        double[] primal = workspace.Point.Primal, dual = workspace.Point.Dual;
        float[] steps = workspace.Point.PrimalStep, residuals = workspace.Point.DualStep;
        double gap = 0;
        float least = -1, most = 0;
        int present = 0, end = endPair;
        for (int pair = firstPair; pair < end; pair++)
        {
            if (0 < dual[pair])
            {
                float step = steps[pair];
                least = step < least ? step : least;
                most = most < step ? step : most;
                gap += primal[pair] * dual[pair];
                present++;
            }
        }

        // The predictor's relative steps of a pair add up to −1, so the primal that rises most has the dual that falls most.
        double primalLength = -1.0 / least, dualLength = 1 / (1.0 + most);
        double untaken = 1 - Real.Min(primalLength, dualLength);
        double secondOrder = TrustedLength < 1 - untaken ? 1 : primalLength * dualLength;
        double target = Target(present == 0 ? 0 : gap / present, untaken, infeasibilityPerPair, isCautious);
        for (int pair = firstPair; pair < end; pair++)
        {
            double product = primal[pair] * dual[pair];
            if (0 < product)
            {
                double step = steps[pair];
                steps[pair] = (float)(target / product - 1 + secondOrder * step * (1 + step) - residuals[pair]);
            }
        }
    }

    /// <summary>Takes the step, up to this share of the way to the nearest limit. Returns the new sum of the products.</summary>
    public double Advance(double stepFraction, bool isCautious)
    {
        Point point = workspace.Point;
        double[] primal = point.Primal, dual = point.Dual;
        float[] primalSteps = point.PrimalStep, dualSteps = point.DualStep;
        float primalFall = 0, dualFall = 0;
        int end = endPair;
        for (int pair = firstPair; pair < end; pair++)
        {
            if (primalSteps[pair] < primalFall)
            {
                primalFall = primalSteps[pair];
            }

            if (dualSteps[pair] < dualFall)
            {
                dualFall = dualSteps[pair];
            }
        }

        double primalLength = -stepFraction <= primalFall ? 1 : -stepFraction / primalFall;
        double dualLength = -stepFraction <= dualFall ? 1 : -stepFraction / dualFall;
        if (isCautious)
        {
            primalLength = dualLength = Real.Min(primalLength, dualLength);
        }
        else
        {
            // Damping saves steps. It also bends the direction, which can lead round in circles, so caution does without.
            workspace.Transmitter.Equations.Damp(firstBlock, EndBlock, primalLength);
        }

        double gap = 0;
        for (int pair = firstPair; pair < end; pair++)
        {
            // One statement moves both and adds their product, which saves nanoCLR two loads for each pair.
            gap += (primal[pair] *= 1 + primalLength * primalSteps[pair]) * (dual[pair] *= 1 + dualLength * dualSteps[pair]);
        }

        AdvancePrices(dualLength);
        return gap;
    }

    // The product that the corrector aims at, given the share of the predictor's step that cannot be taken.
    private static double Target(double meanProduct, double untaken, double infeasibilityPerPair, bool isCautious)
    {
        // Mehrotra cubes the share of the gap that the predictor leaves. The share of its step that is left stands in for that here.
        double centring = Real.Clamp(untaken * untaken * untaken, isCautious ? CautiousCentring : LeastCentring, MostCentring);

        // Unmet equations hold the target up. A cautious step may even let the gap double.
        double held = (isCautious ? CautiousCentring : LeastGapPerInfeasibility) * infeasibilityPerPair;
        return Real.Max(meanProduct * centring, Real.Min(held, isCautious ? 2 * meanProduct : meanProduct));
    }

    private void AdvancePrices(double length)
    {
        double[] price = workspace.Point.Price, step = workspace.System.Step;
        int width = workspace.Layout.BalancesPerBlock, store = firstBlock * width + workspace.Layout.StoreBalance;
        for (int balance = firstBlock * width, end = EndBlock * width; balance < end; balance++)
        {
            double next = price[balance] + length * step[balance];
            if (balance == store)
            {
                next = next < PriceKept * price[balance] ? PriceKept * price[balance] : next;
                store += width;
            }

            price[balance] = next;
        }
    }

    // The first section has the share's pair, and the last has the levels at the horizon.
    private void SelectBlocks(int first, int end)
    {
        BlockLayout layout = workspace.Layout;
        firstBlock = first;
        EndBlock = end;
        firstPair = first == 0 ? 0 : layout.FirstPair(first);
        endPair = layout.FirstPair(end) + (end == workspace.Blocks.Count ? layout.FirstMultiplexerPair : 0);
    }
}
