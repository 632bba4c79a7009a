using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Checks;

/// <summary>The most that the store and the transmitter could each earn at given prices, if nothing else held them back.</summary>
internal static class Earnings
{
    /// <summary>What is earned when the prices set no limit.</summary>
    public const double Boundless = NodeLimits.Unlimited;

    /// <summary>
    /// What the store earns at an instant at which energy arrives or its price changes.
    /// A price may rise only at the cost of a whole store, which is the most that could be carried into the dearer time.
    /// </summary>
    public static double OfStore(double joules, double storageJoules, double priceBefore, double price)
    {
        double carried = storageJoules <= joules ? 0 : Real.Min(price, priceBefore);
        if (price <= carried)
        {
            return carried * joules;
        }

        return storageJoules < NodeLimits.Unlimited ? carried * joules + (price - carried) * storageJoules : Boundless;
    }

    /// <summary>The most that a second of sending earns on a channel at a step's prices, silence included.</summary>
    public static double PerSecond(Problem problem, Channel channel, Prices prices, int step)
    {
        RadioMode[]? modes = problem.Limits.Modes;
        if (modes == null)
        {
            return OfLayers(problem, channel, prices, step);
        }

        double best = 0;
        foreach (RadioMode mode in modes)
        {
            double profit = -prices.PerJoule(step) * mode.DrawWatts;
            for (int receiver = 0; receiver < mode.Rates.Length; receiver++)
            {
                if (0 < mode.Rates[receiver] && channel.LossesDb[receiver] <= mode.MaxLossDb(receiver))
                {
                    profit += Bid(problem, prices, step, receiver) * mode.Rates[receiver];
                }
            }

            best = Real.Max(best, OrBoundless(profit));
        }

        return best;
    }

    /// <summary>An overflow must not pass for a small amount.</summary>
    public static double OrBoundless(double amount) => Real.IsFinite(amount) ? amount : Boundless;

    // What a bit to a receiver earns: the highest price among its queues.
    private static double Bid(Problem problem, Prices prices, int step, int receiver)
    {
        DataStream[]? streams = problem.Streams;
        if (streams == null)
        {
            return prices.PerBit(step, receiver);
        }

        double bid = 0;
        for (int stream = 0; stream < streams.Length; stream++)
        {
            if (streams[stream].Receiver == receiver)
            {
                bid = Real.Max(bid, prices.PerBit(step, stream));
            }
        }

        return bid;
    }

    // The watt at depth z of the signal earns bid / (noise + z) from a receiver. Power is added for as long as some receiver pays for it.
    private static double OfLayers(Problem problem, Channel channel, Prices prices, int step)
    {
        NodeLimits limits = problem.Limits;
        double perWatt = prices.PerJoule(step) / limits.AmplifierEfficiency, watts = 0;
        for (int receiver = 0; receiver < channel.Noises.Length; receiver++)
        {
            double perNat = Bid(problem, prices, step, receiver) * channel.BpsPerNat;
            if (0 < perNat)
            {
                watts = Real.Max(watts, 0 < perWatt ? OrBoundless(perNat / perWatt) - channel.Noises[receiver] : Boundless);
            }
        }

        watts = Real.Min(watts, limits.MaxPowerWatts);
        if (Boundless <= watts)
        {
            return Boundless;
        }

        double cost = perWatt * watts + prices.PerJoule(step) * limits.CircuitPowerWatts;
        return Real.Max(0, OrBoundless(Revenue(problem, channel, prices, step, watts) - cost));
    }

    // Each watt goes to the receiver that pays most for it. The strongest is tried first, and as the depth grows
    // the lead passes only to weaker receivers with higher bids. A leader that is overtaken at once gets nothing.
    private static double Revenue(Problem problem, Channel channel, Prices prices, int step, double watts)
    {
        int[] order = channel.ByStrength;
        double revenue = 0, depth = 0;
        for (int leader = 0; leader < order.Length;)
        {
            double bid = Bid(problem, prices, step, order[leader]), noise = channel.Noises[order[leader]];
            double handover = watts;
            int next = order.Length;
            for (int rival = leader + 1; rival < order.Length; rival++)
            {
                double lead = Bid(problem, prices, step, order[rival]) - bid;
                double crossing = 0 < lead ? bid / lead * (channel.Noises[order[rival]] - noise) - noise : Boundless;
                if (crossing < handover)
                {
                    handover = crossing;
                    next = rival;
                }
            }

            handover = Real.Max(depth, handover);
            revenue += bid * channel.BpsPerNat * Real.Log1p((handover - depth) / (noise + depth));
            depth = handover;
            leader = next;
        }

        return revenue;
    }
}
