using HarvestNode.Core.Numerics;

namespace HarvestNode.Radios.Air;

/// <summary>
/// What a node believes of a LoRa link: a mean and a variance of its reach, which is the transmit power that arrives 0 dB·Hz above the
/// noise density. It takes the reach to be logistic, which is near normal and has closed forms.
/// </summary>
internal static class LinkBelief
{
    /// <summary>A burst is never planned at more than this many tries, however bad the link is believed to be.</summary>
    public const double MostTries = 3;

    /// <summary>Beyond this many scales a chance is as good as 0 or 1.</summary>
    private const double MostScales = 30;

    /// <summary>Each observation replaces this share of what was known.</summary>
    private const double Weight = 1.0 / 32;

    /// <summary>A logistic distribution's scale, for a standard deviation of 1: √3/π.</summary>
    private const double ScalePerDeviation = 0.5513;

    /// <summary>No link is taken to be steadier than this, so a first guess keeps a margin.</summary>
    private const double LeastDeviationDb = 1.5;

    /// <summary>Half of all long frames arrive this far under the datasheet's threshold, for each spreading factor above 5.</summary>
    private const double GraceDbPerFactor = 0.31;

    /// <summary>
    /// In a fade that lasts, each miss makes the next try aim one spreading factor deeper. With energy to spare, every fade may last.
    /// </summary>
    private const double DbPerMiss = 2.5;

    /// <summary>A measurement tells of the present fade for this long.</summary>
    private const double FreshSeconds = 60;

    /// <summary>Gives a link that has never been tried the plan's figures.</summary>
    public static void Start(LinkState link, double reachDbm, double fadingDb)
    {
        if (link.Variance == 0)
        {
            link.ReachDbm = reachDbm;
            link.Variance = Real.Max(fadingDb * fadingDb, LeastDeviationDb * LeastDeviationDb);
        }
    }

    /// <summary>The reach that the next try must expect.</summary>
    public static double ExpectedDbm(LinkState link, double nowSeconds) =>
        link.ReachDbm + FadeDb(link, nowSeconds) + DbPerMiss * link.Misses * (link.Load.IsShort ? link.LastingShare : 1);

    /// <summary>What is likely still there of a fade that has just been measured.</summary>
    public static double FadeDb(LinkState link, double nowSeconds) =>
        nowSeconds < link.TriedSeconds + FreshSeconds ? Real.Max(0, link.SurpriseDb) : 0;

    public static double ScaleDb(LinkState link) => ScalePerDeviation * Real.Sqrt(link.Variance);

    /// <summary>The greatest reach that a packet overcomes.</summary>
    public static double LimitDbm(int rung, int dbm) =>
        dbm - LoRaRung.ThresholdDbHz(rung) + GraceDbPerFactor * (LoRaRung.SpreadingFactor(rung) - 5);

    /// <summary>The chance that a packet arrives, if the reach has this mean and this scale.</summary>
    public static double Chance(int rung, int dbm, double reachDbm, double scaleDb) =>
        1 / (1 + Real.Exp(-Real.Clamp((LimitDbm(rung, dbm) - reachDbm) / scaleDb, -MostScales, MostScales)));

    public static void Observe(LinkState link, double reachDbm)
    {
        double surprise = reachDbm - link.ReachDbm;
        link.ReachDbm += Weight * surprise;
        link.Variance = Real.Max(link.Variance + Weight * (surprise * surprise - link.Variance), LeastDeviationDb * LeastDeviationDb);
    }

    /// <summary>
    /// A lost packet says only that the reach was beyond its limit. Leaving it out would make every link look better than it is, so it
    /// counts as the mean of that tail.
    /// </summary>
    public static void ObserveLoss(LinkState link, double limitDbm) =>
        Observe(link, limitDbm + MeanExcessDb(link, limitDbm - link.ReachDbm));

    /// <summary>Frames that were acknowledged or not, without a measurement. They tell only of the mean.</summary>
    public static void ObserveFrames(LinkState link, double limitDbm, int arrived, int lost)
    {
        double spareDb = limitDbm - link.ReachDbm;
        link.ReachDbm += Weight * (lost * (spareDb + MeanExcessDb(link, spareDb)) + arrived * (spareDb - MeanExcessDb(link, -spareDb)));
    }

    // How far a logistic value lies beyond a point on average, when it lies beyond it at all.
    private static double MeanExcessDb(LinkState link, double pointDb)
    {
        double scale = ScaleDb(link), odds = Real.Exp(Real.Clamp(pointDb / scale, -MostScales, MostScales));
        return scale * (1 + odds) * Real.Log1p(1 / odds);
    }
}
