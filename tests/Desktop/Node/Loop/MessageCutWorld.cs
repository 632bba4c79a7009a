using System.Collections.Immutable;
using HarvestNode.DeviceTests.Node.Fixtures;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.Storage;
using HarvestNode.Receiver.Messages;

namespace HarvestNode.Tests.Node.Loop;

/// <summary>
/// A node with messages, and its own account of those that have been committed. A message is known by its stream and its time, which
/// also give its bytes. Both streams have the same receiver.
/// </summary>
internal sealed class MessageCutWorld(TearingStorage flash, bool isCrowded, int[] messageBytes)
    : TestBoard(flash), IMessageSource, IDiscardObserver, ICutWorld
{
    public const double LengthSeconds = 6 * 3600;

    private const int PeriodSeconds = 900;

    private Ledger now = new([[], []], [], 0), committed = new([[], []], [], 0);
    private ImmutableList<byte[]> frames = [];
    private ImmutableHashSet<(int Stream, long Seconds)> heard = [];
    private Reassembler? reassembler;
    private JournalRecord totals = new();
    private bool isDraining;

    public int HeardMessages => heard.Count;

    public int DroppedMessages => committed.Dropped.Count;

    public int ShortWakes { get; private set; }

    /// <param name="isCrowded">
    /// The radio then works only now and then, so that messages are dropped and their pages are needed again at once.
    /// </param>
    public static MessageCutWorld Create(bool isCrowded)
    {
        Plan plan = NewPlan(24, 1500);
        (plan.QueueBytes, plan.Policy) = (isCrowded ? 3840 : 8000, isCrowded ? PolicyKind.Threshold : PolicyKind.Replan);
        if (!isCrowded)
        {
            // A burst is then too short for a long message.
            plan.EpochSeconds = 5;
        }

        return Deploy(plan, isCrowded);
    }

    /// <summary>Its messages are short and wait for company, so that most wakes are short ones.</summary>
    public static MessageCutWorld WithShortWakes()
    {
        Plan plan = NewPlan(24, 100);
        (plan.QueueBytes, plan.Policy) = (8000, PolicyKind.Threshold);
        Array.ForEach(plan.Streams, stream => stream.HoldSeconds = 5 * PeriodSeconds);
        return Deploy(plan, isCrowded: false);
    }

    public ICutWorld Copy() => new MessageCutWorld(flash.Copy(), isCrowded, messageBytes)
    {
        Microseconds = Microseconds,
        ProcessorOffset = ProcessorOffset,
        RealTimeOffsetSeconds = RealTimeOffsetSeconds,
        now = now,
        committed = committed,
        frames = frames,
        heard = heard,
    };

    public bool Boot(int cutAtWrite = -1, Tear tear = Tear.Untouched)
    {
        flash.Arm(cutAtWrite, tear, _ => committed = now);
        StoreJoules = Figures.CapacityJoules;
        NodeLoop loop = new(this, Planners.Create, new Sources { Messages = this, Discards = this });
        Boot(loop);
        totals = loop.Totals;
        ShortWakes += totals[JournalField.Boots] == 0 ? 1 : 0;
        if (flash.IsDead)
        {
            (now, UnixMicroseconds) = (committed, 0);
        }
        else
        {
            // A failed assertion in the source or the radio shows here too.
            Assert.Equal(0, totals[JournalField.Faults]);
            Assert.False(totals.Has(NodeEvents.StorageDamaged));
        }

        return flash.IsDead;
    }

    public void AssertRecovers()
    {
        isDraining = true;
        for (int boots = 0; boots == 0 || Waiting().Any(); boots++)
        {
            Assert.True(boots < 8, "a committed message was neither heard nor dropped");
            Boot();
        }

        Assert.Equal(committed.Offered, totals[0, MessageCount.Taken] + totals[1, MessageCount.Taken]);
        Assert.Equal(1, totals[JournalField.Run]);

        // No sample is lost without a count, or counted twice.
        long due = (totals[JournalField.TimeMilliseconds] / 1000 / PeriodSeconds) + 1;
        Assert.InRange(committed.Offered + totals[0, MessageCount.Skipped] + totals[1, MessageCount.Skipped], 2 * due - 2, 2 * due);
    }

    public void Sample(int stream, double timeSeconds, IMessageOutbox outbox)
    {
        Assert.DoesNotContain((long)timeSeconds, now.Queued[stream]);
        bool isQueued = outbox.TryQueue(stream, timeSeconds, Bytes(stream, (long)timeSeconds), 0, messageBytes[stream]);
        now = now with
        {
            Queued = isQueued ? now.Queued.SetItem(stream, now.Queued[stream].Add((long)timeSeconds)) : now.Queued,
            Offered = now.Offered + 1,
        };
    }

    public void TakeEvents(double timeSeconds, IMessageOutbox outbox)
    {
        // Both streams are periodic.
    }

    public void Discarded(int stream, long number, MessageCount reason) =>
        now = now with { Dropped = now.Dropped.Add((stream, now.Queued[stream][(int)number])) };

    public override void Send(SetPoint setPoint, IPayloads payloads, BurstResult result)
    {
        if (isDraining || !isCrowded || (int)(Seconds / PeriodSeconds) % 6 == 5)
        {
            base.Send(setPoint, payloads, result);
            return;
        }

        result.Clear();
        result.Fault = RadioFault.DutyLimit;
    }

    public override void Deep(long microseconds)
    {
        const long OutageMicroseconds = 20_000_000, PeriodMicroseconds = PeriodSeconds * 1_000_000L;

        // A node whose radio refuses would try again each minute. This one sleeps on until its next sample.
        long sleepMicroseconds = isCrowded && !isDraining ? PeriodMicroseconds - Microseconds % PeriodMicroseconds : microseconds;
        base.Deep(flash.IsDead ? OutageMicroseconds : sleepMicroseconds);
    }

    protected override void OnFrame(int receiver, byte[] payload, int count, double endSeconds)
    {
        if (reassembler is null)
        {
            // A copy's receiver catches up with the frames of the last long message.
            reassembler = new Reassembler();
            frames.ForEach(frame => reassembler.Add(frame));
        }

        frames = frames.Add(payload[..count]);
        foreach (ReceivedMessage message in reassembler.Add(frames[^1]))
        {
            long seconds = message.TakenUnixSeconds - StartUnixSeconds;
            Assert.Contains(seconds, committed.Queued[message.Stream]);
            Assert.True(Bytes(message.Stream, seconds).AsSpan().SequenceEqual(message.Data));
            heard = heard.Add((message.Stream, seconds));
            frames = message.Stream == 1 ? [frames[^1]] : frames;
        }
    }

    private static Plan NewPlan(params int[] sizes)
    {
        Plan plan = TestPlans.Field();
        plan.Streams = [.. sizes.Select(bytes => new MessageStream { Bytes = bytes, PeriodSeconds = PeriodSeconds, Name = $"{bytes}" })];
        (plan.Board.LightSleepWatts, plan.Board.CommitsPerDay, plan.WindowEpochs) = (0.1, 86_400, 2);
        return plan;
    }

    private static MessageCutWorld Deploy(Plan plan, bool isCrowded)
    {
        TearingStorage flash = new(new()
        {
            [NodeFiles.Plan] = PlanWriter.Write(plan, TestPlans.Days(1)),
            [NodeFiles.Time] = OneShotFile.PackTime(StartUnixSeconds * 1000),
        });
        return new MessageCutWorld(flash, isCrowded, [.. plan.Streams.Select(stream => stream.Bytes)]);
    }

    private byte[] Bytes(int stream, long seconds)
    {
        byte[] bytes = new byte[messageBytes[stream]];
        TestPattern.Fill(stream, 10 * seconds, bytes, 0, bytes.Length);
        return bytes;
    }

    private IEnumerable<(int, long)> Waiting() => Enumerable.Range(0, 2)
        .SelectMany(stream => committed.Queued[stream].Select(seconds => (stream, seconds)))
        .Where(message => !heard.Contains(message) && !committed.Dropped.Contains(message));

    /// <summary>Each stream's messages in the order queued, those that were dropped again, and how many the source offered.</summary>
    private sealed record Ledger(ImmutableArray<ImmutableList<long>> Queued, ImmutableHashSet<(int, long)> Dropped, int Offered);
}
