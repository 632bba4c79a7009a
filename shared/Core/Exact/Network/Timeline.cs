using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Network;

/// <summary>
/// A problem as epochs. One starts at each row and at each expiry, so that within it nothing arrives, spills or changes.
/// Loading it fills every reservoir's inflow and cap.
/// </summary>
internal sealed class Timeline
{
    private const double IdleRounding = 4 * Real.Epsilon;

    /// <summary>The channels in turn, and the epoch from which each holds.</summary>
    public readonly Channel[] Channels;
    public readonly int[] ChannelStarts;

    /// <summary>When each epoch starts.</summary>
    public double[] Times;
    public int Count;
    public int ChannelCount;

    /// <summary>The first and last epochs that bring data, or −1.</summary>
    public int FirstDataEpoch;
    public int LastDataEpoch;

    /// <summary>The epoch from which not even a silent node lasts, or −1, and the energy that it lacks.</summary>
    public int StarvedEpoch;
    public double StarvedJoules;

    /// <summary>Without streams the idle draw ends with the sending, once the last row is past. This is that epoch, or else −1.</summary>
    public int OpenEndedEpoch;

    public double IdleWatts;
    public double DeadlineSeconds;

    private readonly BlockLayout layout;
    private readonly double[] freeJoules;
    private readonly double[] roomJoules;
    private readonly Expiries? expiries;

    public Timeline(Sizes sizes, BlockLayout layout)
    {
        this.layout = layout;
        Channels = new Channel[sizes.Channels];
        ChannelStarts = new int[sizes.Channels];
        Times = freeJoules = new double[sizes.Epochs];
        roomJoules = new double[sizes.Epochs];
        expiries = sizes.Streams > 0 ? new Expiries(sizes, layout) : null;
    }

    /// <summary>More than rounding can make of the energy that the idle draw takes in all.</summary>
    public double IdleRoundingJoules => IdleRounding * IdleWatts * IdleUntilSeconds();

    /// <summary>False when there are too many epochs or channels.</summary>
    public bool TryLoad(Problem problem)
    {
        IdleWatts = problem.Limits.IdlePowerWatts;
        DeadlineSeconds = problem.DeadlineSeconds;
        double[] harvests = problem.Arrivals.Joules;
        if (layout.HasStreams)
        {
            // The harvests are listed where the free energy then replaces them, which saves an array.
            harvests = freeJoules;
            Count = expiries!.Merge(problem, harvests);
            Times = expiries.Times;
        }
        else
        {
            TakeRows(problem.Arrivals);
        }

        if (Count > freeJoules.Length || !TryListChannels(problem))
        {
            return false;
        }

        OpenEndedEpoch = layout.HasStreams || IdleWatts <= 0 ? -1 : Count - 1;
        Reservoir store = layout.Reservoirs[BlockLayout.Store];
        store.Inflow = freeJoules;
        store.Cap = problem.Limits.StorageJoules < NodeLimits.Unlimited ? roomJoules : null;
        IdleReserve.SetAside(this, harvests, problem.Limits.StorageJoules, store);
        FindData();
        return true;
    }

    /// <summary>What sending costs beyond the transmitter's own draw: the idle power, where that ends with the sending.</summary>
    public double ExtraWatts(int epoch) => epoch == OpenEndedEpoch ? IdleWatts : 0;

    /// <summary>Until when the idle draw is owed in any case.</summary>
    public double IdleUntilSeconds() => layout.HasStreams ? DeadlineSeconds : Times[Count - 1];

    /// <summary>The last epoch that starts before an instant, or epoch 0.</summary>
    public int EpochBefore(double seconds)
    {
        int low = 0;
        for (int high = Count - 1; low < high;)
        {
            int middle = (low + high + 1) >> 1;
            if (Times[middle] < seconds)
            {
                low = middle;
            }
            else
            {
                high = middle - 1;
            }
        }

        return low;
    }

    /// <summary>The index of an epoch's channel. The search goes on from that of an earlier epoch.</summary>
    public int ChannelOf(int epoch, int earlierChannel)
    {
        while (earlierChannel + 1 < ChannelCount && ChannelStarts[earlierChannel + 1] <= epoch)
        {
            earlierChannel++;
        }

        return earlierChannel;
    }

    /// <summary>The epoch at which a later channel starts, or the open end if that comes first, or else the number of epochs.</summary>
    public int EndOfSpan(int epoch, int laterChannel)
    {
        int end = laterChannel < ChannelCount ? ChannelStarts[laterChannel] : Count;
        return epoch < OpenEndedEpoch && OpenEndedEpoch < end ? OpenEndedEpoch : end;
    }

    private void TakeRows(Arrivals arrivals)
    {
        Times = arrivals.Times;
        Count = arrivals.Count;
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            Reservoir queue = layout.Reservoirs[index];
            queue.Inflow = arrivals.BitColumns[queue.Queue];
            queue.Cap = null;
            queue.Total = arrivals.TotalBits(queue.Queue);
        }
    }

    private bool TryListChannels(Problem problem)
    {
        Channel?[]? changes = problem.Arrivals.Changes;
        double[] rowTimes = problem.Arrivals.Times;
        Channels[0] = changes?[0] ?? problem.Channel;
        ChannelCount = 1;
        for (int row = 1, epoch = 0; changes != null && row < problem.Arrivals.Count && rowTimes[row] <= Times[Count - 1]; row++)
        {
            Channel? change = changes[row];
            if (change == null)
            {
                continue;
            }

            if (ChannelCount == Channels.Length)
            {
                return false;
            }

            while (Times[epoch] < rowTimes[row])
            {
                epoch++;
            }

            Channels[ChannelCount] = change;
            ChannelStarts[ChannelCount++] = epoch;
        }

        return true;
    }

    private void FindData()
    {
        FirstDataEpoch = Count;
        LastDataEpoch = -1;
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            double[] bits = layout.Reservoirs[index].Inflow;
            int first = 0, last = Count - 1;
            while (first < FirstDataEpoch && bits[first] <= 0)
            {
                first++;
            }

            while (last > LastDataEpoch && bits[last] <= 0)
            {
                last--;
            }

            FirstDataEpoch = first;
            LastDataEpoch = last;
        }

        FirstDataEpoch = LastDataEpoch < 0 ? -1 : FirstDataEpoch;
    }
}
