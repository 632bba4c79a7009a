using System;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Searches;

/// <summary>Cuts, joins and stretches the blocks, and carries the point along so that the next solve starts near its answer.</summary>
internal sealed class Partitioner
{
    /// <summary>A last block that shrinks below this share had far too much time, so its prices cannot tell what losing it costs.</summary>
    private const double Collapse = 0.2;

    /// <summary>What such a loss of time counts as putting at stake. It is more than the whole goal, so the next start is cold.</summary>
    private const double CollapseDisturbance = 2;

    /// <summary>Rounding may put an epoch after the start that it was in the last problem, by up to this share of the time.</summary>
    private const double ShiftRounding = 1e-9;

    public readonly CutList Cuts;

    private readonly Workspace workspace;
    private readonly Blocks blocks;

    public Partitioner(Sizes sizes, Workspace workspace)
    {
        this.workspace = workspace;
        blocks = workspace.Blocks;
        Cuts = new CutList(sizes.Blocks);
    }

    public BlockChange Change { get; private set; }

    /// <summary>How much of the goal the change has put at stake, beyond what the blocks note for themselves.</summary>
    public double Disturbance { get; private set; }

    /// <summary>Blocks are kept back for the epochs after the horizon that must start one.</summary>
    public int SpareBlocks => workspace.MaxBlocks - blocks.Count - RequiredStarts.CountFrom(workspace, blocks.FirstEpoch[blocks.Count]);

    public bool CanStart => RequiredStarts.CountFrom(workspace, 1) < workspace.MaxBlocks;

    public void ClearChange()
    {
        Change = BlockChange.None;
        Disturbance = 0;
    }

    /// <summary>Starts again from few blocks. The point is left meaningless.</summary>
    public void Reset(double horizonSeconds)
    {
        Timeline timeline = workspace.Timeline;
        int end = timeline.EpochBefore(horizonSeconds) + 1;

        // With a limit on rate, the last data often decides the completion time. A cut there from the start saves a round.
        bool cutsAtLastData = workspace.Goal.ScalesArrivals && workspace.Transmitter.HasTopRate
            && RequiredStarts.CountFrom(workspace, 1) + 1 < workspace.MaxBlocks;
        blocks.Count = 0;
        for (int epoch = 0, channel = 0; epoch < end;)
        {
            blocks.FirstEpoch[blocks.Count] = epoch;
            blocks.StartSeconds[blocks.Count++] = timeline.Times[epoch];
            int next = RequiredStarts.After(workspace, epoch, ref channel);
            bool holdsLastData = epoch < timeline.LastDataEpoch && timeline.LastDataEpoch < next;
            epoch = cutsAtLastData && holdsLastData ? timeline.LastDataEpoch : next;
        }

        blocks.FirstEpoch[blocks.Count] = end;
        blocks.StartSeconds[blocks.Count] = horizonSeconds;
        blocks.AddUpAll();
    }

    /// <summary>Drops the blocks beyond a new horizon, and stretches or shrinks the last one to end there.</summary>
    public void MoveHorizon(double seconds)
    {
        int end = workspace.Timeline.EpochBefore(seconds) + 1;
        bool keepsEpochs = end == blocks.FirstEpoch[blocks.Count];
        Change = keepsEpochs && Change != BlockChange.Redrawn ? BlockChange.Stretched : BlockChange.Redrawn;
        while (end <= blocks.FirstEpoch[blocks.Count - 1])
        {
            Join(blocks.Count - 1);
        }

        StretchLastBlock(seconds);
        if (!keepsEpochs)
        {
            EndLastBlockAt(end);
        }
    }

    /// <summary>Starts a block at each of the first so many listed cuts. The parts of a block share its work by their lengths.</summary>
    public void Cut(int count)
    {
        int[] firstEpochs = blocks.FirstEpoch, cuts = Cuts.Epochs;
        double[] starts = blocks.StartSeconds;
        int from = blocks.Count, to = from + count;
        Change = BlockChange.Redrawn;
        blocks.Count = to;
        CopyBoundary(from, to);

        // The blocks move up in place, from the last one back, until no cut is left before them.
        for (from--, to--; from < to; from--, to--)
        {
            double seconds = starts[to + 1] - starts[from];
            int last = to;
            for (; count > 0 && firstEpochs[from] < cuts[count - 1]; to--)
            {
                firstEpochs[to] = cuts[--count];
                starts[to] = workspace.Timeline.Times[firstEpochs[to]];
                CopyWork(from, to, blocks.Seconds(to) / seconds);
                blocks.AddUp(to);
                blocks.Disturbance[to] = 0;
            }

            CopyBoundary(from, to);
            CopyWork(from, to, to == last ? 1 : blocks.Seconds(to) / seconds);
            blocks.Disturbance[to] = blocks.Disturbance[from];
            if (to < last)
            {
                blocks.AddUp(to);
                FillLevels(to, last);
            }
        }

        workspace.Meter.Done += 3 * workspace.Layout.ReservoirCount * firstEpochs[blocks.Count] + 100 * blocks.Count;
    }

