using HarvestNode.Devices;

namespace HarvestNode.Scenarios.Radios;

/// <summary>
/// Finds the channel that DuOpt plans on for a radio that sends by time division: one whose whole capacity region, at every power up to
/// the limit, the driver can carry. A ladder of rates ends where capacity goes on, so a narrower band often fits it better than more
/// noise does.
/// </summary>
/// <param name="driverRateBps">What the driver carries to one receiver alone, at a radiated power.</param>
internal sealed class TimeDivisionChannel(Channel real, int maxDbm, Func<int, double, double> driverRateBps)
{
    private const int LowestDbm = PowerAmplifier.MinDbm - 30;
    private const double WidestHz = 125_000;
    private const int Halvings = 14;
    private const double MostGapDb = 200;
    private const double GapToleranceDb = 0.05;

    /// <summary>It keeps the SNR that a rate would need in a very narrow band from overflowing.</summary>
    private const double MostBitsPerHz = 100;

    /// <summary>What is left of the time covers rounding to whole bytes, and the splits between those tried.</summary>
    private const double UsableTime = 0.99;

    /// <summary>The splits of power that are tried: the strong receiver's share, over four decades.</summary>
    private static readonly double[] StrongShares = [0, .. Enumerable.Range(0, 30).Select(step => Math.Pow(10, -step / 7.5))];

    // The powers lie just under each of the chip's steps. There the driver is furthest behind, since it rounds the power down.
    private readonly PowerStep[] steps =
    [
        .. from dbm in Enumerable.Range(LowestDbm, maxDbm + 2 - LowestDbm)
           let watts = PowerAmplifier.Watts(dbm) * 0.9999
           select new PowerStep(watts, [driverRateBps(0, watts), driverRateBps(1, watts)]),
    ];

    /// <summary>Of the bands tried, the one with the highest geometric mean of rates.</summary>
    public Channel Best()
    {
        double widestHz = Math.Min(real.BandwidthHz, WidestHz);
        return Enumerable.Range(0, Halvings).Select(halvings => Fit(widestHz / (1 << halvings))).MaxBy(SumOfLogRates)!;
    }

    // The share of the time that the driver takes to carry what a channel plans for this power and split.
    private static double TimeNeeded(Channel planned, PowerStep step, double strongShare) =>
        planned.StrongRateBps(strongShare * step.Watts) / step.RateBps[planned.Strong]
        + planned.WeakRateBps(strongShare * step.Watts, (1 - strongShare) * step.Watts) / step.RateBps[planned.Weak];

    private double SumOfLogRates(Channel planned) =>
        steps.Sum(step => Math.Log(planned.StrongRateBps(step.Watts) * planned.WeakRateBps(0, step.Watts)));

    /// <summary>Each receiver gets the loss that it needs alone, and then both get the gap that sharing the time needs.</summary>
    private Channel Fit(double bandwidthHz)
    {
        double firstDb = LossAloneDb(0, bandwidthHz), secondDb = LossAloneDb(1, bandwidthHz);
        Channel With(double gapDb) => new(bandwidthHz, real.NoiseWattsPerHz, firstDb + gapDb, secondDb + gapDb);
        double low = 0, high = MostGapDb;
        while (high - low > GapToleranceDb)
        {
            double gapDb = (low + high) / 2;
            (low, high) = Carries(With(gapDb)) ? (low, gapDb) : (gapDb, high);
        }

        return With(high);
    }

    // The least loss at which a receiver's capacity stays under the driver's rate at every power.
    private double LossAloneDb(int receiver, double bandwidthHz)
    {
        double lossDb = real.PathLossDb(receiver);
        foreach (PowerStep step in steps)
        {
            double snr = double.ExpM1(Math.Min(UsableTime * step.RateBps[receiver] / bandwidthHz, MostBitsPerHz) * Math.Log(2));
            lossDb = Math.Max(lossDb, 10 * Math.Log10(step.Watts / (snr * real.NoiseWattsPerHz * bandwidthHz)));
        }

        return lossDb;
    }

    private bool Carries(Channel planned) =>
        steps.Reverse().All(step => StrongShares.All(share => TimeNeeded(planned, step, share) <= UsableTime));

    /// <param name="RateBps">By receiver.</param>
    private sealed record PowerStep(double Watts, double[] RateBps);
}
