using HarvestNode.Scenarios.Radios;
using HarvestNode.Weather;
using HarvestNode.Weather.Links;

namespace HarvestNode.Simulation.Channels;

/// <summary>The path losses that a run's frames really meet: the stated ones with seeded drift and fading, or those of a trace.</summary>
internal sealed class TrueChannel
{
    /// <summary>No loss lies more deviations from the stated one, of fading and drift together. It cuts 6 draws in 100,000.</summary>
    public const double MostDeviations = 4;

    /// <summary>The drift takes a new, independent value this often, and glides from one to the next.</summary>
    private const double DriftStepSeconds = 6 * Harvest.HourSeconds;

    private readonly Channel stated;
    private readonly Fading fading;
    private readonly LinkTrace? trace;
    private readonly SeededRandom driftDraws;

    // Drawn in order of time for all receivers at once, so that they do not depend on who asks when.
    private readonly List<double> driftSteps = [];

    public TrueChannel(Channel stated, Fading fading, LinkTrace? trace, int seed)
    {
        if (trace?.ReceiverCount < stated.ReceiverCount)
        {
            throw new InputException("--link", $"was read for {trace.ReceiverCount} receivers, and this run has {stated.ReceiverCount}");
        }

        (this.stated, this.fading, this.trace) = (stated, fading, trace);
        (Draws, driftDraws) = (RandomStreams.Frames(seed), RandomStreams.Shadowing(seed));
        LoRaNoiseDbmPerHz = SingleChipLink.NoiseDbmPerHz(stated);
    }

    /// <summary>The random numbers that decide the frames' fates.</summary>
    public SeededRandom Draws { get; }

    /// <summary>The noise density that an SX1262 hears, which is at least its own.</summary>
    public double LoRaNoiseDbmPerHz { get; }

    /// <summary>Whether every frame meets the stated loss.</summary>
    public bool IsSteady => trace is null && fading.IsNone;

    /// <summary>The standard deviation of a frame's loss around <see cref="MeanLossDb"/>. A trace has none to add.</summary>
    public double FrameDeviationDb => trace is null ? fading.FrameDb : 0;

    private double MostStrayDb => MostDeviations * fading.TotalDb;

    /// <summary>The loss without a frame's own fading. It is the same under every policy.</summary>
    public double MeanLossDb(int receiver, double seconds) =>
        trace?.LossDb(receiver, seconds) ?? Clipped(receiver, stated.PathLossDb(receiver) + DriftDb(receiver, seconds));

    /// <summary>The loss that one frame meets.</summary>
    public double DrawLossDb(int receiver, double seconds) => FrameDeviationDb > 0
        ? Clipped(receiver, MeanLossDb(receiver, seconds) + FrameDeviationDb * Draws.Normal())
        : MeanLossDb(receiver, seconds);

    public bool Happens(double probability) => Draws.Uniform() < probability;

    private double Clipped(int receiver, double lossDb) =>
        Math.Clamp(lossDb, Math.Max(0, stated.PathLossDb(receiver) - MostStrayDb), stated.PathLossDb(receiver) + MostStrayDb);

    // The weights' squares add up to one, so the deviation is the same at every instant.
    private double DriftDb(int receiver, double seconds)
    {
        if (fading.DriftDb == 0)
        {
            return 0;
        }

        double steps = Math.Max(0, seconds) / DriftStepSeconds;
        int before = (int)steps * stated.ReceiverCount + receiver, after = before + stated.ReceiverCount;
        while (driftSteps.Count <= after)
        {
            driftSteps.Add(driftDraws.Normal());
        }

        (double afterWeight, double beforeWeight) = double.SinCosPi(steps % 1 / 2);
        return fading.DriftDb * (beforeWeight * driftSteps[before] + afterWeight * driftSteps[after]);
    }
}
