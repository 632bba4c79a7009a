using System;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Searches;

/// <summary>
/// Evaluates the Lagrangian dual function U at the point's prices, in one walk through time. By weak duality no schedule gains more than U.
/// See "The proof" in docs/solver-mathematics.md.
/// </summary>
/// <remarks>
/// U adds up the worth of the inflows, each cap times the rise in the price of holding a unit there, and what the transmitter could earn.
/// The walk keeps a bit's price as it is published: its worth less the price of holding it. So the store's cap counts where a joule's
/// price rises, and a queue's where a bit's price falls.
/// <para>The point solves a relaxation, so the walk mends the prices that the real problem would not admit:</para>
/// <list type="bullet">
/// <item>The price of holding a unit may not rise where there is no cap.</item>
/// <item>A stream's bit costs between zero and its worth.</item>
/// <item>A fall in a joule's price waits for the next free energy, since the real store holds its idle reserve until then.</item>
/// <item>A dry store gets a price so high that sending earns nothing.</item>
/// </list>
/// </remarks>
internal sealed class DualFunction
{
    /// <summary>The unit for a walk that publishes no prices.</summary>
    public const double Unpublished = 0;

    /// <summary>A price that is to stop all earnings is raised by this share, so that rounding leaves none.</summary>
    private const double Clearance = 1e-9;

    /// <summary>The rounding of a checker's sum, in units of the last place: so many in any case, and so many for each epoch.</summary>
    private const double RoundingUnits = 16;
    private const double RoundingUnitsPerEpoch = 0.05;

    public readonly Prices Prices;

    /// <summary>By reservoir: the price of a queue's bit where the walk stands.</summary>
    public readonly double[] PerBit;

    /// <summary>The walk multiplies the point's price of a bit by this.</summary>
    public double Discount;

    /// <summary>A mask of the reservoirs whose data the walk prices at zero.</summary>
    public int Unpriced;

    public double PerJoule;

    /// <summary>−U so far: what the data costs beyond all that the node has earned. Above zero, not everything can be sent.</summary>
    public double Deficit;

    /// <summary>What all the data costs at the prices, and what the walk's last second earns.</summary>
    public double DataCost;
    public double Profit;

    private readonly Workspace workspace;

    public DualFunction(Sizes sizes, Workspace workspace)
    {
        this.workspace = workspace;
        PerBit = new double[sizes.Reservoirs];

        // A block's prices start a step, and one follows the end. After the first block, a delayed fall of a joule's price adds one.
        Prices = new Prices(2 * sizes.Blocks, sizes.Queues);
    }

    /// <summary>Sets every price and the deficit to zero.</summary>
    public void Clear()
    {
        Array.Clear(PerBit, 0, PerBit.Length);
        PerJoule = Deficit = DataCost = 0;
    }

