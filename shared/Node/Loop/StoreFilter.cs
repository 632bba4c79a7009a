using HarvestNode.Core.Numerics;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>
/// A Kalman filter on the store's level. The node knows what it has spent far better than one reading on a flat curve tells what is left,
/// so each reading only nudges its reckoning. What the store gains beyond that reckoning is the harvest.
/// </summary>
internal sealed class StoreFilter(BoardFigures board, NodeState state)
{
    /// <summary>Between night and noon the harvest strays from its mean by this many times that mean, for about this long.</summary>
    private const double Swing = 2;
    private const double SwingSeconds = 3 * NodeTime.HourSeconds;

    private readonly StoreFilterState stored = state.Filter;

    public double SigmaJoules => Real.Sqrt(stored.Variance);

    /// <summary>Takes a reading at its word, when there is no reckoning to go by.</summary>
    public void Begin(double readJoules)
    {
        state.ReckonedJoules = Real.Min(readJoules, board.CapacityJoules);
        stored.Variance = stored.FirstCovariance = NoiseVariance(state.ReckonedJoules);
        stored.OwedJoules = 0;
    }

    /// <summary>Corrects the reckoned store, from which all costs have been taken, and returns what it has gained by that.</summary>
    /// <param name="readJoules">What the gauge says.</param>
    /// <param name="spentJoules">The costs since the last reading. They may be off by as much again.</param>
    /// <param name="seconds">The time in which there may have been a harvest.</param>
    /// <param name="meteredJoules">That harvest, if the gauge meters it.</param>
    public double Correct(double readJoules, double spentJoules, double seconds, double meteredJoules)
    {
        double swingWatts = Swing * Real.Max(stored.MeanWatts, board.SleepingWatts);
        double harvestVariance =
            board.MetersHarvest ? Square(Situation.HarvestSigmaShare * meteredJoules) : Square(swingWatts) * SwingSeconds * seconds;
        double variance = stored.Variance + Square(spentJoules) + harvestVariance;

        double before = state.ReckonedJoules, capacity = board.CapacityJoules;
        double expected = Real.Clamp(before + (board.MetersHarvest ? meteredJoules : stored.MeanWatts * seconds), 0, capacity);
        double noise = NoiseVariance(expected);
        double kalmanGain = 0 < noise ? variance / (variance + noise) : 1;
        state.ReckonedJoules = Real.Clamp(expected + kalmanGain * (readJoules - expected), 0, capacity);
        stored.Variance = kalmanGain * noise;

        // What only puts the first reading right is no gain.
        double hindsightJoules = 0 < noise ? stored.FirstCovariance / (variance + noise) * (readJoules - expected) : 0;
        stored.FirstCovariance *= 1 - kalmanGain;
        return state.ReckonedJoules - before - hindsightJoules;
    }

    /// <summary>The harvest that a gain shows. It is never negative, and yet its total follows that of the gains.</summary>
    public double Harvest(double gainJoules, double seconds)
    {
        double joules = gainJoules - stored.OwedJoules;
        stored.OwedJoules = Real.Max(0, -joules);
        stored.MeanWatts = Real.Max(0, Smooth(stored.MeanWatts, gainJoules, seconds, NodeTime.DaySeconds));
        state.HarvestWatts = Smooth(state.HarvestWatts, Real.Max(0, joules), seconds, NodeTime.HourSeconds);
        return Real.Max(0, joules);
    }

    private static double Smooth(double watts, double joules, double seconds, double memorySeconds) =>
        (watts * memorySeconds + joules) / (memorySeconds + seconds);

    private static double Square(double value) => value * value;

    // The flatter the curve, the more joules a millivolt stands for.
    private double NoiseVariance(double joules)
    {
        double volts = board.StoreVolts(joules);
        return Square((board.StoreJoules(volts + board.GaugeNoiseVolts) - board.StoreJoules(volts - board.GaugeNoiseVolts)) / 2);
    }
}
