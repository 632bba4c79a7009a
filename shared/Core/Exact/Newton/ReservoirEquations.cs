using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Newton;

/// <summary>
/// The reservoirs' equations. In each block what comes in equals what goes out. Where blocks meet, a reservoir has up to three
/// pairs. Its price may fall only if the level is zero, and rise only if the room is. It may spill only if the price is zero.
/// A block's pairs are those at its start, and one more set stands at the horizon.
/// </summary>
/// <remarks>
/// The slack of a level x[b] must equal p[b−1] − p[b] plus the slack of its room. The slack of a spill z[b] must equal p[b]. So
/// <code>
/// Δx[b] = drift + L[b]·(Δp[b] − Δp[b−1])        where 1/L = level's slack / x + room's slack / room
/// Δz[b] = drift − (z / its slack)·Δp[b]
/// </code>
/// L is the link in <see cref="NewtonSystem"/>, and the spill's weight joins the diagonal. A balance's right-hand side is the drifts of
/// its drain, its spill and the level that it hands on, less the drift of the level that it starts with, less its surplus.
/// </remarks>
internal sealed class ReservoirEquations : Equations
{
    public const int Room = 1;
    public const int Spill = 2;

    public ReservoirEquations(Workspace workspace)
        : base(workspace)
    {
    }

    public override void Recentre(int block, double product)
    {
        BlockLayout layout = Workspace.Layout;
        Blocks blocks = Workspace.Blocks;
        Point point = Workspace.Point;
        bool isEnd = block == blocks.Count;
        for (int index = 0, first = layout.FirstPair(block); index < layout.ReservoirCount; index++)
        {
            Reservoir reservoir = layout.Reservoirs[index];
            int level = first + reservoir.LevelPair;

            // Without streams a queue may start with padding: bits that are not there, so that a rate may be left unused.
            bool carries = block == 0 ? index != BlockLayout.Store && !layout.HasStreams : (blocks.Wet[block - 1] >> index & 1) != 0;
            double cap = 0;
            if (carries)
            {
                cap = isEnd ? reservoir.EndCap : reservoir.CapAt(blocks.FirstEpoch[block]);
            }

            bool isHighEnough = product <= point.Primal[level] * point.Dual[level];
            if (reservoir.HasRoomPair || cap <= 0 || !isHighEnough)
            {
                RecentreBoundary(block, reservoir, level, cap, maySpill: carries && !isEnd, product);
            }
        }
    }

    public override void Linearise()
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        NewtonSystem system = Workspace.System;
        Reservoir[] reservoirs = layout.Reservoirs;
        double[] primal = point.Primal, dual = point.Dual, price = point.Price, drain = point.Drain;
        double[] surplus = system.Surplus, links = system.Link, inflow = Workspace.Blocks.Inflow;
        int width = layout.BalancesPerBlock, count = Workspace.Blocks.Count, reservoirCount = layout.ReservoirCount;
        double infeasibility = 0, scale = Workspace.ArrivalScale, spendPrice = Workspace.Goal.SpendPrice;
        for (int block = 0, first = Point.FirstBlockPair; block <= count; block++, first += layout.PairsPerBlock)
        {
            for (int index = 0, balance = block * width + layout.StoreBalance; index < reservoirCount; index++, balance++)
            {
                Reservoir reservoir = reservoirs[index];
                int level = first + reservoir.LevelPair, before = balance - width;
                double carried = primal[level], priceBefore = block == 0 ? 0 : price[before];

                // The level's slack must equal the fall in price, plus its room's slack. Level and room must add up to the cap.
                if (0 < carried)
                {
                    double slack = dual[level], residual = priceBefore - price[balance] - slack;
                    if (reservoir.HasRoomPair && 0 < primal[level + Room])
                    {
                        double room = primal[level + Room], roomSlack = dual[level + Room];
                        double cap = block < count ? reservoir.Cap![Workspace.Blocks.FirstEpoch[block]] : reservoir.EndCap;
                        double unused = cap - carried - room;
                        point.SetResidual(level + Room, unused / room);
                        infeasibility += roomSlack * Real.Abs(unused);
                        residual += roomSlack;
                        links[balance] = carried * room / (slack * room + roomSlack * carried);
                    }
                    else
                    {
                        links[balance] = carried / slack;
                    }

                    point.SetResidual(level, residual / slack);
                    infeasibility += carried * (residual < 0 ? -residual : residual);
                }

                // The level opens this block's balance.
                bool isStore = index == BlockLayout.Store;
                if (block < count)
                {
                    surplus[balance] = carried + (isStore ? inflow[balance] : scale * inflow[balance]) - drain[balance];
                }

                if (block == 0)
                {
                    continue;
                }

                // The level and the spill close the balance of the block before. The spill's slack must equal the price there.
                double handedOn = block < count || isStore ? carried : carried + ExcusedBits(reservoir);
                double unbalanced = surplus[before] - handedOn;
                if (reservoir.Cap != null && 0 < primal[level + Spill])
                {
                    double spilled = primal[level + Spill], slack = dual[level + Spill], residual = priceBefore - slack;
                    point.SetResidual(level + Spill, residual / slack);
                    infeasibility += spilled * Real.Abs(residual);
                    system.Band[before * width] += spilled / slack;
                    unbalanced -= spilled;
                }

                surplus[before] = unbalanced;
                double worth = unbalanced * (isStore ? priceBefore + spendPrice : priceBefore);
                infeasibility += worth < 0 ? -worth : worth;
            }
        }

