using System.Numerics;
using System.Runtime.CompilerServices;

namespace HarvestNode.Receiver;

/// <summary>
/// A window mixed down from a carrier and summed, so that the matched filter of a square pulse is one subtraction at any time.
/// </summary>
internal sealed class Baseband
{
    private const double CellsPerSecond = 16_000;

    private readonly Vector2[] sums;
    private readonly double cellRateHz;
    private readonly double startSeconds;

    public Baseband(SampleWindow window, double carrierHz, double seconds)
    {
        int stride = Math.Max(1, (int)(window.RateHz / CellsPerSecond));
        int cells = (int)Math.Min(window.Real.Length, seconds * window.RateHz) / stride;
        cellRateHz = window.RateHz / stride;
        startSeconds = window.StartSeconds;
        CarrierHz = carrierHz;
        Scale = window.Power;

        sums = new Vector2[cells + 1];
        Complex step = Complex.FromPolarCoordinates(1, -Math.Tau * carrierHz / window.RateHz);
        Complex phasor = 1.0 / stride, sum = Complex.Zero;
        for (int cell = 1, at = 0; cell <= cells; cell++)
        {
            for (int end = at + stride; at < end; at++, phasor *= step)
            {
                sum += phasor * new Complex(window.Real[at], window.Imaginary[at]);
            }

            sums[cell] = new Vector2((float)sum.Real, (float)sum.Imaginary);
        }
    }

    public double CarrierHz { get; }

    /// <summary>Turns a power here into the recording's own units.</summary>
    public double Scale { get; }

    /// <summary>The mean over a span of time around a moment.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex Mean(double centreSeconds, double seconds)
    {
        double centre = (centreSeconds - startSeconds) * cellRateHz, width = seconds * cellRateHz;
        Vector2 mean = (SumTo(centre + (width / 2)) - SumTo(centre - (width / 2))) / (float)width;
        return new Complex(mean.X, mean.Y);
    }

    /// <summary>
    /// One sample of the noise power in <see cref="Mean"/> over a symbol: a symbol is flat, so its middle's halves differ only by noise.
    /// </summary>
    public double NoiseIn(double centreSeconds, double symbolSeconds)
    {
        const double flatShare = 0.28;
        double centre = Math.Round((centreSeconds - startSeconds) * cellRateHz);
        double half = Math.Floor(flatShare * symbolSeconds * cellRateHz);
        Vector2 difference = SumTo(centre + half) - (2 * SumTo(centre)) + SumTo(centre - half);
        return difference.LengthSquared() / (2 * half * symbolSeconds * cellRateHz);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector2 SumTo(double place)
    {
        // Unlike Math.Clamp, this also turns NaN into a place that exists.
        double last = sums.Length - 1.001;
        place = place > 0 ? double.MinNative(place, last) : 0;
        int cell = double.ConvertToIntegerNative<int>(place);
        return sums[cell] + ((sums[cell + 1] - sums[cell]) * (float)(place - cell));
    }
}
