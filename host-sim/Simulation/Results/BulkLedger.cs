namespace HarvestNode.Simulation.Results;

/// <summary>Follows one receiver's stream of bulk data, whatever the node remembers or forgets.</summary>
internal sealed class BulkLedger
{
    private readonly Queue<DataArrival> waiting = [];
    private long burstEndByte;
    private long burstLostBytes;
    private long rewoundBytes;

    public double OfferedBits { get; set; }

    /// <summary>What had been offered when the node last asked for the test pattern's length.</summary>
    public double ToldBits { get; set; }

    /// <summary>What the node's queue has taken in. The test pattern has no queue, and leaves this at 0.</summary>
    public long AcceptedBytes { get; private set; }

    /// <summary>The furthest place reached. After a power cut the node may send a stretch again, which counts only once.</summary>
    public long SentBytes { get; private set; }

    /// <summary>Of those sent, what did not arrive.</summary>
    public long LostBytes { get; private set; }

    /// <summary>What the radio reported, repeats included.</summary>
    public double AiredBits { get; private set; }

    /// <summary>Where the node stood when its latest burst began.</summary>
    public long BurstStartByte { get; private set; }

    /// <summary>Hands out what was accepted, oldest first and each arrival once.</summary>
    public IEnumerable<DataArrival> TakeAccepted()
    {
        while (waiting.TryDequeue(out DataArrival arrival))
        {
            yield return arrival;
        }
    }

    /// <summary>Notes that the node's queue has taken in this much in all.</summary>
    public void AcceptUpTo(long bytes, double seconds)
    {
        long added = bytes - AcceptedBytes;
        if (added > 0)
        {
            // The arrival is read for this receiver alone, whichever of the two it is.
            waiting.Enqueue(new DataArrival(seconds, 8.0 * added, 8.0 * added));
            AcceptedBytes = bytes;
        }
    }

    /// <summary>How far losses of power have set the node back in all, if it stands at this place now.</summary>
    public long RewoundBytes(long place) => rewoundBytes + Math.Max(0, burstEndByte - place);

    public void BeginBurst(long place) => (BurstStartByte, burstLostBytes) = (place, 0);

    /// <summary>Notes that a stretch of the burst did not arrive. A stretch that is repeated keeps the fate of its first sending.</summary>
    /// <param name="share">How much of it was lost.</param>
    public void Lose(long firstByte, long bytes, double share = 1) =>
        burstLostBytes += (long)Math.Round(share * Math.Clamp(firstByte + bytes - SentBytes, 0, bytes));

    /// <summary>Returns the bytes that the burst was the first to send, and how many of those were lost.</summary>
    /// <param name="place">Where the node stands now.</param>
    /// <param name="lastByte">The end of the data that counts.</param>
    public (long Fresh, long Lost) EndBurst(long place, long lastByte, long airedBytes)
    {
        long fresh = Math.Max(0, Math.Min(place, lastByte) - SentBytes);
        long lost = Math.Min(burstLostBytes, fresh);
        SentBytes += fresh;
        LostBytes += lost;
        AiredBits += 8.0 * airedBytes;
        rewoundBytes = RewoundBytes(BurstStartByte);
        burstEndByte = place;
        return (fresh, lost);
    }
}
