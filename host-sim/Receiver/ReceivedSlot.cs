using System.Numerics;
using MathNet.Numerics;

namespace HarvestNode.Receiver;

/// <summary>One slot, synchronised. Whatever the decoder learns of its bits sharpens the timing, the phase and the levels.</summary>
internal sealed class ReceivedSlot
{
    // Q's two channels change two of a symbol's sixteen groups after I's.
    private const double SkewShare = 2.0 / 16;

    // Below this, timing by power alone can slip a symbol. The phase survives that, and with it the pilots can set the timing right.
    private const double SafeSnr = 2.2;

    // The least correlation of the later pilots at which a slot is taken to be whole.
    private const double LeastPilotMatch = 0.45;

    // It keeps digital silence from dividing by zero.
    private const double LeastNoise = 1e-20;

    private readonly Baseband baseband;
    private readonly SymbolClock clock;
    private readonly CarrierPhase phase = new();
    private readonly Complex[] samples = new Complex[Slot.Symbols];
    private readonly Constellation levels;

    private ReceivedSlot(Baseband baseband, Detection detection, SlotHeader header)
    {
        (this.baseband, Header, Match) = (baseband, header, detection.Match);
        clock = new SymbolClock(detection);
        AcquireTiming();
        double noise = ThermalNoise();
        double power = Math.Max(Means().Average(mean => mean.MagnitudeSquared()) - noise, noise / 10);
        levels = new Constellation(header, power, noise);
        phase.Acquire(Means(), levels.RoughLogLikelihood, Slot.Symbols * SymbolSeconds);
        if (power < SafeSnr * noise)
        {
            clock.Acquire((symbol, at) => levels.RoughLogLikelihood(symbol, baseband.Mean(at, SymbolSeconds) * phase.Derotation[symbol]));
            phase.Acquire(Means(), levels.RoughLogLikelihood, Slot.Symbols * SymbolSeconds);
        }

        Sample();
        Refine();
    }

    public SlotHeader Header { get; }

    /// <summary>The share of the power in the preamble and header that they explain.</summary>
    public double Match { get; }

    public double SymbolSeconds => clock.SymbolSeconds;

    public double StartSeconds => clock.Seconds[0] - (SymbolSeconds / 2);

    public double EndSeconds => clock.Seconds[^1] + (SymbolSeconds / 2);

    public double CarrierHz => baseband.CarrierHz + phase.OffsetHz(Slot.Symbols * SymbolSeconds);

    /// <summary>The noise in a symbol's bandwidth, in the recording's own units.</summary>
    public double NoisePower => ThermalNoise() * baseband.Scale;

    /// <summary>
    /// Synchronises to a slot. The whole slot fixes timing and phase better than its start did, so the header is read again.
    /// </summary>
    /// <param name="baseband">Tuned to the detection's carrier.</param>
    /// <param name="detection">Where the preamble and header were found.</param>
    /// <param name="header">What the header seemed to say.</param>
    public static ReceivedSlot Synchronise(Baseband baseband, Detection detection, SlotHeader header)
    {
        var slot = new ReceivedSlot(baseband, detection, header);
        SlotHeader reread = HeaderSearch.Reread(slot.samples);
        return reread == header ? slot : new ReceivedSlot(baseband, detection with { SymbolSeconds = slot.SymbolSeconds }, reread);
    }

    public double LayerPower(int layer) => levels.Power(layer) * baseband.Scale;

    /// <summary>Whether the last pilots are there. A fault can cut a slot short, and the next one may then begin inside it.</summary>
    public bool RunsToItsEnd()
    {
        int[] pilots = [.. Enumerable.Range(Slot.Symbols / 2, Slot.Symbols / 2).Where(symbol => levels.Known[symbol] != Complex.Zero)];
        double match = pilots.Sum(symbol => (samples[symbol] * Complex.Conjugate(levels.Known[symbol])).Real);
        return match > LeastPilotMatch * Math.Sqrt(pilots.Length * pilots.Sum(symbol => samples[symbol].MagnitudeSquared()));
    }

