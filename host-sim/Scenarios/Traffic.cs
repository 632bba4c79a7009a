using HarvestNode.Node.Loop;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Storage;
using HarvestNode.Weather;

namespace HarvestNode.Scenarios;

/// <summary>The <c>traffic</c> section: seeded data for both receivers, and which source on the node offers it.</summary>
internal sealed record Traffic
{
    /// <summary>Unless told otherwise, queues hold twice a lifetime's messages and a few more, up to this size.</summary>
    private const int UsualMessageQueueBytes = 64 << 10;
    private const int SpareMessages = 16;

    // The uses of a run's seed. Each of the two receivers has its own Poisson arrivals.
    private const int FirstPoissonUse = 1;
    private const int BurstyUse = 3;

    private static readonly string[] BulkKeys = ["kind", "bits_per_day", "period_s", "burst_s", "gap_s", "source"];

    /// <summary>For a run on weather whose scenario says nothing about data.</summary>
    public static Traffic Usual { get; } = new() { BitsPerDay = [960_000, 960_000] };

    public ArrivalPattern Kind { get; init; }

    public double[] BitsPerDay { get; init; } = [0, 0];

    /// <summary>The time between messages: exact, on average, or within a burst.</summary>
    public double PeriodSeconds { get; init; } = 900;

    /// <summary>The mean lengths of bursty traffic's spells with and without messages.</summary>
    public double BurstSeconds { get; init; } = 3600;

    public double GapSeconds { get; init; } = 5 * 3600;

    public SourceKind Source { get; init; }

    public int QueueBytes { get; init; } = 4096;

    public bool IsEmpty => BitsPerDay[0] + BitsPerDay[1] <= 0;

    public static Traffic Read(JsonPlace? section)
    {
        section?.Only([.. BulkKeys, "queue_bytes"]);
        var usual = new Traffic();
        var traffic = new Traffic
        {
            Kind = section?.Optional("kind")?.Choice<ArrivalPattern>() ?? usual.Kind,
            PeriodSeconds = section?.Optional("period_s")?.Number(1, 1e9) ?? usual.PeriodSeconds,
            BurstSeconds = section?.Optional("burst_s")?.Number(1, 1e9) ?? usual.BurstSeconds,
            GapSeconds = section?.Optional("gap_s")?.Number(0, 1e9) ?? usual.GapSeconds,
            QueueBytes = section?.Optional("queue_bytes")?.Integer(1, PlanRules.MaxQueueBytes) ?? usual.QueueBytes,
            Source = section?.Optional("source")?.Choice("pattern", "sensor", "application") switch
            {
                "sensor" => SourceKind.Sensor,
                "application" => SourceKind.Application,
                _ => SourceKind.TestPattern,
            },
        };
        if (traffic.Source != SourceKind.Sensor)
        {
            double[]? listed = section?.Required("bits_per_day").OneEach(2, "receiver", bits => bits.Number(0, 1e12));
            return traffic with { BitsPerDay = listed ?? usual.BitsPerDay };
        }

        JsonPlace? otherKind = traffic.Kind == ArrivalPattern.Periodic ? null : section?.Optional("kind");
        if ((section?.Optional("bits_per_day") ?? otherKind) is { } given)
        {
            throw given.Fault("the sensor queues one reading for each receiver every period_s, so leave this out");
        }

        double bitsPerDay = 8.0 * SampleSensor.MessageBytes * Harvest.DaySeconds / traffic.PeriodSeconds;
        return traffic with { BitsPerDay = [bitsPerDay, bitsPerDay] };
    }

    /// <summary>Beside streams of whole messages, the section only sizes the queues that they share.</summary>
    public static Traffic ReadForMessages(JsonPlace? section, IReadOnlyList<StreamSettings> streams)
    {
        if (section?.FirstOf(BulkKeys) is { } bulk)
        {
            throw bulk.Fault("the streams bring the node's data, so leave this out. Beside them, traffic has only queue_bytes");
        }

        MessageStream longest = streams.Select(stream => stream.Planned).MaxBy(stream => stream.Bytes)!;
        if (section?.Only("queue_bytes").Optional("queue_bytes") is { } given)
        {
            int bytes = given.Integer(1, PlanRules.MaxMessageQueueBytes);
            return bytes >= StoredBytes(longest)
                ? new Traffic { QueueBytes = bytes }
                : throw given.Fault($"cannot hold one message of \"{longest.Name}\", which takes {StoredBytes(longest)} bytes");
        }

        double wantedBytes = streams.Sum(stream =>
            StoredBytes(stream.Planned) * (SpareMessages + 2 * stream.Planned.LifetimeSeconds / stream.SpacingSeconds));
        int mostBytes = Math.Max(UsualMessageQueueBytes, StoredBytes(longest) + ChunkFiles.PlacesPerBlock);
        return new Traffic { QueueBytes = (int)Math.Min(wantedBytes, mostBytes) };
    }

    /// <summary>The messages as they really come, from time 0 and without end.</summary>
    public IEnumerable<DataArrival> Generate(int seed) => IsEmpty ? [] : Kind switch
    {
        ArrivalPattern.Poisson => DataArrival.Merge(Poisson(0, seed), Poisson(1, seed)),
        ArrivalPattern.Bursty => Bursty(seed),
        _ => Evenly(PeriodSeconds),
    };

    /// <summary>What a forecast can say of them: the mean rate, at most once an epoch.</summary>
    public IEnumerable<DataArrival> Expected(double epochSeconds) =>
        IsEmpty ? [] : Evenly(Kind == ArrivalPattern.Periodic ? Math.Max(PeriodSeconds, epochSeconds) : epochSeconds);

    private static int StoredBytes(MessageStream stream) => MessageQueue.HeaderBytes + stream.Bytes;

    // One arrival that holds the data of a span.
    private DataArrival Message(double seconds, double spanSeconds) =>
        new(seconds, BitsPerDay[0] * spanSeconds / Harvest.DaySeconds, BitsPerDay[1] * spanSeconds / Harvest.DaySeconds);

    private IEnumerable<DataArrival> Evenly(double periodSeconds)
    {
        for (long message = 0; ; message++)
        {
            yield return Message(message * periodSeconds, periodSeconds);
        }
    }

    private IEnumerable<DataArrival> Poisson(int receiver, int seed)
    {
        var random = SeededRandom.For(FirstPoissonUse + receiver, seed);
        double seconds = 0;
        while (true)
        {
            seconds += random.Exponential(PeriodSeconds);
            DataArrival both = Message(seconds, PeriodSeconds);
            yield return receiver == 0 ? both with { SecondBits = 0 } : both with { FirstBits = 0 };
        }
    }

    // Messages in a spell also carry the data of the gaps. A spell's last message is as much smaller as its time is shorter.
    private IEnumerable<DataArrival> Bursty(int seed)
    {
        var random = SeededRandom.For(BurstyUse, seed);
        double seconds = 0;
        while (true)
        {
            double end = seconds + random.Exponential(BurstSeconds);
            while (seconds < end)
            {
                yield return Message(seconds, Math.Min(PeriodSeconds, end - seconds) * (1 + GapSeconds / BurstSeconds));
                seconds = Math.Min(end, seconds + PeriodSeconds);
            }

            seconds += random.Exponential(GapSeconds);
        }
    }
}
