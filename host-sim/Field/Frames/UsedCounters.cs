namespace HarvestNode.Field.Frames;

/// <summary>
/// The counters of a node's frames that have been taken, as runs without a gap. A late frame still finds its gap open. When there are
/// too many gaps the oldest closes, so memory is bounded and no counter is ever taken twice.
/// </summary>
internal sealed class UsedCounters
{
    internal const int MostRuns = 256;

    private readonly List<(long First, long Last)> runs = [];

    public uint? Newest => runs.Count > 0 ? (uint)runs[^1].Last : null;

    public bool Contains(uint counter) => RunBelow(counter) is >= 0 and int at && counter <= runs[at].Last;

    /// <returns>False for a counter that is used already.</returns>
    public bool Add(uint counter)
    {
        if (Contains(counter))
        {
            return false;
        }

        int below = RunBelow(counter);
        runs.Insert(below + 1, (counter, counter));
        JoinIfTouching(below + 1);
        JoinIfTouching(below);
        if (runs.Count > MostRuns)
        {
            runs[1] = (0, runs[1].Last);
            runs.RemoveAt(0);
        }

        return true;
    }

    public void Save(BinaryWriter state) => state.WriteList(runs, run =>
    {
        state.Write((uint)run.First);
        state.Write((uint)run.Last);
    });

    public void Load(BinaryReader state) => state.ReadList(() => runs.Add((state.ReadUInt32(), state.ReadUInt32())));

    // The last run that starts at or below the counter, or -1.
    private int RunBelow(uint counter)
    {
        int at = runs.Count - 1;
        while (at >= 0 && runs[at].First > counter)
        {
            at--;
        }

        return at;
    }

    private void JoinIfTouching(int at)
    {
        if (at >= 0 && at + 1 < runs.Count && runs[at].Last + 1 == runs[at + 1].First)
        {
            runs[at] = (runs[at].First, runs[at + 1].Last);
            runs.RemoveAt(at + 1);
        }
    }
}
