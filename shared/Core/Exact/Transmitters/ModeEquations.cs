using System;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Transmitters;

/// <summary>
/// The pairs of a table of modes. A block has one for silence and one for each entry that can serve a receiver there. The primal is
/// the seconds spent in it. See "Modes" in docs/solver-mathematics.md.
/// </summary>
/// <remarks>
/// Mode m drains the vector Rₘ in a second, and silence drains nothing. The seconds tₘ must add up to the block's length, and ν is the
/// price of that equation. A mode's slack sₘ must equal ν less what a second of it earns, so ν is the slack of silence.
/// With the weights Wₘ = tₘ/sₘ and the drifts δₘ, a step is Δtₘ = δₘ − Wₘ·(Δν + RₘᵀΔp). The sum of these steps is known, which
/// eliminates Δν. What remains for the block's matrix is a weighted covariance:
/// <code>
/// M = Σ Wₘ·(Rₘ − mean)·(Rₘ − mean)ᵀ        where mean = Σ Wₘ·Rₘ / Σ Wₘ
/// </code>
/// </remarks>
internal sealed class ModeEquations : TransmitterEquations
{
    /// <summary>The entries' pairs follow that of silence.</summary>
    public const int FirstMode = 1;

    private readonly ModeTable table;

    // For each block: the weighted mean of the drains, the sum of the weights, and how far the seconds drift in all.
    private readonly double[] means;
    private readonly double[] weights;
    private readonly double[] drifts;

    public ModeEquations(Sizes sizes, Workspace workspace, ModeTable table)
        : base(workspace)
    {
        this.table = table;
        means = new double[sizes.Blocks * sizes.Taps];
        weights = new double[sizes.Blocks];
        drifts = new double[sizes.Blocks];
    }

    public override int PairsPerBlock => FirstMode + table.MostEntries;

    public override int WorkPerBlock => 200 + table.MostEntries * (50 + Workspace.Layout.TapCount * (30 + 4 * Workspace.Layout.TapCount));

    public override bool NeedsPadding => table.HasSharedModes;

    public override void Guess(int block, double[] held, double product)
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        int silence = FirstPair(block), channel = Workspace.Blocks.Channel[block], first = table.FirstEntry[channel];
        int count = table.FirstEntry[channel + 1] - first, wet = WetTaps(block);
        double seconds = Workspace.Blocks.Seconds(block), extraWatts = Workspace.Blocks.ExtraWatts(block), on = 0;
        for (int index = 0; index < count; index++)
        {
            int served = ServedBy(first + index, wet, extraWatts);
            double watts = table.Drain(first + index, BlockLayout.Store) + extraWatts, busy = 0;
            for (int tap = 1; tap < layout.TapCount; tap++)
            {
                busy = (served >> tap & 1) != 0 ? Real.Max(busy, held[tap] / table.Drain(first + index, tap)) : busy;
            }

            // Each entry, and silence, gets an even part of the time that it could fill with the data and the energy.
            double affordable = held[BlockLayout.Store] < watts * seconds ? held[BlockLayout.Store] / watts : seconds;
            busy = Real.Min(busy, affordable) / (count + 1);
            for (int tap = 0; tap < layout.TapCount && 0 < busy; tap++)
            {
                double rate = tap == BlockLayout.Store ? watts : (served >> tap & 1) * table.Drain(first + index, tap);
                point.Drain[block * layout.BalancesPerBlock + layout.TapBalance[tap]] += busy * rate;
            }

            point.Set(silence + FirstMode + index, busy, product);
            on += busy;
        }

