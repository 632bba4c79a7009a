namespace HarvestNode.Scenarios.Radios;

/// <summary>
/// Decides which modes are worth a place in a plan, which holds only 16. There is one rule. A solver puts a price on bits and on energy,
/// and runs the mode whose profit is highest: the worth of its rates less the cost of its draw. So a mode matters as far as there are
/// prices at which it earns more than the others. Callers say only what a mode is worth and what it costs.
/// </summary>
internal static class ModePruning
{
    private const int EnergyPrices = 32;

    /// <summary>
    /// With one receiver the rule is exact. The modes that win at some price are the upper hull of rate against draw, and sharing time
    /// among them does as well as any other. They come in order, from the cheapest bit to the highest rate.
    /// </summary>
    public static IEnumerable<T> Hull<T>(IReadOnlyList<T> modes, Func<T, double> rate, Func<T, double> draw)
        where T : class
    {
        double lastRate = 0, lastDraw = 0;
        double CostOfFurtherRate(T mode) => (draw(mode) - lastDraw) / (rate(mode) - lastRate);
        while (modes.Where(mode => rate(mode) > lastRate).MinBy(CostOfFurtherRate) is { } next)
        {
            yield return next;
            (lastRate, lastDraw) = (rate(next), draw(next));
        }
    }

    /// <summary>
    /// By mode: at how many prices it earns most. Each valuation of the rates is tried with prices of energy from nothing up to where
    /// only the cheapest mode still pays.
    /// </summary>
    public static int[] Wins(RadioMode[] modes, IEnumerable<Func<RadioMode, double>> valuations)
    {
        int[] wins = new int[modes.Length];
        foreach (Func<RadioMode, double> valuation in valuations)
        {
            double[] worth = [.. modes.Select(valuation)];
            double highestPrice = modes.Select((mode, index) => mode.DrawWatts > 0 ? worth[index] / mode.DrawWatts : 0).Max();
            for (int step = 0; step < EnergyPrices; step++)
            {
                // The last step stays just under the highest price, at which nothing would earn.
                double price = highestPrice * step / (EnergyPrices - 0.99);
                wins[Enumerable.Range(0, modes.Length).MaxBy(mode => worth[mode] - price * modes[mode].DrawWatts)]++;
            }
        }

        return wins;
    }

    /// <summary>How much one more mode would add to the best profit of those kept, summed over the prices. Silence earns nothing.</summary>
    /// <param name="profits">The mode's profit at each price.</param>
    /// <param name="kept">The same for each mode that is kept.</param>
    public static double Gain(double[] profits, double[][] kept)
    {
        double gain = 0;
        for (int price = 0; price < profits.Length; price++)
        {
            double best = 0;
            foreach (double[] other in kept)
            {
                best = Math.Max(best, other[price]);
            }

            gain += Math.Max(0, profits[price] - best);
        }

        return gain;
    }
}
