using System;

namespace HarvestNode.Core;

/// <summary>
/// What the transmitter does, as segments in time order and in fixed memory. It is on throughout each segment
/// and silent between them. A solver owns its schedule and overwrites it at the next solve.
/// A schedule takes any numbers: <see cref="ScheduleCheck"/> judges them.
/// </summary>
public sealed class Schedule
{
    /// <summary>The mode of a segment that is set by its layer powers.</summary>
    public const int NoMode = -1;

    private readonly double[] starts;
    private readonly double[] durations;
    private readonly short[] modes;

    // In these three, each segment's entries follow the last segment's.
    private readonly double[] rates;
    private readonly double[] powers;
    private readonly double[]? streamRates;

    /// <summary>Makes room for this many segments. <paramref name="streamCount"/> is 0 for a problem without streams.</summary>
    public Schedule(int capacity, int receiverCount, int streamCount)
        : this(capacity, capacity, receiverCount, streamCount)
    {
    }

    /// <summary>A solver's schedule holds segments of one kind, so it needs room for powers or for modes.</summary>
    internal Schedule(int layerSegments, int modeSegments, int receiverCount, int streamCount)
    {
        int capacity = layerSegments > modeSegments ? layerSegments : modeSegments;
        Guard.NotNegative(capacity, nameof(capacity));
        ReceiverCount = Guard.Count(receiverCount, Channel.MaxReceivers, nameof(receiverCount));
        StreamCount = streamCount == 0 ? 0 : Guard.Count(streamCount, DataStream.MaxCount, nameof(streamCount));
        starts = new double[capacity];
        durations = new double[capacity];
        modes = new short[modeSegments == 0 ? 0 : capacity];
        rates = new double[capacity * receiverCount];
        powers = new double[layerSegments * receiverCount];
        streamRates = streamCount == 0 ? null : new double[capacity * streamCount];
    }

    /// <summary>The number of segments.</summary>
    public int Count { get; private set; }

    /// <summary>The number of receivers that a segment has a rate for.</summary>
    public int ReceiverCount { get; private set; }

    /// <summary>The number of streams that a segment has a rate for, or 0 for a problem without streams.</summary>
    public int StreamCount { get; private set; }

    /// <summary>When the last segment ends, or 0 for an empty schedule.</summary>
    public double CompletionTimeSeconds => Count == 0 ? 0 : starts[Count - 1] + durations[Count - 1];

    /// <summary>The most segments that there is room for.</summary>
    internal int Capacity => starts.Length;

    /// <summary>When a segment starts.</summary>
    public double StartSeconds(int segment) => starts[Guard.Index(segment, Count)];

    /// <summary>How long a segment lasts.</summary>
    public double DurationSeconds(int segment) => durations[Guard.Index(segment, Count)];

    /// <summary>A segment's rate to a receiver.</summary>
    public double RateBps(int segment, int receiver) => rates[Place(segment, receiver, ReceiverCount)];

    /// <summary>The part of its receiver's rate that a segment gives to a stream.</summary>
    public double StreamBps(int segment, int stream) => streamRates![Place(segment, stream, StreamCount)];

    /// <summary>The radiated power of a segment's layer for a receiver. Zero for a segment that has a mode.</summary>
    public double LayerPowerWatts(int segment, int receiver) =>
        Mode(segment) == NoMode ? powers[Place(segment, receiver, ReceiverCount)] : 0;

    /// <summary>A segment's index into <see cref="NodeLimits.Modes"/>, or <see cref="NoMode"/>.</summary>
    public int Mode(int segment) => Guard.Index(segment, Count) < modes.Length ? modes[segment] : NoMode;

    /// <summary>Removes every segment.</summary>
    public void Clear() => Count = 0;