    /// <summary>Walks to a stated end, or else until the deficit is used up after the last data. Returns where it stopped.</summary>
    /// <param name="unit">The prices are published, times this, unless it is <see cref="Unpublished"/>.</param>
    public double Walk(double endSeconds, double unit)
    {
        Timeline timeline = workspace.Timeline;
        Blocks blocks = workspace.Blocks;
        Reservoir store = workspace.Layout.Reservoirs[BlockLayout.Store];
        double[] times = timeline.Times, free = store.Inflow;
        int count = timeline.EpochBefore(endSeconds) + 1, epoch = 0;

        // Up to this epoch the walk goes on whatever the dual.
        int lastForced = endSeconds < NodeLimits.Unlimited ? count : timeline.LastDataEpoch;
        double dryPrice = DryPrice(), blockPrice = 0, stop = endSeconds;
        Clear();

        // Each turn covers a span of epochs in which the prices and the earnings of a second stay the same.
        for (int block = 0, channel = 0; epoch < count;)
        {
            bool startsBlock = block < blocks.Count && epoch == blocks.FirstEpoch[block];
            blockPrice = startsBlock ? JoulePrice(block, dryPrice) : blockPrice;

            // Under a reserve the real store is not yet empty, so a fall in price waits for the next free energy.
            bool fallWaits = blockPrice < PerJoule && free[epoch] <= 0;
            double start = times[epoch], before = PerJoule, price = fallWaits ? before : blockPrice;
            double gainFromRise = before < price && epoch > 0 ? (price - before) * store.CapAt(epoch) : 0;
            double storeGain = price * free[epoch] + gainFromRise;
            if (Deficit <= storeGain && epoch > lastForced)
            {
                stop = start;
                break;
            }

            PerJoule = price;
            bool bitsChange = startsBlock && PriceBits(block++);
            if (0 < unit && (bitsChange || price != before || epoch == 0))
            {
                Publish(start, unit);
            }

            channel = timeline.ChannelOf(epoch, channel);
            Profit = ProfitAt(channel, 1, timeline.ExtraWatts(epoch));
            Deficit = Deficit - storeGain - price * timeline.IdleRoundingJoules / blocks.Count;
            int nextBlock = block < blocks.Count ? blocks.FirstEpoch[block] : count;
            int nextChannel = timeline.EndOfSpan(epoch, channel + 1);
            epoch = ChargeHarvests(epoch, nextBlock < nextChannel ? nextBlock : nextChannel, lastForced, fallWaits);

            double end = epoch < count ? times[epoch] : endSeconds, earned = Profit * (end - start);
            bool endsInSpan = epoch > lastForced && (epoch == timeline.Count || Deficit <= earned);
            if (endsInSpan)
            {
                stop = WhenUsedUp(start, end);
                break;
            }

            Deficit -= earned;
        }

        if (0 < unit)
        {
            Release(epoch, unit);
        }

        workspace.Meter.Done += 500 + 10 * epoch + 120 * blocks.Count * workspace.Layout.ReservoirCount;
        return stop;
    }

    /// <summary>
    /// What a second of sending earns at the walk's prices, with each bit's price times <paramref name="bitMultiple"/>.
    /// A receiver with several queues bids the highest of their prices.
    /// </summary>
    public double ProfitAt(int channel, double bitMultiple, double extraWatts)
    {
        int[] firsts = workspace.Layout.FirstReservoir;
        double[] gains = workspace.Scratch, perBit = PerBit;
        gains[BlockLayout.Store] = -PerJoule;
        for (int tap = 1, index = 1, taps = workspace.Layout.TapCount; tap < taps; tap++)
        {
            double bid = 0;
            for (int end = firsts[tap + 1]; index < end; index++)
            {
                bid = bid < perBit[index] ? perBit[index] : bid;
            }

            gains[tap] = bitMultiple * bid;
        }

        return workspace.Transmitter.Profit(channel, gains, extraWatts);
    }

    /// <summary>Publishes the walk's prices as a step. One at time 0 replaces all that were published.</summary>
    public void Publish(double seconds, double unit)
    {
        if (seconds <= 0)
        {
            Prices.Clear();
        }

        double[] perQueue = workspace.Scratch;
        Array.Clear(perQueue, 0, perQueue.Length);
        for (int index = 1; index < workspace.Layout.ReservoirCount; index++)
        {
            perQueue[workspace.Layout.Reservoirs[index].Queue] = unit * PerBit[index];
        }

        Prices.Add(seconds, unit * PerJoule, perQueue);
    }

    /// <summary>After the end, a joule keeps its price until the reserve for the idle draw is met, and then has none.</summary>
    public void Release(int epoch, double unit)
    {
        double[] free = workspace.Layout.Reservoirs[BlockLayout.Store].Inflow;
        while (epoch < workspace.Timeline.Count && free[epoch] <= 0)
        {
            epoch++;
        }

        if (epoch < workspace.Timeline.Count)
        {
            PerJoule = 0;
            Publish(workspace.Timeline.Times[epoch], unit);
        }
    }

