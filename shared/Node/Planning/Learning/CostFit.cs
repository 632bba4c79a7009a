using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning.Learning;

/// <summary>
/// Learns what things really cost. From one reading to the next, the store changes by the harvest, less bursts, wakes and sleep.
/// A Kalman filter fits a factor on the plan's figure for each. Its joules are the gauge's, which go by the planned capacitance,
/// so a store of half the size shows as twice the harvest and twice the costs. See docs/reference/planner.md.
/// </summary>
internal sealed class CostFit(Plan plan)
{
    private const int Harvest = 0;
    private const int Radio = 1;
    private const int Wake = 2;
    private const int Sleep = 3;
    private const int Count = 4;

    /// <summary>Standard deviations: of a factor before anything is known, and of its drift in a day.</summary>
    private const double FirstSigma = 1;
    private const double DailyDrift = 0.01;

    /// <summary>The standard deviation of the best reading of the store, as a share of it.</summary>
    private const double GaugeNoise = 0.001;

    /// <summary>Above this share of the store, the clamp may have hidden some of the harvest.</summary>
    private const double SpillingShare = 0.98;

    private const double LargestFactor = 10;

    /// <summary>Planning and sampling since the last reading. They count as part of waking.</summary>
    public double WorkJoules;

    private readonly double[] factors = new double[Count];
    private readonly double[] covariance = new double[Count * Count];

    // For the span since the last reading: the change that the plan expects from each cause, and its covariance with each factor.
    private readonly double[] planned = new double[Count];
    private readonly double[] crossCovariance = new double[Count];

    // The last reading.
    private double seconds;
    private double storeJoules;
    private double harvestedJoules;
    private double radioJoules;

    public double HarvestScale => factors[Harvest];

    public double RadioScale => factors[Radio];

    /// <summary>Two standard deviations up. Until the first burst has been seen, that is three times the plan's figure.</summary>
    public double WorstRadioScale => plan.Board.HasGauge ? RadioScale + 2 * Real.Sqrt(Real.Max(0, covariance[Radio * Count + Radio])) : 1;

    public double WakeScale => factors[Wake];

    public double SleepScale => factors[Sleep];

    /// <summary>What the fit expected of the last reading.</summary>
    public double ExpectedJoules { get; private set; }

    public void Remember(ByteWriter notes)
    {
        notes.Doubles(factors);
        notes.Doubles(covariance);
        notes.Finite(seconds);
        notes.Finite(storeJoules);
        notes.Finite(harvestedJoules);
        notes.Finite(radioJoules);
        notes.Finite(WorkJoules);
    }

    public void Recall(ByteReader notes)
    {
        notes.Fill(factors);
        notes.Fill(covariance);
        seconds = notes.Double();
        storeJoules = notes.Double();
        harvestedJoules = notes.Double();
        radioJoules = notes.Double();
        WorkJoules = notes.Double();
        for (int cause = 0; cause < Count; cause++)
        {
            if (factors[cause] <= 0)
            {
                factors[cause] = 1;
                covariance[cause * Count + cause] = FirstSigma * FirstSigma;
            }
        }
    }

    public void Observe(Situation now)
    {
        BoardFigures board = plan.Board;
        double span = now.NowSeconds - seconds;
        double harvested = now.FollowsBurst ? harvestedJoules + now.HarvestWatts * span : now.HarvestedJoules;
        ExpectedJoules = now.StoreJoules;

        // A harvest that is inferred from the store has taken up the errors of sleep and wakes already. Only bursts can then be told
        // apart, and not even those by a gauge that lags: the store after a burst is then only the plan's figure.
        bool showsCosts = board.MetersHarvest || (now.FollowsBurst && board.GaugeLagSeconds == 0);
        if (!now.Interrupted && 0 < now.StoreVolts && 0 <= span && showsCosts)
        {
            planned[Harvest] = Real.Max(0, harvested - harvestedJoules);
            planned[Radio] = radioJoules - now.RadioJoules;
            planned[Wake] = -WorkJoules - now.ShortWakeJoules - (now.FollowsBurst ? 0 : board.GapJoules(span));
            planned[Sleep] = -(board.DeepSleepWatts + board.LeakageWattsAt((storeJoules + now.StoreJoules) / 2)) * span;
            Fit(now.StoreJoules, now.StoreSigmaJoules, span);
        }

        seconds = now.NowSeconds;
        storeJoules = now.StoreJoules;
        harvestedJoules = harvested;
        radioJoules = now.RadioJoules;
        WorkJoules = 0;
    }

    // One step of the filter. The measurement is the store's change, and the planned changes are its coefficients.
    private void Fit(double joules, double sigmaJoules, double span)
    {
        AddDrift(span);
        double highest = Real.Max(storeJoules, joules);
        double gaugeError = Real.Max(GaugeNoise * highest, sigmaJoules);
        double harvestError = Situation.HarvestSigmaShare * planned[Harvest];
        double variance = gaugeError * gaugeError + harvestError * harvestError;
        double innovation = joules - storeJoules;
        for (int cause = 0; cause < Count; cause++)
        {
            crossCovariance[cause] = 0;
            for (int other = 0; other < Count; other++)
            {
                crossCovariance[cause] += covariance[cause * Count + other] * planned[other];
            }

            variance += planned[cause] * crossCovariance[cause];
            innovation -= planned[cause] * factors[cause];
        }

        ExpectedJoules = Real.Clamp(joules - innovation, 0, plan.Limits.StorageJoules);
        bool mayHaveSpilled = 0 < planned[Harvest] && SpillingShare * plan.Limits.StorageJoules < highest;
        if (0 < variance && !mayHaveSpilled)
        {
            Correct(innovation, variance);
        }
    }

    // A factor never becomes less certain than it was at first.
    private void AddDrift(double span)
    {
        for (int cause = 0; cause < Count; cause++)
        {
            double drifted = covariance[cause * Count + cause] + DailyDrift * DailyDrift * span / NodeTime.DaySeconds;
            if (drifted < FirstSigma * FirstSigma)
            {
                covariance[cause * Count + cause] = drifted;
            }
        }
    }

    private void Correct(double innovation, double variance)
    {
        for (int cause = 0; cause < Count; cause++)
        {
            factors[cause] = Real.Clamp(factors[cause] + crossCovariance[cause] * innovation / variance, 1 / LargestFactor, LargestFactor);
            for (int other = 0; other < Count; other++)
            {
                covariance[cause * Count + other] -= crossCovariance[cause] * crossCovariance[other] / variance;
            }
        }
    }
}
