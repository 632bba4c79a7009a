using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Searches;

/// <summary>
/// One solve from end to end. It settles the cases that need no search, searches for the goal, breaks ties, and leaves a schedule
/// whatever happens. See "A solve" in docs/solver-mathematics.md.
/// </summary>
internal sealed class Search
{
    /// <summary>A re-plan starts from the last point only if that point's error was below this.</summary>
    private const double ReusableError = 1e-3;

    /// <summary>A re-plan starts cold if its horizon must grow by this factor or more.</summary>
    private const double MostStretch = 8;

    public readonly Proof Proof;
    public readonly ScheduleWriter Writer;

    private readonly Workspace workspace;
    private readonly Refiner refiner;
    private readonly TimeSearch timeSearch;
    private readonly DeadlineSearch deadlineSearch;
    private readonly TieBreak tieBreak;

    // What the point was last solved for, and its shape. It is of use to a re-plan only after a proven result.
    private SolveStatus lastStatus = SolveStatus.Stalled;
    private Transmitter? lastTransmitter;
    private long lastShape;

    public Search(Sizes sizes, Workspace workspace, Schedule schedule)
    {
        this.workspace = workspace;
        Proof = new Proof(sizes, workspace);
        var plan = new BlockPlan(sizes, workspace);
        var ledger = new Ledger(sizes, workspace, schedule);
        var dispatcher = new Dispatcher(workspace, plan, ledger);
        Writer = new ScheduleWriter(workspace, plan, dispatcher, ledger);
        refiner = new Refiner(sizes, workspace, new ViolationScan(workspace, plan, dispatcher));
        timeSearch = new TimeSearch(workspace, refiner, Proof, Writer);
        tieBreak = new TieBreak(workspace, refiner, Writer);
        deadlineSearch = new DeadlineSearch(workspace, refiner, Proof, Writer, tieBreak);
    }

    private bool DeliversEverything => !workspace.Layout.HasStreams && 1 <= Writer.Written;

    /// <summary>Makes the next run start cold.</summary>
    public void Forget() => lastStatus = SolveStatus.Stalled;

    /// <summary>Solves the problem that the workspace holds, from the last solution where that fits.</summary>
    public SolveStatus Run(double elapsedSeconds)
    {
        SolveStatus before = lastStatus;
        Forget();
        Proof.Reset();
        if (TrySettleWithoutSearch(out SolveStatus status))
        {
            return status;
        }

        bool isAlike = lastTransmitter == workspace.Transmitter && lastShape == workspace.Layout.Shape();
        bool isWarm = before != SolveStatus.Stalled && isAlike && refiner.TryShift(elapsedSeconds);
        StartFrom from = isWarm ? StartFrom.Point : StartFrom.Nothing;
        status = workspace.Layout.HasStreams ? FindWorth(from) : FindTimeOrShare(from, before);
        if (isWarm && status == SolveStatus.Stalled)
        {
            // The last solution is forgotten, so this run is cold.
            return Run(0);
        }

        status = Conclude(status);
        Remember(status);
        return status;
    }

    private static bool IsBestByDeadline(SolveStatus status) => status is SolveStatus.BestShare or SolveStatus.MostWorth;

    private void Remember(SolveStatus status)
    {
        bool isProven = status == SolveStatus.Optimal || IsBestByDeadline(status);
        if (isProven && Real.IsFinite(refiner.Error) && refiner.Error < ReusableError)
        {
            lastStatus = status;
            lastTransmitter = workspace.Transmitter;
            lastShape = workspace.Layout.Shape();
        }
    }

    // The idle draw is too much, no data arrives in time, or there are more channels than blocks.
    private bool TrySettleWithoutSearch(out SolveStatus status)
    {
        Timeline timeline = workspace.Timeline;
        bool hasData = timeline.FirstDataEpoch >= 0;
        bool hasDataInTime = hasData && timeline.Times[timeline.FirstDataEpoch] < timeline.DeadlineSeconds;
        Writer.WriteSilence();
        if (timeline.StarvedEpoch >= 0)
        {
            status = SolveStatus.Undeliverable;
            Proof.ProveStarved();
            return true;
        }

        if (!hasDataInTime)
        {
            SolveStatus withoutStreams = hasData ? SolveStatus.BestShare : SolveStatus.Optimal;
            status = workspace.Layout.HasStreams ? SolveStatus.MostWorth : withoutStreams;
            return true;
        }

        status = SolveStatus.WorkspaceFull;
        if (!refiner.CanStart)
        {
            Writer.WriteFrugally();
            return true;
        }

        return false;
    }

    // A search can stall because a horizon far too early drives the rates out of range. If its best effort still delivers everything,
    // that schedule's end is late enough, so the search is run once more from there.
    private SolveStatus Conclude(SolveStatus found)
    {
        SolveStatus status = EnsureSchedule(found);
        bool hasLateHorizon = found == SolveStatus.Stalled && status == SolveStatus.Stalled && DeliversEverything;
        return hasLateHorizon ? EnsureSchedule(FindTime(Writer.Ledger.Schedule.CompletionTimeSeconds, StartFrom.Nothing)) : status;
    }

