using HarvestNode.Scenarios.Keys;
using HarvestNode.Weather;

namespace HarvestNode.Scenarios.Plans;

/// <summary>What goes into a plan besides its scenario. Everything is optional.</summary>
public sealed record PlanOptions
{
    /// <summary>The forecast. Without it the scenario's rows or its synthetic sky are.</summary>
    public WeatherSeries? Weather { get; init; }

    /// <summary>The node gets no forecast at all, and learns its harvest.</summary>
    public bool HasNoForecast { get; init; }

    /// <summary>The node goes by the streams' fixed floors and holds, in place of its planner.</summary>
    public bool UsesThresholds { get; init; }

    /// <summary>In place of the scenario's.</summary>
    public Harvester? Harvester { get; init; }

    public double StartDay { get; init; }

    public double? Days { get; init; }

    public SolverChoice Solver { get; init; }

    /// <summary>Makes a plan for this receiver's board, counted from 0.</summary>
    public int? Receiver { get; init; }

    /// <summary>The node's keys, or for a receiver those of every node that it serves. Without any the well-known ones are used.</summary>
    public IReadOnlyList<NodeKeys> Keys { get; init; } = [];

    /// <summary>When the forecast's time 0 is.</summary>
    public DateTimeOffset? Start { get; init; }
}
