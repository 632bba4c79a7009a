namespace HarvestNode.Core.Exact;

/// <summary>The data that the solver's parts share, sized once.</summary>
internal sealed class Workspace
{
    public readonly WorkMeter Meter = new();
    public readonly BlockLayout Layout;
    public readonly Timeline Timeline;
    public readonly Blocks Blocks;
    public readonly Goal Goal;
    public readonly Point Point;
    public readonly NewtonSystem System;

    /// <summary>A number for each tap or reservoir. Any method may use it, but none finds there what it left in an earlier call.</summary>
    public readonly double[] Scratch;

    /// <summary>The transmitter of the problem in hand.</summary>
    public Transmitter Transmitter = null!;

    /// <summary>What errors are measured against: the worth that the point delivers, or 1 for a share.</summary>
    public double Scale = 1;

    /// <summary>All the energy that the point spends.</summary>
    public double PlannedJoules;

    public Workspace(Sizes sizes)
    {
        Layout = new BlockLayout(sizes);
        Timeline = new Timeline(sizes, Layout);
        Blocks = new Blocks(sizes, Layout, Timeline);
        Goal = new Goal(Layout);
        Point = new Point(sizes);
        System = new NewtonSystem(sizes);
        Scratch = new double[sizes.Reservoirs];
    }

    /// <summary>The share of the data that the point delivers, under a goal that has one.</summary>
    public double Share => Goal.MaxShare - Point.Primal[Point.ShareShortfall];

    /// <summary>The multiple of each arrival of data that the point plans for.</summary>
    public double ArrivalScale => Goal.ScalesArrivals ? Share : 1;

    /// <summary>How many blocks there is room for, with the pairs that each now has.</summary>
    public int MaxBlocks
    {
        get
        {
            int fitting = (Point.Primal.Length - Point.FirstBlockPair - Layout.FirstMultiplexerPair) / Layout.PairsPerBlock;
            return fitting < Blocks.Capacity ? fitting : Blocks.Capacity;
        }
    }

    /// <summary>Finds the scale and the planned joules from the point's drains.</summary>
    public void AddUpDrains()
    {
        PlannedJoules = TotalDrain(Layout.StoreBalance);
        double worth = 0;
        for (int index = Layout.ReservoirCount - 1; Layout.HasStreams && index > BlockLayout.Store; index--)
        {
            int balance = Layout.Reservoirs[index].Balance;
            worth += TotalDrain(balance) * Layout.Worth[balance];
        }

        Scale = 0 < worth ? worth : 1;
    }

    /// <summary>Orders the pairs anew, which leaves the point meaningless.</summary>
    public void PlacePairs(bool capsQueues) => Layout.PlacePairs(Transmitter.Equations.PairsPerBlock, capsQueues);

    /// <summary>Takes over a problem. False when there is no room for it.</summary>
    public bool TryLoad(Problem problem, Transmitter transmitter)
    {
        Transmitter = transmitter;
        if (!Layout.TryLoad(problem) || !Timeline.TryLoad(problem) || !transmitter.TryLoad(problem))
        {
            return false;
        }

        PlacePairs(capsQueues: false);
        Meter.Done += 1000 + 8 * Timeline.Count * Layout.ReservoirCount;
        return true;
    }

    private double TotalDrain(int balanceInBlock)
    {
        double[] drain = Point.Drain;
        double total = 0;
        for (int balance = balanceInBlock, width = Layout.BalancesPerBlock, end = Blocks.Count * width; balance < end; balance += width)
        {
            total += drain[balance];
        }

        return total;
    }
}