    /// <summary>Joins the blocks between which the prices' jumps are worth less than this, since no limit binds there.</summary>
    public void JoinSlack(double worth, double disturbance)
    {
        for (int block = blocks.Count - 1; block > 0; block--)
        {
            int channel = blocks.Channel[block - 1];
            bool isRequired = RequiredStarts.After(workspace, blocks.FirstEpoch[block] - 1, ref channel) == blocks.FirstEpoch[block];
            if (!isRequired && WorthOfJumps(block) < worth)
            {
                blocks.Disturbance[block - 1] += blocks.Disturbance[block];
                Join(block);
                blocks.AddUp(block - 1);
                Change = BlockChange.Redrawn;
                Disturbance = disturbance;
            }
        }
    }

    /// <summary>Fits the last problem's blocks to new epochs, whose time 0 is this much later. False when they are of no use.</summary>
    public bool TryShift(double elapsedSeconds)
    {
        Timeline timeline = workspace.Timeline;
        int kept = 0, count = blocks.Count;
        double horizon = Real.Min(blocks.HorizonSeconds - elapsedSeconds, timeline.DeadlineSeconds);
        if (horizon <= 0)
        {
            return false;
        }

        // Until the new lengths are known, each block holds its work for one second.
        for (int block = 0; block < count; block++)
        {
            double start = blocks.StartSeconds[block] * (1 + ShiftRounding) - elapsedSeconds, seconds = blocks.Seconds(block);
            int epoch = timeline.EpochBefore(Real.Min(horizon, start));
            bool replacesTheOneBefore = kept > 0 && blocks.FirstEpoch[kept - 1] == epoch;
            kept -= replacesTheOneBefore ? 1 : 0;
            CopyBoundary(block, kept);
            CopyWork(block, kept, 1 / seconds);
            blocks.FirstEpoch[kept] = epoch;
            blocks.StartSeconds[kept++] = timeline.Times[epoch];
        }

        CopyBoundary(count, kept);
        blocks.Count = kept;
        blocks.StartSeconds[kept] = horizon;
        blocks.FirstEpoch[kept] = timeline.EpochBefore(horizon) + 1;
        for (int block = 0; block < kept; block++)
        {
            CopyWork(block, block, blocks.Seconds(block));
        }

        blocks.AddUpAll();
        RequiredStarts.ListInside(workspace, 0, Cuts);
        if (SpareBlocks < Cuts.Count)
        {
            return false;
        }

        Cut(Cuts.Count);
        blocks.Survey();
        return true;
    }

    private void StretchLastBlock(double endSeconds)
    {
        Point point = workspace.Point;
        int last = blocks.Count - 1, store = last * workspace.Layout.BalancesPerBlock + workspace.Layout.StoreBalance;
        double worth = 0;
        for (int queue = store + 1; queue < store + workspace.Layout.ReservoirCount; queue++)
        {
            worth += Real.Abs(point.Price[queue]) * point.Drain[queue];
        }

        double stretch = (endSeconds - blocks.StartSeconds[last]) / blocks.Seconds(last);
        CopyWork(last, last, stretch);
        blocks.StartSeconds[last + 1] = endSeconds;
        Disturbance += (stretch < Collapse ? CollapseDisturbance : worth) * Real.Abs(stretch - 1);
    }

    // The block gains or loses epochs, and with them their harvests.
    private void EndLastBlockAt(int endEpoch)
    {
        int last = blocks.Count - 1, store = last * workspace.Layout.BalancesPerBlock + workspace.Layout.StoreBalance;
        double joulesBefore = blocks.Inflow[store];
        blocks.FirstEpoch[last + 1] = endEpoch;
        blocks.AddUp(last);
        Disturbance += workspace.Point.Price[store] * Real.Abs(blocks.Inflow[store] - joulesBefore);
        RequiredStarts.ListInside(workspace, last, Cuts);
        Cut(Cuts.Count);
    }

    private double WorthOfJumps(int block)
    {
        double[] price = workspace.Point.Price, drain = workspace.Point.Drain;
        int width = workspace.Layout.BalancesPerBlock;
        double worth = 0;
        for (int balance = block * width + workspace.Layout.StoreBalance; balance < (block + 1) * width; balance++)
        {
            worth += Real.Abs(price[balance] - price[balance - width]) * (drain[balance] + drain[balance - width]);
        }

        return worth;
    }

