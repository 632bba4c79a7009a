using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.DuOpt;

/// <summary>
/// What each epoch sends and spends, and a walk through the store and the queues that this leaves.
/// Data is in nats per hertz, and energy is what is radiated.
/// </summary>
internal sealed class Allocation
{
    /// <summary>An epoch may overdraw a queue by this share, which is rounding.</summary>
    private const double QueueRounding = 1e-13;

    public readonly double[] Strong;
    public readonly double[] Weak;
    public readonly double[] Joules;

    /// <summary>The epoch in which the schedule ends.</summary>
    public int Last;

    /// <summary>Where the walk stands.</summary>
    public double StoreJoules;
    public double StrongQueue;
    public double WeakQueue;

    private double[] harvests;
    private double[] strongBits;
    private double[] weakBits;
    private double efficiency;
    private double natsPerBit;
    private int lastStrongRow;
    private int lastWeakRow;

    public Allocation(int maxEpochs)
    {
        Strong = new double[maxEpochs];
        Weak = new double[maxEpochs];
        harvests = strongBits = weakBits = Joules = new double[maxEpochs];
    }

    /// <summary>Makes all data wait for the last epoch.</summary>
    public void Load(Problem problem)
    {
        Arrivals arrivals = problem.Arrivals;
        Channel channel = problem.Channel;
        harvests = arrivals.Joules;
        strongBits = arrivals.BitColumns[channel.Strong];
        weakBits = arrivals.BitColumns[channel.Weak];
        efficiency = problem.Limits.AmplifierEfficiency;
        natsPerBit = 1 / channel.BpsPerNat;
        lastStrongRow = lastWeakRow = 0;
        for (int row = 0; row < arrivals.Count; row++)
        {
            Strong[row] = Weak[row] = Joules[row] = 0;
            lastStrongRow = 0 < strongBits[row] ? row : lastStrongRow;
            lastWeakRow = 0 < weakBits[row] ? row : lastWeakRow;
        }

        Last = arrivals.Count - 1;
        Strong[Last] = arrivals.TotalBits(channel.Strong) / channel.BpsPerNat;
        Weak[Last] = arrivals.TotalBits(channel.Weak) / channel.BpsPerNat;
    }

    public void Rewind() => StoreJoules = StrongQueue = WeakQueue = 0;

    public void Arrive(int epoch)
    {
        StoreJoules += harvests[epoch] * efficiency;
        StrongQueue += strongBits[epoch] * natsPerBit;
        WeakQueue += weakBits[epoch] * natsPerBit;
    }

    public void Spend(int epoch)
    {
        StoreJoules -= Joules[epoch];
        StrongQueue -= Strong[epoch];
        WeakQueue -= Weak[epoch];
    }

    /// <summary>Hands the pair the data of two epochs, and what the first may use at most.</summary>
    public void Pose(EpochPair pair, int first, int second, double firstSeconds, double joules, double strongQueue, double weakQueue)
    {
        // Once all its data has arrived a queue is no limit. Its rounding would leave a trace that keeps the last epoch alive.
        double strong = Strong[first] + Strong[second], weak = Weak[first] + Weak[second];
        double strongLimit = first < lastStrongRow ? strongQueue * (1 + QueueRounding) : strong;
        double weakLimit = first < lastWeakRow ? weakQueue * (1 + QueueRounding) : weak;
        if (second == Last)
        {
            // Nor may that rounding swallow a small last packet.
            strongLimit = Real.Min(strongLimit, strong - strongBits[second] * natsPerBit);
            weakLimit = Real.Min(weakLimit, weak - weakBits[second] * natsPerBit);
        }

        pair.SetData(strong, weak);
        pair.SetFirstEpoch(firstSeconds, joules, strongLimit, weakLimit);
    }

    /// <summary>Takes over the pair's split of the data.</summary>
    public void Adopt(EpochPair pair, int first, int second)
    {
        Strong[second] = Strong[first] + Strong[second] - pair.FirstStrong;
        Weak[second] = Weak[first] + Weak[second] - pair.FirstWeak;
        Strong[first] = pair.FirstStrong;
        Weak[first] = pair.FirstWeak;
    }
}
