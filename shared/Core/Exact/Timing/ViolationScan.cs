using System;

namespace HarvestNode.Core.Exact.Timing;

/// <summary>
/// Finds where blocks must be cut. A block is violated when its plan fits its epochs neither as a blend nor part by part.
/// It is then cut at the last epoch of each spell in which a reservoir ran empty or overflowed. A block of one epoch always fits, so the
/// cutting ends.
/// </summary>
internal sealed class ViolationScan
{
    private readonly Workspace workspace;
    private readonly BlockPlan plan;
    private readonly Dispatcher dispatcher;

    public ViolationScan(Workspace workspace, BlockPlan plan, Dispatcher dispatcher)
    {
        this.workspace = workspace;
        this.plan = plan;
        this.dispatcher = dispatcher;
    }

    /// <summary>Lists the cuts, if the violations together lose more than this share of the goal. Each loss disturbs its block.</summary>
    public void Find(double tolerance, CutList cuts)
    {
        Blocks blocks = workspace.Blocks;
        double total = 0, perBlock = tolerance / blocks.Count;
        cuts.Count = 0;
        plan.Rewind();

        // The dispatcher finds a timing whenever there is one, unless it must choose among a receiver's streams.
        bool anyTimingWillDo = workspace.Layout.MultiplexerCount == 0;
        for (int block = 0; block < blocks.Count; block++)
        {
            bool isOneEpoch = blocks.FirstEpoch[block] + 1 == blocks.FirstEpoch[block + 1];
            if (isOneEpoch || (anyTimingWillDo && FitsEvenly(block)))
            {
                continue;
            }

            int before = cuts.Count;
            plan.Load(block);
            plan.BlendPoint();
            double loss = dispatcher.Try(plan.Blend, firstPart: 0, fromSeconds: 0, perBlock, cuts);
            bool needsNoCut = loss <= perBlock || cuts.Count == before;
            if (needsNoCut || (workspace.Transmitter.HasRivalSettings && FitsInTurn(perBlock)))
            {
                cuts.Count = before;
            }
            else
            {
                total += loss;
                blocks.Disturbance[block] += (float)loss;
            }
        }

        if (0 < total && total <= tolerance)
        {
            cuts.Count = 0;
            Array.Clear(blocks.Disturbance, 0, blocks.Count);
        }
    }

    // Most blocks can simply run at an even pace. The reservoirs then do not hold each other up, so each is checked alone, which is fast.
    private bool FitsEvenly(int block)
    {
        BlockLayout layout = workspace.Layout;
        double[] times = workspace.Timeline.Times;
        int first = workspace.Blocks.FirstEpoch[block], end = workspace.Blocks.FirstEpoch[block + 1];
        for (int index = 0; index < layout.ReservoirCount; index++)
        {
            Reservoir reservoir = layout.Reservoirs[index];
            double[] inflow = reservoir.Inflow;
            double[]? cap = reservoir.Cap;
            double drain = workspace.Point.Drain[block * layout.BalancesPerBlock + reservoir.Balance];
            double rate = drain / workspace.Blocks.Seconds(block), scale = index == BlockLayout.Store ? 1 : workspace.ArrivalScale;
            double start = times[first], supply = workspace.Point.Primal[layout.FirstPair(block) + reservoir.LevelPair];
            int epoch = first + 1;
            for (; epoch < end; epoch++)
            {
                supply += scale * inflow[epoch - 1];
                double level = supply - rate * (times[epoch] - start);
                if (level < 0 || (cap != null && cap[epoch] < level))
                {
                    break;
                }
            }

            workspace.Meter.Done += 20 + 6 * (epoch - first);
            if (epoch < end)
            {
                return false;
            }
        }

        return true;
    }

    private bool FitsInTurn(double tolerance)
    {
        plan.Choose(tolerance);
        for (int first = 0; first < plan.Mix.Count && plan.Mix.Count > 1; first++)
        {
            if (dispatcher.Try(plan.Mix, first, fromSeconds: 0, tolerance) <= tolerance)
            {
                return true;
            }
        }

        return false;
    }
}
