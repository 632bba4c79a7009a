using HarvestNode.Weather;

namespace HarvestNode.Simulation;

/// <summary>
/// The simulator's sources of chance. Each follows from the run's seed alone, so drawing from one never moves another. Their offsets also
/// keep clear of the seeds of the sky, the traffic and the streams.
/// </summary>
internal static class RandomStreams
{
    public static SeededRandom PowerCuts(int seed) => new(-1L - seed);

    public static SeededRandom MeterNoise(int seed) => new(long.MinValue + seed);

    public static SeededRandom Frames(int seed) => new((1L << 40) + seed);

    public static SeededRandom Shadowing(int seed) => new((1L << 41) + seed);

    public static SeededRandom Gateway(int seed) => new((1L << 42) + seed);
}
