using System;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Newton;

/// <summary>Guesses a point from nothing: every primal gets a generous value in its own scale, and every pair the same product.</summary>
internal static class StartingPoint
{
    /// <summary>Returns the product.</summary>
    public static double Guess(Workspace workspace, MultiplexerEquations? multiplexers)
    {
        BlockLayout layout = workspace.Layout;
        Point point = workspace.Point;
        int count = workspace.Blocks.Count;
        ClearPoint(workspace);
        double product = 0.5 * (layout.HasStreams ? layout.OfferedWorth() : 1) / count;

        // The most that each reservoir, and each tap, may hold in the block in hand.
        double[] held = workspace.System.LendScratch(), heldByTap = workspace.Scratch;
        for (int block = 0; block <= count; block++)
        {
            GuessLevels(workspace, block, held, heldByTap, product);
            if (block < count)
            {
                workspace.Transmitter.Equations.Guess(block, heldByTap, product);
                multiplexers?.Guess(block, held, product);
            }
        }

        if (!layout.HasStreams)
        {
            GuessPaddedQueues(workspace, product);
        }

        if (workspace.Goal.HasShare)
        {
            point.Set(Point.ShareShortfall, Real.Max(0.5 * workspace.Goal.MaxShare, workspace.Goal.MaxShare - 1), product);
        }

        return product;
    }

    private static void ClearPoint(Workspace workspace)
    {
        BlockLayout layout = workspace.Layout;
        Point point = workspace.Point;
        int count = workspace.Blocks.Count, pairs = layout.FirstPair(count) + layout.FirstMultiplexerPair;
        Array.Clear(point.Primal, 0, pairs);
        Array.Clear(point.Dual, 0, pairs);
        Array.Clear(point.PrimalStep, 0, pairs);
        Array.Clear(point.DualStep, 0, pairs);
        Array.Clear(point.Drain, 0, count * layout.BalancesPerBlock);
        Array.Clear(point.Price, 0, (count + 1) * layout.BalancesPerBlock);
        Array.Clear(point.OnSeconds, 0, count);
    }

    // Half of what a reservoir may carry into a block is guessed to be carried.
    private static void GuessLevels(Workspace workspace, int block, double[] held, double[] heldByTap, double product)
    {
        BlockLayout layout = workspace.Layout;
        Point point = workspace.Point;
        bool isEnd = block == workspace.Blocks.Count;
        Array.Clear(heldByTap, 0, heldByTap.Length);
        for (int index = 0; index < layout.ReservoirCount; index++)
        {
            Reservoir reservoir = layout.Reservoirs[index];
            int level = layout.FirstPair(block) + reservoir.LevelPair;
            int balance = block * layout.BalancesPerBlock + reservoir.Balance;
            double before = block == 0 ? 0 : held[index];
            double cap = isEnd ? NodeLimits.Unlimited : reservoir.CapAt(workspace.Blocks.FirstEpoch[block]);
            double carried = Real.Min(before, cap);
            if (0 < carried)
            {
                point.Set(level, 0.5 * carried, product);
            }

            if (0 < before && cap < NodeLimits.Unlimited)
            {
                point.Set(level + ReservoirEquations.Spill, 0.5 * before, product);
                if (0 < cap)
                {
                    point.Set(level + ReservoirEquations.Room, cap - 0.5 * carried, product);
                }
            }

            if (!isEnd)
            {
                bool isPadded = index != BlockLayout.Store && !layout.HasStreams;
                held[index] = isPadded ? reservoir.Total : carried + workspace.Blocks.Inflow[balance];
                heldByTap[reservoir.Tap] += held[index];
                point.Price[balance] = 0 < held[index] ? 2 * product / held[index] : 0;
            }
        }
    }

    // A padded queue may hold whatever the transmitter would carry from there on. Its price falls by each level's slack.
    private static void GuessPaddedQueues(Workspace workspace, double product)
    {
        BlockLayout layout = workspace.Layout;
        Point point = workspace.Point;
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            Reservoir queue = layout.Reservoirs[index];
            double demand = workspace.Goal.ScalesArrivals ? 0 : queue.Total, capacity = 0, price = 0;
            for (int block = workspace.Blocks.Count - 1; block >= 0; block--)
            {
                demand += workspace.Blocks.Inflow[block * layout.BalancesPerBlock + queue.Balance];
                capacity += point.Drain[block * layout.BalancesPerBlock + queue.Balance];
                double bits = Real.Max(demand, capacity);
                point.Set(layout.FirstPair(block) + queue.LevelPair, 0 < bits ? bits : queue.Total, product);
            }

            for (int block = 0; block < workspace.Blocks.Count; block++)
            {
                price -= point.Dual[layout.FirstPair(block) + queue.LevelPair];
                point.Price[block * layout.BalancesPerBlock + queue.Balance] = price;
            }
        }
    }
}