        system.Infeasibility += infeasibility;
    }

    public override void AddDrifts()
    {
        BlockLayout layout = Workspace.Layout;
        Reservoir[] reservoirs = layout.Reservoirs;
        double[] primal = Workspace.Point.Primal, step = Workspace.System.Step, surplus = Workspace.System.Surplus;
        float[] drift = Workspace.Point.PrimalStep;
        int width = layout.BalancesPerBlock, count = Workspace.Blocks.Count, reservoirCount = layout.ReservoirCount;
        for (int block = 0, first = Point.FirstBlockPair; block <= count; block++, first += layout.PairsPerBlock)
        {
            for (int index = 0, balance = block * width + layout.StoreBalance; index < reservoirCount; index++, balance++)
            {
                Reservoir reservoir = reservoirs[index];
                int level = first + reservoir.LevelPair;
                bool isCapped = reservoir.HasRoomPair && 0 < primal[level + Room];
                double carried = isCapped ? CappedDrift(level, balance) : primal[level] * drift[level];
                step[balance] -= carried;
                if (block > 0)
                {
                    double spilled = reservoir.Cap == null ? 0 : primal[level + Spill] * drift[level + Spill];
                    step[balance - width] += carried + spilled - surplus[balance - width];
                }
            }
        }
    }

    public override void RecoverSteps()
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        NewtonSystem system = Workspace.System;
        Reservoir[] reservoirs = layout.Reservoirs;
        double[] primal = point.Primal, dual = point.Dual, step = system.Step;
        int jumps = system.FirstJump;
        int width = layout.BalancesPerBlock, count = Workspace.Blocks.Count, reservoirCount = layout.ReservoirCount;
        for (int block = 0, first = Point.FirstBlockPair; block <= count; block++, first += layout.PairsPerBlock)
        {
            for (int index = 0, balance = block * width + layout.StoreBalance; index < reservoirCount; index++, balance++)
            {
                Reservoir reservoir = reservoirs[index];
                int level = first + reservoir.LevelPair;
                if (reservoir.HasRoomPair && 0 < primal[level + Room])
                {
                    point.MoveWithRoom(level, CappedDrift(level, balance) + system.Link[balance] * step[jumps + balance]);
                }
                else if (0 < primal[level])
                {
                    point.CompleteStep(level, -step[jumps + balance] / dual[level]);
                }

                if (reservoir.Cap != null && 0 < primal[level + Spill])
                {
                    point.CompleteStep(level + Spill, step[balance - width] / dual[level + Spill]);
                }
            }
        }
    }

    // A level and its room cannot both drift as they would. Their drifts are weighed by their slacks.
    private double CappedDrift(int level, int balance)
    {
        Point point = Workspace.Point;
        double weighed = point.Dual[level] * point.PrimalStep[level] - point.Dual[level + Room] * point.PrimalStep[level + Room];
        return Workspace.System.Link[balance] * weighed;
    }

    // Under a share of the totals, the bits beyond that share need not be sent.
    private double ExcusedBits(Reservoir queue)
    {
        Goal goal = Workspace.Goal;
        return goal.HasShare && !goal.ScalesArrivals ? queue.InTime - Workspace.Share * queue.Total : 0;
    }

    private void RecentreBoundary(int block, Reservoir reservoir, int level, double cap, bool maySpill, double product)
    {
        Point point = Workspace.Point;
        int width = Workspace.Layout.BalancesPerBlock, balance = block * width + reservoir.Balance;
        double flow = point.Primal[level] + (reservoir.Cap == null ? 0 : point.Primal[level + Spill]);
        double price = Real.Abs(point.Price[balance]);
        if (block > 0)
        {
            flow += Workspace.Blocks.Inflow[balance - width] + point.Drain[balance - width];
            price = Real.Max(price, Real.Abs(point.Price[balance - width]));
        }

        // What passes on either side of the boundary, and at what price, tells a small part of a pair from a large one.
        flow += block < Workspace.Blocks.Count ? Workspace.Blocks.Inflow[balance] + point.Drain[balance] : 0;
        flow = 0 < flow ? flow : reservoir.Total / Workspace.Blocks.Count;
        price += Workspace.Layout.Worth[reservoir.Balance];
        bool isCapped = cap < NodeLimits.Unlimited;
        if (reservoir.Cap != null)
        {
            point.RecentreIf(maySpill && isCapped, level + Spill, product, flow, price);
        }

        if (reservoir.HasRoomPair)
        {
            flow = Real.Min(flow, 0.5 * cap);
            point.Primal[level] = Real.Min(point.Primal[level], cap);
            point.Primal[level + Room] = Real.Max(point.Primal[level + Room], cap - point.Primal[level]);
            point.RecentreIf(0 < cap && isCapped, level + Room, product, flow, price);
        }

        point.RecentreIf(0 < cap, level, product, flow, price);
    }
}