        point.Set(silence, seconds - on, product);
        point.OnSeconds[block] = on;
    }

    public override void Recentre(int block, double product)
    {
        Point point = Workspace.Point;
        int silence = FirstPair(block), channel = Workspace.Blocks.Channel[block], first = table.FirstEntry[channel];
        int count = table.FirstEntry[channel + 1] - first, wet = WetTaps(block), servedByAny = 0;
        double on = 0 < point.OnSeconds[block] ? point.OnSeconds[block] : Workspace.Blocks.Seconds(block);
        double perSecond = (Turnover(block) + product) / on, extraWatts = Workspace.Blocks.ExtraWatts(block);
        for (int index = 0; index < table.MostEntries; index++)
        {
            int served = index < count ? ServedBy(first + index, wet, extraWatts) : 0;
            servedByAny |= served;
            point.RecentreIf(served != 0, silence + FirstMode + index, product, on, perSecond);
        }

        ServedTaps[block] = (short)servedByAny;
        point.RecentreIf(servedByAny != 0, silence, product, on, perSecond);
    }

    public override void Linearise()
    {
        int count = Workspace.Blocks.Count;
        Array.Clear(means, 0, count * Workspace.Layout.TapCount);
        Array.Clear(Workspace.Point.OnSeconds, 0, count);
        for (int block = 0; block < count; block++)
        {
            if (ServedTaps[block] != 0)
            {
                SetResiduals(block);
                AddCovariance(block);
            }
        }
    }

    public override void AddDrifts()
    {
        BlockLayout layout = Workspace.Layout;
        double[] primal = Workspace.Point.Primal, step = Workspace.System.Step, drains = table.Drains, drained = Workspace.Scratch;
        float[] drift = Workspace.Point.PrimalStep;
        int taps = layout.TapCount, silence = FirstPair(0);
        for (int block = 0; block < Workspace.Blocks.Count; block++, silence += layout.PairsPerBlock)
        {
            int served = ServedTaps[block], channel = Workspace.Blocks.Channel[block];
            int cell = table.FirstEntry[channel] * taps, end = served == 0 ? cell : table.FirstEntry[channel + 1] * taps;
            double seconds = 0;
            Array.Clear(drained, 0, taps);
            for (int pair = silence + FirstMode; cell < end; pair++)
            {
                double change = primal[pair] * drift[pair];
                seconds += change;
                for (int tap = 0; tap < taps; tap++)
                {
                    drained[tap] += change * drains[cell++];
                }
            }

            // The seconds must add up to the block, so what they drift in all is taken from the modes by their weights.
            drained[BlockLayout.Store] += seconds * Workspace.Blocks.ExtraWatts(block);
            seconds = seconds + primal[silence] * drift[silence] - SpareSeconds(block, silence);
            drifts[block] = seconds;
            for (int tap = 0, balances = block * layout.BalancesPerBlock; tap < taps && served != 0; tap++)
            {
                bool counts = tap == BlockLayout.Store || (served >> tap & 1) != 0;
                step[balances + layout.TapBalance[tap]] += counts ? drained[tap] - seconds * means[block * taps + tap] : 0;
            }
        }
    }

    public override void RecoverSteps()
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        double[] dual = point.Dual, step = Workspace.System.Step, drains = table.Drains, steps = Workspace.Scratch;
        int taps = layout.TapCount, silence = FirstPair(0);
        for (int block = 0; block < Workspace.Blocks.Count; block++, silence += layout.PairsPerBlock)
        {
            if (ServedTaps[block] == 0)
            {
                continue;
            }

            // The price of a second is silence's slack.
            double perSecond = drifts[block] / weights[block];
            for (int tap = 0, balances = block * layout.BalancesPerBlock; tap < taps; tap++)
            {
                double priceStep = step[balances + layout.TapBalance[tap]];
                steps[tap] = priceStep;
                perSecond -= means[block * taps + tap] * priceStep;
            }

            point.CompleteStep(silence, perSecond / dual[silence]);
            perSecond += steps[BlockLayout.Store] * Workspace.Blocks.ExtraWatts(block);
            int channel = Workspace.Blocks.Channel[block], end = table.FirstEntry[channel + 1] * taps;
            for (int pair = silence + FirstMode, cell = table.FirstEntry[channel] * taps; cell < end; pair++)
            {
                double rise = perSecond;
                for (int tap = 0; tap < taps; tap++)
                {
                    rise += steps[tap] * drains[cell++];
                }

                if (0 < dual[pair])
                {
                    point.CompleteStep(pair, rise / dual[pair]);
                }
            }
        }
    }

    private void SetResiduals(int block)
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        double[] primal = point.Primal, dual = point.Dual, drains = table.Drains, gains = Workspace.Scratch;
        int taps = layout.TapCount, silence = FirstPair(block), channel = Workspace.Blocks.Channel[block];
        for (int tap = 0, served = ServedTaps[block] | 1 << BlockLayout.Store; tap < taps; tap++)
        {
            int balance = layout.TapBalance[tap];
            gains[tap] = (served >> tap & 1) * (layout.Worth[balance] - point.Price[block * layout.BalancesPerBlock + balance]);
        }

        double perSecond = dual[silence] - gains[BlockLayout.Store] * Workspace.Blocks.ExtraWatts(block), on = 0, infeasibility = 0;
        for (int pair = silence + FirstMode, cell = table.FirstEntry[channel] * taps; cell < table.FirstEntry[channel + 1] * taps; pair++)
        {
            double residual = perSecond - dual[pair];
            for (int tap = 0; tap < taps; tap++)
            {
                residual -= gains[tap] * drains[cell++];
            }

            if (0 < primal[pair])
            {
                point.SetResidual(pair, residual / dual[pair]);
                infeasibility += primal[pair] * (residual < 0 ? -residual : residual);
                on += primal[pair];
            }
        }

        point.SetResidual(silence, 0);
        point.OnSeconds[block] = on;
        Workspace.System.Infeasibility += infeasibility + dual[silence] * Real.Abs(SpareSeconds(block, silence));
    }

    // Sets the drains too. The covariance grows by one mode at a time, from silence (Welford's update), so no large sums cancel.
    private void AddCovariance(int block)
    {
        BlockLayout layout = Workspace.Layout;
        double[] primal = Workspace.Point.Primal, dual = Workspace.Point.Dual, drain = Workspace.Point.Drain, band = Workspace.System.Band;
        double[] drains = table.Drains, mean = means, deviations = Workspace.Scratch;
        int[] cells = layout.TapCells, tapBalance = layout.TapBalance;
        int taps = layout.TapCount, silence = FirstPair(block), channel = Workspace.Blocks.Channel[block], served = ServedTaps[block];
        int corner = layout.FirstCell(block), balances = block * layout.BalancesPerBlock, end = table.FirstEntry[channel + 1];
        double total = primal[silence] / dual[silence], extraWatts = Workspace.Blocks.ExtraWatts(block);
        for (int entry = table.FirstEntry[channel], pair = silence + FirstMode; entry < end; entry++, pair++)
        {
            double seconds = primal[pair];
            if (seconds <= 0)
            {
                continue;
            }

            double weight = seconds / dual[pair], part = weight / (total + weight), spread = total * part;
            total += weight;
            for (int tap = 0, cell = 0, at = block * taps, from = entry * taps; tap < taps; tap++, at++)
            {
                double rate = tap == BlockLayout.Store ? drains[from] + extraWatts : (served >> tap & 1) * drains[from + tap];
                double deviation = rate - mean[at];
                deviations[tap] = deviation;
                drain[balances + tapBalance[tap]] += seconds * rate;
                mean[at] += part * deviation;
                deviation *= spread;
                for (int other = 0; other <= tap; other++)
                {
                    band[corner + cells[cell++]] += deviation * deviations[other];
                }
            }
        }

        weights[block] = total;
    }

    private double SpareSeconds(int block, int silence) =>
        Workspace.Blocks.Seconds(block) - Workspace.Point.OnSeconds[block] - Workspace.Point.Primal[silence];

    // A bit for each wet tap that an entry carries bits to, if there is the energy to run it.
    private int ServedBy(int entry, int wetTaps, double extraWatts)
    {
        int served = 0, taps = Workspace.Layout.TapCount;
        for (int tap = 1; tap < taps; tap++)
        {
            served |= 0 < table.Drains[entry * taps + tap] ? 1 << tap : 0;
        }

        bool hasEnergy = (wetTaps & 1 << BlockLayout.Store) != 0 || table.Drains[entry * taps] + extraWatts <= 0;
        return hasEnergy ? served & wetTaps : 0;
    }
}