    /// <summary>Appends a superposed segment. It copies an entry for each receiver or stream, and ignores any more.</summary>
    /// <param name="startSeconds">When it starts. Segments go in time order.</param>
    /// <param name="durationSeconds">How long the transmitter is on.</param>
    /// <param name="layerPowerWatts">The radiated power of each receiver's layer.</param>
    /// <param name="rateBps">The rate to each receiver.</param>
    /// <param name="streamBps">The part of its receiver's rate that each stream gets, or null for a problem without streams.</param>
    /// <exception cref="InvalidOperationException">There is no room for another segment.</exception>
    public void AddLayers(double startSeconds, double durationSeconds, double[] layerPowerWatts, double[] rateBps, double[]? streamBps)
    {
        if (layerPowerWatts.Length < ReceiverCount)
        {
            throw new ArgumentException("must have an entry for each receiver", nameof(layerPowerWatts));
        }

        int segment = Append(NoMode, startSeconds, durationSeconds, rateBps, streamBps);
        Array.Copy(layerPowerWatts, 0, powers, segment * ReceiverCount, ReceiverCount);
    }

    /// <summary>Appends a segment in one of <see cref="NodeLimits.Modes"/>. It copies an entry for each receiver or stream.</summary>
    /// <param name="startSeconds">When it starts. Segments go in time order.</param>
    /// <param name="durationSeconds">How long the transmitter is on.</param>
    /// <param name="mode">The mode's index, counted from 0.</param>
    /// <param name="rateBps">The rate to each receiver, which may be below the mode's.</param>
    /// <param name="streamBps">The part of its receiver's rate that each stream gets, or null for a problem without streams.</param>
    /// <exception cref="InvalidOperationException">There is no room for another segment.</exception>
    public void AddMode(double startSeconds, double durationSeconds, int mode, double[] rateBps, double[]? streamBps)
    {
        if (mode is < 0 or > short.MaxValue)
        {
            throw new ArgumentOutOfRangeException(nameof(mode), "must be an index into the modes");
        }

        Append(mode, startSeconds, durationSeconds, rateBps, streamBps);
    }

    /// <summary>Clears the schedule, for a problem with at most as many receivers and streams as it was made with.</summary>
    internal void Reset(int receiverCount, int streamCount)
    {
        if (receiverCount < 1 || rates.Length < starts.Length * receiverCount)
        {
            throw new ArgumentOutOfRangeException(nameof(receiverCount));
        }

        if (streamCount < 0 || (streamRates == null ? 0 : streamRates.Length) < starts.Length * streamCount)
        {
            throw new ArgumentOutOfRangeException(nameof(streamCount));
        }

        ReceiverCount = receiverCount;
        StreamCount = streamCount;
        Count = 0;
    }

    /// <summary>Appends a superposed segment for two receivers, with the least layer powers that carry its rates.</summary>
    internal void AddLayers(Channel channel, double startSeconds, double durationSeconds, double strongRateBps, double weakRateBps)
    {
        int first = 2 * Append(NoMode, startSeconds, durationSeconds);
        int strong = first + channel.Strong, weak = first + channel.Weak;
        rates[strong] = strongRateBps;
        rates[weak] = weakRateBps;
        powers[strong] = channel.StrongLayerWatts(strongRateBps);
        powers[weak] = channel.WeakLayerWatts(powers[strong], weakRateBps);
    }

    private int Place(int segment, int entry, int entries) => Guard.Index(segment, Count) * entries + Guard.Index(entry, entries);

    private int Append(int mode, double startSeconds, double durationSeconds, double[] rateBps, double[]? streamBps)
    {
        if (rateBps.Length < ReceiverCount)
        {
            throw new ArgumentException("must have an entry for each receiver", nameof(rateBps));
        }

        if ((streamBps == null ? 0 : streamBps.Length) < StreamCount)
        {
            throw new ArgumentException("must have an entry for each stream", nameof(streamBps));
        }

        int segment = Append(mode, startSeconds, durationSeconds);
        Array.Copy(rateBps, 0, rates, segment * ReceiverCount, ReceiverCount);
        if (StreamCount > 0)
        {
            Array.Copy(streamBps!, 0, streamRates!, segment * StreamCount, StreamCount);
        }

        return segment;
    }

    private int Append(int mode, double startSeconds, double durationSeconds)
    {
        int segment = Count < starts.Length ? Count++ : throw new InvalidOperationException("the schedule is full");
        if (segment < modes.Length)
        {
            modes[segment] = (short)mode;
        }

        starts[segment] = startSeconds;
        durations[segment] = durationSeconds;
        return segment;
    }
}
