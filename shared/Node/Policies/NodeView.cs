using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Policies;

/// <summary>The node as an <see cref="IPolicy"/> sees it at a wake. Energy is counted from the brown-out voltage.</summary>
public sealed class NodeView
{
    private const int MemorySlots = 8;

    private readonly Plan plan;
    private readonly Costs costs;

    internal NodeView(Plan plan, Costs costs)
    {
        this.plan = plan;
        this.costs = costs;
        Streams = new StreamView[plan.Streams.Length];
    }

    /// <summary>The streams and their rules, in the order of the scenario's list.</summary>
    public StreamView[] Streams { get; }

    /// <summary>
    /// Eight numbers that outlast deep sleep and a loss of power. They are 0 under a new plan, and one that is not finite comes back as 0.
    /// </summary>
    public double[] Memory { get; } = new double[MemorySlots];

    /// <summary>Seconds since the start of the plan's forecast.</summary>
    public double TimeSeconds => Now.NowSeconds;

    /// <summary>What the store holds.</summary>
    public double StoreJoules => Now.StoreJoules;

    /// <summary>What a full store holds.</summary>
    public double CapacityJoules => costs.CapacityJoules;

    /// <summary>What the node keeps in the store, however low a floor is.</summary>
    public double ReserveJoules => plan.Board.ReserveJoules;

    /// <summary>The harvest as it is metered, or as the store's last readings imply. It is 0 on a board without a gauge.</summary>
    public double HarvestWatts => Now.HarvestWatts;

    /// <summary>What the node takes if it sends nothing: sleep, leakage, a wake an hour, and the wakes for events.</summary>
    public double IdleWatts => costs.IdleWatts;

    /// <summary>What one more wake costs.</summary>
    public double WakeJoules => costs.WakeJoules;

    internal Situation Now { get; set; } = null!;

    /// <summary>The harvest that the plan's forecast expects in the coming seconds. It is 0 without one, or if time was lost.</summary>
    /// <param name="seconds">How far to look ahead. It must not be negative.</param>
    public double ForecastJoules(double seconds)
    {
        double endSeconds = Now.NowSeconds + Real.Min(Guard.NotNegative(seconds, nameof(seconds)), PlanRules.MaxSeconds);
        if (!Now.TimeIsKnown)
        {
            return 0;
        }

        Now.Forecast.Seek(endSeconds);
        double joules = Now.Forecast.JoulesBefore;
        Now.Forecast.Seek(Now.NowSeconds);
        return joules - Now.Forecast.JoulesBefore;
    }
}
