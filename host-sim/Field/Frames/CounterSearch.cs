namespace HarvestNode.Field.Frames;

/// <summary>
/// Finds the upper half of a node's counter. Each half that is tried gives a forger one more chance in 2^32, and costs time. So a frame
/// is tried only with a few halves near the last, and the search through all of them is rationed. A forged frame thus passes with
/// a chance of under 1 in 10^8.
/// </summary>
internal sealed class CounterSearch(SessionCipher cipher)
{
    private const int AllHalves = 1 << 16;

    /// <summary>These reach about a million frames beyond the last one heard.</summary>
    private const int NearHalves = 16;

    /// <summary>This keeps the mean cost of a forged frame to 256 more halves.</summary>
    private const int FailuresPerFullSearch = 256;

    private long failures;

    /// <summary>Null when the frame's check fails with each of the likely halves.</summary>
    /// <param name="claimed">What the frame's source says that its counter is.</param>
    /// <param name="newest">The highest counter heard from the node.</param>
    public uint? Near(SealedFrame frame, uint? claimed, uint? newest)
    {
        int firstNear = Math.Clamp(UpperHalf(newest) - 1, 0, AllHalves - NearHalves);
        return cipher.FindCounter(frame, UpperHalf(claimed ?? newest), 1) ?? cipher.FindCounter(frame, firstNear, NearHalves);
    }

    /// <summary>
    /// For a frame that <see cref="Near"/> has failed: tries every half, if it is time to. One forged frame in 65,536 passes this by
    /// chance, so what it finds needs a second frame to confirm it.
    /// </summary>
    /// <param name="isUnheard">A node that was never heard is searched for sooner: at its 1st, 2nd, 4th failure and so on.</param>
    public uint? Far(SealedFrame frame, bool isUnheard)
    {
        failures++;
        bool isDue = failures % FailuresPerFullSearch == 0 || (isUnheard && long.IsPow2(failures));
        return isDue ? cipher.FindCounter(frame, 0, AllHalves) : null;
    }

    private static int UpperHalf(uint? counter) => (int)((counter ?? 0) >> 16);
}
