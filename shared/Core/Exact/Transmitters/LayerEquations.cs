using System;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Transmitters;

/// <summary>
/// The pairs of superposition. A block has one for each tap. At the store's it is the headroom, the joules by which the block stays below
/// the peak power. At a receiver's it is the bits. Where being on costs power, the pairs of <see cref="Bursts"/> follow.
/// See "Layers" in docs/solver-mathematics.md.
/// </summary>
/// <remarks>
/// Let λ be a joule's price plus the headroom's slack, and Sⱼ the slope of the power P in the rate rⱼ. The slack sⱼ of a receiver's bits
/// must equal λ·Sⱼ less their gain. Hold the on-time t fixed and linearise. The rates then answer the prices through a matrix A:
/// <code>
/// A = λ·Hessian + diag(sⱼ/rⱼ) + (headroom's slack / (peak − P))·S·Sᵀ
/// R = Gᵀ·A⁻¹·G        where G = [S | identity] turns a change of rates into changes of the drains
/// </code>
/// R is the block's response, which <see cref="LayerSlopes"/> computes. The block adds t·R to the band.
/// </remarks>
internal sealed class LayerEquations : TransmitterEquations
{
    /// <summary>A burst that keeps less than this share of its seconds in one step is vanishing.</summary>
    private const double Vanishing = 0.7;

    /// <summary>Up to this rise of a rate, in nats, the power is as good as linear.</summary>
    private const double LinearNats = 0.1;

    /// <summary>The most that a warm start adds to a rate, in nats, or as a share of the top rate if that is below one nat.</summary>
    private const double SafeRise = 0.2;

    /// <summary>A guessed burst radiates at least this share of the fixed draw.</summary>
    private const double LeastGuessedPower = 0.2;

    private readonly LayerTransmitter transmitter;
    private readonly LayerSlopes slopes;
    private readonly Bursts bursts;

    public LayerEquations(Sizes sizes, Workspace workspace, LayerTransmitter transmitter)
        : base(workspace)
    {
        this.transmitter = transmitter;
        slopes = new LayerSlopes(sizes, transmitter);
        bursts = new Bursts(sizes, workspace, slopes);
    }

    public override int PairsPerBlock => Workspace.Layout.TapCount + (HasBursts ? Bursts.Pairs : 0);

    public override int WorkPerBlock =>
        Workspace.Layout.TapCount * (HasBursts ? 270 + 65 * Workspace.Layout.TapCount : 130 + 50 * Workspace.Layout.TapCount);

    private bool HasBursts => 0 < transmitter.CircuitWatts || Workspace.Timeline.OpenEndedEpoch >= 0;

    public override void Guess(int block, double[] held, double product)
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        int first = FirstPair(block), balances = block * layout.BalancesPerBlock;
        if (Serve(block) == 0)
        {
            return;
        }

        // Bursts are most frugal near the geometric mean of the fixed draw and the noise.
        double seconds = Workspace.Blocks.Seconds(block), joules = held[BlockLayout.Store], fixedWatts = FixedWatts(block);
        double leastNoise = transmitter.Noises[transmitter.ByStrength[0]];
        double frugalWatts = Real.Max(LeastGuessedPower * fixedWatts, Real.Sqrt(fixedWatts * leastNoise));
        double watts = Real.Min(0.5 * transmitter.PeakWatts, Real.Max(0.5 * joules / seconds, frugalWatts));
        double on = 0 < fixedWatts ? 0.5 * Real.Min(seconds, joules / (watts + fixedWatts)) : seconds;
        point.OnSeconds[block] = on;
        double layersWatts = GuessLayers(block, held, watts, product);
        watts = layout.HasStreams ? layersWatts : watts;
        point.Drain[balances + layout.StoreBalance] = on * (watts + fixedWatts);
        if (transmitter.HasTopRate)
        {
            point.Set(first + BlockLayout.Store, (transmitter.PeakWatts - watts) * on, product);
        }

