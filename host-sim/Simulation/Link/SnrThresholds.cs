using HarvestNode.Radios.Coding;
using HarvestNode.Radios.Superposition;
using HarvestNode.Receiver;
using HarvestNode.Scenarios.Radios;
using HarvestNode.Simulation.Signals;

namespace HarvestNode.Simulation.Link;

/// <summary>Measures the Es/N0 at which 1% of frames are lost.</summary>
internal static class SnrThresholds
{
    /// <summary>The code alone, on QPSK with perfect synchronisation.</summary>
    public static double BareCodeDb(int code, int frames, int seed)
    {
        Func<double, bool> delivers = BareCode(code, seed);

        // The search starts a little under the whole chain's threshold, which has losses that the bare code lacks.
        double startDb = LinkBudget.ThresholdDb(Slot.Outer, Rung.LowestQpsk + code) - 0.4;
        return Staircase(startDb, frames, (_, snrDb) => delivers(snrDb));
    }

    /// <summary>Sends one random codeword at each call, at the given Es/N0 in dB, and says whether it came back.</summary>
    public static Func<double, bool> BareCode(int code, int seed)
    {
        var encoder = new LdpcEncoder(code);
        var decoder = new LdpcDecoder();
        var noise = new GaussianNoise(seed);
        var random = new Random(seed);
        byte[] message = new byte[LdpcEncoder.MaxMessageBytes];
        int[] words = new int[LdpcMatrices.Columns];
        float[] llrs = new float[LdpcMatrices.CodewordBits];
        return snrDb =>
        {
            random.NextBytes(message);
            encoder.Encode(message, words);
            float mean = (float)(2 * Math.Pow(10, snrDb / 10));
            for (int bit = 0; bit < llrs.Length; bit++)
            {
                llrs[bit] = IsSet(bit) ? -mean : mean;
            }

            noise.Add(llrs, MathF.Sqrt(2 * mean));
            return decoder.Decode(code, llrs) && Enumerable.Range(0, llrs.Length).All(bit => float.IsNegative(llrs[bit]) == IsSet(bit));
        };

        bool IsSet(int bit) => ((words[bit / LdpcMatrices.Circulant] >> (bit % LdpcMatrices.Circulant)) & 1) == 1;
    }

    /// <summary>A rung through the whole chain, from the bus bytes to the receiver.</summary>
    public static double LinkDb(int layer, int rung, int frames, int seed)
    {
        (SuperpositionMode mode, int receiver) = TrialChannel.ForLayer(layer, rung);
        bool Delivers(int frame, double offsetDb) => new LinkTrial(TrialChannel.Settings, mode, seed + frame).Delivers(receiver, offsetDb);
        return LinkBudget.ThresholdDb(layer, rung) + Staircase(-LinkBudget.AllowanceDb(layer, rung), frames, Delivers);
    }

    // A loss raises the level 99 times as far as a success lowers it, so it settles where 1% are lost. The first fifth is not counted.
    private static double Staircase(double levelDb, int frames, Func<int, double, bool> delivers)
    {
        const double stepDb = 0.002;
        double total = 0;
        for (int frame = 0; frame < frames; frame++)
        {
            levelDb += delivers(frame, levelDb) ? -stepDb : 99 * stepDb;
            total += frame >= frames / 5 ? levelDb : 0;
        }

        return total / (frames - (frames / 5));
    }
}
