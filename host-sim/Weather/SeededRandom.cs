namespace HarvestNode.Weather;

/// <summary>
/// SplitMix64. System.Random gives related streams for neighbouring seeds, which would narrow a sweep's confidence intervals.
/// </summary>
public sealed class SeededRandom(long seed)
{
    private ulong state = Mix((ulong)seed);

    /// <summary>Each use of a run's seed has numbers of its own, so that no use changes what another draws.</summary>
    public static SeededRandom For(int use, int seed) => new(((long)use << 32) + seed);

    /// <summary>Above 0 and below 1.</summary>
    public double Uniform() => ((Mix(state += 0x9E3779B97F4A7C15) >> 12) + 0.5) / (1UL << 52);

    public double Exponential(double mean) => -mean * Math.Log(Uniform());

    /// <summary>With mean 0 and standard deviation 1, by the method of Box and Muller.</summary>
    public double Normal() => Math.Sqrt(-2 * Math.Log(Uniform())) * Math.Cos(Math.Tau * Uniform());

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
