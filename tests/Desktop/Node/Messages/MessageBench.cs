using HarvestNode.DeviceTests.Node.Fixtures;
using HarvestNode.Field.Reading;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.Storage;
using HarvestNode.Receiver.Messages;

namespace HarvestNode.Tests.Node.Messages;

/// <summary>
/// A node with the firmware's planners and a new loop at every boot. Its source keeps a list of what it queued, and the receivers'
/// own code puts together what it sent.
/// </summary>
internal sealed class MessageBench : TestBoard, IMessageSource, IButton
{
    private readonly Random random = new(13);
    private readonly Reassembler[] receivers = [.. Enumerable.Range(0, 8).Select(_ => new Reassembler())];
    private readonly List<(int Stream, int Bytes)> events = [];
    private long wakeMicroseconds;

    /// <summary>Unless told otherwise it has no lack of energy, and sends whatever it can at once.</summary>
    public MessageBench(params MessageStream[] streams)
        : base(new CountingStorage())
    {
        (Plan.Streams, Plan.Policy, StoreJoules, PeakWatts) = (streams, PolicyKind.Threshold, 140, 1);

        // So every wake ends in deep sleep, and the test gets its turn.
        (Plan.Board.LightSleepWatts, Plan.Board.CommitsPerDay) = (0.1, 86_400);
        Deploy();
    }

    public Plan Plan { get; } = TestPlans.Sensor();

    public CountingStorage Flash => (CountingStorage)Storage;

    /// <summary>What the source handed over, whether or not the node took it.</summary>
    public List<ReceivedMessage> Offered { get; } = [];

    public List<(ReceivedMessage Message, int Receiver, double Seconds)> Heard { get; } = [];

    public List<byte[]> Frames { get; } = [];

    public List<ConsoleLine> Lines { get; } = [];

    public IEnumerable<JournalRecord> Records => Lines.Select(line => line.ToRecord()).OfType<JournalRecord>();

    public IEnumerable<string?> Errors => Lines.Where(line => line.Kind == "error").Select(line => line.Text("message"));

    /// <summary>As the last full wake left them.</summary>
    public JournalRecord Totals { get; private set; } = new();

    /// <summary>Each boot's start, its calls of the storage, and whether it was a short wake.</summary>
    public List<(double Seconds, int Calls, bool IsShort)> Boots { get; } = [];

    public PlannerFactory Planners { get; set; } = HarvestNode.Node.Planning.Planners.Create;

    /// <summary>Runs at the start of each sample, and may fail in the source's place. It is given the stream and the queues.</summary>
    public Action<int, IMessageOutbox>? BeforeSample { get; set; }

    public bool MayFail { get; set; }

    /// <summary>Whether the boot has been stopped for good. Its flash, its console and its sleep then do nothing.</summary>
    public bool IsFrozen
    {
        get;
        set => (field, Flash.Refuses) = (value, _ => value);
    }

    public bool IsHeld { get; set; }

    public override IButton? Button => this;

    public int EventCalls { get; private set; }

    public bool IsStuckHigh { get; set; }

    public bool SourceThrows { get; set; }

    /// <summary>What the gauge says in place of the store's voltage, which it is given.</summary>
    public Func<double, double>? GaugeVolts { get; set; }

    public bool RadioWorks { get; set; } = true;

    public override bool IsHigh => IsStuckHigh || base.IsHigh;

    public override bool IsListening => true;

    public static MessageStream Events(int bytes, double worth = 1, double lifetimeSeconds = 1e6) =>
        new() { Name = $"{bytes} for {worth}", Bytes = bytes, Worth = worth, LifetimeSeconds = lifetimeSeconds, IsPeriodic = false };

    /// <summary>What a test compares: all that a receiver learns of a message.</summary>
    public static string Describe(ReceivedMessage message) =>
        $"{message.Stream} {message.TakenUnixSeconds} {Convert.ToHexString(message.Data)}";

    public MessageBench Deploy(Action<Plan>? change = null)
    {
        change?.Invoke(Plan);
        Flash.Files.Put(NodeFiles.Plan, PlanWriter.Write(Plan, TestPlans.Days(1)));
        return this;
    }

