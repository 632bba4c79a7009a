using HarvestNode.Scenarios.Keys;
using HarvestNode.Simulation.Applications;
using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Policies;
using HarvestNode.Weather;
using HarvestNode.Weather.Links;

namespace HarvestNode.Simulation;

/// <summary>How to run a scenario. Everything is optional.</summary>
public sealed record RunOptions
{
    /// <summary>The true weather. Without it the scenario's rows or its synthetic sky bring the energy.</summary>
    public WeatherSeries? Weather { get; init; }

    /// <summary>In place of the scenario's.</summary>
    public Harvester? Harvester { get; init; }

    /// <summary>The true path losses, for at least the scenario's receivers. They replace the stated ones and their fading.</summary>
    public LinkTrace? Link { get; init; }

    public ForecastChoice Forecast { get; init; } = ForecastChoice.Perfect;

    public Policy Policy { get; init; }

    /// <summary>The solver on the node. Only <see cref="Policy.Replan"/> uses one.</summary>
    public SolverChoice Solver { get; init; }

    /// <summary>In place of the scenario's.</summary>
    public int? Seed { get; init; }

    /// <summary>How many days of the weather to pass over.</summary>
    public double StartDay { get; init; }

    /// <summary>The length of the run. Weather that is shorter repeats.</summary>
    public double? Days { get; init; }

    /// <summary>Takes what the node prints.</summary>
    public TextWriter? Console { get; init; }

    /// <summary>Takes a line of JSON for each frame that the single-chip radio or its receivers put on the air.</summary>
    public TextWriter? Frames { get; init; }

    /// <summary>In place of the well-known ones.</summary>
    public NodeKeys? Keys { get; init; }

    public bool Trace { get; init; }

    /// <summary>Whether to warn when the run's plan would not fit the scenario's board, or its panel the converter.</summary>
    public bool ChecksFit { get; init; }

    /// <summary>Starts as if the self-test's command file had been deployed.</summary>
    public bool SelfTest { get; init; }

    /// <summary>A user's source and policy. It also gathers what they do, so it serves one run.</summary>
    internal UserCode? UserCode { get; init; }

    /// <summary>
    /// Makes a real driver on chip models, in place of accounting per burst. It moves time with <see cref="SimulatedBoard.Spend"/>,
    /// and the board charges the set-point's draw.
    /// </summary>
    internal Func<SimulatedBoard, Plan, IRadio>? Radio { get; init; }
}
