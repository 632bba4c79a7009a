namespace HarvestNode.Simulation.Results;

/// <summary>
/// The delay of received bits, in flat memory. Queues are first in, first out, so it finds each bit's arrival
/// by reading the traffic a second time, and it keeps a histogram in place of the delays.
/// </summary>
/// <param name="queuedFor">What entered a receiver's queue, in order.</param>
internal sealed class DelayMeter(Func<int, IEnumerable<DataArrival>> queuedFor)
{
    /// <summary>The percentile of delay that a run reports.</summary>
    public const double ReportedShare = 0.95;

    private const double ShortestSeconds = 1e-6;
    private const double BinsPerDecade = 200;
    private const int Decades = 19;

    // A span of delays is counted in slices about 1% wide.
    private const double SlicesPerFirstDelay = 100;
    private const int MostSlices = 64;

    private readonly Backlog[] backlogs = [new(queuedFor(0).GetEnumerator(), 0), new(queuedFor(1).GetEnumerator(), 1)];
    private readonly double[] histogram = new double[(int)BinsPerDecade * Decades];
    private double totalBytes;
    private double byteSeconds;

    public double? MeanSeconds => totalBytes > 0 ? byteSeconds / totalBytes : null;

    public double? P95Seconds => PercentileSeconds(ReportedShare);

    /// <summary>The delay that this share of the bits did not exceed, to about 1%.</summary>
    public double? PercentileSeconds(double share)
    {
        double below = 0;
        int bin = Array.FindIndex(histogram, bytes => (below += bytes) >= share * totalBytes);
        return totalBytes > 0 ? ShortestSeconds * Math.Pow(10, (bin + 0.5) / BinsPerDecade) : null;
    }

    /// <summary>Counts the oldest bytes of a queue as sent evenly over a span.</summary>
    /// <param name="arrivedShare">The share of them that is received, which is taken to be spread evenly too.</param>
    public void Send(int receiver, double bytes, double startSeconds, double durationSeconds, double arrivedShare = 1)
    {
        Backlog backlog = backlogs[receiver];
        double done = 0;
        while (backlog.Take(bytes - done) is > 0 and var part)
        {
            double firstDelaySeconds = startSeconds + durationSeconds * done / bytes - backlog.OldestSeconds;
            Count(arrivedShare * part, firstDelaySeconds, durationSeconds * part / bytes);
            done += part;
        }
    }

    private void Count(double bytes, double firstDelaySeconds, double spreadSeconds)
    {
        double first = Math.Max(0, firstDelaySeconds);
        totalBytes += bytes;
        byteSeconds += bytes * (first + spreadSeconds / 2);
        int slices = (int)Math.Min(MostSlices, 1 + SlicesPerFirstDelay * spreadSeconds / (first + ShortestSeconds));
        for (int slice = 0; slice < slices; slice++)
        {
            double seconds = Math.Max(ShortestSeconds, first + spreadSeconds * (slice + 0.5) / slices);
            histogram[Math.Min(histogram.Length - 1, (int)(BinsPerDecade * Math.Log10(seconds / ShortestSeconds)))] += bytes / slices;
        }
    }

    /// <summary>One receiver's queue, of which only the oldest arrival is held.</summary>
    private sealed class Backlog(IEnumerator<DataArrival> arrivals, int receiver)
    {
        private double oldestBytes;

        public double OldestSeconds { get; private set; }

        /// <summary>Takes up to so many bytes of the oldest arrival, and returns how many it took.</summary>
        public double Take(double mostBytes)
        {
            while (mostBytes > 0 && oldestBytes <= 0 && arrivals.MoveNext())
            {
                OldestSeconds = arrivals.Current.TimeSeconds;
                oldestBytes = arrivals.Current.Bits(receiver) / 8;
            }

            double part = Math.Min(mostBytes, oldestBytes);
            oldestBytes -= Math.Max(0, part);
            return part;
        }
    }
}
