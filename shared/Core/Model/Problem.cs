using System;

namespace HarvestNode.Core;

/// <summary>
/// The paper's Problem 1, with the limits of a real node: deliver the data that arrives, as soon as possible.
/// With <see cref="Streams"/> the aim is instead the most delivered worth by the deadline.
/// </summary>
public sealed class Problem
{
    /// <summary>Poses a problem. Its arrivals, limits and deadline may change between solves.</summary>
    public Problem(Channel channel, Arrivals arrivals)
    {
        Channel = channel;
        Arrivals = arrivals;
    }

    /// <summary>The channel to the receivers, until a row of the arrivals changes it.</summary>
    public Channel Channel { get; }

    /// <summary>The energy and data that arrive.</summary>
    public Arrivals Arrivals { get; }

    /// <summary>The store and transmitter. They start as the paper's ideal ones.</summary>
    public NodeLimits Limits { get; set; } = new();

    /// <summary>
    /// Nothing is sent after this. When not everything can leave by then, the aim is the largest delivered share:
    /// the smallest of the receivers' delivered bits over offered bits. Idle power ends with the sending or the last row, so that share
    /// may exceed the one of a model which charges idle power until the deadline.
    /// </summary>
    public double DeadlineSeconds
    {
        get;
        set => field = Guard.IsAmount(value) ? value : throw Guard.NoAmount(value, nameof(DeadlineSeconds));
    } = NodeLimits.Unlimited;

    /// <summary>
    /// The streams whose data the arrivals bring, or null when they bring each receiver's. Streams need a deadline:
    /// idle power is owed until then, and rows from then on are ignored.
    /// </summary>
    public DataStream[]? Streams { get; set; }

    internal int StreamCount => Streams == null ? 0 : Streams.Length;

    internal bool HasDeadline => DeadlineSeconds < NodeLimits.Unlimited;

    /// <summary>
    /// The radiated energy that all the data needs as its rate goes to zero, on a fixed channel and without streams.
    /// No schedule gets by on this little.
    /// </summary>
    internal double LeastEnergyJoules()
    {
        double bitWatts = 0;
        for (int receiver = 0; receiver < Channel.ReceiverCount; receiver++)
        {
            bitWatts += Arrivals.TotalBits(receiver) * Channel.Noises[receiver];
        }

        return bitWatts / Channel.BpsPerNat;
    }

    /// <summary>Throws an <see cref="ArgumentException"/> when the parts do not fit together. Otherwise it allocates nothing.</summary>
    internal void Validate()
    {
        if (Streams != null)
        {
            ValidateStreams(Streams);
        }
        else if (Arrivals.QueueCount != Channel.ReceiverCount)
        {
            throw new ArgumentException($"the arrivals have {Arrivals.QueueCount} queues for {Channel.ReceiverCount} receivers");
        }

        if (Limits.Modes != null)
        {
            ValidateModes(Limits.Modes);
        }

        if (Arrivals.Changes != null)
        {
            ValidateChanges(Arrivals.Changes);
        }
    }

    private void ValidateStreams(DataStream[] streams)
    {
        if (Arrivals.QueueCount != streams.Length)
        {
            throw new ArgumentException($"the arrivals have {Arrivals.QueueCount} queues for {streams.Length} streams");
        }

        if (!HasDeadline)
        {
            throw new ArgumentException("a problem with streams needs a deadline");
        }

        foreach (DataStream stream in streams)
        {
            if (stream.Receiver >= Channel.ReceiverCount)
            {
                throw new ArgumentException($"stream {stream.Name} goes to receiver {stream.Receiver}, which the channel does not have");
            }
        }
    }

    private void ValidateModes(RadioMode[] modes)
    {
        int receivers = Channel.ReceiverCount;
        foreach (RadioMode mode in modes)
        {
            if (mode.Rates.Length != receivers)
            {
                throw new ArgumentException($"mode {mode.Name} has {mode.ReceiverCount} rates for {receivers} receivers");
            }
        }
    }

    private void ValidateChanges(Channel?[] changes)
    {
        int receivers = Channel.ReceiverCount;
        double bpsPerNat = Channel.BpsPerNat;
        for (int row = 0, rows = Arrivals.Count; row < rows; row++)
        {
            Channel? change = changes[row];
            if (change != null && change.LossesDb.Length != receivers)
            {
                throw new ArgumentException($"the channel of row {row} has {change.ReceiverCount} path losses for {receivers} receivers");
            }

            if (change != null && change.BpsPerNat != bpsPerNat)
            {
                throw new ArgumentException($"the channel of row {row} has another bandwidth than the problem's");
            }
        }
    }
}
