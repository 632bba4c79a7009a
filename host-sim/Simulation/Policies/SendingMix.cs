namespace HarvestNode.Simulation.Policies;

/// <summary>One way to empty both queues. Any part of it serves both in proportion, which keeps their delivered shares level.</summary>
internal readonly record struct SendingMix(TimedSetPoint First, TimedSetPoint Second)
{
    // A radio without modes tries a ladder of rates, from the fastest down, on which each takes a fifth longer than the last.
    private const double MostBitsPerHertz = 40;
    private const double SlowingFactor = 1.2;
    private const int RatesTried = 160;

    /// <summary>How often the step across the peak power is halved, to find the rate that just meets it.</summary>
    private const int Bisections = 20;

    public double Seconds => First.Seconds + Second.Seconds;

    public double Joules => First.Seconds * First.Watts + Second.Seconds * Second.Watts;

    /// <summary>
    /// The ways worth comparing: every mode and pair of modes, or a ladder of powers. A receiver that no mode reaches is left out.
    /// </summary>
    public static IEnumerable<SendingMix> All(Plan plan, double firstBits, double secondBits)
    {
        if (plan.Limits.Modes is not { } modes)
        {
            return OfRates(plan, firstBits, secondBits);
        }

        bool Reaches(int receiver) => modes.Any(mode => mode.RateBps(receiver) > 0);
        return OfModes(modes, Reaches(0) ? firstBits : 0, Reaches(1) ? secondBits : 0);
    }

    /// <summary>How much of the mix fits in this energy and time.</summary>
    public double ShareWithin(double joules, double seconds) => Math.Min(1, Math.Min(Joules > 0 ? joules / Joules : 1, seconds / Seconds));

    private static IEnumerable<SendingMix> OfModes(RadioMode[] modes, double firstBits, double secondBits)
    {
        for (int one = 0; one < modes.Length && firstBits + secondBits > 0; one++)
        {
            RadioMode a = modes[one];
            double seconds = Math.Max(firstBits > 0 ? firstBits / a.FirstRateBps : 0, secondBits > 0 ? secondBits / a.SecondRateBps : 0);
            if (double.IsFinite(seconds))
            {
                yield return new SendingMix(TimedSetPoint.OfMode(modes, one, seconds), default);
            }

            // Cramer's rule gives the times in which two modes empty both queues exactly.
            for (int other = one + 1; other < modes.Length; other++)
            {
                RadioMode b = modes[other];
                double determinant = a.FirstRateBps * b.SecondRateBps - a.SecondRateBps * b.FirstRateBps;
                double aSeconds = (firstBits * b.SecondRateBps - secondBits * b.FirstRateBps) / determinant;
                double bSeconds = (secondBits * a.FirstRateBps - firstBits * a.SecondRateBps) / determinant;
                if (determinant != 0 && aSeconds > 0 && bSeconds > 0)
                {
                    yield return new SendingMix(TimedSetPoint.OfMode(modes, one, aSeconds), TimedSetPoint.OfMode(modes, other, bSeconds));
                }
            }
        }
    }

    private static IEnumerable<SendingMix> OfRates(Plan plan, double firstBits, double secondBits)
    {
        TimedSetPoint Lasting(double seconds) => TimedSetPoint.OfRates(plan, firstBits / seconds, secondBits / seconds, seconds);
        bool Allowed(double seconds) => Lasting(seconds).LayerWatts(plan).Sum() <= plan.Limits.MaxPowerWatts;
        double tooShort = 0, seconds = (firstBits + secondBits) / (MostBitsPerHertz * plan.Channel.BandwidthHz);
        for (int step = 0; step < RatesTried && seconds > 0; step++, seconds *= SlowingFactor)
        {
            if (!Allowed(seconds))
            {
                tooShort = seconds;
                continue;
            }

            for (int halving = 0; tooShort > 0 && halving < Bisections; halving++)
            {
                double middle = (tooShort + seconds) / 2;
                (tooShort, seconds) = Allowed(middle) ? (tooShort, middle) : (middle, seconds);
            }

            tooShort = 0;
            yield return new SendingMix(Lasting(seconds), default);
        }
    }
}