    // Gives a block's time to the one before it.
    private void Join(int block)
    {
        CopyWork(block - 1, block - 1, 1 + blocks.Seconds(block) / blocks.Seconds(block - 1));
        for (int later = block + 1; later < blocks.Count; later++)
        {
            CopyBoundary(later, later - 1);
            CopyWork(later, later - 1, 1);
            blocks.Disturbance[later - 1] = blocks.Disturbance[later];
        }

        CopyBoundary(blocks.Count, blocks.Count - 1);
        blocks.Count--;
    }

    // Between the parts of a block the levels are those of an even flow through it, cut to their limits.
    private void FillLevels(int first, int last)
    {
        BlockLayout layout = workspace.Layout;
        Point point = workspace.Point;
        for (int index = 0; index < layout.ReservoirCount; index++)
        {
            Reservoir reservoir = layout.Reservoirs[index];
            int pair = layout.FirstPair(first) + reservoir.LevelPair, balance = first * layout.BalancesPerBlock + reservoir.Balance;
            double level = point.Primal[pair], scale = index == BlockLayout.Store ? 1 : workspace.ArrivalScale, spilled = 0, overdrawn = 0;
            for (int block = first + 1; block <= last; block++, balance += layout.BalancesPerBlock)
            {
                level += scale * blocks.Inflow[balance] - point.Drain[balance];
                double excess = Real.Max(0, level - reservoir.CapAt(blocks.FirstEpoch[block]));
                level -= excess;
                pair += layout.PairsPerBlock;
                SetBoundary(reservoir, pair, Real.Max(0, level), excess, point.Price[balance]);
                overdrawn = Real.Max(overdrawn, -level);
                spilled += excess;
            }

            // What spills on the way is no longer there to spill at the end.
            int lastSpill = pair + layout.PairsPerBlock + ReservoirEquations.Spill;
            double moved = 0 < spilled ? Real.Min(spilled, point.Primal[lastSpill]) : 0;
            if (0 < moved)
            {
                point.Primal[lastSpill] -= moved;
            }

            blocks.Disturbance[first] += (float)((spilled - moved + overdrawn) * Real.Abs(point.Price[balance]) / workspace.Scale);
        }
    }

    // The prices are the same on both sides, so the level has no slack yet.
    private void SetBoundary(Reservoir reservoir, int pair, double level, double spill, double price)
    {
        Point point = workspace.Point;
        point.Primal[pair] = level;
        point.Dual[pair] = 0;
        if (reservoir.HasRoomPair)
        {
            point.Remove(pair + ReservoirEquations.Room);
        }

        if (reservoir.Cap != null)
        {
            point.Primal[pair + ReservoirEquations.Spill] = spill;
            point.Dual[pair + ReservoirEquations.Spill] = Real.Max(0, price);
        }
    }

    // Copies a block's start and the reservoirs' pairs there.
    private void CopyBoundary(int from, int to)
    {
        BlockLayout layout = workspace.Layout;
        blocks.FirstEpoch[to] = blocks.FirstEpoch[from];
        blocks.StartSeconds[to] = blocks.StartSeconds[from];
        int source = layout.FirstPair(from), target = layout.FirstPair(to);
        Array.Copy(workspace.Point.Primal, source, workspace.Point.Primal, target, layout.FirstMultiplexerPair);
        Array.Copy(workspace.Point.Dual, source, workspace.Point.Dual, target, layout.FirstMultiplexerPair);
    }

    // Copies what a block does and its prices, over this many times its length.
    private void CopyWork(int from, int to, double stretch)
    {
        BlockLayout layout = workspace.Layout;
        Point point = workspace.Point;
        int pairOffset = (to - from) * layout.PairsPerBlock, width = layout.BalancesPerBlock;
        for (int pair = layout.FirstPair(from) + layout.FirstMultiplexerPair, end = layout.FirstPair(from + 1); pair < end; pair++)
        {
            point.Primal[pair + pairOffset] = point.Primal[pair] * stretch;
            point.Dual[pair + pairOffset] = point.Dual[pair];
        }

        for (int source = from * width, target = to * width; source < (from + 1) * width; source++, target++)
        {
            point.Price[target] = point.Price[source];
            point.Drain[target] = point.Drain[source] * stretch;
            blocks.Inflow[target] = blocks.Inflow[source];
        }

        point.OnSeconds[to] = point.OnSeconds[from] * stretch;
    }
}
