using HarvestNode.Radios.Coding;

namespace HarvestNode.Radios.Superposition;

/// <summary>
/// What one I2C transaction puts on the air: a preamble, a header, and twelve blocks of 27 data symbols with two pilots after each.
/// Known symbols are QPSK at the layers' total power. In their numbers, bit 0 makes I negative and bit 1 makes Q negative.
/// </summary>
/// <remarks>
/// This is version 1 of the signal. A symbol is four equal samples on the DAC's four channels. A slot's 408 symbols take 19.6 kB and
/// 0.44 to 0.52 s, against the bus's time-out of 1 s. A <see cref="Frame"/> is one whitened codeword, in one slot on QPSK or two on BPSK.
/// Header numbers from 288 up are free for later versions.
/// </remarks>
internal static class Slot
{
    public const int PreambleSymbols = 36;
    public const int HeaderSymbols = 24;
    public const int LeadSymbols = PreambleSymbols + HeaderSymbols;
    public const int Blocks = 12;
    public const int BlockDataSymbols = LdpcMatrices.Circulant;
    public const int BlockPilots = 2;
    public const int BlockSymbols = BlockDataSymbols + BlockPilots;
    public const int Symbols = LeadSymbols + (Blocks * BlockSymbols);

    /// <summary>The weaker receiver's layer, or the only one. Both receivers decode it first.</summary>
    public const int Outer = 0;

    /// <summary>The stronger receiver's layer, decoded after the outer one is cancelled.</summary>
    public const int Inner = 1;

    /// <summary>Four samples of 108 clocks at 400 kHz.</summary>
    public const double NominalSymbolSeconds = 4 * 108 / 400e3;

    /// <summary>With a clock 10% slow, and a pause of 50 µs after every 32 of a symbol's 48 bytes.</summary>
    public const double SlowestSymbolSeconds = (NominalSymbolSeconds / 0.9) + (1.5 * 50e-6);

    // Found by search for low sidelobes in both delay and frequency.
    private const long PreambleI = 0x97472B12D;
    private const long PreambleQ = 0x10F96BCA4;

    // The generator of a (48, 9) linear code with a least distance of 18, and a mask that keeps header 0 from being a tone.
    private const long HeaderMask = 0x6C9A5E31D2B7;
    private static readonly long[] HeaderRows =
    {
        0x42547C276853, 0xF8920F766BF6, 0xD0858C4B57F4, 0x39BA8D9255AC, 0x6101B6D529F3, 0xD22A54430D9D, 0x7D54B11B981F, 0x74D552A3AB26,
        0x7ACDAEF1BA49,
    };

    public static int Preamble(int symbol) => (int)(((PreambleI >> symbol) & 1) | (((PreambleQ >> symbol) & 1) << 1));

    /// <summary>A block's two pilots are opposite, so they show an edge and add nothing to the carrier's leakage.</summary>
    public static int Pilot(int block, int pilot) => Preamble(block) ^ (3 * pilot);

    /// <summary>Names the mode, the outer layer's receiver, and which half of a BPSK frame this slot holds.</summary>
    public static int Header(int outerRung, int innerRung, int outerReceiver, int half)
    {
        int pair = ((outerRung - 1) * (Rung.Highest + 1)) + innerRung;
        return (pair << 2) | (outerReceiver << 1) | half;
    }

    /// <summary>A header's symbols, two bits each, the first lowest.</summary>
    public static long HeaderWord(int header)
    {
        long word = HeaderMask;
        for (int bit = 0; header != 0; bit++, header >>= 1)
        {
            word ^= (header & 1) == 0 ? 0 : HeaderRows[bit];
        }

        return word;
    }

    /// <summary>
    /// The share of a layer's power on axis 0 (I) or 1 (Q). Outer BPSK lies on I and inner BPSK on Q,
    /// where they disturb each other least.
    /// </summary>
    public static double AxisShare(int layer, int rung, int axis)
    {
        if (Rung.IsQpsk(rung))
        {
            return 0.5;
        }

        return rung != Rung.Silent && axis == layer ? 1 : 0;
    }

    /// <summary>The codeword's word that a block carries on an axis.</summary>
    public static int Word(int rung, int half, int block, int axis) => Rung.IsQpsk(rung) ? (2 * block) + axis : (half * Blocks) + block;
}
