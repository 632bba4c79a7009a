using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>Takes in the events and the samples that are due, and throws away the messages that are too old to be in time.</summary>
internal sealed class MessageIntake(
    Plan plan, IMessageSource source, SourceGuard guard, IEventPin? pin, Planner planner, Situation situation, NodeState state)
    : ISourceCaller
{
    /// <summary>A sample may be taken this share of its period late. After that it counts as skipped.</summary>
    public const double Grace = 0.5;

    /// <summary>A wake that comes this much too early takes the sample, in place of another wake for it.</summary>
    public const double EarlySeconds = 0.001;

    private readonly MessageQueues queues = situation.Messages!;
    private readonly SetPoints setPoints = new(plan);
    private bool wasLeftHigh;
    private bool wasAskedThisWake;

    /// <summary>How many messages its stream had taken when the last sample began.</summary>
    private long takenBefore;

    /// <summary>Whether the source has left the event pin high, and it still is. It would then wake the node without end.</summary>
    public bool PinIsStuck => wasLeftHigh && pin!.IsHigh;

    /// <summary>The next sample of any stream, for a node that has no planner's word on it.</summary>
    public double NextSampleSeconds
    {
        get
        {
            double seconds = double.MaxValue;
            for (int stream = 0; stream < plan.Streams.Length; stream++)
            {
                if (plan.Streams[stream].IsPeriodic)
                {
                    seconds = Real.Min(seconds, queues.DueSeconds(stream));
                }
            }

            return seconds;
        }
    }

    /// <summary>What taking all of the run's messages should have cost.</summary>
    public static double TakenJoules(Plan plan, JournalRecord record)
    {
        double joules = 0;
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            joules += record[stream, MessageCount.Taken] * plan.Streams[stream].SampleJoules;
        }

        return joules;
    }

    /// <summary>Goes on from this time without counting the samples in between, as when a run starts or the clock is set.</summary>
    public void SkipTo(double seconds)
    {
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            queues[stream].State.NextSample = FirstInGrace(stream, seconds);
        }
    }

    public void BeginWake() => wasLeftHigh = wasAskedThisWake = false;

    /// <summary>For a boot that began as a short wake, and asked for events then.</summary>
    public void NoteAskedForEvents() => wasAskedThisWake = true;

    /// <param name="asksPlanner">False when the planner has no reading of the store to go by. Every sample is then taken.</param>
    public void Take(bool asksPlanner)
    {
        // Stale messages make room for new ones, and an event may be stale by the time that it is taken.
        Expire();
        double joulesBefore = TakenJoules(plan, state.Record);
        TakeEvents();
        situation.SampleJoules += TakenJoules(plan, state.Record) - joulesBefore;
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            if (plan.Streams[stream].IsPeriodic)
            {
                Sample(stream, asksPlanner);
            }
        }

        Expire();
    }

    /// <summary>Counts the sample that a short wake has called the source for.</summary>
    /// <param name="stream">Its stream. Nothing of that is due between the last full wake and this sample.</param>
    /// <param name="isLost">Whether the call failed or hung before it had queued anything for its stream.</param>
    public void CountLoggedSample(int stream, bool isLost)
    {
        queues[stream].State.NextSample++;
        state.Record[stream, MessageCount.Skipped] += isLost ? 1 : 0;
        situation.ShortWakeJoules += plan.Streams[stream].SampleJoules;
    }

    /// <summary>Ends the sample in hand. Without a call that returned it counts as skipped, unless a message was queued.</summary>
    public void EndSample(int stream, bool hasReturned)
    {
        bool isLost = !hasReturned && state.Record[stream, MessageCount.Taken] == takenBefore;
        state.Record[stream, MessageCount.Skipped] += isLost ? 1 : 0;

        // Only now, because a full queue commits before it takes the message. A cut after that commit must leave the sample due.
        queues[stream].State.NextSample++;
    }

    public void CallSource(Activity call, double seconds)
    {
        if (call == Activity.Source)
        {
            source.TakeEvents(seconds, queues);
        }
        else
        {
            source.Sample((int)call, seconds, queues);
        }
    }

    private long FirstInGrace(int stream, double seconds)
    {
        double periods = seconds / plan.Streams[stream].PeriodSeconds - Grace;
        return periods < 0 ? 0 : (long)periods + 1;
    }

    // A stuck pin says as little as none. The source is then asked once a wake, and not again after every burst.
    private void TakeEvents()
    {
        bool pinTells = pin != null && !PinIsStuck;
        bool mayHaveEvents = pinTells ? pin!.IsHigh : !wasAskedThisWake;
        wasLeftHigh = PinIsStuck;
        if (mayHaveEvents)
        {
            wasAskedThisWake = true;
            pin?.Acknowledge();
            guard.TryCall(this, Activity.Source, situation.NowSeconds);
            wasLeftHigh = pin != null && pin.IsHigh;
        }
    }

    private void Sample(int stream, bool asksPlanner)
    {
        QueueState queue = queues[stream].State;
        long missed = FirstInGrace(stream, situation.NowSeconds) - queue.NextSample;
        if (missed > 0)
        {
            state.Record[stream, MessageCount.Skipped] += missed;
            queue.NextSample += missed;
        }

        double dueSeconds = queues.DueSeconds(stream);
        if (situation.NowSeconds + EarlySeconds < dueSeconds)
        {
            return;
        }

        bool isWanted = !asksPlanner || planner.WantsSample(situation, stream);
        takenBefore = state.Record[stream, MessageCount.Taken];
        bool hasReturned = isWanted && guard.TryCall(this, (Activity)stream, dueSeconds);
        EndSample(stream, hasReturned);
        situation.SampleJoules += isWanted ? plan.Streams[stream].SampleJoules : 0;
    }

    private void Expire()
    {
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            while (queues[stream].Rewind() && IsHopeless(stream))
            {
                queues[stream].RemoveOldest(MessageCount.Expired);
            }
        }
    }

    // Whether the oldest message would be late even in the fastest mode, with all of the hour's time on air to itself.
    private bool IsHopeless(int stream)
    {
        MessageStream planned = plan.Streams[stream];
        MessageQueue queue = queues[stream];
        AirMode? mode = setPoints.Fastest(planned.Receiver);
        double seconds = mode == null ? 0 : situation.SendingTime.LeastSeconds(queue.PartBytes, mode, planned.Receiver);
        return planned.LifetimeSeconds < situation.NowSeconds + seconds - queues.TakenSeconds(stream);
    }
}
