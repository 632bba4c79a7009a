namespace HarvestNode.Radios.Air;

/// <summary>
/// The <see cref="SetPoint.Setting"/> of a LoRa mode, as plans store it. Bits 0 to 3 are the rung, bits 4 to 8 the power above the chip's
/// lowest, and the rest the receiver.
/// </summary>
internal static class LoRaMode
{
    public static int Setting(int receiver, int rung, int dbm) => (receiver << 9) | ((dbm - PowerAmplifier.MinDbm) << 4) | rung;

    public static int ReceiverOf(int setting) => setting >> 9;

    public static int RungOf(int setting) => setting & 0xF;

    public static int DbmOf(int setting) => ((setting >> 4) & 0x1F) + PowerAmplifier.MinDbm;
}
