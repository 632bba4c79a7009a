namespace HarvestNode.Field.Reading;

/// <summary>What the places of packets in a receiver's stream tell: where a new run starts, and which packets are another node's.</summary>
internal static class StreamPlaces
{
    /// <summary>A power cut makes the node repeat a little of its stream. A longer step back is a new run.</summary>
    private const double LeastRestartShare = 0.5;

    public static int StartOfLastRun(LoggedPacket[] packets)
    {
        (int start, long reached) = (0, 0);
        for (int at = 0; at < packets.Length; at++)
        {
            if (packets[at].Bytes is (long first, _))
            {
                start = StepsBack(reached, first) ? at : start;
                reached = first;
            }
        }

        return start;
    }

    /// <summary>Release 1's packets name no sender. Those that leave the stream, after which it goes on as before, are foreign.</summary>
    public static LoggedPacket[] WithStraysMarked(LoggedPacket[] packets)
    {
        int[] placed = [.. packets.Index().Where(one => one.Item is { Origin: PacketOrigin.Unchecked, Bytes: not null })
            .Select(one => one.Index)];
        (long Start, long End)[] places = [.. placed.Select(at => packets[at].Bytes!.Value)];
        LoggedPacket[] marked = [.. packets];
        int last = 0, next = 1;
        while (next < places.Length)
        {
            int strays = LeadingStrays(places[last], places.AsSpan(next));
            foreach (int at in placed.AsSpan(next, strays))
            {
                marked[at] = packets[at] with { Origin = PacketOrigin.Foreign };
            }

            last = strays == 0 ? next : last;
            next += Math.Max(strays, 1);
        }

        return marked;
    }

    private static bool StepsBack(long from, long to) => to < LeastRestartShare * from;

    // How many of the packets that follow one of the stream's are not of it.
    private static int LeadingStrays((long Start, long End) last, ReadOnlySpan<(long Start, long End)> following)
    {
        int low = 0;
        while (low < following.Length && StepsBack(last.Start, following[low].Start))
        {
            low++;
        }

        if (low == 0)
        {
            bool leapsAndReturns = following is [var leap, var after, ..] && StepsBack(leap.Start, after.Start) && after.Start >= last.End;
            return leapsAndReturns ? 1 : 0;
        }

        // A new run goes on from its own packets. At the end of the log it must at least have moved.
        bool isNewRun = low == following.Length
            ? following[^1].Start != following[0].Start
            : Distance(following[low].Start, following[low - 1].End) <= Distance(following[low].Start, last.End);
        return isNewRun ? 0 : low;
    }

    private static double Distance(double one, double other) => Math.Abs(one - other);
}
