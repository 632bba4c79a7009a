using HarvestNode.Node.Planning;
using HarvestNode.Simulation.Board;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>
/// Finds where the bound on bulk data owes no idle draw. A node that lies browned out saves that draw until the harvest restarts it.
/// But no burst takes the store below the reserve, so the node must first use that up without sending. A brown-out pays only once the
/// idle draw of the dark before it and of the spell so far have come to more than the reserve.
/// </summary>
internal static class OffRows
{
    /// <returns>By row: whether the time until the next may be spent without power. The last row is the end of the run.</returns>
    public static bool[] Find(World world, Arrivals rows, double idleWatts)
    {
        Store store = world.NewStore();
        double reserveJoules = SureReserveJoules(world);
        double[] gathered = GatheredWhileOff(world, rows);
        bool[] mayBeOff = new bool[rows.Count];
        int last = rows.Count - 1;

        // A node that starts with less than its reserve is so much nearer to a brown-out, and may not even have started.
        double deficitJoules = store.Joules < store.RestartJoules ? reserveJoules : Math.Max(0, reserveJoules - store.Joules);
        double mostGathered = double.NegativeInfinity;
        for (int row = 0, restart = 0, covered = 0; row < last; row++)
        {
            // Measuring from the highest total so far keeps the restarts in order, and errs towards a longer spell.
            mostGathered = Math.Max(mostGathered, gathered[row]);
            restart = Math.Max(restart, row);
            while (restart < last && gathered[restart] - mostGathered < store.RestartJoules)
            {
                restart++;
            }

            // Of all the spells that may cover a row, the one that began first has saved the most by then.
            for (; covered <= restart && covered < last; covered++)
            {
                mayBeOff[covered] = deficitJoules + idleWatts * (rows.Times[covered + 1] - rows.Times[row]) >= reserveJoules;
            }

            deficitJoules = Math.Max(0, deficitJoules - rows.Joules[row]) + idleWatts * (rows.Times[row + 1] - rows.Times[row]);
        }

        mayBeOff[last] = true;
        return mayBeOff;
    }

    // The loop keeps its reserve only if it can measure the store, and bursts cost about what it expects. A power cut needs no flat store.
    private static double SureReserveJoules(World world)
    {
        TruthSettings truth = world.Truth;
        bool measuresStore =
            world.Plan.Board is { MetersHarvest: true, GaugeNoiseVolts: 0 } && truth is { MeterNoiseVolts: 0, MeterScale: 1 };
        bool burstsAreSafe = truth.RadioScale * Decision.SafeShare <= truth.CapacitanceScale;
        return measuresStore && burstsAreSafe && truth.PowerCutsPerDay == 0 ? world.Plan.Board.ReserveJoules * truth.CapacitanceScale : 0;
    }

    // By row: the harvest up to and with it, less the most that a store below its restart level leaks until the next.
    private static double[] GatheredWhileOff(World world, Arrivals rows)
    {
        BoardSettings board = world.Design.Board;
        double leakageWatts = board.RestartVolts * board.RestartVolts / board.LeakageOhms * world.Truth.IdleScale;
        double joules = 0;
        double[] gathered = new double[rows.Count];
        for (int row = 0; row < rows.Count; row++)
        {
            joules += rows.Joules[row];
            gathered[row] = joules - leakageWatts * rows.Times[Math.Min(row + 1, rows.Count - 1)];
        }

        return gathered;
    }
}