    /// <summary>Raises the event pin at this time, for these messages, and runs until they are taken.</summary>
    public MessageBench Raise(double seconds, params (int Stream, int Bytes)[] messages)
    {
        EventSeconds = seconds;
        events.AddRange(messages);
        RunWhile(() => events.Count > 0, seconds + 7200);
        Assert.Empty(events);
        return this;
    }

    public MessageBench RunUntil(double seconds) => RunWhile(() => true, seconds);

    /// <summary>The places in <see cref="Offered"/> of the messages that were heard, or −1 for one that was never offered.</summary>
    public IEnumerable<int> HeardPlaces()
    {
        List<string> offered = [.. Offered.Select(Describe)];
        return Heard.Select(heard => offered.IndexOf(Describe(heard.Message)));
    }

    public void Sample(int stream, double timeSeconds, IMessageOutbox outbox)
    {
        BeforeSample?.Invoke(stream, outbox);
        Queue(stream, Plan.Streams[stream].Bytes, timeSeconds, outbox);
    }

    public void TakeEvents(double timeSeconds, IMessageOutbox outbox)
    {
        EventCalls++;
        if (SourceThrows)
        {
            throw new InvalidOperationException("the sensor does not answer");
        }

        if (IsStuckHigh)
        {
            Sample(0, timeSeconds, outbox);
        }

        // With a pin, the loop has just acknowledged the event. Without one, the source looks at the time.
        if (Plan.Pins.IsWired(Pin.Event) || EventSeconds <= Seconds)
        {
            events.ForEach(message => Queue(message.Stream, message.Bytes, timeSeconds, outbox));
            events.Clear();
        }
    }

    public override bool TryRead(out double storeVolts, out double harvestWatts)
    {
        base.TryRead(out double volts, out harvestWatts);
        storeVolts = GaugeVolts?.Invoke(volts) ?? volts;
        return true;
    }

    public override void Send(SetPoint setPoint, IPayloads payloads, BurstResult result)
    {
        if (RadioWorks && !IsFrozen)
        {
            base.Send(setPoint, payloads, result);
            return;
        }

        result.Clear();
        result.Fault = RadioFault.DutyLimit;
    }

    // The sleep is put off until the test has said what happens during it.
    public override void Deep(long microseconds) => wakeMicroseconds = IsFrozen ? wakeMicroseconds : Microseconds + microseconds;

    public override void WriteLine(string line) => Lines.AddRange(IsFrozen ? [] : [ConsoleLine.Find(line)!]);

    protected override void OnFrame(int receiver, byte[] payload, int count, double endSeconds)
    {
        Frames.Add(payload[..count]);
        Heard.AddRange(receivers[receiver].Add(Frames[^1]).Select(message => (message, receiver, Seconds + endSeconds)));
    }

    private MessageBench RunWhile(Func<bool> goesOn, double limitSeconds)
    {
        for (long limit = (long)(limitSeconds * 1e6); goesOn();)
        {
            base.Deep(Math.Max(0, Math.Min(wakeMicroseconds, limit) - Microseconds));
            if (Microseconds >= limit)
            {
                break;
            }

            NodeLoop loop = new(this, Planners, new Sources { Messages = this });
            (double seconds, Flash.Calls) = (Seconds, 0);
            Boot(loop);
            EndedByTimer = true;
            Boots.Add((seconds, Flash.Calls, IsShort: loop.Totals[JournalField.Boots] == 0));
            Totals = Boots[^1].IsShort ? Totals : loop.Totals;
        }

        Assert.True(MayFail || SourceThrows || Totals[JournalField.Faults] == 0, Errors.FirstOrDefault());
        Assert.All(receivers, receiver => Assert.Equal(0, receiver.MalformedFrames));
        return this;
    }

    public void Queue(int stream, int bytes, double timeSeconds, IMessageOutbox outbox)
    {
        // The message lies within a longer array, so that a wrong offset shows.
        byte[] around = new byte[bytes + 5];
        random.NextBytes(around);
        Offered.Add(new ReceivedMessage(stream, 0, StartUnixSeconds + (long)timeSeconds, around[3..^2]));
        outbox.TryQueue(stream, timeSeconds, around, 3, bytes);
    }
}
