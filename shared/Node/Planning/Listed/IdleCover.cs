using HarvestNode.Core;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Node.Planning.Listed;

/// <summary>
/// The solver's store never goes below zero, so one dark spell that the idle draw cannot get through would leave it no schedule at all.
/// This lends the missing joules just where they are needed, so that no burst can spend them.
/// </summary>
internal static class IdleCover
{
    /// <summary>Margins that keep the solver's store clear of its top and its bottom, whatever the rounding.</summary>
    private const double UsableShare = 0.9999;
    private const double LoanMargin = 1e-6;

    /// <param name="problem">Its arrivals and its idle power are changed.</param>
    /// <param name="debtJoules">What the store lacks at the start.</param>
    /// <param name="repays">Whether later harvests pay the loan back, as they do when it comes from a reserve.</param>
    public static void Lend(Problem problem, double debtJoules, bool repays)
    {
        double[] times = problem.Arrivals.Times, joules = problem.Arrivals.Joules;
        int count = problem.Arrivals.Count;
        double capacity = problem.Limits.StorageJoules, idleWatts = problem.Limits.IdlePowerWatts;
        for (int row = 1; row < count; row++)
        {
            // No loan bridges a gap that a full store would not.
            double gapSeconds = times[row] - times[row - 1];
            idleWatts = capacity * UsableShare < idleWatts * gapSeconds ? capacity * UsableShare / gapSeconds : idleWatts;
        }

        problem.Limits.IdlePowerWatts = idleWatts;
        double store = Real.Min(joules[0], capacity);
        for (int row = 1; row < count; row++)
        {
            double needed = idleWatts * (times[row] - times[row - 1]);
            double loan = store < needed ? needed * (1 + LoanMargin) - store : 0;
            joules[row - 1] += loan;
            debtJoules += loan;
            double repaid = repays ? Real.Min(debtJoules, joules[row]) : 0;
            joules[row] -= repaid;
            debtJoules -= repaid;
            store = Real.Min(store + loan - needed + joules[row], capacity);
        }
    }
}
