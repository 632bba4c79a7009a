using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Searches;

/// <summary>
/// Finds the soonest completion. At each horizon the prices prove a bound, and the horizon moves just past it.
/// That is Newton's method on the share against time, and it needs no search over epochs. See "Goals" in docs/solver-mathematics.md.
/// </summary>
internal sealed class TimeSearch
{
    /// <summary>The share is capped, so that a horizon far too late does not drive the rates out of range.</summary>
    private const double MaxShare = 4;

    /// <summary>
    /// The horizon is set one leeway past the bound. That is this share of the time since the first data, and at least a tick of the clock.
    /// </summary>
    private const double LeewayShare = 3e-7;

    /// <summary>A horizon must lie at least this far past the bound.</summary>
    private const double LeastLeeways = 0.3;

    /// <summary>A horizon at which rounding defeats the search moves this far past the bound.</summary>
    private const double StretchedLeeways = 2.9;

    /// <summary>No horizon further past the bound is accepted, which keeps the schedule within the 1e-6 that is promised.</summary>
    private const double MostLeeways = 3.2;

    /// <summary>With this much share to spare even a rough plan delivers everything.</summary>
    private const double Ample = 0.1;

    /// <summary>
    /// A horizon that lacks more share than this is far too early, and the violations at it say little about those at the end.
    /// </summary>
    private const double FarShort = 0.01;

    /// <summary>The error is brought this far below the share to spare, so that the writer can drop what is negligible.</summary>
    private const double ErrorPerSpare = 0.04;

    /// <summary>From this error down the bounds are worth publishing. It is also as near as a full workspace need get.</summary>
    private const double Fine = 1e-4;

    /// <summary>At the floor of precision, a schedule passes if it delivers all but this share.</summary>
    private const double LostToRounding = 1e-9;

    /// <summary>A share to spare of less than so many errors may be none at all.</summary>
    private const double DoubtfulErrors = 10;

    /// <summary>An estimate may add this share of the way from its epoch's start to the bound.</summary>
    private const double TrustedEstimate = 0.1;

    /// <summary>
    /// A horizon that is too late, with the bound on a row, comes at least this many times nearer to that row. The share grows more
    /// slowly than the time, so with much to spare it comes nearer still: by this multiple of the square of the share to spare.
    /// </summary>
    private const double LeastClosing = 8;
    private const double ClosingPerSquaredSpare = 4;

    private readonly Workspace workspace;
    private readonly Refiner refiner;
    private readonly Proof proof;
    private readonly ScheduleWriter writer;

    public TimeSearch(Workspace workspace, Refiner refiner, Proof proof, ScheduleWriter writer)
    {
        this.workspace = workspace;
        this.refiner = refiner;
        this.proof = proof;
        this.writer = writer;
    }

    /// <summary>When the last data would be done at the top rates.</summary>
    public double GuessHorizon()
    {
        BlockLayout layout = workspace.Layout;
        Timeline timeline = workspace.Timeline;
        int epoch = timeline.LastDataEpoch, channel = timeline.ChannelOf(epoch, 0);
        double start = timeline.Times[epoch], seconds = 0;
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            double rate = workspace.Transmitter.TopRateBps(channel, layout.Reservoirs[index].Tap);
            seconds += 0 < rate ? layout.Reservoirs[index].Inflow[epoch] / rate : 1;
        }

