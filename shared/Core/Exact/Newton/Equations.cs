namespace HarvestNode.Core.Exact.Newton;

/// <summary>A family of pairs, and its part in each step of the interior point.</summary>
/// <remarks>
/// A pair is a primal amount v and its dual slack s. Let σ be the value that the slack must equal at the prices, and ρ = σ − s its
/// residual. Linearising s = σ and v·s = κ, for a target κ, gives
/// <code>
/// Δs = ρ + Δσ
/// Δv = δ − (v/s)·Δσ        where δ = (κ − v·s − v·ρ) / s
/// </code>
/// The drift δ is the step that v would take if no price moved, and v/s is the pair's weight. So every step follows from those of the
/// prices. The weights make the matrix of <see cref="NewtonSystem"/>, and the drifts make its right-hand side.
/// </remarks>
internal abstract class Equations
{
    protected readonly Workspace Workspace;

    protected Equations(Workspace workspace) => Workspace = workspace;

    /// <summary>
    /// Moves a block away from its limits, by raising every product to at least this. It adds the pairs that the block calls for, and
    /// removes the others.
    /// </summary>
    public abstract void Recentre(int block, double product);

    /// <summary>Sets the pairs' residuals, and adds their weights to the matrix.</summary>
    public abstract void Linearise();

    /// <summary>Adds the pairs' drifts to the right-hand side.</summary>
    public abstract void AddDrifts();

    /// <summary>Completes the pairs' steps, given those of the prices.</summary>
    public abstract void RecoverSteps();
}
