using MathNet.Numerics;

namespace HarvestNode.Simulation.Channels;

/// <summary>The chance that a frame is lost in white noise.</summary>
internal static class FrameErrors
{
    private const int LeastFactor = 5;
    private const int MostFactor = 12;

    // The tables span a symbol's energy over the noise density, from pure guessing to less than one error in 10¹⁸ symbols.
    private const double LeastSymbolDb = -10;
    private const double StepDb = 0.125;
    private const int Steps = 240;

    // For each spreading factor, the logarithm of −ln(1 − symbol error rate). It is smooth enough to interpolate.
    private static readonly Lazy<double[]>[] LogHazards =
        [.. Enumerable.Range(LeastFactor, MostFactor - LeastFactor + 1).Select(factor => new Lazy<double[]>(() => Tabulate(factor)))];

    /// <summary>
    /// A LoRa symbol is one of 2^SF orthogonal signals, detected without its phase. Coding rate 4/5 corrects nothing, so a packet is
    /// lost with any symbol that carries its data. This is theory: the tests hold it against a simulated detector, and not against a chip.
    /// </summary>
    /// <param name="snrDb">In the signal's bandwidth.</param>
    /// <param name="packetBytes">All that the modem is given, headers included.</param>
    public static double LoRa(int spreadingFactor, double snrDb, int packetBytes)
    {
        double symbolDb = snrDb + 10 * Math.Log10(2) * spreadingFactor;
        double place = Math.Max(0, (symbolDb - LeastSymbolDb) / StepDb);
        if (place >= Steps)
        {
            return 0;
        }

        double[] table = LogHazards[spreadingFactor - LeastFactor].Value;
        int below = (int)place;
        double hazard = Math.Exp(double.Lerp(table[below], table[below + 1], place - below));
        return 1 - Math.Exp(-hazard * DataSymbols(spreadingFactor, packetBytes));
    }

    // The datasheet's count: the header's block of eight, and then blocks of five, of which the fifth is only parity.
    private static int DataSymbols(int factor, int packetBytes)
    {
        const int crcBits = 16, headerBits = 20;
        int bits = 8 * packetBytes + crcBits + headerBits - 4 * factor + (factor < 7 ? 0 : 8);
        int bitsPerBlock = 4 * (factor > 10 ? factor - 2 : factor);
        return 8 + 4 * ((Math.Max(0, bits) + bitsPerBlock - 1) / bitsPerBlock);
    }

    private static double[] Tabulate(int factor) =>
    [
        .. Enumerable.Range(0, Steps + 1)
            .Select(step => SymbolErrorRate(1 << factor, Math.Pow(10, (LeastSymbolDb + step * StepDb) / 10)))
            .Select(rate => Math.Log(-SpecialFunctions.Log1p(-rate))),
    ];

    // The right signal's envelope is Rician. The symbol is wrong if any of the others, which are Rayleigh, comes out larger.
    private static double SymbolErrorRate(int signals, double symbolSnr)
    {
        const double step = 0.1, tail = 8;
        double amplitude = Math.Sqrt(2 * symbolSnr), sum = 0;
        for (double envelope = step / 2; envelope < amplitude + tail; envelope += step)
        {
            double half = envelope * envelope / 2;
            double density = envelope * Math.Exp(-half - symbolSnr) * SpecialFunctions.BesselI0(amplitude * envelope);
            double anyLarger = -SpecialFunctions.Expm1((signals - 1) * SpecialFunctions.Log1p(-Math.Exp(-half)));
            sum += step * density * anyLarger;
        }

        return Math.Min(sum, 1 - 1.0 / signals);
    }
}
