using HarvestNode.Core;

namespace HarvestNode.Tests.Core.Exact;

/// <summary>
/// A hard scenario for each seed. SNRs run from −30 to 60 dB, and epochs from a millisecond to a day in one scenario. There are long dark
/// spells, ties, rising harvests, energy within 0.1% of the least possible, and every limit of a node in any combination.
/// </summary>
internal sealed class RandomScenario : RandomParts
{
    public const int MaxEpochs = 400;
    public const int MaxModes = 48;

    private readonly Channel channel;

    private RandomScenario(int seed)
        : base(seed)
    {
        double loss = 60 + 60 * Random.NextDouble(), apart = Chance(0.15) ? 0 : Chance(0.1) ? Spread(1e-6, 0.1) : 30 * Random.NextDouble();
        channel = new Channel(Spread(100, 1e7), Spread(1e-21, 1e-12), loss, Chance(0.5) ? loss + apart : loss - apart);
        Watts = channel.StrongNoiseWatts * Spread(1e-3, 1e6);
    }

    public static Problem Of(int seed) => new RandomScenario(seed).Make(0);

    public static Problem WithEpochs(int seed, int epochs) => new RandomScenario(seed).Make(epochs);

    /// <summary>Beyond what a double resolves: some amounts of energy and data are cut by up to 16 decades.</summary>
    public static Problem Extreme(int seed)
    {
        var scenario = new RandomScenario(seed);
        Problem problem = scenario.Make(0);
        double[][] columns = [problem.Arrivals.Joules, .. problem.Arrivals.BitColumns];
        foreach (double[] column in columns.Where(_ => scenario.Chance(0.6)))
        {
            for (int row = 0; row < problem.Arrivals.Count; row++)
            {
                column[row] *= scenario.Chance(0.5) ? scenario.Spread(1e-16, 1) : 1;
            }
        }

        return problem;
    }

    private Problem Make(int epochs)
    {
        double[] lengths = Lengths(epochs > 0 ? epochs : Chance(0.02) ? Random.Next(100, MaxEpochs) : Random.Next(1, 41));
        double[] joules = Harvest(lengths);
        double horizon = lengths.Sum(), load = Spread(0.02, 1.5), split = Chance(0.1) ? Random.Next(2) : Random.NextDouble();
        double strongWatts = Watts * split * split;
        double[] strong = Traffic(lengths.Length, load * horizon * channel.StrongRateBps(strongWatts));
        double[] weak = Traffic(lengths.Length, load * horizon * channel.WeakRateBps(strongWatts, Watts - strongWatts));
        (double[] first, double[] second) = channel.Strong == 0 ? (strong, weak) : (weak, strong);
        NodeLimits limits = Limits(joules.Sum(), horizon);
        double scale = 1;
        if (Chance(0.15))
        {
            limits.StorageJoules = NodeLimits.Unlimited;
            limits.IdlePowerWatts = limits.CircuitPowerWatts = 0;
            scale = LeastJoules(limits, first.Sum(), second.Sum()) * (1 + (Chance(0.7) ? 1 : -1) * Spread(1e-5, 1e-3)) / joules.Sum();
        }

        // Most nodes get the charge that their idle draw needs, and some get just that.
        bool fed = Chance(0.9);
        var arrivals = new Arrivals(lengths.Length + 1);
        double time = Chance(0.05) && limits.IdlePowerWatts == 0 ? lengths[0] : 0;
        for (int row = 0; row < lengths.Length; time += lengths[row++])
        {
            double idle = row == 0 && fed ? limits.IdlePowerWatts * (horizon - lengths[^1]) : 0;
            arrivals.Add(time, scale * joules[row] + idle, first[row], second[row]);
        }

        var problem = new Problem(channel, arrivals) { Limits = limits };
        if (Chance(0.3))
        {
            problem.DeadlineSeconds = Chance(0.3) ? arrivals.Times[Random.Next(arrivals.Count)] : horizon * Spread(0.2, 3);
        }

        return problem;
    }

    protected override RadioMode[] Modes(double circuitWatts)
    {
        bool timeDivision = Chance(0.4);
        var modes = new RadioMode[Chance(0.1) ? Random.Next(17, MaxModes + 1) : Random.Next(1, 17)];
        for (int mode = 0; mode < modes.Length; mode++)
        {
            double power = Watts * (Ties ? 1 << Random.Next(3) : Spread(0.05, 20));
            double split = timeDivision || Chance(0.3) ? mode % 2 : Random.NextDouble();
            double strongWatts = power * split * split, strong = channel.StrongRateBps(strongWatts);
            double weak = channel.WeakRateBps(strongWatts, power - strongWatts), draw = Chance(0.005) ? 0 : power + circuitWatts;
            modes[mode] = channel.Strong == 0 ? new($"m{mode}", draw, strong, weak) : new($"m{mode}", draw, weak, strong);
        }

        return modes;
    }

    // With modes, the least energy mixes at most two of them.
    private double LeastJoules(NodeLimits limits, double first, double second)
    {
        if (limits.Modes is not { } modes)
        {
            return (first * channel.Noises[0] + second * channel.Noises[1]) / channel.BpsPerNat / limits.AmplifierEfficiency;
        }

        static double Seconds(double bits, double bps) => bits <= 0 ? 0 : bits / bps;
        double least = modes.Min(one =>
            Math.Max(Seconds(first, one.FirstRateBps), Seconds(second, one.SecondRateBps)) * (one.DrawWatts + 1e-300));
        foreach ((RadioMode a, RadioMode b) in modes.SelectMany(one => modes.Select(other => (one, other))))
        {
            double determinant = a.FirstRateBps * b.SecondRateBps - a.SecondRateBps * b.FirstRateBps;
            double inA = (first * b.SecondRateBps - second * b.FirstRateBps) / determinant;
            double inB = (second * a.FirstRateBps - first * a.SecondRateBps) / determinant;
            least = determinant > 0 && inA >= 0 && inB >= 0 ? Math.Min(least, inA * a.DrawWatts + inB * b.DrawWatts) : least;
        }

        return least is > 1e-200 and < 1e200 ? least : Watts;
    }
}