        return Real.Min(timeline.DeadlineSeconds, start + Real.Max(seconds, Leeway(start)));
    }

    /// <summary>Whether a time is as good as the published bound.</summary>
    public bool IsAtBound(double seconds) =>
        Real.Abs(seconds - proof.Prices.LowerBoundSeconds) <= MostLeeways * Leeway(proof.Prices.LowerBoundSeconds);

    /// <summary>Returns BestShare as soon as the deadline is proven too early, with that share still to be found.</summary>
    public SolveStatus Run(double horizonSeconds, StartFrom from)
    {
        // The bound is the latest that any round has proven. It may be ahead of the published one.
        double deadline = workspace.Timeline.DeadlineSeconds, bound = proof.Prices.LowerBoundSeconds;
        workspace.Goal.ScaleArrivals(MaxShare);
        refiner.Start(horizonSeconds, from);
        for (double enough = 0; refiner.Solve(enough);)
        {
            double proven = ProveBound();
            if (deadline <= proven)
            {
                return deadline < NodeLimits.Unlimited ? SolveStatus.BestShare : SolveStatus.Undeliverable;
            }

            bound = Real.Max(bound, proven);
            double horizon = workspace.Blocks.HorizonSeconds, spare = workspace.Share - 1, error = refiner.Error;
            bool isAtBound = IsAtBound(horizon), isAmple = isAtBound && Ample + error < spare;
            if (isAmple && writer.Write(1, spare))
            {
                return SolveStatus.Optimal;
            }

            bool isWorthCutting = -FarShort < spare + error;
            bool isCut = isWorthCutting && refiner.CutViolations(InteriorPoint.Floor);
            bool isJustPastBound = isAtBound && bound <= horizon;
            if (isJustPastBound && !isCut && !isAmple && TryDeliver(spare, error))
            {
                return SolveStatus.Optimal;
            }

            enough = ErrorPerSpare * Real.Min(LeewayShare, proof.Slope * Leeway(bound));
            bool isOutOfBlocks = refiner.IsFull && Real.Abs(spare) + error < Fine;
            if (isOutOfBlocks || (MustMove(bound, spare, isCut) && !TryMoveHorizon(bound, proven, spare)))
            {
                break;
            }
        }

        return refiner.Failure;
    }

    // Returns the bound that the point's prices prove. Publishing it takes a second walk, so a rough one is published only if it may
    // end the search.
    private double ProveBound()
    {
        double proven = proof.BoundTime();
        bool mayEndSearch = workspace.Timeline.DeadlineSeconds <= proven || IsHorizonAccepted(proven);
        if (refiner.Error < Fine || mayEndSearch)
        {
            proof.KeepTime(proven);
        }

        return proven;
    }

    private bool IsHorizonAccepted(double bound) => workspace.Blocks.HorizonSeconds <= bound + MostLeeways * Leeway(bound);

    // The horizon stays while another round at it may still deliver, or change the bound.
    private bool MustMove(double bound, double spare, bool isCut)
    {
        bool isEarly = workspace.Blocks.HorizonSeconds < bound + LeastLeeways * Leeway(bound) && spare < DoubtfulErrors * refiner.Error;
        bool isLate = !isCut && refiner.Error < spare && !IsHorizonAccepted(bound);
        return isEarly || isLate || refiner.IsAtFloor;
    }

    // Each receiver may need a segment of its own, and each segment ends on a tick of the clock.
    private double Leeway(double seconds)
    {
        double sinceFirstData = seconds - workspace.Timeline.Times[workspace.Timeline.FirstDataEpoch];
        double ticks = Real.Max(1, (workspace.Layout.TapCount - 1) / 2.0);
        return Real.Max(LeewayShare * sinceFirstData, ticks * Real.Epsilon * seconds);
    }

    // Tries to write a schedule that delivers everything by the horizon.
    private bool TryDeliver(double spare, double error)
    {
        if (refiner.IsAtFloor)
        {
            return writer.Write(1, spare)
                || (1 - LostToRounding <= writer.Written && IsAtBound(writer.Ledger.Schedule.CompletionTimeSeconds));
        }

        // With much to spare, or after trouble, a plan that holds is taken though more precision would leave it tidier.
        bool takesRough = Fine < spare || refiner.Interior.IsCautious;
        bool isPreciseEnough = takesRough ? refiner.Interior.Infeasibility < spare : error < ErrorPerSpare * spare;
        return isPreciseEnough && writer.Write(1, spare);
    }

    // False when it would leave the range of numbers.
    private bool TryMoveHorizon(double bound, double proven, double spare)
    {
        double horizon = workspace.Blocks.HorizonSeconds, leeway = Leeway(bound);
        bool needsMore = refiner.IsAtFloor && IsHorizonAccepted(bound);
        double next = bound + (needsMore ? StretchedLeeways * leeway : leeway);
        int epoch = workspace.Timeline.EpochBefore(next);
        double start = workspace.Timeline.Times[epoch];
        double estimate = start < bound ? EstimateEndFromGap(start, bound, proven) : EstimateEndAfterRow(epoch, spare);
        next = Real.Min(workspace.Timeline.DeadlineSeconds, Real.Max(next, estimate));
        bool isInRange = next < Real.Huge;
        bool isWorthMoving = LeastLeeways * leeway < Real.Abs(next - horizon) || horizon < bound;
        if (isInRange && isWorthMoving)
        {
            refiner.MoveHorizon(next);
        }

        return isInRange;
    }

    // The prices fall short of the best by about half the gap, and so does their bound.
    private double EstimateEndFromGap(double epochStart, double bound, double proven)
    {
        bool isNewAndAhead = bound <= proven && workspace.Blocks.HorizonSeconds < bound;
        double shortfallSeconds = 0 < proof.Slope && isNewAndAhead ? 0.5 * refiner.Interior.Gap / proof.Slope : 0;
        return Real.Min(proven + shortfallSeconds, bound + TrustedEstimate * (bound - epochStart));
    }

    // A bound on a row says nothing of how far into its epoch the end lies. Try the middle, and then close in from above.
    private double EstimateEndAfterRow(int epoch, double spare)
    {
        Timeline timeline = workspace.Timeline;
        double start = timeline.Times[epoch], horizon = workspace.Blocks.HorizonSeconds;
        bool isLateInThisEpoch = 0 < spare && timeline.EpochBefore(horizon) == epoch;
        if (isLateInThisEpoch)
        {
            return start + (horizon - start) / Real.Max(LeastClosing, ClosingPerSquaredSpare * spare * spare);
        }

        // The last epoch has no end, so it is taken to be as long as the mean one.
        double meanSeconds = (start - timeline.Times[timeline.FirstDataEpoch]) / timeline.Count;
        return start + 0.5 * (epoch + 1 < timeline.Count ? timeline.Times[epoch + 1] - start : meanSeconds);
    }
}
