namespace HarvestNode.Core.Exact.Network;

/// <summary>
/// The epochs before a horizon, merged into blocks. The reservoirs are held to their limits only where blocks meet, so the problem
/// on blocks is a relaxation of the real one. Its prices bound the real one once <see cref="DualFunction"/> has mended them.
/// See "Blocks" in docs/solver-mathematics.md.
/// </summary>
internal sealed class Blocks
{
    /// <summary>Each block's first epoch, then the epoch after the last block.</summary>
    public readonly int[] FirstEpoch;

    /// <summary>Each block's start, then the horizon. They outlive the epochs, so that a re-plan can find its place.</summary>
    public readonly double[] StartSeconds;

    /// <summary>By balance: what flows in during its block.</summary>
    public readonly double[] Inflow;

    /// <summary>Each block's index into the timeline's channels.</summary>
    public readonly int[] Channel;

    /// <summary>
    /// For each block, a bit for each reservoir that can hold anything in it. The others are dry: nothing drains them, and they hand
    /// on no level. What the block before leaves in a dry one spills.
    /// </summary>
    public readonly int[] Wet;

    /// <summary>For each block, how much of the goal its violations and cuts have put at stake since it was last re-centred.</summary>
    public readonly float[] Disturbance;

    public int Count;
    public bool HasDryStore;

    private readonly BlockLayout layout;
    private readonly Timeline timeline;

    public Blocks(Sizes sizes, BlockLayout layout, Timeline timeline)
    {
        this.layout = layout;
        this.timeline = timeline;
        FirstEpoch = new int[sizes.Blocks + 1];
        StartSeconds = new double[sizes.Blocks + 1];
        Inflow = new double[sizes.Blocks * sizes.BalancesPerBlock];
        Channel = new int[sizes.Blocks];
        Wet = new int[sizes.Blocks];
        Disturbance = new float[sizes.Blocks];
    }

    public int Capacity => Channel.Length;

    public double HorizonSeconds => StartSeconds[Count];

    public double Seconds(int block) => StartSeconds[block + 1] - StartSeconds[block];

    public double ExtraWatts(int block) => timeline.ExtraWatts(FirstEpoch[block]);

    public bool IsWet(int block, int reservoir) => (Wet[block] >> reservoir & 1) != 0;

    public void AddUpAll()
    {
        for (int block = 0; block < Count; block++)
        {
            AddUp(block);
        }
    }

    public void AddUp(int block)
    {
        int first = FirstEpoch[block], end = FirstEpoch[block + 1];
        for (int index = 0; index < layout.ReservoirCount; index++)
        {
            Reservoir reservoir = layout.Reservoirs[index];
            double[] inflow = reservoir.Inflow;
            double sum = 0;
            for (int epoch = first; epoch < end; epoch++)
            {
                sum += inflow[epoch];
            }

            Inflow[block * layout.BalancesPerBlock + reservoir.Balance] = sum;
        }
    }

    /// <summary>Finds each block's channel and wet reservoirs, after the blocks have changed.</summary>
    public void Survey()
    {
        // Without streams a queue is padded at time 0, and so is never dry.
        int everyQueue = (1 << layout.ReservoirCount) - 1 - (1 << BlockLayout.Store);
        int wet = layout.HasStreams ? 0 : everyQueue;
        HasDryStore = false;
        for (int block = 0, channel = 0; block < Count; block++)
        {
            int epoch = FirstEpoch[block], balance = block * layout.BalancesPerBlock + layout.StoreBalance;
            for (int index = 0; index < layout.ReservoirCount; index++)
            {
                double[]? cap = layout.Reservoirs[index].Cap;
                if (0 < Inflow[balance + index])
                {
                    wet |= 1 << index;
                }
                else if (cap != null && cap[epoch] <= 0)
                {
                    wet &= ~(1 << index);
                }
            }

            Wet[block] = wet;
            HasDryStore |= (wet & 1 << BlockLayout.Store) == 0;
            channel = timeline.ChannelOf(epoch, channel);
            Channel[block] = channel;
        }
    }
}
