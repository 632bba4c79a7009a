using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Searches;

/// <summary>
/// The rounds that every search shares: solve on the blocks a little more precisely, then cut them where the real limits are broken.
/// When the interior point loses its way it starts cold, and if that fails too, with caution.
/// </summary>
internal sealed class Refiner
{
    /// <summary>A disturbance too small to cost a step. What a re-plan has really changed is measured.</summary>
    public const double LeastDisturbance = 1e-7;

    /// <summary>The first round's error, and the share of it that each later round leaves.</summary>
    private const double Loose = 0.1;
    private const double Shrink = 0.1;

    /// <summary>
    /// Even when the error is small enough, a round leaves at most this share of it, so that every round gains something.
    /// </summary>
    private const double LeastShrink = 0.3;

    /// <summary>A point that rounding has stopped is worth a try at a schedule if its error is below this.</summary>
    private const double Usable = 1e-6;

    /// <summary>Below this error the prices show which limits do not bind.</summary>
    private const double Settled = 1e-4;

    /// <summary>Blocks are joined where the prices' jumps are worth less than so many gaps. That counts as this disturbance.</summary>
    private const double SlackGaps = 10;
    private const double JoinDisturbance = SlackGaps * Settled;

    /// <summary>The error explains a violation of up to this share of itself.</summary>
    private const double ViolationPerError = 0.5;

    private const int MaxRounds = 400;
    private const int MaxJoins = 6;

    private readonly Workspace workspace;
    private readonly Partitioner partitioner;
    private readonly ViolationScan scan;
    private double tolerance;
    private int rounds;
    private int joins;

    public Refiner(Sizes sizes, Workspace workspace, ViolationScan scan)
    {
        this.workspace = workspace;
        this.scan = scan;
        Interior = new InteriorPoint(sizes, workspace);
        partitioner = new Partitioner(sizes, workspace);
    }

    public InteriorPoint Interior { get; }

    public double Error => Interior.Error;

    /// <summary>Whether there is a block for every epoch that must start one.</summary>
    public bool CanStart => partitioner.CanStart;

    /// <summary>Whether the last round ended where rounding allows no more precision.</summary>
    public bool IsAtFloor { get; private set; }

    /// <summary>Whether a violation had to be left for want of blocks.</summary>
    public bool IsFull { get; private set; }

    /// <summary>Why a search that is not done has to stop.</summary>
    public SolveStatus Failure
    {
        get
        {
            if (workspace.Meter.IsSpent)
            {
                return SolveStatus.WorkLimit;
            }

            return IsFull ? SolveStatus.WorkspaceFull : SolveStatus.Stalled;
        }
    }

    /// <summary>Begins a search at a horizon.</summary>
    public void Start(double horizonSeconds, StartFrom from)
    {
        if (from == StartFrom.Nothing)
        {
            partitioner.Reset(horizonSeconds);
        }
        else
        {
            partitioner.MoveHorizon(horizonSeconds);
        }

        if (from == StartFrom.Point)
        {
            Resume(LeastDisturbance);
        }
        else
        {
            Restart();
        }
    }

    /// <summary>Takes over the last problem's blocks and point. False when they are of no use.</summary>
    public bool TryShift(double elapsedSeconds) => partitioner.TryShift(elapsedSeconds);

    /// <summary>Begins a search from a cold point, on the present blocks if there is room for them.</summary>
    public void Restart()
    {
        if (partitioner.SpareBlocks < 0)
        {
            partitioner.Reset(workspace.Blocks.HorizonSeconds);
        }

        Begin();
        Interior.StartCold();
    }

    /// <summary>Begins a search from the present point, after a change of this size to the goal or the epochs.</summary>
    public void Resume(double disturbance)
    {
        Begin();
        Interior.StartWarm(disturbance);
        bool hasChangedMore = disturbance < Shrink * Interior.Infeasibility;
        if (Interior.IsWarm && hasChangedMore)
        {
            Interior.StartWarm(Interior.Infeasibility);
        }

        tolerance = Real.Min(Loose, Shrink * Error);
    }

    public void MoveHorizon(double seconds) => partitioner.MoveHorizon(seconds);

    /// <summary>Absorbs the last round's changes and solves again, no further than is enough. False when the search must stop.</summary>
    public bool Solve(double enough)
    {
        if (partitioner.Change != BlockChange.None)
        {
            AbsorbChange();
        }
        else if (IsAtFloor && !Retry())
        {
            return false;
        }

        IsAtFloor = false;
        tolerance = Real.Max(tolerance, Real.Min(enough, LeastShrink * Error));
        while (!IsAtFloor && !Interior.Converge(Real.Max(tolerance, InteriorPoint.Floor)))
        {
            IsAtFloor = Real.IsFinite(Error) && Error < Usable && Interior.Gap < InteriorPoint.RoundingGap;
            if (workspace.Meter.IsSpent || (!IsAtFloor && !Retry()))
            {
                return false;
            }
        }

        IsAtFloor |= Error <= InteriorPoint.Floor;
        tolerance = Shrink * Error;
        return ++rounds < MaxRounds;
    }

    /// <summary>
    /// Cuts the blocks whose plans lose more in their epochs than the error explains, unless that is negligible.
    /// Tells whether the blocks have changed.
    /// </summary>
    public bool CutViolations(double negligible)
    {
        if (workspace.Meter.IsSpent)
        {
            return false;
        }

        scan.Find(Real.Max(negligible, ViolationPerError * Error), partitioner.Cuts);
        int wanted = partitioner.Cuts.Count;
        IsFull = false;
        if (wanted == 0)
        {
            return false;
        }

        if (partitioner.SpareBlocks < wanted && Error < Settled && joins++ < MaxJoins)
        {
            partitioner.JoinSlack(SlackGaps * Interior.Gap * workspace.Scale, JoinDisturbance);
        }

        int count = wanted < partitioner.SpareBlocks ? wanted : partitioner.SpareBlocks;
        IsFull = count <= 0;
        if (!IsFull)
        {
            partitioner.Cut(count);
        }

        return partitioner.Change != BlockChange.None;
    }

    private void Begin()
    {
        rounds = joins = 0;
        Interior.IsCautious = IsAtFloor = IsFull = false;
        partitioner.ClearChange();
        tolerance = Loose;
    }

    private void AbsorbChange()
    {
        double disturbance = partitioner.Disturbance;
        for (int block = 0; block < workspace.Blocks.Count; block++)
        {
            disturbance += workspace.Blocks.Disturbance[block];
        }

        bool risksTheWholeGoal = 1 < disturbance;
        if (risksTheWholeGoal)
        {
            Interior.StartCold();
        }
        else if (partitioner.Change == BlockChange.Stretched)
        {
            Interior.Linearise();
        }
        else
        {
            Interior.StartWarm(partitioner.Disturbance);
        }

        tolerance = Real.Min(Loose, Shrink * Real.Max(disturbance, Interior.Gap));
        partitioner.ClearChange();
    }

    // A warm start gives way to a cold one, and a cold one to a cautious one. False when nothing is left to try.
    private bool Retry()
    {
        bool wasLastTry = !Interior.IsWarm && Interior.IsCautious;
        if (wasLastTry || (IsFull && IsAtFloor))
        {
            return false;
        }

        Interior.IsCautious |= !Interior.IsWarm;
        Interior.StartCold();
        tolerance = Loose;
        return true;
    }
}
