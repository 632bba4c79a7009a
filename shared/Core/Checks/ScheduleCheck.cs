using HarvestNode.Core.Checks;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Core;

/// <summary>
/// Replays a schedule against the physics: the constraints of the paper's Problem 1, the node's limits and the streams' lifetimes.
/// It shares no logic with a solver, and a run allocates nothing. A segment lasts from its start to its start plus its duration,
/// as doubles, because that is all that a reader of the schedule can know.
/// </summary>
public sealed class ScheduleCheck
{
    /// <summary>The rounding allowed on any balance, as a share of its total.</summary>
    internal const double Slack = 1e-7;

    private const int Silence = -1;

    private readonly ReplayedQueues queues = new();
    private readonly double[] offeredBits = new double[Channel.MaxReceivers];
    private readonly double[] deliveredBits = new double[Channel.MaxReceivers];

    // These three are set by each run.
    private Problem problem = null!;
    private Schedule schedule = null!;
    private Channel channel = null!;

    private int receiverCount = Channel.MaxReceivers;
    private int queueCount;
    private int rowCount;
    private int nextRow;
    private int nextChannelRow;
    private double storeJoules;
    private double spilledJoules;
    private double slackJoules;
    private ScheduleFault fault;

    /// <summary>How far the replay got. After a fault, it is when the fault showed.</summary>
    public double TimeSeconds { get; private set; }

    /// <summary>The smallest of the receivers' delivered bits over offered bits, or 1 when nothing is offered.</summary>
    public double DeliveredShare { get; private set; } = 1;

    /// <summary>The worth of all that the schedule delivers. It is 0 for a problem without streams.</summary>
    public double DeliveredWorth { get; private set; }

    internal IReplayObserver? Observer { get; set; }

    /// <summary>The bits that the schedule delivers to a receiver.</summary>
    public double DeliveredBits(int receiver) => Real.Min(deliveredBits[Guard.Index(receiver, receiverCount)], offeredBits[receiver]);

    /// <summary>The bits of a stream that the schedule delivers.</summary>
    public double DeliveredStreamBits(int stream) => queues.Sent[Guard.Index(stream, queueCount)];

    /// <summary>The bits of a stream that were still unsent when their lifetime ended, at the deadline or before.</summary>
    public double ExpiredBits(int stream) => queues.Expired[Guard.Index(stream, queueCount)];

    /// <summary>Replays the schedule and returns the first rule that it breaks.</summary>
    /// <exception cref="System.ArgumentException">The parts of the problem do not fit together.</exception>
    public ScheduleFault Run(Problem problem, Schedule schedule)
    {
        problem.Validate();
        this.problem = problem;
        this.schedule = schedule;
        Reset();
        for (int segment = 0; segment < schedule.Count && fault == ScheduleFault.None; segment++)
        {
            Send(segment);
        }

        // Idle power is owed until the last row, or with streams until the deadline.
        AdvanceTo(problem.Streams == null ? problem.Arrivals.Times[rowCount - 1] : problem.DeadlineSeconds, Silence);
        if (problem.HasDeadline)
        {
            double lateSeconds = schedule.CompletionTimeSeconds - problem.DeadlineSeconds;
            Require(lateSeconds <= Rounding.OfTime(problem.DeadlineSeconds), ScheduleFault.AfterDeadline);
        }
        else
        {
            Require(!queues.IsAnyWaiting(), ScheduleFault.Undelivered);
        }

        SumUp();
        return fault;
    }

    private void Reset()
    {
        Arrivals arrivals = problem.Arrivals;
        fault = ScheduleFault.None;
        channel = problem.Channel;
        receiverCount = channel.ReceiverCount;
        queueCount = arrivals.QueueCount;
        nextRow = nextChannelRow = rowCount = 0;
        TimeSeconds = storeJoules = spilledJoules = slackJoules = 0;

        // With streams, the rows from the deadline on do not count.
        while (rowCount < arrivals.Count && (problem.Streams == null || arrivals.Times[rowCount] < problem.DeadlineSeconds))
        {
            slackJoules += Slack * arrivals.Joules[rowCount++];
        }

        queues.Reset(arrivals, rowCount);
    }

    private void Send(int segment)
    {
        double start = schedule.StartSeconds(segment), end = start + schedule.DurationSeconds(segment);
        bool followsTheLast = TimeSeconds - Rounding.OfTime(TimeSeconds) <= start;
        Require(SegmentRules.IsWellFormed(problem, schedule, segment) && followsTheLast, ScheduleFault.Malformed);
        AdvanceTo(start, Silence);
        if (fault != ScheduleFault.None)
        {
            return;
        }

        DataStream[]? streams = problem.Streams;
        Require(end <= start || EveryChannelCarries(segment, start, end), ScheduleFault.RateAboveCapacity);
        Require(SegmentRules.KeepsThePeakPower(problem.Limits, schedule, segment), ScheduleFault.AbovePeakPower);
        Require(streams == null || SegmentRules.CarriesItsStreams(streams, schedule, segment), ScheduleFault.StreamsAboveRate);
        AdvanceTo(end, segment);
    }

