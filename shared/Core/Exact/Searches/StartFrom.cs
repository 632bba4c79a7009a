namespace HarvestNode.Core.Exact.Searches;

/// <summary>What a search keeps of the one before it.</summary>
internal enum StartFrom
{
    /// <summary>A cold start, on as few blocks as the problem allows.</summary>
    Nothing,

    /// <summary>A cold start on the blocks as they were cut.</summary>
    Blocks,

    /// <summary>A warm start, from the blocks and the point on them.</summary>
    Point,
}
