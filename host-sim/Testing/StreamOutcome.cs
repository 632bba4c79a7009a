using HarvestNode.Simulation.Applications;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Testing;

/// <summary>What became of one stream's messages. Each that was offered is in exactly one of the other counts.</summary>
public sealed class StreamOutcome
{
    private readonly StreamResult counts;

    internal StreamOutcome(StreamResult counts, IEnumerable<Delivery> deliveries)
    {
        this.counts = counts;
        Messages = [.. deliveries.Select(delivery => new DeliveredMessage(delivery))];
    }

    /// <summary>The messages on time over those offered, from 0 to 1. It is 1 when none was offered.</summary>
    public double OnTimeShare => counts.OnTimeShare;

    /// <summary>The scenario's samples or events, and any further messages that your source queued.</summary>
    public long Offered => counts.Offered;

    /// <summary>The messages that the receiver held whole within their lifetime.</summary>
    public long OnTime => counts.OnTime;

    /// <summary>The messages never queued: the node left the sample out or had no power, or your source queued nothing.</summary>
    public long Skipped => counts.Skipped;

    /// <summary>The messages that a full queue threw away.</summary>
    public long Dropped => counts.Dropped;

    /// <summary>The messages that the node threw away once they could not be on time.</summary>
    public long Expired => counts.Expired;

    /// <summary>The messages that were lost with the power or on the air, or that arrived too late.</summary>
    public long Lost => counts.Lost;

    /// <summary>The messages that were still waiting when the run ended.</summary>
    public long Queued => counts.Queued;

    /// <summary>Your source's messages that were on time, as they arrived. Empty without a source, and for the bound.</summary>
    public IReadOnlyList<DeliveredMessage> Messages { get; }
}
