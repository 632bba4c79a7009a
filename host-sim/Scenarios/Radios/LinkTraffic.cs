using HarvestNode.Devices;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Ports;
using HarvestNode.Radios.Air;

namespace HarvestNode.Scenarios.Radios;

/// <summary>What a radio's link budget depends on, outside the <c>radio</c> section. By default: bulk data, and no fading.</summary>
internal sealed record LinkTraffic
{
    /// <summary>A term of lease outlasts the usual wait between two bursts by this much, to allow for the clocks.</summary>
    private const double LeaseFactor = 1.03;

    /// <summary>Frequent events come at uneven times, and their lease must outlast the longer gaps.</summary>
    private const double ShortestLeaseSeconds = 600;

    /// <summary>Long enough for a burst's fixed cost not to matter.</summary>
    private const long BulkBurstBytes = 100_000;

    public IReadOnlyList<MessageStream> Streams { get; init; } = [];

    public bool IsConfirmed { get; init; }

    public Fading Fading { get; init; } = new(0, 0);

    /// <summary>The board's factor on the radio's draw.</summary>
    public double DrawScale { get; init; } = 1;

    /// <summary>What it costs to wake for a message, and to be asleep meanwhile.</summary>
    public double WakeJoules { get; init; }

    public double IdleWatts { get; init; }

    public double LeaseSeconds
    {
        get
        {
            double longestGapSeconds = Streams.GroupBy(stream => stream.Receiver).Select(GapSeconds).DefaultIfEmpty().Max();
            return LeaseFactor * Math.Clamp(longestGapSeconds, ShortestLeaseSeconds, NodeTime.DaySeconds);
        }
    }

    public static LinkTraffic Of(Scenario scenario)
    {
        BoardSettings board = scenario.Board;
        return new LinkTraffic
        {
            Streams = [.. scenario.Messages.Select(stream => stream.Planned)],
            IsConfirmed = scenario.Messages.Any(stream => stream.IsConfirmed),
            Fading = scenario.Fading,
            DrawScale = board.DrawScale,
            WakeJoules = board.BootSeconds * board.BootWatts + board.WakeSeconds * board.AwakeWatts,
            IdleWatts = board.DeepSleepWatts + board.IdleWatts + board.LeakageWatts,
        };
    }

    /// <summary>A node that works out its own modes needs the board's factor in its settings. The plan's modes get it later.</summary>
    public void ScaleDraw(LoRaSettings settings)
    {
        settings.PauseWatts *= DrawScale;
        settings.WattsPerAmp *= DrawScale;
    }

    /// <summary>A receiver's usual burst when messages wait for company, and all that the node has spent to bring it about.</summary>
    public LinkLoad UsualLoad(int receiver)
    {
        MessageStream[] own = [.. Streams.Where(stream => stream.Receiver == receiver)];
        if (own.Length == 0)
        {
            return new LinkLoad { Bytes = BulkBurstBytes, IsShort = true };
        }

        double seconds = GapSeconds(own);
        double idleJoules = IdleWatts * seconds * own.Length / Streams.Count;
        var load = new LinkLoad
        {
            IsShort = true,
            SpanSeconds = seconds,
            Bytes = (long)Math.Ceiling(own.Sum(stream => (stream.Bytes + Piece.FirstHeaderBytes) * seconds / stream.PeriodSeconds)),
            StakeJoules = idleJoules + own.Sum(stream => (WakeJoules + stream.SampleJoules) * seconds / stream.PeriodSeconds),
        };
        double worth = Math.Max(own.Sum(stream => stream.Worth / stream.PeriodSeconds), double.Epsilon);
        foreach (MessageStream stream in own)
        {
            load.Weigh(stream.Worth / stream.PeriodSeconds / worth, stream.Bytes, IsConfirmed, LoRaModem.MaxPacketBytes);
        }

        return load;
    }

    // The stream that can wait least sets the time between bursts.
    private static double GapSeconds(IEnumerable<MessageStream> streams) =>
        streams.Min(stream => stream.PeriodSeconds * Math.Ceiling(stream.MessagesPerBurst));
}
