using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Network;

/// <summary>
/// Takes the idle draw out of a problem. The store must always hold a reserve for all the later idling that later harvests cannot
/// pay for in time. What lies above that reserve is free energy, which only the transmitter spends. The store's reservoir holds only that.
/// </summary>
/// <remarks>
/// Each harvest is first cut to the store's size. Then, working backwards from the last epoch:
/// <code>
/// reserve[e] = owed[e+1] + idle power · length[e]
/// owed[e]    = max(0, reserve[e] − harvest[e])        what earlier epochs must leave
/// inflow[e]  = max(0, harvest[e] − reserve[e])        the free energy
/// cap[e]     = size − harvest[e] − owed[e]
/// </code>
/// Without streams, idling after the last row ends with the sending. There it is part of the transmitter's draw, as
/// <see cref="Timeline.ExtraWatts"/>.
/// </remarks>
internal static class IdleReserve
{
    /// <summary>Differences of energy below this share are rounding.</summary>
    private const double Rounding = 1e-13;

    /// <summary>Fills the store's inflow and cap, and tells the timeline from which epoch not even a silent node lasts.</summary>
    public static void SetAside(Timeline timeline, double[] harvests, double storageJoules, Reservoir store)
    {
        double[] times = timeline.Times, free = store.Inflow;
        double[]? room = store.Cap;
        double owed = 0, next = timeline.IdleUntilSeconds(), idleWatts = timeline.IdleWatts;
        timeline.StarvedEpoch = -1;
        for (int epoch = timeline.Count - 1; epoch >= 0; epoch--)
        {
            double reserve = owed + idleWatts * (next - times[epoch]);
            double harvest = harvests[epoch] < storageJoules ? harvests[epoch] : storageJoules;
            next = times[epoch];
            free[epoch] = reserve * (1 + Rounding) < harvest ? harvest - reserve : 0;
            owed = reserve < harvest ? 0 : reserve - harvest;
            if (room != null)
            {
                room[epoch] = storageJoules - harvest - owed;
            }

            double mostHeld = epoch == 0 ? harvest : storageJoules;
            if (0 < owed && mostHeld < reserve * (1 - Rounding))
            {
                timeline.StarvedEpoch = epoch;
                timeline.StarvedJoules = reserve - mostHeld;
            }
        }

        SettleCaps(timeline.Count, store, Rounding * storageJoules);
    }

    // A cap within rounding of zero is zero, and one that all the harvest so far would not reach is no cap. Sets the total too.
    private static void SettleCaps(int epochs, Reservoir store, double roundingJoules)
    {
        double[] free = store.Inflow;
        double[]? room = store.Cap;
        double joules = 0;
        for (int epoch = 0; epoch < epochs; epoch++)
        {
            if (room != null && room[epoch] <= roundingJoules)
            {
                room[epoch] = 0;
            }
            else if (room != null && joules <= room[epoch])
            {
                room[epoch] = NodeLimits.Unlimited;
            }

            joules += free[epoch];
        }

        store.Total = Real.Min(joules, NodeLimits.Unlimited);
    }
}
