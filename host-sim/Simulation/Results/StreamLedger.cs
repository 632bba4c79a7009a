namespace HarvestNode.Simulation.Results;

/// <summary>Follows each of one stream's messages by its own record, whatever the node remembers or forgets.</summary>
/// <param name="times">When each is offered.</param>
internal sealed class StreamLedger(MessageStream stream, double[] times)
{
    private const int TracedSpans = 120;
    private const int NumbersOnAir = 256;

    private readonly List<Fate> fates = [.. new Fate[times.Length]];

    // An event ages from when it happened, and a sample from when it was taken.
    private readonly List<double> birthSeconds = [.. times];

    // For each number that the node's queue has given out, the message that has it.
    private readonly List<int> numbered = [];

    // By number: the bytes that a user's source has queued.
    private readonly Dictionary<long, byte[]> given = [];
    private long lastWholeNumber = -1;
    private double lastDeliverySeconds;
    private double longestSilenceSeconds;

    public MessageStream Stream => stream;

    public double[] Times => times;

    public IReadOnlyList<Fate> Fates => fates;

    /// <summary>The size of a message of a user's source that is not the stream's, if there was one.</summary>
    public int? OddBytes { get; private set; }

    /// <summary>The simulator's own messages follow from their index, so that a receiver's copy can be checked.</summary>
    public static void Fill(int index, Span<byte> message)
    {
        for (int at = 0; at < message.Length; at++)
        {
            message[at] = (byte)((index >> (8 * (at % 3))) + at + (at >> 8));
        }
    }

    /// <summary>
    /// The index of the periodic message that a sample stands for: the one offered nearest to its true time. So a clock that has lost time
    /// costs no samples, though their stamps are wrong. Several samples may stand for one message, which counts once. That happens until
    /// an order for a longer period reaches the node. After the run the index is the count of messages.
    /// </summary>
    public int Nearest(double seconds)
    {
        int found = Array.BinarySearch(times, seconds);
        int later = found >= 0 ? found : ~found;
        if (later == 0)
        {
            return 0;
        }

        double lastPeriodSeconds = times.Length > 1 ? times[^1] - times[^2] : stream.PeriodSeconds;
        double laterSeconds = later < times.Length ? times[later] : times[^1] + lastPeriodSeconds;
        return laterSeconds - seconds < seconds - times[later - 1] ? later : later - 1;
    }

    /// <summary>Makes room for a message that a user's source has queued unasked, and returns its index.</summary>
    public int Add(double seconds)
    {
        fates.Add(Fate.Skipped);
        birthSeconds.Add(seconds);
        return fates.Count - 1;
    }

    public void Refused(int index) => fates[index] = Fate.Dropped;

    /// <summary>A number that is given out again was forgotten in a loss of power, and so were all after it.</summary>
    /// <param name="seconds">The true time.</param>
    /// <param name="data">Null for the simulator's own message.</param>
    public void Queued(int index, long number, double seconds, byte[]? data)
    {
        if (data is not null)
        {
            given[number] = data;
            OddBytes = data.Length == stream.Bytes ? OddBytes : data.Length;
        }

        birthSeconds[index] = stream.IsPeriodic ? seconds : Math.Min(birthSeconds[index], seconds);
        ForgetFrom(number);
        numbered.Add(index);
        SetUnlessDelivered(index, Fate.Queued);
    }

    public void Discarded(long number, Fate fate) => SetUnlessDelivered(numbered[(int)number], fate);

    /// <summary>Returns the message's delay if it is new and on time.</summary>
    /// <param name="number">Modulo 256. The message is the first with this number from the head of the node's queue on.</param>
    public double? Received(int number, long headNumber, ReadOnlySpan<byte> data, double seconds)
    {
        long fullNumber = headNumber + (byte)(number - headNumber);
        int index = numbered[(int)fullNumber];
        if (!given.TryGetValue(fullNumber, out byte[]? expected))
        {
            expected = new byte[stream.Bytes];
            Fill(index, expected);
        }

        if (!data.SequenceEqual(expected))
        {
            // After a silence in which the numbers went round, a receiver may join the pieces of two messages. Neither is delivered.
            if (fullNumber - lastWholeNumber > NumbersOnAir)
            {
                return null;
            }

            throw new InvalidOperationException($"message {index} of stream {stream.Name} arrived with other bytes than it was given");
        }

        lastWholeNumber = fullNumber;
        double delay = seconds - birthSeconds[index];
        if (fates[index] == Fate.OnTime || delay > stream.LifetimeSeconds)
        {
            return null;
        }

        fates[index] = Fate.OnTime;
        longestSilenceSeconds = Math.Max(longestSilenceSeconds, seconds - lastDeliverySeconds);
        lastDeliverySeconds = seconds;
        return delay;
    }

    /// <summary>Ends the run. What the node's queue no longer holds, and has not met another fate, is lost.</summary>
    public StreamResult Close(long headNumber, long nextNumber, double endSeconds)
    {
        ForgetFrom(nextNumber);
        foreach (int index in numbered.Take((int)headNumber).Where(index => fates[index] == Fate.Queued))
        {
            fates[index] = Fate.Lost;
        }

        long Count(Fate fate) => fates.Count(each => each == fate);
        return new StreamResult
        {
            Name = stream.Name,
            Worth = stream.Worth,
            Offered = fates.Count,
            OnTime = Count(Fate.OnTime),
            Skipped = Count(Fate.Skipped),
            Dropped = Count(Fate.Dropped),
            Expired = Count(Fate.Expired),
            Lost = Count(Fate.Lost),
            Queued = Count(Fate.Queued),
            LongestSilenceSeconds = Math.Max(longestSilenceSeconds, endSeconds - lastDeliverySeconds),
        };
    }

    /// <summary>The fates by the time at which each message was offered. To be called after <see cref="Close"/>.</summary>
    public FateSpan[] Trace(double endSeconds)
    {
        double seconds = endSeconds / TracedSpans;
        int kinds = Enum.GetValues<Fate>().Length;
        FateSpan[] spans =
            [.. Enumerable.Range(0, TracedSpans).Select(at => new FateSpan(at * seconds, (at + 1) * seconds, new int[kinds]))];
        foreach ((double time, Fate fate) in times.Zip(fates))
        {
            spans[Math.Min(TracedSpans - 1, (int)(time / seconds))].Counts[(int)fate]++;
        }

        return spans;
    }

    private void ForgetFrom(long number)
    {
        while (numbered.Count > number)
        {
            SetUnlessDelivered(numbered[^1], Fate.Lost);
            numbered.RemoveAt(numbered.Count - 1);
        }
    }

    // After a loss of power the node may still hold, and later throw away, what has been delivered.
    private void SetUnlessDelivered(int index, Fate fate)
    {
        if (fates[index] != Fate.OnTime)
        {
            fates[index] = fate;
        }
    }
}
