using HarvestNode.Core.Checks;

namespace HarvestNode.Scenarios.Solving;

/// <summary>When a schedule empties the store, and when a full store spills.</summary>
/// <param name="completionSeconds">When sending ends. What spills after that costs the schedule nothing, and is left out.</param>
internal sealed class StoreEvents(double completionSeconds) : IReplayObserver
{
    // Shares of the store that count as nothing. Rounding a burst's end at a Unix time can leave a few parts in ten thousand.
    private const double Empty = 1e-3;
    private const double NoSpill = 1e-4;

    private double fullestSinceEmpty;
    private double lastJoules;

    public List<double> EmptySeconds { get; } = [];

    public List<double> SpillSeconds { get; } = [];

    public double SpilledJoules { get; private set; }

    public void Observe(double timeSeconds, double storeJoules, double spilledJoules, double[] queueBits)
    {
        if (storeJoules < Empty * fullestSinceEmpty && fullestSinceEmpty > 0)
        {
            EmptySeconds.Add(timeSeconds);
            fullestSinceEmpty = 0;
        }
        else if (storeJoules > lastJoules)
        {
            fullestSinceEmpty = Math.Max(fullestSinceEmpty, storeJoules);
        }

        lastJoules = storeJoules;
        if (timeSeconds <= completionSeconds)
        {
            ObserveSpill(timeSeconds, storeJoules, spilledJoules);
        }
    }

    private void ObserveSpill(double timeSeconds, double storeJoules, double spilledJoules)
    {
        if (spilledJoules - SpilledJoules > NoSpill * Math.Abs(storeJoules))
        {
            SpillSeconds.Add(timeSeconds);
        }

        SpilledJoules = spilledJoules;
    }
}
