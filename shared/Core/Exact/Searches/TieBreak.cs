using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Searches;

/// <summary>
/// Chooses among equally good schedules. It solves again with a small reward for the energy kept at the end, and a smaller cost for
/// the energy spent. After a best share, that share becomes a constraint, and the sum of the receivers' shares takes its place in the
/// goal. A result that loses any of the first aim is not written.
/// </summary>
internal sealed class TieBreak
{
    /// <summary>The worth of the second aim against the first, and of spending less against keeping more.</summary>
    private const double Weight = 1e-4;
    private const double SpendWeight = 0.1;

    /// <summary>A weight that costs some of the first aim is tried again at this share of itself.</summary>
    private const double Lighter = 0.01;

    /// <summary>
    /// A weight is set anew, up to so many times, when the schedule turns out to need less than this share of the energy.
    /// </summary>
    private const int MaxRescales = 2;
    private const double FarLess = 0.01;

    /// <summary>Pricing energy disturbs the point by about this many times the weight.</summary>
    private const double DisturbancePerWeight = 30;

    /// <summary>The second aim is solved to this share of itself.</summary>
    private const double Precision = 1e-5;

    /// <summary>After a plan that misses the first aim, the error is cut to this share of itself, up to so many times.</summary>
    private const double Finer = 0.01;
    private const int MaxMisses = 3;

    /// <summary>A worth below this many gaps is the interior point's noise, and would be zero at the optimum.</summary>
    private const double Noise = 10;

    /// <summary>What the writer may give up to tidy a schedule that has a deadline.</summary>
    private const double SpareForTidying = DeadlineSearch.Accepted / 4;

    /// <summary>A share that is above 1 by more than the weight is capped just above it, which leaves room for rounding.</summary>
    private const double RoundingRoom = 1e-6;

    private readonly Workspace workspace;
    private readonly Refiner refiner;
    private readonly ScheduleWriter writer;

    public TieBreak(Workspace workspace, Refiner refiner, ScheduleWriter writer)
    {
        this.workspace = workspace;
        this.refiner = refiner;
        this.writer = writer;
    }

    /// <summary>Follows a search that delivered everything.</summary>
    public void AfterTime()
    {
        bool isAmple = 1 + Weight < workspace.Share;
        if (isAmple)
        {
            workspace.Point.Primal[Point.ShareShortfall] = 0;
            workspace.Goal.MaxShare = 1 + RoundingRoom;
        }

        if (isAmple || HasFreeEnergy())
        {
            SaveEnergy(writer.Written, Weight, StartFrom.Point);
        }
    }

    /// <summary>Takes up the last problem's tie-break, at a horizon already proven. False if there is none, or it fails.</summary>
    public bool TryAgain()
    {
        Goal goal = workspace.Goal;
        double perJoule = goal.KeepPrice;
        if (!goal.ScalesArrivals || perJoule <= 0)
        {
            return false;
        }

        goal.PriceEnergy(perJoule, SpendWeight * perJoule);
        refiner.Resume(Refiner.LeastDisturbance);
        return Finish(1, Weight);
    }

    /// <summary>Follows a search that found the most by the deadline, of which this worth or share must stay.</summary>
    public void AfterDeadline(double wanted)
    {
        if (workspace.Layout.HasStreams)
        {
            if (0 < wanted && HasFreeEnergy())
            {
                SaveEnergy(wanted, Weight, StartFrom.Point);
            }
        }
        else if (!workspace.Goal.HasShare || HasQueueWithoutPrice() || HasFreeEnergy())
        {
            KeepShare(wanted, 0.5 * (wanted + writer.Written));
        }
    }

    /// <summary>
    /// Looks for a schedule that reaches a worth or share just below a proven bound. Where energy is free, the first search cannot see
    /// its plan overdraw the store. A price on energy lets it.
    /// </summary>
    public bool TryReach(double wanted) => workspace.Layout.HasStreams
        ? SaveEnergy(wanted, Weight, StartFrom.Blocks)
        : KeepShare(wanted, wanted + DeadlineSearch.Accepted);

    private bool KeepShare(double wanted, double planned)
    {
        BlockLayout layout = workspace.Layout;
        double largestShare = Weight;
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            largestShare = Real.Max(largestShare, writer.Ledger.Queues[index].SentBits / layout.Reservoirs[index].Total);
        }

