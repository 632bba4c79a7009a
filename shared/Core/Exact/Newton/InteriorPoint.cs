using System;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Newton;

/// <summary>
/// A primal-dual interior-point method on the blocks. It may start from a point that breaks the balances.
/// Errors are shares of the workspace's scale. See "Newton's equations" in docs/solver-mathematics.md.
/// </summary>
/// <remarks>
/// A step is Mehrotra's predictor-corrector, which factors the matrix once and solves twice.
/// <list type="number">
/// <item>The predictor aims every product at zero. Let α be the fraction of it that keeps every pair positive.</item>
/// <item>The target becomes (1 − α)³ times the mean product, within limits. It is held higher while the residuals are large.</item>
/// <item>The corrector aims at that target less the predictor's Δv·Δs, which is the term that linearising left out.</item>
/// <item>The primal and the dual each take the full step, or stop just short of their nearest limit.</item>
/// </list>
/// Cautious steps are the last resort. They use one <see cref="Section"/>, higher targets, and one shorter length for primal and dual.
/// </remarks>
internal sealed class InteriorPoint
{
    /// <summary>The error that rounding leaves at best.</summary>
    public const double Floor = 1e-14;

    /// <summary>Below this gap, a lack of progress is put down to rounding.</summary>
    public const double RoundingGap = 1e-9;

    /// <summary>About the error of a cold start. A warm one that is worse is dropped.</summary>
    private const double ColdError = 10;

    /// <summary>A point this far off, or with so small a gap, is beyond saving. Going on would overflow.</summary>
    private const double Hopeless = 1e30;

    /// <summary>
    /// The steps that may pass without halving the error: near rounding, after a warm start, after a cold one, and at the last try.
    /// </summary>
    private const int RoundingPatience = 3;
    private const int WarmPatience = 6;
    private const int ColdPatience = 25;
    private const int CautiousPatience = 100;

    /// <summary>The fraction of the way to the nearest limit that a step may go: when cautious, usually, and near the end.</summary>
    private const double CautiousStepFraction = 0.9;
    private const double UsualStepFraction = 0.995;
    private const double FinalStepFraction = 0.999;

    /// <summary>A warm start raises every product to this share of what is at stake for each pair.</summary>
    private const double WarmCentring = 0.3;

    /// <summary>A cold start raises the pairs that the guess left out to this share of the others' product.</summary>
    private const double ColdCentring = 0.5;

    private readonly Workspace workspace;
    private readonly ReservoirEquations reservoirs;
    private readonly MultiplexerEquations? multiplexers;
    private readonly Section section;
    private int pairCount;
    private double productSum;

    public InteriorPoint(Sizes sizes, Workspace workspace)
    {
        this.workspace = workspace;
        reservoirs = new ReservoirEquations(workspace);
        multiplexers = sizes.Multiplexers > 0 ? new MultiplexerEquations(sizes, workspace) : null;
        section = new Section(workspace);
    }

    /// <summary>The sum of the pairs' products: how much the goal could still gain.</summary>
    public double Gap => productSum / workspace.Scale;

    /// <summary>The worth of the unmet equations.</summary>
    public double Infeasibility => workspace.System.Infeasibility / workspace.Scale;

    public double Error => (productSum + workspace.System.Infeasibility) / workspace.Scale;

    /// <summary>Whether it takes shorter steps, nearer the central path.</summary>
    public bool IsCautious { get; set; }

    /// <summary>Whether the point has a history, which may be what misleads it.</summary>
    public bool IsWarm { get; private set; }

    /// <summary>Whether no block can send any stream's data, which leaves nothing to solve.</summary>
    public bool IsSilent { get; private set; }

    private int Patience
    {
        get
        {
            if (Gap < RoundingGap)
            {
                return RoundingPatience;
            }

            int coldPatience = IsCautious ? CautiousPatience : ColdPatience;
            return IsWarm ? WarmPatience : coldPatience;
        }
    }

    // In the meter's units. A third of it goes into linearising, and the rest into the step.
    private int WorkPerBlock
    {
        get
        {
            BlockLayout layout = workspace.Layout;
            int width = layout.BalancesPerBlock, band = width * (60 + width * (21 + 2 * width));
            return workspace.Transmitter.Equations.WorkPerBlock + 85 * layout.FirstTransmitterPair + 35 * layout.PairsPerBlock + band;
        }
    }

    public void StartCold()
    {
        IsWarm = false;
        Survey();
        Recentre(ColdCentring * StartingPoint.Guess(workspace, multiplexers), shareOfStake: 0);
    }

    /// <summary>
    /// Backs away from the limits, far enough to absorb the blocks' disturbances and this one, which is spread over them all.
    /// </summary>
    public void StartWarm(double disturbance)
    {
        IsWarm = true;
        Survey();
        Recentre(WarmCentring * Real.Max(disturbance, Floor) * workspace.Scale / (pairCount + 1), WarmCentring);
        if (!Real.IsFinite(Error) || ColdError < Error)
        {
            StartCold();
        }
    }