    // Leaves a schedule whatever the status, and calls it optimal only if it ends at the bound.
    private SolveStatus EnsureSchedule(SolveStatus status)
    {
        if (status == SolveStatus.Optimal)
        {
            // A schedule that ends before a proven bound has lost a packet to rounding.
            return EndsAtBound() ? status : SolveStatus.Stalled;
        }

        if (IsBestByDeadline(status))
        {
            return status;
        }

        if (Real.IsFinite(refiner.Error))
        {
            Writer.WriteBestEffort();
        }
        else
        {
            Writer.WriteFrugally();
        }

        if (status != SolveStatus.Stalled)
        {
            return status;
        }

        PreferFrugalIfBetter();
        return DeliversEverything && EndsAtBound() ? SolveStatus.Optimal : SolveStatus.Stalled;
    }

    // A plan that has lost its way may burn the energy that a frugal schedule would do with. The better of the two stays written.
    private void PreferFrugalIfBetter()
    {
        if (DeliversEverything)
        {
            return;
        }

        double planned = Writer.Written;
        Writer.WriteFrugally();
        if (Writer.Written < planned)
        {
            Writer.WriteBestEffort();
        }
    }

    private bool EndsAtBound() => timeSearch.IsAtBound(Writer.Ledger.Schedule.CompletionTimeSeconds);

    private SolveStatus FindWorth(StartFrom from)
    {
        deadlineSearch.Prepare();
        refiner.Start(workspace.Timeline.DeadlineSeconds, from);
        return BreakTies(deadlineSearch.Run());
    }

    private SolveStatus FindTimeOrShare(StartFrom from, SolveStatus before)
    {
        Timeline timeline = workspace.Timeline;
        bool fellShort = from == StartFrom.Point && before == SolveStatus.BestShare;
        if (from == StartFrom.Point && !fellShort && timeline.LastDataEpoch < workspace.Blocks.FirstEpoch[workspace.Blocks.Count])
        {
            // The last prices may well prove the same bound again.
            Proof.KeepTime(Proof.BoundTime());
        }

        // A window that fell short will probably fall short again, and then the search for a completion time is wasted.
        double deadline = timeline.DeadlineSeconds;
        if (deadline < NodeLimits.Unlimited && (fellShort || deadline <= Proof.Prices.LowerBoundSeconds))
        {
            SolveStatus status = FindShare(from);
            bool mayDeliverEverything = Proof.Prices.LowerBoundSeconds < deadline && !deadlineSearch.FallsShort;
            if (status != SolveStatus.BestShare || !mayDeliverEverything)
            {
                return BreakTies(status);
            }

            Proof.Reset();
            from = StartFrom.Nothing;
        }

        return from == StartFrom.Point ? FindTimeAgain() : FindTime(timeSearch.GuessHorizon(), from);
    }

    // A re-plan keeps the last horizon if that is still at the bound, and starts near it unless the bound has moved far.
    private SolveStatus FindTimeAgain()
    {
        double horizon = workspace.Blocks.HorizonSeconds, bound = Proof.Prices.LowerBoundSeconds;
        if (bound < horizon && timeSearch.IsAtBound(horizon) && tieBreak.TryAgain())
        {
            return SolveStatus.Optimal;
        }

        double soonest = timeSearch.GuessHorizon();
        return Real.IsFinite(refiner.Error) && bound < MostStretch * horizon
            ? FindTime(Real.Clamp(Real.Max(horizon, bound), soonest, workspace.Timeline.DeadlineSeconds), StartFrom.Point)
            : FindTime(soonest, StartFrom.Nothing);
    }

    private SolveStatus FindTime(double horizonSeconds, StartFrom from)
    {
        SolveStatus status = timeSearch.Run(horizonSeconds, from);
        if (status == SolveStatus.Optimal)
        {
            tieBreak.AfterTime();
        }

        return status == SolveStatus.BestShare ? BreakTies(FindShare(StartFrom.Blocks)) : status;
    }

    // When the share can only be zero, the blocks are set up just for the tie-break, and the old point is of no use to it.
    private SolveStatus FindShare(StartFrom from)
    {
        bool hasShare = deadlineSearch.Prepare();
        refiner.Start(workspace.Timeline.DeadlineSeconds, from == StartFrom.Point && !hasShare ? StartFrom.Blocks : from);
        return hasShare ? deadlineSearch.Run() : SolveStatus.BestShare;
    }

    private SolveStatus BreakTies(SolveStatus status)
    {
        if (IsBestByDeadline(status))
        {
            deadlineSearch.BreakTies();
        }

        return status;
    }
}
