using HarvestNode.Node.Journals;
using HarvestNode.Node.Messages;
using HarvestNode.Node.State;
using HarvestNode.Receiver.Messages;
using HarvestNode.Simulation.Applications;
using HarvestNode.Simulation.Board;

namespace HarvestNode.Simulation.Results;

/// <summary>
/// Stands in for the sensors and for the receivers: it offers the true messages to the node, and checks what arrives.
/// With a user's source, that source makes the messages.
/// </summary>
internal sealed class MessageAccount : IMessageSource, IDiscardObserver, IDataLine
{
    /// <summary>Taking a message costs its energy within this time.</summary>
    private const double SampleSeconds = 1e-3;

    private readonly Supply supply;
    private readonly UserCode? user;
    private readonly Reassembler[] receivers;
    private readonly int[] nextEvents;
    private readonly byte[] message;
    private readonly List<double> delays = [];

    public MessageAccount(World world, Supply supply, UserCode? code)
    {
        this.supply = supply;
        user = code is { HasSource: true } ? code : null;
        Ledgers = [.. world.Plan.Streams.Zip(world.MessageTimes, (stream, times) => new StreamLedger(stream, times))];
        receivers = [.. Enumerable.Range(0, world.Plan.Channel.ReceiverCount).Select(_ => new Reassembler())];
        nextEvents = new int[Ledgers.Length];
        message = new byte[TestMessages.LongestBytes(world.Plan)];
        AiredBits = new double[receivers.Length];
        FindNextEvent();
    }

    public StreamLedger[] Ledgers { get; }

    /// <summary>The node's own queues.</summary>
    public MessageState Queues { get; set; } = new();

    /// <summary>The node's number for a stream's next message.</summary>
    public Func<int, long> NextNumber { get; set; } = _ => 0;

    /// <summary>By receiver: the frames' payloads, the headers of their pieces included.</summary>
    public double[] AiredBits { get; }

    /// <summary>From taking to delivery, of the messages that were on time.</summary>
    public IReadOnlyList<double> DelaySeconds => delays;

    public double NextSeconds { get; private set; }

    public IEnumerable<string> Warnings => Ledgers.Where(ledger => ledger.OddBytes is not null).Select(ledger =>
        $"the source queued {ledger.OddBytes} bytes for stream {ledger.Stream.Name}, and the scenario says {ledger.Stream.Bytes}");

    public bool IsLatched => NextSeconds <= supply.Seconds + Supply.TickSeconds;

    /// <summary>The sensors have no power while the board has none, so the events of that time are never seen.</summary>
    public void SkipEvents()
    {
        while (IsLatched)
        {
            PopEvent();
        }
    }

    public void Sample(int stream, double timeSeconds, IMessageOutbox outbox)
    {
        // A sample is of the moment at which it is really taken, whatever the node's clock says.
        int index = Ledgers[stream].Nearest(supply.Seconds);
        if (index == Ledgers[stream].Times.Length)
        {
            // The node is finishing its last wake, after the run has ended.
            return;
        }

        PayFor(stream);
        if (user is null)
        {
            Offer(stream, index, timeSeconds, outbox);
        }
        else
        {
            user.Sample(stream, timeSeconds, new UserOutbox(outbox, this, (stream, index)));
        }
    }

    public void TakeEvents(double timeSeconds, IMessageOutbox outbox)
    {
        if (!IsLatched)
        {
            user?.TakeEvents(null, timeSeconds, new UserOutbox(outbox, this, null));
        }

        // The node's clock may have drifted, so an event is dated by its age.
        double clockError = timeSeconds - supply.Seconds;
        while (IsLatched)
        {
            (int stream, int index) = PopEvent();
            double seconds = Ledgers[stream].Times[index];
            PayFor(stream);
            if (user is null)
            {
                Offer(stream, index, seconds + clockError, outbox);
            }
            else
            {
                user.TakeEvents((stream, seconds), timeSeconds, new UserOutbox(outbox, this, (stream, index)));
            }
        }
    }

    /// <summary>Enters a message that has just been given to the node's queues.</summary>
    /// <param name="index">Which of the stream's offered messages it is, or null for a further one.</param>
    /// <param name="data">Null for the simulator's own message.</param>
    public void Enter(int stream, int? index, bool isQueued, byte[]? data)
    {
        StreamLedger ledger = Ledgers[stream];
        index ??= ledger.Add(supply.Seconds);
        if (isQueued)
        {
            ledger.Queued(index.Value, NextNumber(stream) - 1, supply.Seconds, data);
        }
        else
        {
            ledger.Refused(index.Value);
        }
    }

    public void Discarded(int stream, long number, MessageCount reason) =>
        Ledgers[stream].Discarded(number, reason == MessageCount.Expired ? Fate.Expired : Fate.Dropped);

    /// <summary>Enters a frame that went on the air. It must come before the node takes the frame's messages off its queues.</summary>
    public void AddFrame(int receiver, ReadOnlySpan<byte> payload, bool arrives, double seconds)
    {
        AiredBits[receiver] += 8 * payload.Length;
        if (!arrives || seconds > supply.EndSeconds)
        {
            return;
        }

        foreach (ReceivedMessage whole in receivers[receiver].Add(payload))
        {
            long headNumber = Queues.Queues[whole.Stream].HeadNumber;
            if (Ledgers[whole.Stream].Received(whole.Number, headNumber, whole.Data, seconds) is { } delay)
            {
                delays.Add(delay);
                user?.Deliveries.Add(new Delivery(whole.Stream, whole.TakenUnixSeconds - World.StartUnixSeconds, seconds, whole.Data));
            }
        }
    }

    /// <summary>By stream: the messages that short wakes have taken, and that are not yet in the node's queue.</summary>
    public long[] LoggedCounts() => [.. Queues.Queues.Select((queue, stream) => NextNumber(stream) - queue.HeadNumber - queue.Count)];

    /// <summary>Ends the run. A node that never started has no queues.</summary>
    public StreamResult[] Close() =>
        [.. Ledgers.Select((ledger, stream) => stream < Queues.Queues.Length
            ? ledger.Close(Queues.Queues[stream].HeadNumber, NextNumber(stream), supply.EndSeconds)
            : ledger.Close(0, 0, supply.EndSeconds))];

    private (int Stream, int Index) PopEvent()
    {
        int stream = Enumerable.Range(0, Ledgers.Length).MinBy(EventSeconds);
        int index = nextEvents[stream]++;
        FindNextEvent();
        return (stream, index);
    }

    private double EventSeconds(int stream) => Ledgers[stream].Stream.IsPeriodic || nextEvents[stream] == Ledgers[stream].Times.Length
        ? double.PositiveInfinity
        : Ledgers[stream].Times[nextEvents[stream]];

    private void FindNextEvent() => NextSeconds = Enumerable.Range(0, Ledgers.Length).Min(EventSeconds);

    private void PayFor(int stream)
    {
        if (Ledgers[stream].Stream.SampleJoules is > 0 and var joules)
        {
            supply.Run(SampleSeconds, joules / SampleSeconds, Use.Waking);
        }
    }

    private void Offer(int stream, int index, double takenSeconds, IMessageOutbox outbox)
    {
        int bytes = Ledgers[stream].Stream.Bytes;
        StreamLedger.Fill(index, message.AsSpan(0, bytes));
        Enter(stream, index, outbox.TryQueue(stream, takenSeconds, message, 0, bytes), null);
    }
}
