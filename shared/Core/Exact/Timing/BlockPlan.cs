using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Timing;

/// <summary>What the point asks of one block: an allotment for each reservoir, and the transmitter's settings that carry it out.</summary>
internal sealed class BlockPlan
{
    public readonly Allotment[] Allotments;
    public readonly Mix Mix;

    /// <summary>A mix of one part, which stands for all the settings run side by side.</summary>
    public readonly Mix Blend;

    /// <summary>By tap: the bits to carry.</summary>
    public readonly double[] Bits;

    private readonly Workspace workspace;

    public BlockPlan(Sizes sizes, Workspace workspace)
    {
        this.workspace = workspace;
        Mix = new Mix(sizes.HasModes ? sizes.Taps : 1, sizes.Taps);
        Blend = new Mix(1, sizes.Taps);
        Bits = new double[sizes.Taps];
        Allotments = new Allotment[sizes.Reservoirs];
        for (int index = 0; index < Allotments.Length; index++)
        {
            Allotments[index] = new Allotment(workspace.Layout.Reservoirs[index]);
        }
    }

    public int Block { get; private set; }

    /// <summary>Goes back to before the first block.</summary>
    public void Rewind()
    {
        Block = 0;
        for (int index = 0; index < workspace.Layout.ReservoirCount; index++)
        {
            Allotments[index].StillToCome = Allotments[index].Reservoir.Total;
        }
    }

    /// <summary>Takes the allotments of a block that is no earlier than the last one.</summary>
    public void Load(int block)
    {
        BlockLayout layout = workspace.Layout;
        Point point = workspace.Point;
        int width = layout.BalancesPerBlock, first = layout.FirstPair(block);
        for (int index = 0; index < layout.ReservoirCount; index++)
        {
            Allotment allotment = Allotments[index];
            Reservoir reservoir = allotment.Reservoir;
            int balance = block * width + reservoir.Balance, level = first + reservoir.LevelPair;
            for (int passed = Block * width + reservoir.Balance; passed < balance; passed += width)
            {
                allotment.StillToCome -= workspace.Blocks.Inflow[passed];
            }

            bool handsOn = block + 1 < workspace.Blocks.Count || 0 < reservoir.EndPrice;
            allotment.Start = point.Primal[level];
            allotment.End = handsOn ? point.Primal[level + layout.PairsPerBlock] : 0;

            // What the balance lacks comes first out of what the point would spill, and only then out of the drain.
            double spilled = reservoir.Cap == null ? 0 : point.Primal[level + layout.PairsPerBlock + ReservoirEquations.Spill];
            double surplus = workspace.System.Surplus[balance] + spilled;
            double quota = point.Drain[balance] + (surplus < 0 ? surplus : 0);
            allotment.Quota = 0 < quota ? quota : 0;
            allotment.Unit = index == BlockLayout.Store ? JoulesWorthTheGoal(point.Price[balance + width]) : BitsWorthTheGoal(allotment);
        }

        Block = block;
    }

    /// <summary>Picks the mix for the quotas. An interior point leaves a trace in every setting, and those are dropped.</summary>
    public void Choose(double tolerance)
    {
        BlockLayout layout = workspace.Layout;
        double total = 0;

        // By tap: how few bits are not worth a setting.
        double[] negligibleBits = workspace.Scratch;
        for (int tap = 1; tap < layout.TapCount; tap++)
        {
            Bits[tap] = 0;
            negligibleBits[tap] = NodeLimits.Unlimited;
            for (int index = layout.FirstReservoir[tap]; index < layout.FirstReservoir[tap + 1]; index++)
            {
                Allotment allotment = Allotments[index];
                double negligible = tolerance * allotment.Unit;
                if (negligible < allotment.Quota)
                {
                    Bits[tap] += allotment.Quota;
                    negligibleBits[tap] = negligible < negligibleBits[tap] ? negligible : negligibleBits[tap];
                }
                else
                {
                    allotment.Quota = 0;
                }
            }

            total += Bits[tap];
        }

        Mix.Count = 0;
        if (Real.IsFinite(total) && 0 < total && 0 < workspace.Point.OnSeconds[Block])
        {
            workspace.Transmitter.Choose(Block, Bits, negligibleBits, tolerance, Mix);
        }
    }

    /// <summary>Sets the blend to the point's own drains, with no need to choose a mix.</summary>
    public void BlendPoint()
    {
        BlockLayout layout = workspace.Layout;
        double seconds = Real.Min(workspace.Point.OnSeconds[Block], workspace.Blocks.Seconds(Block));
        Blend.Count = 0;
        double[] drain = Blend.Add(Schedule.NoMode, seconds).Drain;
        for (int tap = 0; tap < layout.TapCount; tap++)
        {
            drain[tap] = 0 < seconds ? workspace.Point.Drain[Block * layout.BalancesPerBlock + layout.TapBalance[tap]] / seconds : 0;
        }
    }

    /// <summary>Sets the blend to the mix's parts.</summary>
    public void BlendMix()
    {
        double seconds = 0;
        for (int part = 0; part < Mix.Count; part++)
        {
            seconds += Mix.Parts[part].Seconds;
        }

        Blend.Count = 0;
        double[] drain = Blend.Add(Schedule.NoMode, seconds).Drain;
        for (int tap = 0; tap < workspace.Layout.TapCount; tap++)
        {
            drain[tap] = 0;
            for (int part = 0; part < Mix.Count; part++)
            {
                drain[tap] += Mix.Parts[part].Drain[tap] * (Mix.Parts[part].Seconds / seconds);
            }
        }
    }

    // All that the plan spends, or less where energy is dearer than usual.
    private double JoulesWorthTheGoal(double price) =>
        workspace.Scale < price * workspace.PlannedJoules ? workspace.Scale / price : workspace.PlannedJoules;

    // The streams divide the worth evenly. A share counts each queue's total, or for a completion time what is still to be sent.
    private double BitsWorthTheGoal(Allotment queue)
    {
        BlockLayout layout = workspace.Layout;
        if (layout.HasStreams)
        {
            return workspace.Scale / (layout.Worth[queue.Reservoir.Balance] * (layout.ReservoirCount - 1));
        }

        return workspace.Goal.ScalesArrivals ? Real.Max(0, queue.StillToCome) + queue.Start : queue.Reservoir.Total;
    }
}
