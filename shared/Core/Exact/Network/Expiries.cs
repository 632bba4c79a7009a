namespace HarvestNode.Core.Exact.Network;

/// <summary>
/// Merges the rows before the deadline with the instants at which their data expires. A queue that is served oldest first holds
/// at most the bits that are still alive, so those become its cap.
/// </summary>
internal sealed class Expiries
{
    public readonly double[] Times;

    private readonly BlockLayout layout;
    private readonly double[][] inflows;
    private readonly double[][] caps;

    // For each queue: the first row whose bits have not expired, when those expire, and the bits that are alive.
    private readonly int[] oldestRow;
    private readonly double[] nextExpiry;
    private readonly double[] aliveBits;

    public Expiries(Sizes sizes, BlockLayout layout)
    {
        this.layout = layout;
        Times = new double[sizes.Epochs];
        inflows = new double[sizes.Streams][];
        caps = new double[sizes.Streams][];
        oldestRow = new int[sizes.Reservoirs];
        nextExpiry = new double[sizes.Reservoirs];
        aliveBits = new double[sizes.Reservoirs];
        for (int stream = 0; stream < sizes.Streams; stream++)
        {
            inflows[stream] = new double[sizes.Epochs];
            caps[stream] = new double[sizes.Epochs];
        }
    }

    /// <summary>Fills the times, the harvests and the queues. Returns the number of epochs, or more than there is room for.</summary>
    public int Merge(Problem problem, double[] harvests)
    {
        Arrivals arrivals = problem.Arrivals;
        Begin(problem.Streams!);
        double now = 0;
        int epoch = 0;
        for (int row = 0; epoch == 0 || now < problem.DeadlineSeconds; epoch++)
        {
            if (epoch == Times.Length)
            {
                return epoch + 1;
            }

            bool isRow = row < arrivals.Count && arrivals.Times[row] == now;
            Times[epoch] = now;
            harvests[epoch] = isRow ? arrivals.Joules[row] : 0;
            double expiry = FillQueues(problem, epoch, row);
            row += isRow ? 1 : 0;
            now = row < arrivals.Count && arrivals.Times[row] < expiry ? arrivals.Times[row] : expiry;
        }

        return epoch;
    }

    // Sets each queue's cap and inflow in an epoch, given the first row that has not arrived before it. Returns the next expiry.
    private double FillQueues(Problem problem, int epoch, int row)
    {
        Arrivals arrivals = problem.Arrivals;
        double now = Times[epoch], soonest = NodeLimits.Unlimited;
        bool isRow = row < arrivals.Count && arrivals.Times[row] == now;
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            Reservoir queue = layout.Reservoirs[index];
            double lifetime = problem.Streams![queue.Queue].LifetimeSeconds;
            if (nextExpiry[index] <= now)
            {
                Expire(index, arrivals, row, now, lifetime);
            }

            // Until some bits have expired, the queue needs no cap.
            if (queue.Cap != null)
            {
                queue.Cap[epoch] = aliveBits[index] < queue.Total ? aliveBits[index] : NodeLimits.Unlimited;
            }

            // Bits whose life is shorter than a tick of the clock expire as they arrive.
            double arriving = isRow && now < now + lifetime ? arrivals.BitColumns[queue.Queue][row] : 0;
            if (0 < arriving && nextExpiry[index] == NodeLimits.Unlimited)
            {
                oldestRow[index] = row;
                nextExpiry[index] = lifetime < NodeLimits.Unlimited ? now + lifetime : lifetime;
            }

            queue.Inflow[epoch] = arriving;
            aliveBits[index] += arriving;
            queue.Total += arriving;
            soonest = nextExpiry[index] < soonest ? nextExpiry[index] : soonest;
        }

        return soonest;
    }

    private void Begin(DataStream[] streams)
    {
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            Reservoir queue = layout.Reservoirs[index];
            queue.Inflow = inflows[index - 1];
            queue.Cap = streams[queue.Queue].LifetimeSeconds < NodeLimits.Unlimited ? caps[index - 1] : null;
            queue.Total = aliveBits[index] = 0;
            nextExpiry[index] = NodeLimits.Unlimited;
        }
    }

    private void Expire(int index, Arrivals arrivals, int nextRow, double now, double lifetime)
    {
        double[] times = arrivals.Times, bits = arrivals.BitColumns[layout.Reservoirs[index].Queue];
        int row = oldestRow[index];
        double alive = aliveBits[index];
        for (; row < nextRow && (bits[row] <= 0 || times[row] + lifetime <= now); row++)
        {
            alive -= bits[row];
        }

        // Rounding must leave an empty queue empty, and the oldest row whole.
        oldestRow[index] = row;
        if (row == nextRow)
        {
            nextExpiry[index] = NodeLimits.Unlimited;
            aliveBits[index] = 0;
        }
        else
        {
            nextExpiry[index] = times[row] + lifetime;
            aliveBits[index] = alive < bits[row] ? bits[row] : alive;
        }
    }
}
