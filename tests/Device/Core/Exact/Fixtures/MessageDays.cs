using HarvestNode.Core;
using HarvestNode.Core.Exact;
using HarvestNode.Core.Numerics;
using static HarvestNode.DeviceTests.Core.Exact.Fixtures.Series;

namespace HarvestNode.DeviceTests.Core.Exact.Fixtures;

/// <summary>
/// The benchmark scenarios with streams: quarter-hour epochs of sun and cloud, and a channel that drifts from hour to hour.
/// Five streams go to three receivers, and the energy carries only part of them.
/// </summary>
internal static class MessageDays
{
    public const double StepSeconds = 900;
    public const int ReceiverCount = 3;
    public const int StreamCount = 5;
    public const int YearEpochs = 365 * 96;
    public const int ModeCount = ReceiverCount * RungCount;

    private const int RungCount = 5;
    private const int StepsPerHour = 4;
    private const int StepsPerDay = 96;
    private const double PanelWatts = 0.006;
    private const double FirstChargeJoules = 30;

    /// <summary>A LoRa radio that serves one receiver at a time.</summary>
    public static Problem Modes(int epochs, int seed) => WithLora(Make(epochs, seed, stepsPerRow: 1));

    /// <summary>Superposition, with every limit of a node.</summary>
    public static Problem Layers(int epochs, int seed)
    {
        Problem problem = Make(epochs, seed, stepsPerRow: 1);
        problem.Limits.MaxPowerWatts = 0.1;
        problem.Limits.AmplifierEfficiency = 0.35;
        problem.Limits.CircuitPowerWatts = 0.05;
        return problem;
    }

    /// <summary>A day of <see cref="Modes"/> in 24 epochs. Each hour's rows arrive at its start, and lifetimes are whole hours.</summary>
    public static Problem HourlyModes(int seed) => WithLora(Make(StepsPerDay, seed, StepsPerHour));

    /// <summary>
    /// A board's workspace for any seed of <see cref="HourlyModes"/>. At any path loss, one rung beats a receiver's others.
    /// </summary>
    public static Sizes HourlySizes()
    {
        Sizes sizes = Sizes.Of(HourlyModes(1));
        sizes.Blocks = sizes.Epochs;
        sizes.UsefulModes = ReceiverCount;
        sizes.IsCapped = true;
        return sizes;
    }

    private static Problem Make(int steps, int seed, int stepsPerRow)
    {
        MersenneTwister random = new(seed);
        Channel channel = new(1000, 2e-18, new double[] { 127, 133, 138 });
        Arrivals arrivals = new(steps / stepsPerRow, StreamCount);
        double[] driftDb = new double[ReceiverCount];
        double clear = 0.6;
        for (int step = 0; step < steps; step++)
        {
            double seconds = (step - step % stepsPerRow) * StepSeconds;
            clear = Real.Clamp(clear + 0.3 * (random.Next() - 0.5), 0.05, 1);
            double joules = PanelWatts * Sun(step % StepsPerDay) * clear * StepSeconds + (step == 0 ? FirstChargeJoules : 0);
            arrivals.Add(seconds, Round(joules * 1000) / 1000, Messages(random));
            if (step % StepsPerHour == 0)
            {
                arrivals.ChangeChannel(seconds, Drift(channel, driftDb, random));
            }
        }

        return new Problem(channel, arrivals)
        {
            Limits = new NodeLimits { StorageJoules = 140, IdlePowerWatts = 0.0001 },
            DeadlineSeconds = steps * StepSeconds,
            Streams = Streams(stepsPerRow),
        };
    }

    private static DataStream[] Streams(int stepsPerRow) => new DataStream[]
    {
        new("alarm", receiver: 0, worthPerBit: 200, Lifetime(1, stepsPerRow)),
        new("status", receiver: 1, worthPerBit: 20, Lifetime(8, stepsPerRow)),
        new("soil", receiver: 0, worthPerBit: 5, Lifetime(4, stepsPerRow)),
        new("weather", receiver: 2, worthPerBit: 2, Lifetime(24, stepsPerRow)),
        new("pictures", receiver: 1, worthPerBit: 0.1, Lifetime(192, stepsPerRow)),
    };

    // Rounded up to whole rows.
    private static double Lifetime(int steps, int stepsPerRow) => (steps + stepsPerRow - 1) / stepsPerRow * stepsPerRow * StepSeconds;

    // The bits that one step brings to each stream.
    private static double[] Messages(MersenneTwister random) => new[]
    {
        Message(random, chance: 0.04, bits: 200),
        Message(random, chance: 0.25, bits: 400),
        Message(random, chance: 1, bits: 600),
        Message(random, chance: 1, bits: 1600),
        Message(random, chance: 0.08, bits: 240_000),
    };

    private static double Message(MersenneTwister random, double chance, double bits) => random.Next() < chance ? bits : 0;

    private static Channel Drift(Channel usual, double[] driftDb, MersenneTwister random)
    {
        double[] lossesDb = new double[ReceiverCount];
        for (int receiver = 0; receiver < ReceiverCount; receiver++)
        {
            driftDb[receiver] = 0.8 * driftDb[receiver] + 2 * random.Gauss();
            lossesDb[receiver] = Round((usual.PathLossDb(receiver) + driftDb[receiver]) * 10) / 10;
        }

        return usual.WithPathLoss(lossesDb);
    }

    private static Problem WithLora(Problem problem)
    {
        double[] netBps = { 9000, 4800, 1600, 1600, 500 };
        double[] drawWatts = { 0.36, 0.36, 0.36, 0.58, 0.58 };
        double[] reachDb = { 128, 133, 138, 145, 150 };
        RadioMode[] modes = problem.Limits.Modes = new RadioMode[ModeCount];
        for (int mode = 0; mode < ModeCount; mode++)
        {
            int receiver = mode / RungCount, rung = mode % RungCount;
            double[] rates = new double[ReceiverCount];
            rates[receiver] = netBps[rung];
            double[] maxLossDb = { reachDb[rung], reachDb[rung], reachDb[rung] };
            modes[mode] = new RadioMode($"r{receiver + 1}-{rung}", drawWatts[rung], rates, maxLossDb);
        }

        return problem;
    }
}
