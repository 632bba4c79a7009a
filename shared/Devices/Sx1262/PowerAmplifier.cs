using HarvestNode.Core.Numerics;

namespace HarvestNode.Devices;

/// <summary>
/// The SX1262's amplifier settings for each 1 dB step. They are Semtech's for its shields MB1DAS (866 MHz) and MB1PAS (915 and 923 MHz),
/// which share one table in Lora-net/SWSD003 at 08912a2. None of its three other shields rates these settings above their step.
/// </summary>
/// <remarks>
/// Semtech lists no currents. These are the medians of 11 runs in radiolib-org/power-tests, at the same settings, on one module at
/// 434 MHz and 3.3 V. Those runs left out paDutyCycle 0, so its 15 steps have the current of paDutyCycle 1, which should be a little high.
/// Another matching network gives other powers: that module was up to 2.3 dB over the steps below 4 dBm, and as far under those above.
/// </remarks>
internal static class PowerAmplifier
{
    public const int MinDbm = -9;
    public const int MaxDbm = 22;

    // A cast rounds towards zero. So a value is first made positive with this, and the cast then rounds it down.
    private const int CastOffset = 10_000;
    private const double RoundingDb = 1e-6;

    // paDutyCycle in the high digit, hpMax in the low one.
    private static readonly byte[] Sizes =
    {
        0x01, 0x01, 0x01, 0x01, 0x11, 0x01, 0x01, 0x01, 0x01, 0x01, 0x11, 0x01, 0x21, 0x11, 0x01, 0x01,
        0x11, 0x21, 0x31, 0x02, 0x02, 0x12, 0x22, 0x32, 0x13, 0x23, 0x05, 0x15, 0x25, 0x27, 0x37, 0x47,
    };

    private static readonly byte[] Drives =
    {
        3, 4, 6, 7, 7, 9, 10, 11, 12, 13, 14, 20, 19, 20, 21, 22, 22, 22, 22, 21, 22, 22, 22, 22, 22, 22, 22, 22, 22, 22, 22, 22,
    };

    private static readonly byte[] Milliamps =
    {
        15, 16, 17, 18, 18, 19, 20, 20, 21, 21, 22, 23, 25, 23, 23, 23, 23, 26, 29, 37, 37, 37, 43, 48, 49, 57, 67, 67, 80, 94, 111, 127,
    };

    /// <summary>The parameters of SetPaConfig: paDutyCycle, hpMax, "SX1262" and the reserved 1.</summary>
    public static int Configuration(int dbm) => ((Sizes[dbm - MinDbm] >> 4) << 24) | ((Sizes[dbm - MinDbm] & 0xF) << 16) | 0x0001;

    /// <summary>The power parameter of SetTxParams, which equals the output only with the amplifier at its full size.</summary>
    public static int Drive(int dbm) => Drives[dbm - MinDbm];

    /// <summary>The whole chip's current at 3.3 V while it transmits.</summary>
    public static double SupplyAmps(int dbm) => Milliamps[dbm - MinDbm] * 0.001;

    public static double Watts(int dbm) => Real.FromDecibels(dbm - 30);

    /// <summary>The highest whole dBm that is not above this power. It may lie outside the chip's range.</summary>
    public static int FloorDbm(double watts) => (int)(Real.ToDecibels(watts) + 30 + RoundingDb + CastOffset) - CastOffset;

    /// <summary>The lowest of the chip's steps that is not under this power. It may lie above the chip's range.</summary>
    public static int CeilingDbm(double dbm) => CastOffset - (int)(CastOffset - Real.Clamp(dbm, MinDbm, CastOffset - 1));
}
