using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning.Learning;

/// <summary>
/// How much energy is better kept than spent. It must carry every better demand through the coming night. Beyond that, a joule is kept
/// for as long as the chance that a dark spell will need it makes up for the difference in worth. See docs/reference/planner.md.
/// </summary>
internal sealed class Savings(Plan plan, Demands demands, HarvestHistory history)
{
    /// <summary>A winter lasts about this long.</summary>
    private const double SeasonDays = 120;

    private const int NewtonSteps = 12;
    private const int DepthBytes = 4;

    /// <summary>The same weather lasts for about this long.</summary>
    private const double ShortestRunDays = 2;

    /// <summary>Rounding must not make a demand better than itself.</summary>
    private const double SameLogWorth = 1e-9;

    /// <summary>A divider and a charger's limit are together good to about this share of the voltage.</summary>
    private const double VoltageTolerance = 0.03;

    /// <summary>
    /// The highest level that counts. A node that infers its harvest sees none while its store is full, so if it waited for a level that
    /// its gauge never shows, it would wait for ever.
    /// </summary>
    public readonly double TopJoules = plan.Board.InfersHarvest
        ? Real.Min(plan.Limits.StorageJoules, plan.Board.StoreJoules((1 - VoltageTolerance) * plan.Board.FullVolts))
        : plan.Limits.StorageJoules;

    /// <summary>The depths are worked out only once a day, so they are all that must be remembered.</summary>
    public void Remember(ByteWriter notes)
    {
        foreach (Demand demand in demands.All)
        {
            notes.ShortDouble(demand.SpellDepthJoules, DepthBytes);
        }
    }

    public void Recall(ByteReader notes)
    {
        foreach (Demand demand in demands.All)
        {
            demand.SpellDepthJoules = notes.ShortDouble(DepthBytes);
        }
    }

    public void Update(double nowSeconds, double harvestScale)
    {
        double mean = harvestScale * history.MeanJoules, variance = harvestScale * harvestScale * history.Variance;
        double dimJoules = mean - Real.Sqrt(variance);
        foreach (Demand demand in demands.All)
        {
            // A node that is off serves nothing, so no demand is better than staying alive.
            double worthPerJoule = Real.Min(demand.WorthPerJoule, demands.Alive.WorthPerJoule);
            double dayJoules = demands.WattsFrom(worthPerJoule) * NodeTime.DaySeconds;
            demand.LogWorth = Log(worthPerJoule);

            // What a whole day lacks belongs to the spell, so the night is that of a day which just pays for itself, or of a dim one.
            demand.NightJoules = history.DeepestDeficit(nowSeconds, dayJoules, Real.Max(dimJoules, dayJoules));
            if (history.HasNewDay)
            {
                demand.SpellDepthJoules = SpellDepth(dayJoules, mean, variance);
            }

            demand.WinterJoules = 0;
            if (history.WinterIsComing)
            {
                demand.WinterJoules = WinterShortfall(dayJoules, mean, harvestScale * history.DarkestJoules);
                demand.WinterWorthPerJoule = WinterWorth(worthPerJoule, dayJoules);
            }
        }
    }

    /// <summary>
    /// What to keep from an action that brings this much for each joule. For each better demand that is its night, and the depth of its
    /// dark spells times the logarithm of the ratio of the two worths.
    /// </summary>
    public double Against(double worthPerJoule)
    {
        double logWorth = Log(worthPerJoule), joules = 0;
        foreach (Demand demand in demands.All)
        {
            double advantage = demand.LogWorth - logWorth;
            if (SameLogWorth < advantage)
            {
                joules = Real.Max(joules, demand.NightJoules + demand.SpellDepthJoules * advantage);
            }

            if (worthPerJoule < demand.WinterWorthPerJoule)
            {
                joules = Real.Max(joules, demand.WinterJoules);
            }
        }

        return joules;
    }

    private static double Log(double value) => Real.Log(Real.Clamp(value, 1 / Real.Huge, Real.Huge));

    /// <summary>
    /// What a demand will lack while the harvest falls to its darkest and rises again, beyond what it lacks already. Room is left for a
    /// day's harvest, so that keeping this spills nothing. All amounts but the result are a day's.
    /// </summary>
    private double WinterShortfall(double demand, double mean, double darkest) =>
        Real.Min((Real.Min(demand, mean) - darkest) * SeasonDays / 2, TopJoules - mean);

    /// <summary>
    /// What a joule that is kept now will bring in winter. Some of it leaks first. And a node that falls short is off for part of the
    /// time, so the rest brings only the mean worth of a demand and all the better ones.
    /// </summary>
    private double WinterWorth(double worthPerJoule, double dayJoules)
    {
        double keptShare = 1 - plan.Board.LeakedSharePerSecond * SeasonDays * NodeTime.DaySeconds;
        return keptShare * demands.WorthFrom(worthPerJoule) * NodeTime.DaySeconds / Real.Max(dayJoules, 1 / Real.Huge);
    }

    /// <summary>
    /// Each so many joules more in the store make it e times less likely that the last of them is needed before it has leaked away or
    /// the season has changed. That is Lundberg's bound for a harvest with a gamma distribution.
    /// Its exponent x solves demand·x = leak + shape·ln(1 + scale·x). All amounts are a day's.
    /// </summary>
    private double SpellDepth(double demand, double mean, double variance)
    {
        double capacity = Real.Min(plan.Limits.StorageJoules, Real.Huge);
        if (demand <= 0 || mean <= 0)
        {
            return demand <= 0 ? 0 : capacity;
        }

        // Dark days come in runs, and the longer a store lasts, the longer the runs that matter to it.
        double storeDays = Real.Clamp(capacity / demand, 1, SeasonDays);
        double runDays = ShortestRunDays * Real.Sqrt(storeDays);
        double leak = (plan.Board.LeakedSharePerSecond * NodeTime.DaySeconds + 1 / SeasonDays) * runDays;
        double scale = Real.Max(variance / mean, HarvestHistory.LeastRelativeVariance(storeDays) * mean);
        double shape = mean / scale;

        // The difference of the two sides is convex, so Newton's method comes down to its larger root from any point beyond that.
        double exponent = 2 * leak / demand + 4 * shape * shape * scale / (demand * demand);
        for (int step = 0; step < NewtonSteps; step++)
        {
            double slope = demand - mean / (1 + scale * exponent);
            exponent -= 0 < slope ? (demand * exponent - leak - shape * Real.Log1p(scale * exponent)) / slope : 0;
        }

        return runDays < exponent * capacity ? runDays / exponent : capacity;
    }
}
