using System;

namespace HarvestNode.Core;

/// <summary>
/// The worth of a joule and of a bit in each queue, as steps in time that start at 0. By weak duality they prove that no schedule
/// ends before <see cref="LowerBoundSeconds"/>, or delivers more than a certain worth or share. <see cref="ProofCheck"/> judges them.
/// </summary>
public sealed class Prices
{
    private readonly double[] starts;
    private readonly double[] perJoule;

    // Each step's entries follow the last step's.
    private readonly double[] perBit;

    /// <summary>Makes room for this many steps, with 1 to 16 queues: the problem's streams, or else its receivers.</summary>
    public Prices(int capacity, int queueCount)
    {
        Guard.NotNegative(capacity, nameof(capacity));
        QueueCount = Guard.Count(queueCount, DataStream.MaxCount, nameof(queueCount));
        starts = new double[capacity];
        perJoule = new double[capacity];
        perBit = new double[capacity * queueCount];
    }

    /// <summary>The number of steps.</summary>
    public int Count { get; private set; }

    /// <summary>The number of queues that a step has a price for.</summary>
    public int QueueCount { get; private set; }

    /// <summary>The claim that no schedule delivers everything sooner than this. <see cref="ProofCheck.Proves"/> judges it.</summary>
    public double LowerBoundSeconds { get; set; }

    /// <summary>When a step starts.</summary>
    public double StartSeconds(int step) => starts[Guard.Index(step, Count)];

    /// <summary>The worth of a joule during a step.</summary>
    public double PerJoule(int step) => perJoule[Guard.Index(step, Count)];

    /// <summary>The worth of a bit during a step.</summary>
    /// <param name="step">The step.</param>
    /// <param name="receiver">The queue: a receiver, or a stream if the problem has streams.</param>
    public double PerBit(int step, int receiver) => perBit[Guard.Index(step, Count) * QueueCount + Guard.Index(receiver, QueueCount)];

    /// <summary>Appends a step, and copies the first <see cref="QueueCount"/> prices of bits. Steps go in time order.</summary>
    /// <exception cref="InvalidOperationException">There is no room for another step.</exception>
    public void Add(double startSeconds, double perJoule, double[] perBit)
    {
        if (perBit.Length < QueueCount)
        {
            throw new ArgumentException("must have an entry for each queue", nameof(perBit));
        }

        int step = Count < starts.Length ? Count++ : throw new InvalidOperationException("the prices are full");
        starts[step] = startSeconds;
        this.perJoule[step] = perJoule;
        Array.Copy(perBit, 0, this.perBit, step * QueueCount, QueueCount);
    }

    internal void Clear()
    {
        Count = 0;
        LowerBoundSeconds = 0;
    }

    /// <summary>Clears the prices, for a problem with at most as many queues as they were made with.</summary>
    internal void Reset(int queueCount)
    {
        if (queueCount < 1 || perBit.Length < starts.Length * queueCount)
        {
            throw new ArgumentOutOfRangeException(nameof(queueCount));
        }

        QueueCount = queueCount;
        Clear();
    }
}
