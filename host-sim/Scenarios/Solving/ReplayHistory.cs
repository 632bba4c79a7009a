using HarvestNode.Core.Checks;

namespace HarvestNode.Scenarios.Solving;

/// <summary>Keeps every state that a schedule passes through.</summary>
internal sealed class ReplayHistory(Problem problem) : IReplayObserver
{
    private readonly Arrivals arrivals = problem.Arrivals;
    private readonly int rowCount = problem.Rows().Count();
    private int nextRow;
    private double harvestedJoules;

    public List<ReplayState> States { get; } = [new(0, 0, 0, 0, new double[problem.Arrivals.QueueCount])];

    public void Observe(double timeSeconds, double storeJoules, double spilledJoules, double[] queueBits)
    {
        // The second call at an arrival's instant is the one after it.
        if (nextRow < rowCount && arrivals.TimeSeconds(nextRow) <= timeSeconds && States[^1].Seconds == timeSeconds)
        {
            harvestedJoules += arrivals.EnergyJoules(nextRow++);
        }

        States.Add(new ReplayState(timeSeconds, harvestedJoules, storeJoules, spilledJoules, queueBits[..arrivals.QueueCount]));
    }
}
