using HarvestNode.Radios.Frames;

namespace HarvestNode.LoRaWan;

/// <summary>The time and the energy of an uplink. The processor stays awake from its start until its last window has closed.</summary>
internal sealed class UplinkCosts(LoRaWanSettings settings, RegionalRules rules)
{
    public static double AirSeconds(int rung, int length) => 1e-6 * LoRaRung.CarrierMicroseconds(rung, length);

    /// <summary>
    /// A window lasts for a downlink's preamble, and the margin before and after. LoRaMac-node sizes it by symbols and a clock error.
    /// </summary>
    public int WindowMicroseconds(int rung) =>
        2 * settings.WindowMarginMicroseconds + LoRaRung.PreambleSymbols(rung) * LoRaRung.SymbolMicroseconds(rung);

    /// <summary>One transmission of a packet, with two empty windows at the region's usual data rates.</summary>
    public double Seconds(int rung, int length, int delaySeconds)
    {
        int setUp = Sx1262.WakeMicroseconds(settings.Carrier) + settings.Carrier.BusMicroseconds(20, 70 + length);
        int lastWindow = WindowMicroseconds(rules.DownlinkRung(rules.UsualRx2Rate)) - settings.WindowMarginMicroseconds;
        return AirSeconds(rung, length) + delaySeconds + 1 + 1e-6 * (setUp + FrameCipher.SealingMicroseconds(length) + lastWindow);
    }

    /// <summary>The same, apart from what the carrier adds.</summary>
    public double QuietJoules(int rung, int length, int delaySeconds)
    {
        int first = rules.DownlinkRung(rules.Rx1Rate(rules.UplinkRate(rung), 0, hasDwell: false));
        int listening = WindowMicroseconds(first) + WindowMicroseconds(rules.DownlinkRung(rules.UsualRx2Rate));
        return Seconds(rung, length, delaySeconds) * settings.PauseWatts + 1e-6 * listening * settings.ListeningWatts;
    }

    public double Joules(int rung, int dbm, int length, int delaySeconds) =>
        QuietJoules(rung, length, delaySeconds) + AirSeconds(rung, length) * settings.CarrierWatts(dbm);
}
