using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Checks;

/// <summary>Reads prices as steps in time, and says whether a proof may use them.</summary>
internal static class PriceSteps
{
    /// <summary>Whether the steps cover all time in order, with a finite price that is not negative for a joule and every queue.</summary>
    public static bool AreAdmissible(Problem problem, Prices prices)
    {
        bool holds = prices.Count > 0 && prices.QueueCount == problem.Arrivals.QueueCount;
        for (int step = 0; holds && step < prices.Count; step++)
        {
            double start = prices.StartSeconds(step);
            bool isInOrder = Real.IsFinite(start) && (step == 0 ? start <= 0 : prices.StartSeconds(step - 1) <= start);
            holds = isInOrder && Guard.IsAmount(prices.PerJoule(step));
            for (int queue = 0; queue < prices.QueueCount; queue++)
            {
                holds &= Guard.IsAmount(prices.PerBit(step, queue));
            }
        }

        return holds;
    }

    /// <summary>Where bits never expire, waiting is free, so a bit's price may never fall.</summary>
    public static bool NoBitPriceFalls(Prices prices)
    {
        for (int step = 1; step < prices.Count; step++)
        {
            for (int queue = 0; queue < prices.QueueCount; queue++)
            {
                if (prices.PerBit(step, queue) < prices.PerBit(step - 1, queue))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>The step that holds at a time. The search walks on from a step that starts no later.</summary>
    public static int At(Prices prices, double timeSeconds, int fromStep)
    {
        int step = fromStep;
        while (step + 1 < prices.Count && prices.StartSeconds(step + 1) <= timeSeconds)
        {
            step++;
        }

        return step;
    }

    /// <summary>When a step ends, or <see cref="NodeLimits.Unlimited"/> for the last.</summary>
    public static double EndSeconds(Prices prices, int step) =>
        step + 1 < prices.Count ? prices.StartSeconds(step + 1) : NodeLimits.Unlimited;
}
