using HarvestNode.Core.Numerics;

namespace HarvestNode.Radios.Superposition;

/// <summary>Turns radiated watts into the modulator's gain and the DAC's swing, and knows how far they go.</summary>
internal sealed class OutputRange
{
    /// <summary>The largest differential envelope: 0.5 V on each axis at once.</summary>
    public const double FullScaleVolts = 0.7071;

    /// <summary>
    /// The staggered channels and the filter round every edge, which leaves this share of a square waveform's mean power.
    /// </summary>
    public const double WaveformShare = 0.935;

    // Below its lowest gain the modulator cannot follow, and leakage would grow against the signal.
    private const double LeastSwing = 0.7;

    // The DAC's worst offsets on both axes, a code of rounding and the modulator's own leakage, as a share of full scale.
    private const double LeakageSwing = (1.4143 * ((2 * Mcp4728.OffsetVolts) + Mcp4728.VoltsPerCode) / FullScaleVolts) + 0.01;

    private readonly double fullScaleMeanWatts;

    /// <param name="fullScaleWatts">The calibration: the RF power at <see cref="FullScaleVolts"/> and full gain.</param>
    /// <param name="limitWatts">What the envelope may never exceed, even with the worst leakage on top.</param>
    public OutputRange(double fullScaleWatts, double limitWatts)
    {
        fullScaleMeanWatts = fullScaleWatts * WaveformShare;
        double lowestGain = Real.FromDecibels(-Ltc5599.MaxAttenuationDb / 2.0);
        double allowed = Real.Sqrt(limitWatts / fullScaleWatts);

        // Leakage falls with the gain, which is less than one step above the amplitude until it reaches its lowest.
        double gainStep = Real.FromDecibels(0.5);
        double aboveLowestGain = allowed / (1 + (gainStep * LeakageSwing));
        double atLowestGain = allowed - (lowestGain * LeakageSwing);
        double most = Real.Clamp(Real.Min(aboveLowestGain, atLowestGain), 0, 1);
        MostPeakWatts = fullScaleMeanWatts * most * most;
        LeastPeakWatts = fullScaleMeanWatts * LeastSwing * LeastSwing * lowestGain * lowestGain;
    }

    /// <summary>The range of <see cref="SlotLayers.PeakWatts"/>. It is empty if the limit is too far below full scale.</summary>
    public double LeastPeakWatts { get; }

    public double MostPeakWatts { get; }

    /// <summary>
    /// The most attenuation that keeps this peak within full scale. It saves current, and lowers the leakage with the signal.
    /// </summary>
    public int AttenuationDb(double peakWatts) =>
        (int)Real.Clamp(Real.ToDecibels(fullScaleMeanWatts / peakWatts), 0, Ltc5599.MaxAttenuationDb);

    /// <summary>The difference between an axis's two DAC codes that radiates this mean power.</summary>
    public int Codes(double watts, int attenuationDb)
    {
        double volts = Real.Sqrt(watts * Real.FromDecibels(attenuationDb) / fullScaleMeanWatts) * FullScaleVolts;
        return (int)((volts / Mcp4728.VoltsPerCode) + 0.5);
    }
}
