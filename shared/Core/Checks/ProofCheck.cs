using System;
using HarvestNode.Core.Checks;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Core;

/// <summary>
/// Checks what prices prove by weak duality: a time before which no schedule ends, or a worth or share that none exceeds.
/// It shares no logic with a solver, and allocates nothing. A problem whose parts do not fit is an <see cref="ArgumentException"/>.
/// </summary>
public static class ProofCheck
{
    // The rounding allowed on a lower bound, as a share of the time since the first data.
    private const double TimeTolerance = 1e-8;
    private const double WorthTolerance = 1e-6;

    // Where the idle draw takes just the whole harvest, the bound is a difference of equal sums, and rounding decides its sign.
    private const double NoWorthTolerance = 1e-9;

    /// <summary>
    /// True when the prices prove that no schedule delivers everything before their lower bound, to one part in 10⁸ of the time
    /// since the first data arrives. For a problem with streams, use <see cref="ProvesWorth"/>.
    /// </summary>
    public static bool Proves(Problem problem, Prices prices)
    {
        problem.Validate();
        double claimed = prices.LowerBoundSeconds;
        if (!Real.IsFinite(claimed))
        {
            return false;
        }

        Arrivals arrivals = problem.Arrivals;
        int lastData = arrivals.LastDataRow(), firstData = 0;
        while (firstData < lastData && !arrivals.BringsData(firstData))
        {
            firstData++;
        }

        // No data leaves before it arrives, so such a bound needs no prices.
        double bound = claimed - TimeTolerance * (claimed - arrivals.Times[firstData]) - Rounding.OfTime(claimed);
        return bound <= (lastData < 0 ? 0 : arrivals.Times[lastData])
            || (problem.Streams == null && DeliveryBound.RulesOutEverything(problem, prices, bound));
    }

    /// <summary>
    /// A worth that no schedule exceeds, for a problem with streams. It is <see cref="NodeLimits.Unlimited"/> when the prices prove
    /// nothing. Below 0, it shows that the store cannot even feed the idle power.
    /// </summary>
    public static double MostWorth(Problem problem, Prices prices)
    {
        problem.Validate();
        return problem.Streams != null
            ? WorthBound.MostWorth(problem, prices)
            : throw new ArgumentException("only a problem with streams has a worth");
    }

    /// <summary>
    /// True when this is the most worth that the prices allow, to one part in a million. A schedule that delivers it is then the best.
    /// A worth of 0 is proven when they allow less than a billionth of all that is offered.
    /// </summary>
    public static bool ProvesWorth(Problem problem, Prices prices, double worth)
    {
        double most = Real.Max(0, MostWorth(problem, prices));
        double allowed = 0 < worth ? WorthTolerance * worth : NoWorthTolerance * OfferedWorth(problem.Arrivals, problem.Streams!);
        return Guard.IsAmount(worth) && most < NodeLimits.Unlimited && Real.Abs(most - worth) <= allowed;
    }

    /// <summary>
    /// A delivered share that no schedule exceeds by the deadline, for a problem without streams.
    /// Whatever the prices, it is at most the share of each receiver's data that arrives before the deadline.
    /// </summary>
    public static double MostShare(Problem problem, Prices prices)
    {
        problem.Validate();
        return problem.Streams == null
            ? DeliveryBound.MostShare(problem, prices)
            : throw new ArgumentException("a problem with streams is judged by its worth, not by a share");
    }

    private static double OfferedWorth(Arrivals arrivals, DataStream[] streams)
    {
        double worth = 0;
        for (int stream = 0; stream < streams.Length; stream++)
        {
            worth += streams[stream].WorthPerBit * arrivals.TotalBits(stream);
        }

        return worth;
    }
}
