using static MathNet.Numerics.Polynomial;

namespace HarvestNode.Weather.Sunlight;

/// <summary>
/// The diffuse share of the light on level ground, from its clearness: that light over what would fall there without air.
/// The fits are those of Erbs, Klein and Duffie, Solar Energy 28 (1982).
/// </summary>
internal static class Erbs
{
    /// <summary>Days on which the sun sets at an hour angle under 81.4° have the winter's fit.</summary>
    private const double WinterCosSunsetAngle = 0.1495;

    private static readonly double[] Hourly = [0.9511, -0.1604, 4.388, -16.638, 12.336];
    private static readonly double[] WinterDay = [1, -0.2727, 2.4495, -11.9514, 9.3879];
    private static readonly double[] OtherDay = [1, 0.2832, -2.5557, 0.8448];

    public static double HourlyDiffuseShare(double clearness) => clearness switch
    {
        <= 0.22 => 1 - 0.09 * clearness,
        <= 0.8 => Evaluate(clearness, Hourly),
        _ => 0.165,
    };

    public static double DailyDiffuseShare(double clearness, double cosSunsetAngle) =>
        cosSunsetAngle > WinterCosSunsetAngle ? InWinter(clearness) : InOtherSeasons(clearness);

    private static double InWinter(double clearness) => clearness < 0.715 ? Evaluate(clearness, WinterDay) : 0.143;

    private static double InOtherSeasons(double clearness) => clearness < 0.722 ? Math.Min(1, Evaluate(clearness, OtherDay)) : 0.175;
}
