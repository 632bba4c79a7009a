using HarvestNode.Radios.Coding;
using HarvestNode.Radios.Superposition;

namespace HarvestNode.Scenarios.Radios;

/// <summary>Picks, from the 80 pairs of rungs, the 16 modes that a solver would miss most. See <see cref="ModePruning"/>.</summary>
internal static class SuperpositionTable
{
    private const int LeastSuperposed = 6;

    // The prices that are tried: the first receiver's share of the worth, and the cost of radiating as much as the strongest mode does.
    // A real node's draw barely depends on the radiated power, so a cost of nothing counts four times.
    private static readonly double[] Shares = [0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97];
    private static readonly double[] PowerPrices = [0, 0, 0, 0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16];

    public static List<SuperpositionMode> Choose(int weak, double[] noiseWatts, OutputRange range)
    {
        List<SuperpositionMode> candidates = [.. InReach(weak, noiseWatts, range)];
        double mostWatts = candidates.Select(mode => mode.Watts.Sum()).DefaultIfEmpty().Max();
        Dictionary<SuperpositionMode, double[]> profits = candidates.ToDictionary(mode => mode, mode => Profits(mode, mostWatts));

        List<SuperpositionMode> chosen = [.. Essential(candidates).Distinct()];
        while (chosen.Count < Math.Min(PlanRules.MaxModes, candidates.Count))
        {
            double[][] kept = [.. chosen.Select(mode => profits[mode])];
            bool lacksSuperposed = chosen.Count(mode => mode.IsSuperposed) < LeastSuperposed;
            chosen.Add(candidates.Except(chosen)
                .MaxBy(mode => (lacksSuperposed && mode.IsSuperposed, ModePruning.Gain(profits[mode], kept), TotalRate(mode)))!);
        }

        // The modes that serve one receiver alone are listed first.
        IEnumerable<SuperpositionMode> listed = chosen.OrderBy(mode => (mode.Rungs.Min() > Rung.Silent, mode.Rungs[0], mode.Rungs[1]));
        return [.. listed.Select(mode => mode.AtLeast(range.LeastPeakWatts))];
    }

    /// <summary>Every pair of rungs that the radio has the power for, at its least powers.</summary>
    public static IEnumerable<SuperpositionMode> InReach(int weak, double[] noiseWatts, OutputRange range) =>
        from first in Enumerable.Range(Rung.Silent, Rung.Highest + 1)
        from second in Enumerable.Range(Rung.Silent, Rung.Highest + 1)
        where first + second > 0
        let mode = SuperpositionMode.Least(weak, [first, second], noiseWatts)
        where mode.PeakWatts <= range.MostPeakWatts
        select mode;

    private static double Rate(SuperpositionMode mode, int receiver) =>
        Rung.RateBps(mode.Rungs[receiver], 1) / Rung.RateBps(Rung.Highest, 1);

    private static double TotalRate(SuperpositionMode mode) => Rate(mode, 0) + Rate(mode, 1);

    // Each receiver's slowest and fastest mode alone, and the fastest for both.
    private static List<SuperpositionMode> Essential(List<SuperpositionMode> candidates)
    {
        List<SuperpositionMode> essential = [];
        for (int receiver = 0; receiver < 2; receiver++)
        {
            SuperpositionMode[] alone =
                [.. candidates.Where(mode => mode.Rungs[1 - receiver] == Rung.Silent).OrderBy(mode => mode.Rungs[receiver])];
            essential.AddRange(alone.Length == 0 ? [] : [alone[0], alone[^1]]);
        }

        return [.. essential, .. candidates.OrderByDescending(TotalRate).Take(1)];
    }

    private static double[] Profits(SuperpositionMode mode, double mostWatts) =>
    [
        .. from share in Shares
           from price in PowerPrices
           select (share * Rate(mode, 0)) + ((1 - share) * Rate(mode, 1)) - (price * mode.Watts.Sum() / mostWatts),
    ];
}