        if (0 < fixedWatts)
        {
            point.Set(first + layout.TapCount + Bursts.On, on, product);
            point.Set(first + layout.TapCount + Bursts.Silence, seconds - on, product);
        }
    }

    public override void Recentre(int block, double product)
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        int first = FirstPair(block), served = Serve(block);
        bool sendsInBursts = served != 0 && 0 < FixedWatts(block), hasHeadroom = served != 0 && transmitter.HasTopRate;
        double on = HasBursts ? bursts.Recentre(block, first, sendsInBursts, product) : Workspace.Blocks.Seconds(block);
        served |= hasHeadroom ? 1 << BlockLayout.Store : 0;
        for (int tap = 0, pair = first; tap < layout.TapCount; tap++, pair++)
        {
            if ((served >> tap & 1) == 0)
            {
                point.Remove(pair);
            }
            else if (point.Primal[pair] * point.Dual[pair] < product)
            {
                // Power grows exponentially with rate, so a rate is raised by little and its slack takes the rest.
                double noise = transmitter.Noises[tap], peak = transmitter.PeakWatts;
                double safeBps = SafeRise * transmitter.BpsPerNat * (peak < noise ? peak / noise : 1);
                double most = tap == BlockLayout.Store ? 0.5 * peak : safeBps;
                double gain = layout.Worth[layout.TapBalance[tap]] - point.Price[block * layout.BalancesPerBlock + layout.TapBalance[tap]];
                point.RecentreUpTo(pair, product, most * on, most * on / SafeRise, Real.Abs(gain) + point.Dual[pair]);
            }
        }
    }

    public override void Linearise()
    {
        BlockLayout layout = Workspace.Layout;
        double[] band = Workspace.System.Band, onSeconds = Workspace.Point.OnSeconds, responses = slopes.Responses;
        int[] cells = layout.TapCells;
        int taps = layout.TapCount, count = Workspace.Blocks.Count, first = FirstPair(0);
        bool hasBursts = HasBursts;
        int triangle = LayerSlopes.TriangleCells(taps);
        Array.Clear(responses, 0, count * triangle);
        for (int block = 0; block < count; block++, first += layout.PairsPerBlock)
        {
            if (ServedTaps[block] == 0)
            {
                onSeconds[block] = 0;
                continue;
            }

            double burstSeconds = hasBursts ? Workspace.Point.Primal[first + taps + Bursts.On] : 0;
            double on = 0 < burstSeconds ? burstSeconds : Workspace.Blocks.Seconds(block);
            onSeconds[block] = on;
            if (on <= 0)
            {
                continue;
            }

            double profit = LineariseRates(block, first, on, block * triangle);
            for (int cell = 0, at = block * triangle, corner = layout.FirstCell(block); cell < triangle; cell++)
            {
                band[corner + cells[cell]] += on * responses[at + cell];
            }

            if (0 < burstSeconds)
            {
                bursts.Linearise(block, first, profit);
            }
        }
    }

    public override void AddDrifts()
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        double[] step = Workspace.System.Step, dual = point.Dual, rises = Workspace.Scratch;
        float[] drift = point.PrimalStep;
        int[] tapBalance = layout.TapBalance;
        int taps = layout.TapCount, count = Workspace.Blocks.Count, first = FirstPair(0);
        bool hasBursts = HasBursts;
        for (int block = 0, balances = 0; block < count; block++, balances += layout.BalancesPerBlock, first += layout.PairsPerBlock)
        {
            // A pair's drift acts on the block like a rise in price.
            double on = point.OnSeconds[block];
            for (int tap = 0; tap < taps; tap++)
            {
                rises[tap] = (tap == BlockLayout.Store ? on : -on) * dual[first + tap] * drift[first + tap];
            }

            double[] falls = slopes.Falls(block, rises, taps);
            for (int tap = 0; tap < taps; tap++)
            {
                step[balances + tapBalance[tap]] -= falls[tap];
            }

            if (hasBursts && 0 < dual[first + taps + Bursts.On])
            {
                bursts.AddDrift(block, first);
            }
        }
    }

    public override void RecoverSteps()
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        double[] step = Workspace.System.Step, primal = point.Primal, dual = point.Dual, rises = Workspace.Scratch;
        float[] drift = point.PrimalStep;
        int[] tapBalance = layout.TapBalance;
        int taps = layout.TapCount, count = Workspace.Blocks.Count, first = FirstPair(0);
        bool hasBursts = HasBursts;
        for (int block = 0, balances = 0; block < count; block++, balances += layout.BalancesPerBlock, first += layout.PairsPerBlock)
        {
            double on = point.OnSeconds[block];
            double growth = hasBursts && 0 < dual[first + taps + Bursts.On] ? bursts.RecoverSteps(block, first) : 0;
            for (int tap = 0, pair = first; tap < taps; tap++, pair++)
            {
                double slack = tap == BlockLayout.Store ? dual[pair] : -dual[pair];
                rises[tap] = step[balances + tapBalance[tap]] + slack * (drift[pair] - growth);
            }

            double[] falls = slopes.Falls(block, rises, taps);
            for (int tap = 0, pair = first; tap < taps; tap++, pair++)
            {
                if (0 < primal[pair])
                {
                    // What the draw falls by, the headroom gains, and it also makes up for its own residual.
                    double fall = falls[tap] * (on / primal[pair]);
                    point.CompleteStep(pair, drift[pair] - growth + (tap == BlockLayout.Store ? -point.DualStep[pair] - fall : fall));
                }
            }
        }
    }

    public override void Damp(int firstBlock, int endBlock, double length)
    {
        double[] primal = Workspace.Point.Primal, onSeconds = Workspace.Point.OnSeconds;
        float[] steps = Workspace.Point.PrimalStep;
        int taps = Workspace.Layout.TapCount, stride = Workspace.Layout.PairsPerBlock;
        bool hasBursts = HasBursts;
        for (int block = firstBlock, first = FirstPair(block); block < endBlock; block++, first += stride)
        {
            // A rate rises by as much as the step of its bits exceeds that of the on-time. Only that excess is damped.
            double onStep = hasBursts ? steps[first + taps + Bursts.On] : 0, onGrowth = 1 + length * onStep, excessBits = 0;
            for (int pair = first + 1; pair < first + taps; pair++)
            {
                excessBits += onStep < steps[pair] ? primal[pair] * (steps[pair] - onStep) : 0;
            }

            // In a burst that is vanishing, the rates take their own step. Its bits over its seconds would overshoot.
            double keptShare = onGrowth < Vanishing ? onGrowth : 1;
            double bitsPerNat = onGrowth * onSeconds[block] * transmitter.BpsPerNat;

            // The sum of the rises is a cheap upper bound on the steepest one.
            bool mayBeSteep = LinearNats * bitsPerNat < excessBits * keptShare * length;
            if (mayBeSteep)
            {
                double nats = SteepestRise(block, first, onStep) * keptShare * length / bitsPerNat;
                keptShare *= LinearNats < nats ? AffordableShare(block, first, nats) : 1;
            }

            for (int pair = first; keptShare != 1 && pair < first + taps; pair++)
            {
                steps[pair] = 0 < primal[pair] ? (float)(onStep + (steps[pair] - onStep) * keptShare) : 0;
            }
        }
    }

    // Each layer takes an even part of the nats that the rest of this power could carry. Returns the power that they use.
    private double GuessLayers(int block, double[] held, double watts, double product)
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        double on = point.OnSeconds[block], depth = 0;
        for (int layer = 0, layers = layout.TapCount - 1, first = FirstPair(block), served = ServedTaps[block]; layer < layers; layer++)
        {
            int tap = transmitter.ByStrength[layer];
            double floor = depth + transmitter.Noises[tap], nats = Real.Log1p((watts - depth) / floor) / (layers - layer);
            if (layout.HasStreams && 0 < on)
            {
                // Streams cannot be padded, so a rate beyond their data would only have to come down again.
                nats = Real.Min(nats, 0.5 * held[tap] / (on * transmitter.BpsPerNat));
            }

            if ((served >> tap & 1) != 0 && 0 < nats)
            {
                double bits = on * nats * transmitter.BpsPerNat;
                point.Drain[block * layout.BalancesPerBlock + layout.TapBalance[tap]] = bits;
                point.Set(first + tap, bits, product);
                depth += floor * Real.Expm1(nats);
            }
        }

        return depth;
    }

    // Power grows exponentially, so a rise of x nats is cut to ln(1 + x), which draws the power that the step expects.
    // The cut leaves bits unbalanced, so where energy is nearly free, more power is the lesser harm.
    private double AffordableShare(int block, int first, double nats) =>
        Real.Min(1, Real.Log1p(nats + HarmlessGrowth(block, first)) / nats);

    // Sets the drains, the residuals and the response. Returns what a second of sending earns, with its pairs' products.
    private double LineariseRates(int block, int first, double on, int firstResponse)
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        double[] primal = point.Primal, dual = point.Dual, barriers = slopes.Barrier;
        int taps = layout.TapCount, balances = block * layout.BalancesPerBlock, store = layout.StoreBalance;
        int headroom = first + BlockLayout.Store;
        transmitter.Select(Workspace.Blocks.Channel[block]);
        double watts = slopes.Evaluate(primal, first, on, taps - 1);
        double joules = on * (watts + FixedWatts(block));
        point.Drain[balances + store] = joules;
        double perJoule = point.Price[balances + store] - layout.Worth[store], perWatt = perJoule + dual[headroom];
        double earned = -perJoule * joules, infeasibility = 0, peakBarrier = 0;
        for (int tap = 1, pair = first + 1; tap < taps; tap++, pair++)
        {
            double bits = primal[pair], slack = dual[pair];
            barriers[tap] = 0 < bits ? slack * on / bits : 0;
            if (0 < bits)
            {
                int balance = layout.TapBalance[tap];
                double bid = layout.Worth[balance] - point.Price[balances + balance] + slack;
                double residual = perWatt * slopes.Slope[tap] - bid;
                point.Drain[balances + balance] = bits;
                point.SetResidual(pair, residual / slack);
                infeasibility += bits * (residual < 0 ? -residual : residual);
                earned += bits * bid;
            }
        }

        if (0 < primal[headroom])
        {
            double residual = (transmitter.PeakWatts - watts) * on - primal[headroom];
            point.SetResidual(headroom, residual / primal[headroom]);
            infeasibility += dual[headroom] * Real.Abs(residual);
            earned += dual[headroom] * primal[headroom];
            peakBarrier = dual[headroom] * on / primal[headroom];
        }

        slopes.WriteResponse(perWatt, peakBarrier, firstResponse, taps);
        Workspace.System.Infeasibility += infeasibility;
        return earned / on;
    }

    // The multiple of its energy that a block may draw on top, unforeseen, for no more than its pairs' products are worth.
    private double HarmlessGrowth(int block, int first)
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        int store = layout.StoreBalance, balance = block * layout.BalancesPerBlock + store;
        double products = 0, cost = (point.Price[balance] - layout.Worth[store] + point.Dual[first]) * point.Drain[balance];
        for (int pair = first + 1; pair < first + layout.TapCount; pair++)
        {
            products += point.Primal[pair] * point.Dual[pair];
        }

        return 0 < cost ? products / cost : 0;
    }

    // The largest rise in bits among the terms of the power, each weighed by its part in its receiver's noise.
    private double SteepestRise(int block, int first, double onStep)
    {
        transmitter.Select(Workspace.Blocks.Channel[block]);
        double[] noises = transmitter.Noises;
        int[] taps = transmitter.ByStrength;
        double steepest = 0, rise = 0;
        for (int layer = Workspace.Layout.TapCount - 2; layer >= 0; layer--)
        {
            int pair = first + taps[layer];
            rise += Workspace.Point.Primal[pair] * (Workspace.Point.PrimalStep[pair] - onStep);
            steepest = Real.Max(steepest, layer == 0 ? rise : rise * (1 - noises[taps[layer - 1]] / noises[taps[layer]]));
        }

        return steepest;
    }

    // Selects the block's channel, and sets and returns the taps that it serves.
    private int Serve(int block)
    {
        const int StoreBit = 1 << BlockLayout.Store;
        transmitter.Select(Workspace.Blocks.Channel[block]);
        int wet = WetTaps(block);
        bool canSend = (wet & StoreBit) != 0 && 0 < transmitter.PeakWatts;
        return ServedTaps[block] = (short)(canSend ? wet - StoreBit : 0);
    }

    private double FixedWatts(int block) => transmitter.CircuitWatts + Workspace.Blocks.ExtraWatts(block);
}
