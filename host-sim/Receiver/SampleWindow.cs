using System.Numerics;
using MathNet.Numerics;

namespace HarvestNode.Receiver;

/// <summary>
/// The stretch of a stream that the receiver is working on, scaled to unit power and freed of an SDR's spike at 0 Hz.
/// It only moves forwards, and reads silence before the stream's start and after its end.
/// </summary>
internal sealed class SampleWindow
{
    // 100 dB, more than any SDR spans.
    private const double LargestRange = 1e10;

    private readonly ISampleSource source;
    private readonly Complex32[] raw;
    private long first;
    private long read;
    private bool hasEnded;

    public SampleWindow(ISampleSource source, double seconds)
    {
        this.source = source;
        raw = new Complex32[(int)(seconds * source.SampleRateHz)];
        Real = new float[raw.Length];
        Imaginary = new float[raw.Length];
        first = -raw.Length;
    }

    public float[] Real { get; }

    public float[] Imaginary { get; }

    public double RateHz => source.SampleRateHz;

    public double StartSeconds => first / RateHz;

    /// <summary>The stream's length, once its end has been seen.</summary>
    public double EndSeconds => hasEnded ? read / RateHz : double.PositiveInfinity;

    /// <summary>The mean power that was scaled to 1, in the stream's own units. Zero for silence.</summary>
    public double Power { get; private set; }

    public void MoveTo(double startSeconds)
    {
        int shift = (int)Math.Clamp((long)(startSeconds * RateHz) - first, 0, raw.Length);
        raw.AsSpan(shift).CopyTo(raw);
        raw.AsSpan(raw.Length - shift).Clear();
        first += shift;
        while (!hasEnded && read < first + raw.Length)
        {
            int count = source.Read(raw.AsSpan((int)(read - first)));
            hasEnded = count == 0;
            read += count;
        }

        Condition((int)Math.Clamp(-first, 0, raw.Length), (int)Math.Clamp(read - first, 0, raw.Length));
    }

    private void Condition(int from, int to)
    {
        SampleBlock[] blocks = SoundBlocks(from, to);
        Complex spike = Spike(blocks);
        Power = Math.Max(0, blocks.Sum(block => block.Energy - ((block.To - block.From) * spike.MagnitudeSquared()))) / raw.Length;
        double scale = Power > 0 ? 1 / Math.Sqrt(Power) : 0;
        Array.Clear(Real);
        Array.Clear(Imaginary);
        foreach (SampleBlock block in blocks)
        {
            for (int at = block.From; at < block.To; at++)
            {
                Real[at] = (float)((raw[at].Real - spike.Real) * scale);
                Imaginary[at] = (float)((raw[at].Imaginary - spike.Imaginary) * scale);
            }
        }
    }

    // Leaves out silence and damage. Damaged bytes read as huge floats, and would drown the slots on either side of them.
    private SampleBlock[] SoundBlocks(int from, int to)
    {
        int length = (int)(RateHz / 1000);
        List<SampleBlock> blocks = [];
        for (int start = from; start < to; start += length)
        {
            blocks.Add(Measure(start, Math.Min(to, start + length)));
        }

        double[] energies = [.. blocks.Select(block => block.Energy).Where(energy => energy > 0).Order()];
        if (energies.Length == 0)
        {
            return [];
        }

        // Damage spills into the next block, where its few values may be large enough to harm and too small to show.
        double hugeEnergy = LargestRange * energies[energies.Length / 10];
        bool IsHuge(int at) => at >= 0 && at < blocks.Count && blocks[at].Energy >= hugeEnergy;
        return [.. blocks.Where((block, at) => block.Energy > 0 && !IsHuge(at - 1) && !IsHuge(at) && !IsHuge(at + 1))];
    }

    // The mean, if it stands out from the blocks' own means. Taking away a mean that is only chance would add a tone.
    private static Complex Spike(SampleBlock[] blocks)
    {
        const double significance = 10;
        Complex total = blocks.Aggregate(Complex.Zero, (sum, block) => sum + block.Sum);
        bool standsOut = total.MagnitudeSquared() > significance * blocks.Sum(block => block.Sum.MagnitudeSquared());
        return standsOut ? total / blocks.Sum(block => block.To - block.From) : Complex.Zero;
    }

    private SampleBlock Measure(int from, int to)
    {
        double real = 0, imaginary = 0, energy = 0;
        foreach (Complex32 sample in raw.AsSpan(from..to))
        {
            (real, imaginary) = (real + sample.Real, imaginary + sample.Imaginary);
            energy += ((double)sample.Real * sample.Real) + ((double)sample.Imaginary * sample.Imaginary);
        }

        return new SampleBlock(from, to, new Complex(real, imaginary), energy);
    }

    /// <summary>A millisecond of samples.</summary>
    private readonly record struct SampleBlock(int From, int To, Complex Sum, double Energy);
}
