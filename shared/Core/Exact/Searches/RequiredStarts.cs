namespace HarvestNode.Core.Exact.Searches;

/// <summary>
/// The epochs that must start a block. A block has one channel, so each change that alters what the radio can do starts one.
/// So does <see cref="Timeline.OpenEndedEpoch"/>, where a second of sending costs more than elsewhere.
/// </summary>
internal static class RequiredStarts
{
    /// <summary>The first after an epoch, or the number of epochs. The search for the epoch's channel goes on from the one given.</summary>
    public static int After(Workspace workspace, int epoch, ref int channel)
    {
        Timeline timeline = workspace.Timeline;
        channel = timeline.ChannelOf(epoch, channel);
        int next = channel + 1;
        while (next < timeline.ChannelCount && !workspace.Transmitter.DiffersFromPrevious(next))
        {
            next++;
        }

        return timeline.EndOfSpan(epoch, next);
    }

    /// <summary>How many there are from an epoch on, which is not the first.</summary>
    public static int CountFrom(Workspace workspace, int epoch)
    {
        int count = 0, channel = 0, end = workspace.Timeline.Count;
        for (epoch = After(workspace, epoch - 1, ref channel); epoch < end; epoch = After(workspace, epoch, ref channel))
        {
            count++;
        }

        return count;
    }

    /// <summary>Lists those that lie inside the blocks from this one on.</summary>
    public static void ListInside(Workspace workspace, int firstBlock, CutList cuts)
    {
        int[] firstEpochs = workspace.Blocks.FirstEpoch;
        cuts.Count = 0;
        for (int block = firstBlock, channel = 0; block < workspace.Blocks.Count; block++)
        {
            int epoch = After(workspace, firstEpochs[block], ref channel);
            for (; epoch < firstEpochs[block + 1]; epoch = After(workspace, epoch, ref channel))
            {
                cuts.Add(epoch);
            }
        }
    }
}
