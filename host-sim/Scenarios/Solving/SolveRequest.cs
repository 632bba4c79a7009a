namespace HarvestNode.Scenarios.Solving;

/// <summary>How to solve a scenario. One request may serve many scenarios at once.</summary>
public sealed record SolveRequest
{
    public SolverChoice Solver { get; init; } = SolverChoice.Exact;

    /// <summary>Plan for the scenario's radio, and not for ideal codes.</summary>
    public bool OnRadio { get; init; }

    /// <summary>How many timed solves to take the median of, after a warm-up. Null times the one solve.</summary>
    public int? Repeat { get; init; }

    /// <summary>Where DuOpt's Flag starts.</summary>
    public FlagStart Flag { get; init; }

    /// <summary>Keep DuOpt's completion time after each sweep.</summary>
    public bool Trace { get; init; }

    public Solution Solve(Scenario scenario)
    {
        Problem problem = PosedProblem.Of(scenario, Solver, OnRadio);
        if (scenario.Streams is not null && scenario.DeadlineSeconds is null)
        {
            throw scenario.Root.Required("streams")
                .Fault("solve needs \"deadline_s\" for streams: the time by which their worth is counted");
        }

        return Solver == SolverChoice.DuOpt ? Solvers.DuOpt(problem, Flag, Repeat, Trace) : Solvers.Exact(problem, Repeat);
    }
}
