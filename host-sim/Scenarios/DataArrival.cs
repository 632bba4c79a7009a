namespace HarvestNode.Scenarios;

/// <summary>Data that arrives at one instant. Streams of these are lazy and in time order, so a long run needs no more memory.</summary>
internal readonly record struct DataArrival(double TimeSeconds, double FirstBits, double SecondBits)
{
    // Sums of decimal fractions miss a whole byte by a hair, which must not count as one more.
    private const double RoundingBytes = 1e-7;

    public double Bits(int receiver) => receiver == 0 ? FirstBits : SecondBits;

    /// <summary>The same stream as a node queues it: each running total is rounded up to whole bytes.</summary>
    public static IEnumerable<DataArrival> InWholeBytes(IEnumerable<DataArrival> stream)
    {
        double firstPadding = 0, secondPadding = 0;
        foreach ((double seconds, double first, double second) in stream)
        {
            yield return new DataArrival(seconds, Padded(first, ref firstPadding), Padded(second, ref secondPadding));
        }
    }

    public static IEnumerable<DataArrival> Merge(IEnumerable<DataArrival> one, IEnumerable<DataArrival> other)
    {
        using IEnumerator<DataArrival> rest = other.GetEnumerator();
        bool hasRest = rest.MoveNext();
        foreach (DataArrival arrival in one)
        {
            for (; hasRest && rest.Current.TimeSeconds <= arrival.TimeSeconds; hasRest = rest.MoveNext())
            {
                yield return rest.Current;
            }

            yield return arrival;
        }

        for (; hasRest; hasRest = rest.MoveNext())
        {
            yield return rest.Current;
        }
    }

    private static double Padded(double bits, ref double padding)
    {
        double whole = bits > 0 ? 8 * Math.Max(0, Math.Ceiling((bits - padding) / 8 - RoundingBytes)) : 0;
        padding += whole - bits;
        return whole;
    }
}
