using System;

namespace HarvestNode.Core.Exact.Transmitters;

/// <summary>For each channel, the modes that no other beats there. An entry is such a mode, with what it drains from each tap.</summary>
internal sealed class ModeTable
{
    /// <summary>For each entry and tap: the watts that it draws, or the bits a second that it carries.</summary>
    public readonly double[] Drains;

    /// <summary>Each entry's index among the problem's modes.</summary>
    public readonly short[] Mode;

    /// <summary>For each channel its first entry, and then the number of entries.</summary>
    public readonly int[] FirstEntry;

    /// <summary>The most entries of any one channel.</summary>
    public int MostEntries;

    /// <summary>Whether some entry serves several receivers at once.</summary>
    public bool HasSharedModes;

    private readonly BlockLayout layout;
    private readonly int maxEntries;

    public ModeTable(Sizes sizes, BlockLayout layout)
    {
        this.layout = layout;
        maxEntries = sizes.UsefulModes;

        // The last channel's list may be longer on the way than at the end.
        Mode = new short[(sizes.Channels - 1) * sizes.UsefulModes + sizes.Modes];
        Drains = new double[Mode.Length * sizes.Taps];
        FirstEntry = new int[sizes.Channels + 1];
    }

    /// <summary>False when there are too many modes.</summary>
    public bool TryLoad(RadioMode[] modes, Timeline timeline)
    {
        MostEntries = 0;
        HasSharedModes = false;
        for (int channel = 0; channel < timeline.ChannelCount; channel++)
        {
            int first = FirstEntry[channel], end = first;
            if (first + modes.Length > Mode.Length)
            {
                return false;
            }

            for (int mode = 0; mode < modes.Length; mode++)
            {
                Mode[end] = (short)mode;
                end = Reaches(end, modes[mode], timeline.Channels[channel]) ? Offer(first, end) : end;
            }

            FirstEntry[channel + 1] = end;
            MostEntries = end - first > MostEntries ? end - first : MostEntries;
        }

        return MostEntries <= maxEntries;
    }

    public double Drain(int entry, int tap) => Drains[entry * layout.TapCount + tap];

    /// <summary>What an entry earns in a second, from this tap on.</summary>
    public double Earnings(int entry, double[] gains, int firstTap)
    {
        double earned = 0;
        for (int tap = firstTap, taps = layout.TapCount, cell = entry * taps + tap; tap < taps; tap++)
        {
            earned += gains[tap] * Drains[cell++];
        }

        return earned;
    }

    public bool DiffersFromPrevious(int channel)
    {
        int first = FirstEntry[channel], count = FirstEntry[channel + 1] - first, taps = layout.TapCount;
        bool differs = count != first - FirstEntry[channel - 1];
        for (int cell = first * taps; cell < (first + count) * taps && !differs; cell++)
        {
            differs = Drains[cell] != Drains[cell - count * taps] || Mode[cell / taps] != Mode[cell / taps - count];
        }

        return differs;
    }

    // Writes a mode's drains in a channel to an entry, and tells whether it reaches anyone.
    private bool Reaches(int entry, RadioMode mode, Channel channel)
    {
        int taps = layout.TapCount, reached = 0;
        Drains[entry * taps] = mode.DrawWatts;
        for (int tap = 1; tap < taps; tap++)
        {
            int receiver = layout.TapReceiver[tap];
            bool isInRange = mode.MaxLossesDb == null || channel.LossesDb[receiver] <= mode.MaxLossesDb[receiver];
            bool reaches = isInRange && 0 < mode.Rates[receiver];
            Drains[entry * taps + tap] = reaches ? mode.Rates[receiver] : 0;
            reached += reaches ? 1 : 0;
        }

        HasSharedModes |= reached > 1;
        return reached > 0;
    }

    // Keeps the entry after the list's end unless another beats it, and drops those that it beats. Returns the new end.
    private int Offer(int first, int offered)
    {
        for (int entry = offered - 1; entry >= first; entry--)
        {
            if (Beats(entry, offered))
            {
                return offered;
            }

            if (Beats(offered, entry))
            {
                Copy(offered - 1, entry);
                Copy(offered, offered - 1);
                offered--;
            }
        }

        return offered + 1;
    }

    // Whether one entry, run for part of the time, carries as much as another does for no more energy.
    private bool Beats(int winner, int loser)
    {
        double[] drains = Drains;
        int taps = layout.TapCount, won = winner * taps, lost = loser * taps;
        for (int tap = 1; tap < taps; tap++)
        {
            double rate = drains[lost + tap], betterRate = drains[won + tap];
            if (betterRate < rate || betterRate * drains[lost] < rate * drains[won])
            {
                return false;
            }
        }

        return true;
    }

    private void Copy(int from, int to)
    {
        Mode[to] = Mode[from];
        Array.Copy(Drains, from * layout.TapCount, Drains, to * layout.TapCount, layout.TapCount);
    }
}
