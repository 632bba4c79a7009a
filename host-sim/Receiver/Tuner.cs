using System.Numerics;
using System.Runtime.InteropServices;
using MathNet.Numerics;

namespace HarvestNode.Receiver;

/// <summary>Moves a frequency to the centre, and brings a fast recording down to between 48 and 96 kS/s.</summary>
internal sealed class Tuner : ISampleSource
{
    private const double LeastOutputHz = 48_000;

    // Flat to 14 kHz, and 50 dB down wherever noise would fold into that band.
    private const int TapsPerOutput = 8;
    private const int OutputsPerBatch = 256;

    private readonly ISampleSource source;
    private readonly int factor;
    private readonly Complex step;

    // Each tap twice, to match the interleaved I and Q.
    private readonly float[] taps;
    private readonly Complex32[] input;
    private Complex phasor = Complex.One;
    private int start;
    private int end;

    public Tuner(ISampleSource source, double offsetHz)
    {
        this.source = source;
        factor = Math.Max(1, (int)(source.SampleRateHz / LeastOutputHz));
        step = Complex.FromPolarCoordinates(1, -Math.Tau * offsetHz / source.SampleRateHz);

        // The low-pass filter is a sinc under a Hamming window.
        double SincAt(int tap) => Trig.Sinc(((tap + 0.5) / factor) - (TapsPerOutput / 2));
        double[] shape = [.. Window.Hamming(TapsPerOutput * factor).Select((weight, tap) => weight * SincAt(tap))];
        double gain = shape.Sum();
        taps = [.. shape.SelectMany(tap => Enumerable.Repeat((float)(tap / gain), 2))];
        input = new Complex32[(TapsPerOutput + OutputsPerBatch) * factor];

        // Half a filter of silence keeps the output's times equal to the input's.
        end = TapsPerOutput * factor / 2;
    }

    public double SampleRateHz => source.SampleRateHz / factor;

    public int Read(Span<Complex32> samples)
    {
        if (factor == 1)
        {
            return ReadShifted(samples);
        }

        int count = 0;
        for (; count < samples.Length && (end - start >= TapsPerOutput * factor || Refill()); start += factor)
        {
            samples[count++] = Filter(MemoryMarshal.Cast<Complex32, float>(input.AsSpan(start, TapsPerOutput * factor)));
        }

        return count;
    }

    private bool Refill()
    {
        input.AsSpan(start..end).CopyTo(input);
        (start, end) = (0, end - start);
        for (int count = 1; count > 0 && end < input.Length; end += count)
        {
            count = ReadShifted(input.AsSpan(end));
        }

        return end >= TapsPerOutput * factor;
    }

    private int ReadShifted(Span<Complex32> samples)
    {
        int count = source.Read(samples);
        for (int at = 0; at < count && step != Complex.One; at++, phasor *= step)
        {
            samples[at] *= new Complex32((float)phasor.Real, (float)phasor.Imaginary);
        }

        phasor /= phasor.Magnitude;
        return count;
    }

    private Complex32 Filter(ReadOnlySpan<float> interleaved)
    {
        ReadOnlySpan<Vector4> values = MemoryMarshal.Cast<float, Vector4>(interleaved);
        ReadOnlySpan<Vector4> weights = MemoryMarshal.Cast<float, Vector4>(taps);
        Vector4 even = Vector4.Zero, odd = Vector4.Zero;
        for (int at = 0; at < values.Length; at += 2)
        {
            even += values[at] * weights[at];
            odd += values[at + 1] * weights[at + 1];
        }

        even += odd;
        return new Complex32(even.X + even.Z, even.Y + even.W);
    }
}
