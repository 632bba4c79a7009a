namespace HarvestNode.Scenarios;

/// <summary>The solver that a user asks for. A sweep's fingerprint holds these numbers.</summary>
public enum SolverChoice
{
    Exact = 0,
    DuOpt = 1,
}
