using HarvestNode.Radios.Coding;
using HarvestNode.Scenarios.Radios;

namespace HarvestNode.Simulation.Link;

/// <summary>What the same radio would radiate if it served one receiver at a time.</summary>
internal static class TimeDivision
{
    /// <summary>
    /// The least mean power that carries a mode's two rates, over every split of the time and mix of rungs. Infinite if none does.
    /// </summary>
    public static double LeastWatts(SuperpositionMode mode)
    {
        const int splits = 2000;
        (double Rate, double Watts)[][] ladders = [Ladder(mode, 0), Ladder(mode, 1)];
        return Enumerable.Range(1, splits - 1).Select(split => (double)split / splits).Min(share => Watts(0, share) + Watts(1, 1 - share));

        double Watts(int receiver, double share)
        {
            double rate = Rung.RateBps(mode.Rungs[receiver], 1) / share;
            IEnumerable<double> mixes =
                from slow in ladders[receiver]
                from fast in ladders[receiver]
                where slow.Rate < rate && rate <= fast.Rate
                select double.Lerp(slow.Watts, fast.Watts, (rate - slow.Rate) / (fast.Rate - slow.Rate));
            return share * mixes.DefaultIfEmpty(double.PositiveInfinity).Min();
        }
    }

    // Silence, and each rung at the least power for this receiver alone.
    private static (double Rate, double Watts)[] Ladder(SuperpositionMode mode, int receiver)
    {
        double Watts(int rung) => SuperpositionMode.Least(0, [rung, Rung.Silent], [mode.NoiseWatts[receiver], 0]).Watts[0];
        return [(0, 0), .. Enumerable.Range(Rung.Lowest, Rung.Highest).Select(rung => (Rung.RateBps(rung, 1), Watts(rung)))];
    }
}
