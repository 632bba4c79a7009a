namespace HarvestNode.Field.Reading;

/// <summary>What became of a log's lines.</summary>
public sealed class LineCounts
{
    /// <summary>The node's lines with a matching CRC, each counted once.</summary>
    public long Read { get; internal set; }

    /// <summary>Further copies, as from a dump of the journal.</summary>
    public long Repeated { get; internal set; }

    /// <summary>The node's lines that are cut or garbled.</summary>
    public long Damaged { get; internal set; }

    /// <summary>Lines that are not the node's, such as the boot ROM's.</summary>
    public long Foreign { get; internal set; }
}
