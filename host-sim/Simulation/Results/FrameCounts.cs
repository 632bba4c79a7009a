namespace HarvestNode.Simulation.Results;

/// <summary>The frames with data that the node sent to each receiver, and those of them that did not arrive.</summary>
public sealed class FrameCounts(int receivers)
{
    public long[] Sent { get; } = new long[receivers];

    public long[] Lost { get; } = new long[receivers];

    internal void AddOne(int receiver, bool arrives) => Add(receiver, sent: 1, lost: arrives ? 0 : 1);

    internal void Add(int receiver, long sent, long lost)
    {
        Sent[receiver] += sent;
        Lost[receiver] += lost;
    }
}
