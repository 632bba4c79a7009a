using HarvestNode.Node.Journals;
using HarvestNode.Node.Plans;

namespace HarvestNode.Field.Reading;

/// <summary>The journal of one plan, from its first boot on.</summary>
/// <param name="Number">Its place among the runs in the log, from 1.</param>
/// <param name="Wakes">In the node's order. Empty when the log has no record.</param>
public sealed record JournalRun(long? Number, string? Plan, IReadOnlyList<Wake> Wakes)
{
    private const long LatestUnixSeconds = 1L << 36;
    private const int RunsShown = 20;

    /// <summary>What the plan told the node about its board, if the log has that line.</summary>
    internal BoardFigures? Figures { get; init; }

    /// <summary>Whether the store's energy follows a curve that the log does not hold, and not ½CV².</summary>
    internal bool HasBattery { get; init; }

    /// <summary>The date of the plan's time 0, unless that is its first boot.</summary>
    public DateTime? EpochUtc { get; init; }

    /// <summary>Empty for bulk data.</summary>
    internal IReadOnlyList<LoggedStream> Streams { get; init; } = [];

    public bool HasMessages => Streams.Count > 0;

    /// <summary>Whether the log says which receiver each stream goes to, and how large its messages are.</summary>
    internal bool KnowsStreams => HasMessages && Streams.All(stream => stream is { Receiver: not null, Bytes: not null });

    /// <summary>Unless the log says otherwise, it is the two that every journal record counts for.</summary>
    public int ReceiverCount => KnowsStreams ? Streams.Max(stream => Math.Max(stream.Receivers ?? 0, stream.Receiver ?? 0)) : 2;

    /// <summary>Holds the totals of the messages. It is <see cref="Last"/>, unless the log lacks that record's counts.</summary>
    internal Wake LastCounted => Wakes.LastOrDefault(wake => wake.Streams.Count > 0, Last);

    /// <summary>For each receiver. For messages they are the frames' payloads, the headers of their pieces included.</summary>
    public long[] SentBits => KnowsStreams ? BitsByReceiver(stream => LastCounted.Counts(stream).SentBytes) : Last.SentBits;

    public long[] OfferedBits => KnowsStreams ? DataBits(counts => counts.Offered) : Last.OfferedBits;

    public long[] DroppedBits => KnowsStreams ? DataBits(counts => counts.Dropped) : Last.DroppedBits;

    /// <summary>Null for messages, which are not planned by the byte.</summary>
    public long[]? PlannedBits => HasMessages ? null : Last.PlannedBits;

    /// <summary>Holds the run's totals.</summary>
    public Wake Last => Wakes.Count > 0 ? Wakes[^1] : new Wake(new JournalRecord());

    public double StartSeconds => Wakes.Count > 0 ? Wakes[0].Seconds : 0;

    /// <summary>Records between the first and the last that the log lacks.</summary>
    public long MissingRecords => Wakes.Count > 0 ? Last.Sequence - Wakes[0].Sequence + 1 - Wakes.Count : 0;

    /// <summary>Whether a LoRaWAN node has joined since its last unanswered request. Null when no record notes a request.</summary>
    public bool? IsJoined
    {
        get
        {
            if (Wakes.LastOrDefault(wake => wake.Has(NodeEvents.Joined | NodeEvents.JoinUnanswered)) is not { } asked)
            {
                return null;
            }

            // The record of the accept may have been lost, but only a node with a session sends messages.
            bool hasSentSince = asked.Streams.Count > 0 && SentBytes(LastCounted) > SentBytes(asked);
            return asked.Has(NodeEvents.Joined) || hasSentSince;
        }
    }

    public IEnumerable<(Wake From, Wake To)> Pairs => Wakes.Zip(Wakes.Skip(1));

    public double Least(Func<Wake, double> figure) => Wakes.Select(figure).DefaultIfEmpty().Min();

    /// <summary>The run at this place in the log, or else the newest.</summary>
    public static JournalRun Choose(FieldLog log, long? number, List<string> warnings)
    {
        // The node's own run numbers start again when it is erased, so they cannot name a run.
        var runs = log.Journals
            .SelectMany(journal => journal.GroupBy(record => (record[JournalField.Run], Plan: $"{record[JournalField.PlanCrc]:X8}")))
            .ToList();
        string listed = runs.Count == 0
            ? "none"
            : string.Join(", ", runs.Select((run, at) => $"{at + 1} (plan {run.Key.Plan})").TakeLast(RunsShown));
        if (number > runs.Count)
        {
            throw new InputException(log.Name, $"has no run {number}. Its runs are: {listed}");
        }

        if (runs.Count == 0)
        {
            warnings.Add(
                $"{log.Name}: has no journal record of a transmitter, so every total is zero. A receiver's log needs --receiver-log");
            return new JournalRun(null, null, []);
        }

        if (runs.Count > 1 && number is null)
        {
            warnings.Add($"{log.Name}: holds the runs {listed}. This report is of the last; choose another with --run");
        }

        number ??= runs.Count;
        var chosen = runs[(int)number - 1];
        return Of(log, number.Value, chosen.Key.Plan, [.. chosen.Select(record => new Wake(record))]);
    }

    private static JournalRun Of(FieldLog log, long number, string plan, Wake[] wakes)
    {
        ConsoleLine? figures = log.Of("figures").LastOrDefault(line => line.Text("plan") == plan);
        return new JournalRun(number, plan, wakes)
        {
            Streams = LoggedStream.Of(log, plan, wakes),
            Figures = figures is null ? null : FiguresIn(figures),
            HasBattery = figures?.Integer("battery") == 1,
            EpochUtc = figures?.Integer("start_unix_s") is long seconds and >= 0 and < LatestUnixSeconds
                ? DateTime.UnixEpoch.AddSeconds(seconds)
                : null,
        };
    }

    private static long SentBytes(Wake wake) => wake.Streams.Sum(counts => counts.SentBytes);

    private long[] DataBits(Func<StreamCounts, long> messages) =>
        BitsByReceiver(stream => messages(LastCounted.Counts(stream)) * Streams[stream].Bytes!.Value);

    private long[] BitsByReceiver(Func<int, long> bytesOfStream) =>
    [
        .. Enumerable.Range(1, ReceiverCount).Select(receiver =>
            8 * Enumerable.Range(0, Streams.Count).Where(stream => Streams[stream].Receiver == receiver).Sum(bytesOfStream)),
    ];

    private static BoardFigures FiguresIn(ConsoleLine line) => new()
    {
        CapacitanceFarads = line.Real("capacitance_f") ?? 0,
        FullVolts = line.Real("full_v") ?? 0,
        BrownOutVolts = line.Real("brown_out_v") ?? 0,
        AwakeWatts = line.Real("awake_w") ?? 0,
        LightSleepWatts = line.Real("light_sleep_w") ?? 0,
        DeepSleepWatts = line.Real("deep_sleep_w") ?? 0,
        LeakageWatts = line.Real("leakage_w") ?? 0,
        BootSeconds = line.Real("boot_s") ?? 0,
        BootJoules = line.Real("boot_j") ?? 0,
        WakeSeconds = line.Real("wake_s") ?? 0,
        BurstSeconds = line.Real("burst_s") ?? 0,
        Gauge = line.Integer("paper") == 1 ? GaugeKind.None : (GaugeKind)(line.Integer("gauge") ?? 0),
    };
}
