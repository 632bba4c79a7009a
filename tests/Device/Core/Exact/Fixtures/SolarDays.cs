using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using static HarvestNode.DeviceTests.Core.Exact.Fixtures.Series;

namespace HarvestNode.DeviceTests.Core.Exact.Fixtures;

/// <summary>
/// The benchmark scenarios: quarter-hour epochs of sun and cloud, with bursty traffic that stops at 60% of the horizon and keeps the
/// node busy well past that. At 96 epochs some seeds are too dark to deliver everything. Seed 1 is not.
/// </summary>
internal static class SolarDays
{
    public const double StepSeconds = 900;

    /// <summary>A cap on blocks that keeps a workspace for 96 epochs and 16 modes within 40 KB on an ESP32.</summary>
    public const int BoardBlocks = 23;

    /// <summary>An unlimited store and an ideal transmitter.</summary>
    public static Problem Paper(int epochs, int seed) => Make(epochs, seed, 0.95);

    /// <summary>Every limit of a real node.</summary>
    public static Problem Node(int epochs, int seed)
    {
        Problem problem = Make(epochs, seed, 0.22);
        problem.Limits = new NodeLimits
        {
            StorageJoules = 1500,
            MaxPowerWatts = 0.06,
            AmplifierEfficiency = 0.4,
            CircuitPowerWatts = 0.05,
            IdlePowerWatts = 0.0005,
        };
        return problem;
    }

    /// <summary>The node with 16 modes, four powers by four splits. The deadline is a share of the horizon.</summary>
    public static Problem Modes(int epochs, int seed, double deadlineShare)
    {
        Problem problem = Node(epochs, seed);
        RadioMode[] modes = problem.Limits.Modes = new RadioMode[16];
        for (int mode = 0; mode < modes.Length; mode++)
        {
            double watts = 0.03 + 0.01 * (mode / 4), strongWatts = watts * (mode % 4) * (mode % 4) / 9;
            double strongBps = problem.Channel.StrongRateBps(strongWatts);
            double weakBps = problem.Channel.WeakRateBps(strongWatts, Real.Max(0, watts - strongWatts));
            modes[mode] = new RadioMode("m" + mode, 0.05 + watts / 0.4, Round(strongBps), Round(weakBps));
        }

        problem.DeadlineSeconds = deadlineShare * epochs * StepSeconds;
        return problem;
    }

    private static Problem Make(int epochs, int seed, double bitsPerHertzSecond)
    {
        MersenneTwister random = new(seed);
        Arrivals arrivals = new(epochs);
        double clear = 0.7, bitsPerEpoch = StepSeconds * 1000 * bitsPerHertzSecond;
        for (int epoch = 0; epoch < epochs; epoch++)
        {
            clear = Real.Clamp(clear + 0.3 * (random.Next() - 0.5), 0.1, 1);
            double joules = Round((0.2 * Sun(epoch % 96) * clear * StepSeconds + (epoch == 0 ? 30 : 0)) * 1000) / 1000;
            double first = Burst(random, epoch, epochs), second = Burst(random, epoch, epochs);
            arrivals.Add(epoch * StepSeconds, joules, Round(first * bitsPerEpoch * 1.3), Round(second * bitsPerEpoch * 0.7));
        }

        return new Problem(new Channel(1000, 1e-12, 70, 75), arrivals);
    }

    private static double Burst(MersenneTwister random, int epoch, int epochs)
    {
        double size = random.Next() * 8;
        return (random.Next() < 0.25 || epoch == 0) && epoch < 0.6 * epochs ? size : 0;
    }
}