        workspace.PlacePairs(capsQueues: true);
        if (!refiner.CanStart)
        {
            // The caps give every block more pairs, and a capped workspace may then hold too few blocks.
            workspace.PlacePairs(capsQueues: false);
            return false;
        }

        workspace.Goal.KeepShare(Real.Max(0, planned));
        return SaveEnergy(wanted, Weight * largestShare, StartFrom.Blocks);
    }

    // A queue whose bits have no price does not limit the share, so it could get more.
    private bool HasQueueWithoutPrice()
    {
        BlockLayout layout = workspace.Layout;
        int last = (workspace.Blocks.Count - 1) * layout.BalancesPerBlock;
        bool hasSeveralQueues = layout.ReservoirCount > 2;
        for (int index = 1; index < layout.ReservoirCount && hasSeveralQueues; index++)
        {
            Reservoir queue = layout.Reservoirs[index];
            if (-workspace.Point.Price[last + queue.Balance] * queue.Total < Noise * refiner.Error)
            {
                return true;
            }
        }

        return false;
    }

    // Whether some block spends energy that is worth nothing. With layers that matters only if its bits gain nothing too.
    private bool HasFreeEnergy()
    {
        BlockLayout layout = workspace.Layout;
        Transmitter transmitter = workspace.Transmitter;
        for (int block = 0; block < workspace.Blocks.Count; block++)
        {
            int store = block * layout.BalancesPerBlock + layout.StoreBalance;
            double joules = workspace.Point.Drain[store];
            double worth = transmitter.HasRivalSettings ? workspace.Point.Price[store] * joules : transmitter.Equations.Turnover(block);
            bool isWorthless = worth < Noise * refiner.Interior.Gap * workspace.Scale;
            if (isWorthless && Precision * writer.Ledger.SpentJoules < joules)
            {
                return true;
            }
        }

        return false;
    }

    private bool SaveEnergy(double wanted, double weight, StartFrom from) =>
        Solve(wanted, weight, MaxRescales, from)
        || (!workspace.Meter.IsSpent && Solve(wanted, Lighter * weight, MaxRescales, from));

    // The weight is for all the energy that the present schedule spends.
    private bool Solve(double wanted, double weight, int rescales, StartFrom from)
    {
        double joules = JoulesAtStake();
        double perJoule = weight * (workspace.Layout.HasStreams ? wanted : 1) / joules;
        workspace.Goal.PriceEnergy(perJoule, SpendWeight * perJoule);
        if (from != StartFrom.Point || !Real.IsFinite(refiner.Error) || Weight < refiner.Error)
        {
            refiner.Restart();
        }
        else
        {
            refiner.Resume(DisturbancePerWeight * weight);
        }

        if (!Finish(wanted, weight))
        {
            return false;
        }

        if (rescales > 0 && 0 < writer.Ledger.SpentJoules && writer.Ledger.SpentJoules < FarLess * joules)
        {
            Solve(wanted, weight, rescales - 1, from);
        }

        return true;
    }

    // What the present schedule spends, or all the free energy if it is silent. Never zero, since it is a divisor.
    private double JoulesAtStake()
    {
        double spent = writer.Ledger.SpentJoules, harvest = workspace.Layout.Reservoirs[BlockLayout.Store].Total;
        double joules = 0 < spent ? spent : harvest;
        return 0 < joules ? joules : 1;
    }

    // Runs rounds until a schedule keeps what is wanted of the first aim. False when none does, and then the old schedule stays.
    private bool Finish(double wanted, double weight)
    {
        bool deliversAll = workspace.Goal.ScalesArrivals;
        double enough = Real.Max(InteriorPoint.Floor / Finer, Precision * weight);
        double negligible = deliversAll ? InteriorPoint.Floor : DeadlineSearch.Tidy;
        for (int misses = 0; misses < MaxMisses && refiner.Solve(enough);)
        {
            bool givesUpData = deliversAll && workspace.Share + 2 * refiner.Error < 1 - InteriorPoint.RoundingGap;
            if (givesUpData)
            {
                return false;
            }

            if (refiner.CutViolations(negligible) || (enough < refiner.Error && !refiner.IsAtFloor))
            {
                continue;
            }

            if (writer.TryWrite(wanted, deliversAll ? workspace.Share - 1 : SpareForTidying))
            {
                return true;
            }

            if (refiner.IsAtFloor || refiner.IsFull)
            {
                return false;
            }

            misses++;
            enough = Finer * refiner.Error;
        }

        return false;
    }
}
