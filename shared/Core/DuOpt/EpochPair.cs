using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.DuOpt;

/// <summary>
/// DuOpt's two local problems: how two consecutive epochs share their data, for least energy or least time.
/// Data is in nats per hertz, so that data over seconds is the exponent in the paper's equation 1.
/// </summary>
/// <remarks>
/// The first epoch has three limits: its energy and its two queues. Any of their eight combinations may be active.
/// One search covers them all: the first epoch's energy gets a weight of at least 1, the weighted minimum within
/// both queues is in closed form, and the weight rises until the energy limit holds.
/// </remarks>
internal sealed class EpochPair
{
    private const int MaxSteps = 200;
    private const double Rounding = 4e-15;

    // The first epoch's energy has met its limit when it is within this share of it.
    private const double LimitTolerance = 1e-13;

    // False position moves at least this share of the bracket away from either end.
    private const double LeastAdvance = 1e-3;

    // No budget reaches this rate, and stopping here keeps every product finite.
    private const double HighestRate = 300;

    private double strongNoise;
    private double extraNoise;
    private double strongData;
    private double weakData;
    private double firstSeconds;
    private double firstLimitJoules;
    private double strongLimit;
    private double weakLimit;

    /// <summary>The stronger receiver's data in the first epoch. The second epoch carries the rest.</summary>
    public double FirstStrong { get; private set; }

    public double FirstWeak { get; private set; }

    public double FirstJoules { get; private set; }

    public void SetChannel(Channel channel)
    {
        strongNoise = channel.StrongNoiseWatts;
        extraNoise = channel.WeakNoiseWatts - strongNoise;
    }

    /// <summary>Sets the data that both epochs together must carry.</summary>
    public void SetData(double strong, double weak)
    {
        strongData = strong;
        weakData = weak;
    }

    /// <summary>
    /// Sets the first epoch's length, and the energy and data that have arrived for it. Call after <see cref="SetData"/>.
    /// </summary>
    public void SetFirstEpoch(double seconds, double storeJoules, double strongQueue, double weakQueue)
    {
        firstSeconds = seconds;
        firstLimitJoules = storeJoules;
        strongLimit = Real.Clamp(strongQueue, 0, strongData);
        weakLimit = Real.Clamp(weakQueue, 0, weakData);
    }

    /// <summary>The least energy that carries this data in this time: equation 1, solved for the power.</summary>
    public double Joules(double strong, double weak, double seconds) => strong + weak <= 0 ? 0
        : seconds * (strongNoise * Real.Expm1(Rate(strong + weak, seconds)) + extraNoise * Real.Expm1(Rate(weak, seconds)));

    /// <summary>Gives all the data to the first epoch, if its limits and the budget allow that.</summary>
    public bool TryFirstAlone(double budgetJoules)
    {
        if (firstSeconds <= 0 || strongLimit < strongData || weakLimit < weakData)
        {
            return false;
        }

        Choose(strongData, weakData);
        return FirstJoules <= Real.Min(firstLimitJoules, budgetJoules);
    }

    /// <summary>The paper's Minimize_Energy. Returns the energy of both epochs.</summary>
    public double MinimiseEnergy(double secondSeconds)
    {
        if (firstSeconds <= 0 || firstLimitJoules <= 0)
        {
            Choose(0, 0);
        }
        else
        {
            MinimiseWeighted(0, secondSeconds);
            if (firstLimitJoules < FirstJoules)
            {
                MeetEnergyLimit(secondSeconds);
            }
        }

        return FirstJoules + Joules(strongData - FirstStrong, weakData - FirstWeak, secondSeconds);
    }