    // Takes the free energy of a span's later epochs from the deficit, and returns the epoch after the span. The span ends early at
    // the harvest that a fall in price waits for, or at an epoch by which the deficit is used up.
    private int ChargeHarvests(int firstEpoch, int nextChange, int lastForced, bool fallWaits)
    {
        double[] times = workspace.Timeline.Times, free = workspace.Layout.Reservoirs[BlockLayout.Store].Inflow;
        double deficit = Deficit, price = PerJoule, profit = Profit, start = times[firstEpoch], joules = 0;
        int epoch = firstEpoch + 1;
        for (; epoch < nextChange && (!fallWaits || free[epoch] <= 0); epoch++)
        {
            if (epoch > lastForced && deficit <= price * (joules + free[epoch]) + profit * (times[epoch] - start))
            {
                break;
            }

            joules += free[epoch];
        }

        Deficit = deficit - price * joules;
        return epoch;
    }

    // When the transmitter has earned the deficit, in a span of time. A deficit that was gone before the span proves nothing.
    private double WhenUsedUp(double start, double end)
    {
        if (Deficit <= 0)
        {
            return 0;
        }

        bool isEverEarned = Deficit < Profit * Real.Huge;
        return isEverEarned ? Real.Min(end, start + Deficit / Profit) : end;
    }

    // A joule's price may rise only where the store has a cap.
    private double JoulePrice(int block, double dryPrice)
    {
        Reservoir store = workspace.Layout.Reservoirs[BlockLayout.Store];
        bool isWet = workspace.Blocks.IsWet(block, BlockLayout.Store);
        double price = isWet ? workspace.Point.Price[block * workspace.Layout.BalancesPerBlock + store.Balance] : dryPrice;
        bool mayRise = block == 0 || store.CapAt(workspace.Blocks.FirstEpoch[block]) < NodeLimits.Unlimited;
        return price < PerJoule || mayRise ? price : PerJoule;
    }

    // Prices a block's bits, and tells whether any price changes. A bit's price may fall only where the queue has a cap.
    private bool PriceBits(int block)
    {
        BlockLayout layout = workspace.Layout;
        Blocks blocks = workspace.Blocks;

        // A completion time rests on a small difference of large sums. So the data's cost is understated by more than a checker's rounding.
        double counted = layout.HasStreams ? 1 : 1 - Real.Epsilon * (RoundingUnits + RoundingUnitsPerEpoch * workspace.Timeline.Count);
        bool changes = false;
        int priced = blocks.Wet[block] & ~Unpriced, epoch = blocks.FirstEpoch[block];
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            Reservoir queue = layout.Reservoirs[index];
            int balance = block * layout.BalancesPerBlock + queue.Balance;
            double worth = layout.Worth[queue.Balance], before = PerBit[index], bid = worth - workspace.Point.Price[balance];
            bool isUnpriced = (priced >> index & 1) == 0 || bid < 0;
            double admitted = layout.HasStreams && worth < bid ? worth : Discount * bid;
            double price = isUnpriced ? 0 : admitted;
            if (price < before)
            {
                double cap = queue.CapAt(epoch);
                price = cap < NodeLimits.Unlimited ? price : before;
                Deficit -= (before - price) * cap;
            }

            changes |= price != before;
            PerBit[index] = price;
            DataCost += price * blocks.Inflow[balance];
            Deficit += (counted * price - worth) * blocks.Inflow[balance];
        }

        return changes;
    }

    // Where the store is sure to be empty a high price costs nothing, and it keeps the transmitter from earning there.
    private double DryPrice()
    {
        BlockLayout layout = workspace.Layout;
        Blocks blocks = workspace.Blocks;
        double[] gains = workspace.Scratch, prices = workspace.Point.Price;
        double price = 0;
        Array.Clear(gains, 0, gains.Length);
        for (int block = 0, first = 0; block < blocks.Count && blocks.HasDryStore; block++, first += layout.BalancesPerBlock)
        {
            for (int index = 1; index < layout.ReservoirCount; index++)
            {
                Reservoir queue = layout.Reservoirs[index];
                double gain = layout.HasStreams ? layout.Worth[queue.Balance] : -prices[first + queue.Balance];
                gains[queue.Tap] = Real.Max(gains[queue.Tap], gain);
            }

            double needed = blocks.IsWet(block, BlockLayout.Store)
                ? prices[first + layout.StoreBalance]
                : (1 + Clearance) * workspace.Transmitter.BreakEvenPrice(blocks.Channel[block], gains);
            price = Real.Max(price, needed);
        }

        return price;
    }
}
