using HarvestNode.Node.Loop;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>
/// Weak duality on the true run. Give a joule and a bit a price in each step, and let the parts of the node trade at those prices. No
/// policy delivers more worth than the harvest, the store, the radio and the messages could each gain alone. That holds for any prices.
/// So a solver that stops early, or a poor likeness of the run, can make the bound loose but not wrong.
/// <para>A message gains its worth less these costs, each at the lowest price at which it could be paid:</para>
/// <list type="bullet">
/// <item>Its bits, with the headers of its fewest pieces and in the cheapest mode, within its lifetime.</item>
/// <item>Its share of a burst's fixed part, within its lifetime. <see cref="OfferedStream.All"/> says which stream pays.</item>
/// <item>Its sample, up to half a period late. For an event, or with no real-time clock, that is within its lifetime.</item>
/// <item>A wake, if its stream is <see cref="LeastCosts.WakingStream"/>, from half a period before the sample until it is taken.</item>
/// </list>
/// <para>
/// Sleep, leakage and any hourly wake are owed while the node has power. <see cref="OffSpells"/> lets it brown out whenever that gains.
/// </para>
/// <para>
/// A burst's fixed part counts as paid when the burst starts, while the simulator spreads it over the burst. So a burst that a brown-out
/// cuts short pays a little less than is charged here.
/// </para>
/// </summary>
internal sealed class EnergyProof(LeastCosts costs, StepGrid grid, OfferedStream[] streams)
{
    /// <param name="posed">The problem that the prices are for. Only its radio and the size of its store count.</param>
    /// <param name="prices">With a step for each of the grid's.</param>
    public double MostWorth(Problem posed, Prices prices)
    {
        double harvest = grid.Steps.Sum(step => prices.PerJoule(step) * grid.HarvestJoules[step]);
        return harvest + StoreAndRadioGain(posed, prices) - LeakedGain(prices) + MessageGain(prices);
    }

    // The harvest flows, and is counted apart. Rows would have it come in lumps, and spill where the true store does not.
    private double StoreAndRadioGain(Problem posed, Prices prices)
    {
        var firstCharge = new Arrivals(1, streams.Length);
        firstCharge.Joules[0] = grid.Start.Joules;
        var bare = new Problem(posed.Channel, firstCharge)
        {
            Streams = posed.Streams,
            Limits = new NodeLimits { Modes = posed.Limits.Modes, StorageJoules = posed.Limits.StorageJoules },
            DeadlineSeconds = posed.DeadlineSeconds,
        };
        return ProofCheck.MostWorth(bare, prices);
    }

    // The store gains nothing from a price that rises no faster than it leaks. That part of a rise is moved into the step before, whose
    // harvest then earns the higher price.
    private double LeakedGain(Prices prices)
    {
        double growth = Math.Exp(Math.Min(costs.LeakedSharePerSecond * grid.StepSeconds, 1)) - 1;
        return grid.Steps.SkipLast(1).Sum(step =>
            Math.Clamp(prices.PerJoule(step + 1) - prices.PerJoule(step), 0, growth * prices.PerJoule(step))
            * Math.Max(0, grid.Start.CapacityJoules - grid.HarvestJoules[step]));
    }

    private double MessageGain(Prices prices)
    {
        var spells = new OffSpells(grid);
        foreach ((int index, OfferedStream stream) in streams.Index())
        {
            foreach ((double seconds, double gain) in Gains(stream, step => prices.PerBit(step, index), prices.PerJoule))
            {
                // An event is lost if the node has no power at that instant. A sample is, if it has none for as long as it may be taken.
                double lastChanceSeconds = stream.Planned.IsPeriodic ? stream.LatestTakingSeconds(seconds) : seconds;
                spells.Add(gain, stream.EarliestSeconds(seconds), lastChanceSeconds);
            }
        }

        return costs.OwesIdle ? spells.MostGain(IdleCosts(prices)) : spells.TotalGain;
    }

    // Each part of a message's cost is bought at the cheapest time at which it can be paid.
    private IEnumerable<(double Seconds, double Gain)> Gains(OfferedStream stream, Func<int, double> perBit, Func<int, double> perJoule)
    {
        double burstJoules = stream.BurstShare * costs.BurstJoules;
        double sleepSeconds = (1 - MessageIntake.Grace) * stream.Planned.PeriodSeconds;
        SlidingMinimum waking = new(grid, perJoule), sampling = new(grid, perJoule);
        SlidingMinimum bursting = new(grid, perJoule), bits = new(grid, perBit);
        foreach (double seconds in stream.Times)
        {
            double earliest = stream.EarliestSeconds(seconds);
            double taken = stream.LatestTakingSeconds(seconds);
            double expiry = stream.ExpirySeconds(seconds);
            double cost = stream.WakeJoules * waking.Over(earliest - sleepSeconds, taken)
                + stream.Planned.SampleJoules * sampling.Over(earliest, taken)
                + burstJoules * bursting.Over(earliest, expiry)
                + stream.AirBits * bits.Over(earliest, expiry);
            yield return (seconds, Math.Max(0, stream.Planned.Worth - cost));
        }
    }

    // The hourly wake that a step shares in lies within a sleep of it.
    private double[] IdleCosts(Prices prices)
    {
        double sleepSeconds = NodeTime.LongestSleepSeconds / costs.ClockRate;
        var waking = new SlidingMinimum(grid, prices.PerJoule);
        double WakePrice(int step) => waking.Over(grid.StartSeconds(step) - sleepSeconds, grid.StartSeconds(step + 1) + sleepSeconds);
        return
        [
            .. grid.Steps.Select(step =>
                grid.Seconds(step) * (costs.IdleWatts * prices.PerJoule(step) + costs.HourlyWakeWatts * WakePrice(step))),
        ];
    }
}
