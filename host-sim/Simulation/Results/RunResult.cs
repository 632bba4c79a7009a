using HarvestNode.Node.Journals;
using HarvestNode.Simulation.Policies;
using HarvestNode.Weather.Panels;

namespace HarvestNode.Simulation.Results;

/// <summary>What a simulated run delivered and what it cost. Lists are indexed by receiver.</summary>
public sealed record RunResult
{
    private readonly double? deliveredWorth;

    public required Policy Policy { get; init; }

    public required double DurationSeconds { get; init; }

    public double[] OfferedBits { get; init; } = [];

    /// <summary>The whole bytes that went on the air, as the node's journal counts them. With messages it includes their headers.</summary>
    public double[] SentBits { get; init; } = [];

    /// <summary>What the node threw away because a queue was full.</summary>
    public double[] DroppedBits
    {
        get => field ?? new double[OfferedBits.Length];
        init;
    }

    /// <summary>What was sent and did not arrive. With messages, the data of those that count as lost.</summary>
    public double[] LostBits
    {
        get => field ?? new double[OfferedBits.Length];
        init;
    }

    /// <summary>Null for a bound, which has no frames.</summary>
    public FrameCounts? Frames { get; init; }

    /// <summary>Null without LoRaWAN, and for a bound.</summary>
    public NetworkResult? Network { get; init; }

    /// <summary>Empty with messages.</summary>
    internal BulkBalance[] Balances { get; init; } = [];

    /// <summary>With messages: what the node itself has counted, to hold against <see cref="Streams"/>.</summary>
    internal JournalRecord? NodeTotals { get; init; }

    public required EnergyAccount Energy { get; init; }

    /// <summary>What shade, snow and cold took before it could be harvested.</summary>
    public HarvestLosses Losses { get; init; }

    /// <summary>Whether this is no run, but a bound on the delivered share. Any delays that it has are no bounds.</summary>
    public bool IsBound => Policy == Policy.Clairvoyant;

    /// <summary>Over the bits received, or the messages on time. Null when there are none, and for a bound on messages.</summary>
    public double? MeanDelaySeconds { get; init; }

    public double? P95DelaySeconds { get; init; }

    /// <summary>When the last burst ended.</summary>
    public double LastSentSeconds { get; init; }

    public int BrownOuts { get; init; }

    public int PowerCuts { get; init; }

    /// <summary>Starts from power-on and from deep sleep.</summary>
    public long Boots { get; init; }

    public long Solves { get; init; }

    public long Bursts { get; init; }

    public RunTrace Trace { get; init; } = new([], [], []);

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>False when <see cref="RunOptions.ChecksFit"/> has found that the board could not run this plan.</summary>
    public bool FitsBoard { get; init; } = true;

    public bool HasMessages => Streams.Count > 0;

    /// <summary>Empty for bulk data.</summary>
    public IReadOnlyList<StreamResult> Streams { get; init; } = [];

    public double OfferedWorth => Streams.Sum(stream => stream.Worth * stream.Offered);

    /// <summary>That of the messages on time. A bound gives its own, since it may deliver parts of messages.</summary>
    public double DeliveredWorth
    {
        get => deliveredWorth ?? Streams.Sum(stream => stream.Worth * stream.OnTime);
        init => deliveredWorth = value;
    }

    /// <summary>
    /// The bits received. With messages, they are the data of those on time. Otherwise they are the bits sent, less those lost
    /// and any that only fill up a last byte.
    /// </summary>
    public double[] DeliveredBits
    {
        get => field ?? Each(receiver => Math.Max(0, Math.Min(SentBits[receiver], OfferedBits[receiver]) - LostBits[receiver]));
        init;
    }

    public double[] QueuedBits
    {
        get => field ?? Each(receiver => Math.Max(0, OfferedBits[receiver] - SentBits[receiver] - DroppedBits[receiver]));
        init;
    }

    /// <summary>
    /// With messages, the delivered worth over the offered. Otherwise the smaller of the two receivers' delivered bits over offered bits.
    /// It is 1 when nothing was offered.
    /// </summary>
    public double DeliveredShare => HasMessages
        ? Share(DeliveredWorth, OfferedWorth)
        : Each(receiver => Share(DeliveredBits[receiver], OfferedBits[receiver])).Min();

    /// <summary>This result with its streams, and with the bits that follow from their counts.</summary>
    internal RunResult WithStreams(StreamResult[] streams, Plan plan)
    {
        double[] Bits(Func<StreamResult, long> count)
        {
            double[] bits = new double[plan.Channel.ReceiverCount];
            foreach ((MessageStream planned, StreamResult stream) in plan.Streams.Zip(streams))
            {
                bits[planned.Receiver] += 8.0 * planned.Bytes * count(stream);
            }

            return bits;
        }

        return this with
        {
            Streams = streams,
            OfferedBits = Bits(stream => stream.Offered),
            DeliveredBits = Bits(stream => stream.OnTime),
            DroppedBits = Bits(stream => stream.Dropped),
            LostBits = Bits(stream => stream.Lost),
            QueuedBits = Bits(stream => stream.Queued),
        };
    }

    private static double Share(double delivered, double offered) => offered > 0 ? delivered / offered : 1;

    private double[] Each(Func<int, double> of) => [.. Enumerable.Range(0, OfferedBits.Length).Select(of)];
}