    // Rounding may push either end of a segment just across a change of the channel, so those slivers are not judged.
    private bool EveryChannelCarries(int segment, double start, double end)
    {
        Arrivals arrivals = problem.Arrivals;
        double sliver = 2 * Rounding.OfTime(end) < end - start ? Rounding.OfTime(end) : 0;
        for (; nextChannelRow < rowCount && arrivals.Times[nextChannelRow] <= start + sliver; nextChannelRow++)
        {
            channel = arrivals.ChannelChange(nextChannelRow) ?? channel;
        }

        bool carries = SegmentRules.CarriesItsRates(problem.Limits, channel, schedule, segment);
        for (int row = nextChannelRow; carries && row < rowCount && arrivals.Times[row] < end - sliver; row++)
        {
            Channel? change = arrivals.ChannelChange(row);
            carries = change == null || SegmentRules.CarriesItsRates(problem.Limits, change, schedule, segment);
        }

        return carries;
    }

    // Runs a segment or silence, and takes in every arrival and expiry up to and at this time.
    private void AdvanceTo(double timeSeconds, int segment)
    {
        while (fault == ScheduleFault.None)
        {
            double rowSeconds = nextRow < rowCount ? problem.Arrivals.Times[nextRow] : NodeLimits.Unlimited;
            double eventSeconds = Real.Min(rowSeconds, queues.NextExpirySeconds);
            Spend(Real.Min(eventSeconds, timeSeconds), segment);
            bool hasEvent = nextRow < rowCount || eventSeconds < NodeLimits.Unlimited;
            if (!hasEvent || timeSeconds < eventSeconds)
            {
                return;
            }

            if (rowSeconds <= eventSeconds)
            {
                Receive(nextRow++);
            }

            if (problem.Streams != null)
            {
                queues.Expire(problem.Streams, problem.Arrivals, nextRow, eventSeconds);
            }

            Observer?.Observe(TimeSeconds, storeJoules, spilledJoules, queues.Waiting);
        }
    }

    private void Receive(int row)
    {
        double offeredJoules = storeJoules + problem.Arrivals.Joules[row];
        storeJoules = Real.Min(offeredJoules, problem.Limits.StorageJoules);
        spilledJoules += offeredJoules - storeJoules;
        queues.Receive(problem.Arrivals, row);
    }

    private void Spend(double untilSeconds, int segment)
    {
        if (untilSeconds <= TimeSeconds)
        {
            return;
        }

        double seconds = untilSeconds - TimeSeconds, watts = problem.Limits.IdlePowerWatts;
        if (segment != Silence)
        {
            watts += SegmentRules.DrawWatts(problem.Limits, schedule, segment);
            queues.Send(schedule, segment, seconds);
        }

        TimeSeconds = untilSeconds;
        storeJoules -= watts * seconds;
        Observer?.Observe(TimeSeconds, storeJoules, spilledJoules, queues.Waiting);
        Require(-slackJoules <= storeJoules, ScheduleFault.EnergyCausality);
        Require(!queues.IsAnyOverdrawn(), ScheduleFault.DataCausality);
    }

    private void SumUp()
    {
        for (int receiver = 0; receiver < receiverCount; receiver++)
        {
            offeredBits[receiver] = deliveredBits[receiver] = 0;
        }

        DeliveredWorth = 0;
        for (int queue = 0; queue < queueCount; queue++)
        {
            DataStream? stream = problem.Streams?[queue];
            int receiver = stream == null ? queue : stream.Receiver;
            offeredBits[receiver] += queues.Offered[queue];
            deliveredBits[receiver] += queues.Sent[queue];
            DeliveredWorth += stream == null ? 0 : stream.WorthPerBit * queues.Sent[queue];
        }

        DeliveredShare = 1;
        for (int receiver = 0; receiver < receiverCount; receiver++)
        {
            if (0 < offeredBits[receiver])
            {
                DeliveredShare = Real.Min(DeliveredShare, deliveredBits[receiver] / offeredBits[receiver]);
            }
        }
    }

    private void Require(bool holds, ScheduleFault otherwise)
    {
        if (!holds && fault == ScheduleFault.None)
        {
            fault = otherwise;
        }
    }
}