    /// <summary>
    /// The paper's Minimize_Time: the shortest second epoch within the budget, by Newton's method inside a bracket.
    /// Returns −1 when even <paramref name="longestSeconds"/> is too short.
    /// </summary>
    public double MinimiseTime(double budgetJoules, double longestSeconds)
    {
        double joules = MinimiseEnergy(longestSeconds);
        if (budgetJoules < joules)
        {
            return -1;
        }

        double tooShort = 0, enough = longestSeconds, seconds = longestSeconds, aim = budgetJoules * (1 - Rounding);
        for (int step = 0; step < MaxSteps && 0 < joules && Rounding * enough < enough - tooShort; step++)
        {
            if (joules <= budgetJoules && budgetJoules * (1 - 2 * Rounding) <= joules)
            {
                return seconds;
            }

            // Energy is nearly exponential in the rate, so the step is taken on its logarithm.
            double saving = SavingWatts(seconds);
            seconds = 0 < saving && 0 < aim ? seconds + joules * Real.Log(joules / aim) / saving : 0;
            if (seconds <= tooShort || enough <= seconds)
            {
                seconds = 0.5 * (tooShort + enough);
            }

            joules = MinimiseEnergy(seconds);
            if (budgetJoules < joules)
            {
                tooShort = seconds;
            }
            else
            {
                enough = seconds;
            }
        }

        MinimiseEnergy(enough);
        return enough;
    }

    private static double Rate(double data, double seconds) => data < HighestRate * seconds ? data / seconds : HighestRate;

    // The energy that one more second in the second epoch saves.
    private double SavingWatts(double secondSeconds)
    {
        double weak = Rate(weakData - FirstWeak, secondSeconds);
        double both = Rate(strongData - FirstStrong + (weakData - FirstWeak), secondSeconds);
        return strongNoise * (both + (both - 1) * Real.Expm1(both)) + extraNoise * (weak + (weak - 1) * Real.Expm1(weak));
    }

    // False position with the Illinois rule, which halves the excess at an end that stays twice. It ends on the side that keeps the limit.
    private void MeetEnergyLimit(double secondSeconds)
    {
        double target = RateOf(firstLimitJoules);
        double low = 0, lowExcess = RateOf(FirstJoules) - target;
        double high = (strongData + weakData) / secondSeconds, highExcess = -target;
        double strong = 0, weak = 0;
        bool movedLow = false, movedHigh = false;
        for (int step = 0; step < MaxSteps && highExcess < lowExcess && Rounding * high < high - low; step++)
        {
            double logWeight = low + (high - low) * Real.Clamp(lowExcess / (lowExcess - highExcess), LeastAdvance, 1 - LeastAdvance);
            MinimiseWeighted(logWeight, secondSeconds);
            double excess = RateOf(FirstJoules) - target;
            if (firstLimitJoules < FirstJoules)
            {
                low = logWeight;
                lowExcess = excess;
                highExcess *= movedLow ? 0.5 : 1;
                movedLow = true;
                movedHigh = false;
                continue;
            }

            strong = FirstStrong;
            weak = FirstWeak;
            if (firstLimitJoules * (1 - LimitTolerance) <= FirstJoules)
            {
                return;
            }

            high = logWeight;
            highExcess = excess;
            lowExcess *= movedHigh ? 0.5 : 1;
            movedHigh = true;
            movedLow = false;
        }

        Choose(strong, weak);
    }

    // The rate that an energy would buy the stronger receiver. It is close to linear in the weight's logarithm.
    private double RateOf(double joules) => Real.Log1p(joules / firstSeconds / strongNoise);

    // The objective is convex, so clipping one receiver, then the other, then the first again is exact.
    private void MinimiseWeighted(double logWeight, double secondSeconds)
    {
        double share = firstSeconds / (firstSeconds + secondSeconds);
        double strong = Real.Min(strongData * share, strongLimit);
        double tilt = logWeight;
        if (strong < strongData * share)
        {
            tilt += Real.Log((strongNoise * Real.Exp(Rate(strong, firstSeconds)) + extraNoise)
                / (strongNoise * Real.Exp(Rate(strongData - strong, secondSeconds)) + extraNoise));
        }

        double weak = Real.Clamp((weakData - tilt * secondSeconds) * share, 0, weakLimit);
        Choose(Real.Clamp((strongData + weakData - logWeight * secondSeconds) * share - weak, 0, strongLimit), weak);
    }

    private void Choose(double strong, double weak)
    {
        FirstStrong = strong;
        FirstWeak = weak;
        FirstJoules = Joules(strong, weak, firstSeconds);
    }
}
