namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>A run on bulk data, eased into a problem for the solver. <see cref="BulkBound"/> says how.</summary>
/// <param name="StorageJoules">The store, with room for what comes early or is spent late.</param>
/// <param name="MayBeOff">By row: whether no idle draw is due until the next.</param>
internal sealed record RelaxedRun(Arrivals Rows, BulkRadio Radio, double StorageJoules, IdleDraw Idle, bool[] MayBeOff)
{
    public double IdleWatts(int row) => MayBeOff[row] ? 0 : Idle.Watts;
}
