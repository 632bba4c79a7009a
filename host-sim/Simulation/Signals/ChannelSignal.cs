using System.Numerics;
using System.Runtime.InteropServices;
using HarvestNode.Receiver;
using MathNet.Numerics;

namespace HarvestNode.Simulation.Signals;

/// <summary>
/// The samples that a receiver takes of some emissions: filtered, off tune, drifting and noisy. A sample's squared magnitude is in watts
/// at the transmitter. The silence between emissions is left out, apart from a margin around each.
/// </summary>
internal sealed class ChannelSignal(IReadOnlyList<Emission> emissions, Impairments impairments, Listening listening) : ISampleSource
{
    private const double MarginSeconds = 0.01;

    // The pole between the DAC and the modulator: 3.8 kHz.
    private const double FilterSeconds = 42e-6;

    // The drift is the start of a slow sine, since no oscillator runs away for ever.
    private const double DriftSeconds = 200;

    // What is left of a step is dropped below this, since subnormal numbers are slow.
    private const double NegligibleWatts = 1e-40;

    private readonly GaussianNoise noise = new(listening.Seed);
    private int emission;
    private int step;
    private long sample;
    private Complex envelope;
    private Complex target;

    public double SampleRateHz => listening.SampleRateHz;

    /// <summary>For each emission: the time of its first sample, and how many samples it has.</summary>
    public IEnumerable<(double StartSeconds, long Samples)> Stretches =>
        emissions.Select(each => (each.StartSeconds - MarginSeconds, SamplesOf(each)));

    public int Read(Span<Complex32> samples)
    {
        if (emission < emissions.Count && sample == SamplesOf(emissions[emission]))
        {
            (emission, step, sample, envelope, target) = (emission + 1, 0, 0, 0, 0);
        }

        if (emission == emissions.Count)
        {
            return 0;
        }

        // Short pieces let the carrier turn at one rate within each.
        samples = samples[..(int)Math.Min(Math.Min(samples.Length, SampleRateHz / 100), SamplesOf(emissions[emission]) - sample)];
        Render(emissions[emission], samples);
        noise.Add(MemoryMarshal.Cast<Complex32, float>(samples), (float)Math.Sqrt(listening.NoiseWattsPerHz * SampleRateHz / 2));
        return samples.Length;
    }

    private long SamplesOf(Emission each) => (long)((each.EndSeconds - each.StartSeconds + (2 * MarginSeconds)) * SampleRateHz);

    private void Render(Emission current, Span<Complex32> samples)
    {
        ReadOnlySpan<(double Seconds, Complex32 Envelope)> steps = CollectionsMarshal.AsSpan(current.Steps);
        double period = 1 / SampleRateHz;
        double decay = Math.Exp(-period / FilterSeconds);
        double from = (sample * period) - MarginSeconds;
        double swingHz = impairments.DriftHzPerSecond * DriftSeconds;
        double middleHz = impairments.CarrierOffsetHz + (swingHz * Math.Sin((from + (samples.Length * period / 2)) / DriftSeconds));
        double cycles = (impairments.CarrierOffsetHz * from) + (swingHz * DriftSeconds * (1 - Math.Cos(from / DriftSeconds)));
        Complex carrier = Complex.FromPolarCoordinates(1, (Math.Tau * cycles) + listening.Seed + emission);
        Complex turn = Complex.FromPolarCoordinates(1, Math.Tau * middleHz * period);
        for (int at = 0; at < samples.Length; at++, carrier *= turn)
        {
            // The filter's output is the latest target, plus what is left of each step towards it.
            double seconds = current.StartSeconds + from + (at * period);
            Complex left = (envelope - target) * decay;
            for (; step < steps.Length && steps[step].Seconds <= seconds; step++)
            {
                Complex next = steps[step].Envelope.ToComplex();
                left += (target - next) * Math.Exp((steps[step].Seconds - seconds) / FilterSeconds);
                target = next;
            }

            envelope = left.MagnitudeSquared() > NegligibleWatts ? target + left : target;
            Complex value = envelope * carrier;
            samples[at] = new Complex32((float)value.Real, (float)value.Imaginary);
        }

        sample += samples.Length;
    }
}
