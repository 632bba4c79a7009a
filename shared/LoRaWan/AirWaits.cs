using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;

namespace HarvestNode.LoRaWan;

/// <summary>
/// The radio's timers. Each is a span from one node time, so a clock that is set back cannot stretch them.
/// A sub-band's duty limit is a leaky bucket: a packet adds the time in which it is earned, and waits while that debt would be too high.
/// </summary>
/// <remarks>
/// A sub-band earns time on air at 80% of its limit, and can save up 19% of an hour's. So the limit holds in every sliding hour, and a
/// sub-band of 0.1% takes no packet over 0.68 s. LoRaMac-node gives an hour's time anew every hour, and has AS923's limit off.
/// </remarks>
internal sealed class AirWaits
{
    public const int NoBand = -1;
    public const int PackedBytes = 8 * (Bands + 4);

    // The sub-bands are numbered by their limits: three of 1%, then two of 0.1%, and one of 10%.
    private const int FirstOfATenthPercent = 3;
    private const int FirstOfTenPercent = 5;
    private const int Bands = 6;

    /// <summary>An hour and this much, at the share of the limit at which time on air is earned, stay under the hour's limit.</summary>
    private const double MostDebtSeconds = 850;

    /// <summary>The node time from which the spans count.</summary>
    public double NowSeconds;

    /// <summary>What is left of a join's back-off, or of the silence that DutyCycleReq imposes.</summary>
    public double QuietSeconds;

    /// <summary>Until the network is to be asked for the time.</summary>
    public double ClockSeconds;

    /// <summary>Since the first join-request.</summary>
    public double JoiningSeconds;

    private readonly double[] debtSeconds = new double[Bands];

    /// <summary>Lets the time pass.</summary>
    /// <param name="mayHaveJumped">The clock may have been set forward meanwhile, so the duty limits take no time to have passed.</param>
    public void MoveTo(double nowSeconds, bool mayHaveJumped = false)
    {
        double passed = Real.Max(0, nowSeconds - NowSeconds);
        NowSeconds = nowSeconds;
        ClockSeconds = Real.Max(0, ClockSeconds - passed);
        passed = mayHaveJumped ? 0 : passed;
        QuietSeconds = Real.Max(0, QuietSeconds - passed);
        JoiningSeconds += passed;
        for (int band = 0; band < Bands; band++)
        {
            debtSeconds[band] = Real.Max(0, debtSeconds[band] - passed);
        }
    }

    /// <summary>How long a packet must wait for a sub-band. It is huge if the packet is too long for it.</summary>
    public double BandSeconds(int band, double airSeconds)
    {
        double cost = CostSeconds(band, airSeconds);
        return MostDebtSeconds < cost ? Real.Huge : Real.Max(0, debtSeconds[band] + cost - MostDebtSeconds);
    }

    public void Book(int band, double airSeconds)
    {
        if (band != NoBand)
        {
            debtSeconds[band] += CostSeconds(band, airSeconds);
        }
    }

    public void Pack(ByteWriter writer)
    {
        writer.Finite(NowSeconds);
        writer.Finite(QuietSeconds);
        writer.Finite(ClockSeconds);
        writer.Finite(JoiningSeconds);
        writer.Doubles(debtSeconds);
    }

    public void Unpack(ByteReader reader)
    {
        NowSeconds = reader.Double();
        QuietSeconds = reader.Double();
        ClockSeconds = reader.Double();
        JoiningSeconds = reader.Double();
        reader.Fill(debtSeconds);
    }

    private static double CostSeconds(int band, double airSeconds)
    {
        double limit = band switch
        {
            < FirstOfATenthPercent => 0.01,
            < FirstOfTenPercent => 0.001,
            _ => 0.1,
        };
        return airSeconds / (AirMode.DutyHeadroom * limit);
    }
}