    /// <summary>Each of a layer's bits in this slot: its place in the codeword, its symbol and its axis.</summary>
    private IEnumerable<(int Bit, int Symbol, int Axis)> Bits(int layer)
    {
        int rung = Header.RungOf(layer);
        for (int word = 0; word < 2 * Slot.Blocks; word++)
        {
            (int block, int axis) = Math.DivRem(word, 2);
            int first = Slot.Word(rung, Header.Half, block, axis) * LdpcMatrices.Circulant;
            for (int bit = 0; bit < LdpcMatrices.Circulant && Slot.AxisShare(layer, rung, axis) > 0; bit++)
            {
                yield return (first + bit, SlotHeader.DataSymbol(block, bit), axis);
            }
        }
    }

    public void ReadLlrs(int layer, float[] codeword)
    {
        foreach ((int bit, int symbol, int axis) in Bits(layer))
        {
            codeword[bit] = levels.Llr(samples, symbol, axis, layer);
        }
    }

    /// <summary>Takes the decoder's beliefs in a layer's bits, and fits everything again.</summary>
    public void Learn(int layer, float[] codeword)
    {
        foreach ((int bit, int symbol, int axis) in Bits(layer))
        {
            levels.Priors[layer][(2 * symbol) + axis] = codeword[bit];
        }

        levels.Fit(samples);
        Refine();
    }

    private Complex[] Means() => [.. clock.Seconds.Select(seconds => baseband.Mean(seconds, SymbolSeconds))];

    private double ThermalNoise() => clock.Seconds.Average(seconds => baseband.NoiseIn(seconds, SymbolSeconds)) + LeastNoise;

    // The phase is not yet known beyond the header, so the data count only by their power, which peaks when a symbol is not cut.
    private void AcquireTiming()
    {
        Complex[] known = Header.KnownSymbols();
        Complex gain = Complex.Zero;
        double power = 0, seconds = SymbolSeconds;
        for (int symbol = 0; symbol < Slot.LeadSymbols; symbol++)
        {
            Complex mean = baseband.Mean(clock.Seconds[symbol], seconds);
            gain += mean * Complex.Conjugate(known[symbol]) / Slot.LeadSymbols;
            power += mean.MagnitudeSquared() / Slot.LeadSymbols;
        }

        double signal = gain.MagnitudeSquared();
        double noise = Math.Max(power - signal, signal / 8) + LeastNoise;
        double blindWeight = signal / ((signal + noise) * noise);
        clock.Acquire((symbol, at) => symbol < Slot.LeadSymbols
            ? 2 * (baseband.Mean(at, seconds) * Complex.Conjugate(gain * known[symbol])).Real / noise
            : blindWeight * baseband.Mean(at, seconds).MagnitudeSquared());
    }

    private void Refine()
    {
        levels.Fit(samples);
        double scale = 2 / levels.Noise;
        clock.Refine((symbol, at) => scale * (SampleAt(symbol, at) * Complex.Conjugate(levels.Expected[symbol])).Real);
        Sample();
        phase.Refine([.. samples.Select((_, symbol) => levels.Cleaned(samples, symbol))],
            levels.Expected, levels.Noise, Slot.Symbols * SymbolSeconds);
        Sample();
        levels.Fit(samples);
    }

    private void Sample()
    {
        for (int symbol = 0; symbol < Slot.Symbols; symbol++)
        {
            samples[symbol] = SampleAt(symbol, clock.Seconds[symbol]);
        }

        levels.Fit(samples);
    }

    private Complex SampleAt(int symbol, double seconds)
    {
        double skew = SkewShare * SymbolSeconds / 2;
        return new Complex(
            (baseband.Mean(seconds - skew, SymbolSeconds) * phase.Derotation[symbol]).Real,
            (baseband.Mean(seconds + skew, SymbolSeconds) * phase.Derotation[symbol]).Imaginary);
    }
}
