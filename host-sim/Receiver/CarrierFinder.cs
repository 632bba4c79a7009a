using System.Numerics;

namespace HarvestNode.Receiver;

/// <summary>
/// Finds the carrier to within about 200 Hz, as the frequency at which a filter matched to one symbol passes the most power.
/// That power is the Fourier transform of the autocorrelation under a triangle, so no symbol timing is needed.
/// </summary>
internal static class CarrierFinder
{
    public const double SearchHz = 12_000;

    private const double StepHz = 40;
    private const int MostCarriers = 3;

    // A signal's peak has fallen away this far out, and a ripple on its skirt has not.
    private const int ShoulderSteps = 25;

    // Over the median. Noise alone varies by 0.035, and the lowest rung at its threshold gives about 1.5.
    private const double LeastRise = 1.15;

    /// <summary>The offsets worth searching for a preamble, strongest first.</summary>
    public static IEnumerable<double> Find(SampleWindow window)
    {
        Complex[] lags = Autocorrelation(window, (int)(Slot.NominalSymbolSeconds * window.RateHz));
        int steps = (int)(Math.Min(SearchHz, window.RateHz / 2) / StepHz);
        double[] powers = [.. Enumerable.Range(-steps, (2 * steps) + 1).Select(step => PowerAt(lags, step * StepHz / window.RateHz))];
        double floor = LeastRise * powers.Order().ElementAt(steps);
        return Enumerable.Range(1, powers.Length - 2)
            .Where(at => powers[at] > floor && IsPeak(powers, at))
            .OrderByDescending(at => powers[at])
            .Take(MostCarriers)
            .Select(at => (at - steps) * StepHz);
    }

    private static bool IsPeak(double[] powers, int at)
    {
        double shoulder = Math.Max(powers[Math.Max(0, at - ShoulderSteps)], powers[Math.Min(powers.Length - 1, at + ShoulderSteps)]);
        return powers[at] >= powers[at - 1] && powers[at] > powers[at + 1] && powers[at] > LeastRise * shoulder;
    }

    private static Complex[] Autocorrelation(SampleWindow window, int count)
    {
        float[] real = window.Real, imaginary = window.Imaginary;
        var lags = new Complex[count];
        for (int lag = 0; lag < count; lag++)
        {
            Vector<float> sumReal = default, sumImaginary = default;
            for (int at = 0; at <= real.Length - count - Vector<float>.Count; at += Vector<float>.Count)
            {
                Vector<float> a = new(real, at + lag), b = new(imaginary, at + lag), c = new(real, at), d = new(imaginary, at);
                sumReal += (a * c) + (b * d);
                sumImaginary += (b * c) - (a * d);
            }

            lags[lag] = new Complex(Vector.Sum(sumReal), Vector.Sum(sumImaginary)) * (count - lag);
        }

        return lags;
    }

    private static double PowerAt(Complex[] lags, double cyclesPerSample)
    {
        Complex step = Complex.FromPolarCoordinates(1, -Math.Tau * cyclesPerSample), sum = Complex.Zero;
        for (int lag = lags.Length - 1; lag > 0; lag--)
        {
            sum = (sum + lags[lag]) * step;
        }

        return lags[0].Real + (2 * sum.Real);
    }
}
