namespace HarvestNode.Weather;

/// <summary>
/// The power that flows into the store: constant over each interval, and zero outside 0 to <see cref="DurationSeconds"/>.
/// It never changes, so threads may share it. Every query costs about one array look-up.
/// </summary>
public sealed class Harvest
{
    public const double HourSeconds = 3600;
    public const double DaySeconds = 24 * HourSeconds;

    private readonly double[] edges;
    private readonly double[] watts;
    private readonly double[] joulesBefore;

    /// <param name="edgeSeconds">Where each interval starts, from 0, then where the last one ends.</param>
    /// <param name="watts">The power in each interval.</param>
    public Harvest(double[] edgeSeconds, double[] watts)
    {
        (edges, this.watts, DurationSeconds) = (edgeSeconds, watts, edgeSeconds[^1]);
        joulesBefore = new double[edges.Length];
        for (int i = 0; i < watts.Length; i++)
        {
            joulesBefore[i + 1] = joulesBefore[i] + watts[i] * (edges[i + 1] - edges[i]);
        }
    }

    private Harvest(Harvest other, double durationSeconds) =>
        (edges, watts, joulesBefore, DurationSeconds) = (other.edges, other.watts, other.joulesBefore, durationSeconds);

    public double DurationSeconds { get; }

    private double PeriodSeconds => edges[^1];

    public static Harvest Constant(double watts, double durationSeconds) => new([0, durationSeconds], [watts]);

    /// <summary>The same harvest, cut short or repeated from its start. It takes no more memory.</summary>
    public Harvest Lasting(double seconds) => new(this, seconds);

    /// <summary>The same energy as means over even steps, if it has more pieces than this. Otherwise it stays as it is.</summary>
    public Harvest InAtMost(double pieces)
    {
        int steps = (int)Math.Clamp(pieces, 1, int.MaxValue);
        if (watts.Length * (DurationSeconds / PeriodSeconds) <= steps)
        {
            return this;
        }

        double[] ends = new double[steps + 1], means = new double[steps];
        for (int step = 0; step < steps; step++)
        {
            ends[step + 1] = DurationSeconds * ((step + 1.0) / steps);
            means[step] = EnergyJoules(ends[step], ends[step + 1]) / (ends[step + 1] - ends[step]);
        }

        return new Harvest(ends, means);
    }

    public double EnergyJoules(double fromSeconds, double toSeconds) => Math.Max(0, JoulesUntil(toSeconds) - JoulesUntil(fromSeconds));

    public double WattsAt(double seconds) => PieceAt(seconds).Watts;

    /// <summary>The power at a time, and the later time until which it holds. After the end that is infinity.</summary>
    public (double Watts, double UntilSeconds) PieceAt(double seconds)
    {
        if (seconds < 0 || seconds >= DurationSeconds)
        {
            return (0, seconds < 0 ? 0 : double.PositiveInfinity);
        }

        // A steady power is one piece, however often it repeats.
        if (watts is [var steady])
        {
            return (steady, DurationSeconds);
        }

        (double laps, int interval) = Locate(seconds);
        double until = Math.Max(laps * PeriodSeconds + edges[interval + 1], Math.BitIncrement(seconds));
        return (watts[interval], Math.Min(DurationSeconds, until));
    }

    /// <summary>The pieces of constant power that cover a span, in order.</summary>
    public IEnumerable<(double StartSeconds, double EndSeconds, double Watts)> Pieces(double fromSeconds, double toSeconds)
    {
        for (double start = fromSeconds; start < toSeconds;)
        {
            (double power, double until) = PieceAt(start);
            yield return (start, Math.Min(until, toSeconds), power);
            start = until;
        }
    }

    /// <summary>A span of this harvest, times a scale, on a clock that starts again at 0.</summary>
    public Harvest Slice(double fromSeconds, double durationSeconds, double scale = 1)
    {
        bool isOneWholePeriod = fromSeconds == 0 && durationSeconds == PeriodSeconds && durationSeconds <= DurationSeconds;
        return isOneWholePeriod && scale == 1
            ? Lasting(durationSeconds)
            : Join(Pieces(fromSeconds, fromSeconds + durationSeconds)
                .Select(piece => (piece.EndSeconds - fromSeconds, piece.Watts * scale)));
    }

    /// <summary>A harvest from pieces in order, each given by its end. It goes through them twice, so as to waste no memory.</summary>
    public static Harvest Join(IEnumerable<(double EndSeconds, double Watts)> pieces)
    {
        double[] powers = new double[pieces.Count()], ends = new double[powers.Length + 1];
        int count = 0;
        foreach ((double end, double power) in pieces)
        {
            // Rounding may leave a piece with no length.
            if (end > ends[count])
            {
                powers[count++] = power;
                ends[count] = end;
            }
        }

        Array.Resize(ref ends, count + 1);
        Array.Resize(ref powers, count);
        return new Harvest(ends, powers);
    }

    private double JoulesUntil(double seconds)
    {
        seconds = Math.Min(seconds, DurationSeconds);
        if (seconds <= 0)
        {
            return 0;
        }

        (double laps, int interval) = Locate(seconds);
        return laps * joulesBefore[^1] + joulesBefore[interval] + watts[interval] * (seconds - laps * PeriodSeconds - edges[interval]);
    }

    private (double Laps, int Interval) Locate(double seconds)
    {
        double laps = Math.Floor(seconds / PeriodSeconds);
        double within = seconds - laps * PeriodSeconds;

        // Most files have even steps, so the first guess is right.
        int interval = Math.Clamp((int)(within / PeriodSeconds * watts.Length + 1e-9), 0, watts.Length - 1);
        if (within < edges[interval] || within >= edges[interval + 1])
        {
            int found = Array.BinarySearch(edges, within);
            interval = Math.Clamp(found >= 0 ? found : ~found - 1, 0, watts.Length - 1);
        }

        return (laps, interval);
    }
}