    /// <summary>Steps until the error is this small. False when the work is spent or progress has stopped.</summary>
    public bool Converge(double tolerance)
    {
        double bestError = productSum + workspace.System.Infeasibility;
        for (int idleSteps = 0; Real.IsFinite(Error); idleSteps++)
        {
            if (Error <= tolerance || IsSilent)
            {
                return true;
            }

            if (productSum + workspace.System.Infeasibility < 0.5 * bestError)
            {
                bestError = productSum + workspace.System.Infeasibility;
                idleSteps = 0;
            }

            bool isHopeless = Hopeless < Error || Gap < 1 / Hopeless;
            if (idleSteps > Patience || isHopeless || workspace.Meter.IsSpent)
            {
                break;
            }

            Step();
        }

        return false;
    }

    /// <summary>Finds the residuals and the matrix at the point, and what it spends and delivers.</summary>
    public void Linearise()
    {
        int count = workspace.Blocks.Count, width = workspace.Layout.BalancesPerBlock;
        workspace.System.Clear(count, width);
        Array.Clear(workspace.Point.Drain, 0, count * width);
        workspace.Transmitter.Equations.Linearise();
        multiplexers?.Linearise();
        reservoirs.Linearise();
        ShareEquation.Linearise(workspace);
        workspace.AddUpDrains();
        workspace.Meter.Done += 300 + count * WorkPerBlock / 3;
    }

    private void Step()
    {
        workspace.System.Factor(workspace.Goal.HasShare);
        FindDirection(isPredicting: true);
        SetCorrectors();
        FindDirection(isPredicting: false);
        Advance();
        Linearise();
        workspace.Meter.Steps++;
        workspace.Meter.Done += 1000 + 2 * workspace.Blocks.Count * WorkPerBlock / 3;
    }

    private void SetCorrectors()
    {
        for (int first = 0; first < workspace.Blocks.Count; first = section.EndBlock)
        {
            section.Select(first, IsCautious);
            section.SetCorrector(IsCautious, workspace.System.Infeasibility / pairCount);
        }
    }

    private void Advance()
    {
        double stepFraction = IsCautious ? CautiousStepFraction : Real.Clamp(1 - Gap, UsualStepFraction, FinalStepFraction);
        productSum = 0;
        for (int first = 0; first < workspace.Blocks.Count; first = section.EndBlock)
        {
            section.Select(first, IsCautious);
            productSum += section.Advance(stepFraction, IsCautious);
        }
    }

    private void FindDirection(bool isPredicting)
    {
        NewtonSystem system = workspace.System;
        TransmitterEquations transmitter = workspace.Transmitter.Equations;
        workspace.Point.IsPredicting = isPredicting;

        // Build the right-hand side.
        system.ClearRightSide();
        transmitter.AddDrifts();
        multiplexers?.AddDrifts();
        reservoirs.AddDrifts();

        // Solve for the step of the share, and then for those of the prices.
        double coupling = system.Eliminate(system.Step);
        double shortfallStep = ShareEquation.RecoverSteps(workspace, coupling);
        system.Substitute(shortfallStep);

        // Recover the steps of the pairs.
        transmitter.RecoverSteps();
        multiplexers?.RecoverSteps();
        reservoirs.RecoverSteps();
    }

    private void Survey()
    {
        multiplexers?.Load();
        workspace.Blocks.Survey();
    }

    // Raises every product to the least, or to a share of what is at stake in its section if that is more.
    private void Recentre(double leastProduct, double shareOfStake)
    {
        BlockLayout layout = workspace.Layout;
        int count = workspace.Blocks.Count;
        for (int index = 0; index < layout.ReservoirCount; index++)
        {
            Reservoir reservoir = layout.Reservoirs[index];
            workspace.Point.Price[count * layout.BalancesPerBlock + reservoir.Balance] = reservoir.EndPrice;
        }

        IsSilent = layout.HasStreams;
        double product = leastProduct;
        for (int first = 0; first < count; first = section.EndBlock)
        {
            section.Select(first, IsCautious);
            product = 0 < shareOfStake ? Real.Max(leastProduct, shareOfStake * section.ProductAtStake()) : leastProduct;
            for (int block = first; block < section.EndBlock; block++)
            {
                RecentreBlock(block, product);
            }
        }

        reservoirs.Recentre(count, product);
        ShareEquation.Recentre(workspace, product);
        section.SelectAll();
        productSum = section.Measure();
        pairCount = section.Pairs;
        Linearise();
        workspace.Meter.Done += 500 + count * WorkPerBlock / 3;
    }

    private void RecentreBlock(int block, double product)
    {
        BlockLayout layout = workspace.Layout;
        TransmitterEquations transmitter = workspace.Transmitter.Equations;
        int store = block * layout.BalancesPerBlock + layout.StoreBalance;
        if (workspace.Point.Price[store] <= 0 && workspace.Blocks.IsWet(block, BlockLayout.Store))
        {
            // The store was dry here until the blocks changed.
            workspace.Point.Price[store] = product / layout.Reservoirs[BlockLayout.Store].Total;
        }

        transmitter.Recentre(block, product);
        multiplexers?.Recentre(block, product);
        reservoirs.Recentre(block, product);
        IsSilent &= transmitter.ServedTaps[block] == 0;
        workspace.Blocks.Disturbance[block] = 0;
    }
}
