using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Newton;

/// <summary>
/// The one pair that touches every block: the shortfall f of the share below its most. Each unit of shortfall loses a unit of the goal,
/// and relieves the queues of bits.
/// </summary>
/// <remarks>
/// Its column q holds the bits that a unit of share adds to each balance, and its slack must equal 1 + qᵀp. The column borders the band
/// K, so it is eliminated last. With the pair's drift δ and weight W:
/// <code>
/// Δf   = (δ − W·qᵀK⁻¹h) / (1 + W·qᵀK⁻¹q)
/// K·Δp = h + q·Δf
/// </code>
/// </remarks>
internal static class ShareEquation
{
    private const int Pair = Point.ShareShortfall;

    public static void Recentre(Workspace workspace, double product) =>
        workspace.Point.RecentreIf(workspace.Goal.HasShare, Pair, product, typicalPrimal: 1, typicalDual: 1);

    public static void Linearise(Workspace workspace)
    {
        if (!workspace.Goal.HasShare)
        {
            return;
        }

        BlockLayout layout = workspace.Layout;
        Point point = workspace.Point;
        double[] column = workspace.System.ShareColumn, price = point.Price, inflow = workspace.Blocks.Inflow;
        int width = layout.BalancesPerBlock, end = workspace.Blocks.Count * width;
        double residual = 1 - point.Dual[Pair];
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            Reservoir queue = layout.Reservoirs[index];
            if (workspace.Goal.ScalesArrivals)
            {
                for (int balance = queue.Balance; balance < end; balance += width)
                {
                    column[balance] = inflow[balance];
                    residual += price[balance] * inflow[balance];
                }
            }
            else
            {
                int lastBalance = end - width + queue.Balance;
                column[lastBalance] = queue.Total;
                residual += price[lastBalance] * queue.Total;
            }
        }

        point.SetResidual(Pair, residual / point.Dual[Pair]);
        workspace.System.Infeasibility += Real.Abs(residual) * Real.Min(1, point.Primal[Pair]);
    }

    /// <summary>Completes the pair's step and returns the change of its primal, given the coupling qᵀK⁻¹h.</summary>
    public static double RecoverSteps(Workspace workspace, double coupling)
    {
        if (!workspace.Goal.HasShare)
        {
            return 0;
        }

        Point point = workspace.Point;
        double drift = point.Primal[Pair] * point.PrimalStep[Pair], weight = point.Primal[Pair] / point.Dual[Pair];
        double pivot = 1 + weight * workspace.System.ShareWeight;
        point.CompleteStep(Pair, (coupling + workspace.System.ShareWeight * drift) / (pivot * point.Dual[Pair]));
        return (drift - weight * coupling) / pivot;
    }
}
