namespace HarvestNode.Devices;

/// <summary>
/// The ladder of LoRa rates, on which a rung is a spreading factor with a bandwidth.
/// Rungs 0 to 9 are SF12 to SF5 at 125 kHz, then SF5 at 250 and 500 kHz. Rungs 10 to 15 are SF12 to SF7 at 500 kHz, for
/// regions that forbid a narrow signal on a fixed frequency. All use coding rate 4/5 and an explicit header.
/// Frames and plans store these numbers.
/// </summary>
internal static class LoRaRung
{
    public const int Count = 16;
    public const int Fastest = 9;
    public const int FirstWide = Fastest + 1;

    private const int FirstWithSf5 = 7;

    public static int SpreadingFactor(int rung) => rung switch
    {
        < FirstWithSf5 => 12 - rung,
        < FirstWide => 5,
        _ => 12 - (rung - FirstWide),
    };

    /// <summary>How often the bandwidth is 125 kHz doubled.</summary>
    public static int Doublings(int rung) => rung switch
    {
        < FirstWithSf5 => 0,
        < FirstWide => rung - FirstWithSf5,
        _ => 2,
    };

    public static int BandwidthHz(int rung) => 125_000 << Doublings(rung);

    /// <summary>Semtech recommends the longer preamble for SF5 and SF6.</summary>
    public static int PreambleSymbols(int rung) => SpreadingFactor(rung) < 7 ? 12 : 8;

    /// <summary>Whether a symbol lasts 16.38 ms or more, and so needs the low-data-rate optimisation.</summary>
    public static bool IsSlow(int rung) => SpreadingFactor(rung) - Doublings(rung) > 10;

    /// <summary>The bandwidth in decibels, which turns a ratio to the noise into a ratio to its density.</summary>
    public static double BandwidthDbHz(int rung) => 50.969 + 3.0103 * Doublings(rung);

    /// <summary>
    /// The least ratio of received power to noise density. It follows the typical SNRs in the SX1276's datasheet, which run from −20 dB
    /// at SF12 in steps of 2.5 dB, and are continued here by one step to SF5.
    /// </summary>
    public static double ThresholdDbHz(int rung) => BandwidthDbHz(rung) - 2.5 * (SpreadingFactor(rung) - 4);

    public static int SymbolMicroseconds(int rung) => (8 << SpreadingFactor(rung)) >> Doublings(rung);

    /// <summary>The time for which one packet keeps the carrier on, with its ramps.</summary>
    public static long CarrierMicroseconds(int rung, int bytes) => AirMicroseconds(rung, bytes) + LoRaModem.SwitchMicroseconds;

    /// <summary>A packet's time on air, by the datasheet's formula.</summary>
    public static int AirMicroseconds(int rung, int bytes)
    {
        int factor = SpreadingFactor(rung);
        const int crcBits = 16, headerBits = 20;
        int bits = 8 * bytes + crcBits + headerBits - 4 * factor + (factor < 7 ? 0 : 8);
        int bitsPerBlock = 4 * (IsSlow(rung) ? factor - 2 : factor);
        int blocks = bits <= 0 ? 0 : (bits + bitsPerBlock - 1) / bitsPerBlock;
        int quarterSymbols = 4 * (PreambleSymbols(rung) + 8 + 5 * blocks) + (factor < 7 ? 25 : 17);

        // A chip lasts 8 µs at 125 kHz.
        return quarterSymbols * ((2 << factor) >> Doublings(rung));
    }
}
