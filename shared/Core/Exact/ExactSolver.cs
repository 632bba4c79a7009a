using HarvestNode.Core.Exact;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Core;

/// <summary>
/// Finds the best schedule under every limit of a real node, with prices that prove it. That is the one of most worth for a problem
/// with streams, and otherwise the fastest, or the best delivered share when a deadline comes too early.
/// However a solve ends, the schedule keeps within the store and the queues.
/// </summary>
public sealed class ExactSolver : ISolver
{
    /// <summary>Keeps every index of the workspace within an int.</summary>
    private const int MaxCells = 1 << 28;

    private readonly Workspace workspace;
    private readonly Search search;
    private readonly Transmitter? layers;
    private readonly Transmitter? modes;

    /// <summary>
    /// Makes room for any problem of two receivers, a fixed channel and no streams, with up to this many epochs and modes.
    /// For any other, use <see cref="For"/>.
    /// </summary>
    public ExactSolver(int maxEpochs, int maxModes)
        : this(UncappedSizes(maxEpochs, maxModes))
    {
    }

    /// <summary>
    /// Makes a smaller workspace, in which the prices may change only so many times. A problem that needs more ends as
    /// <see cref="SolveStatus.WorkspaceFull"/>. With <paramref name="maxModes"/> above zero, it solves only problems with modes.
    /// </summary>
    public ExactSolver(int maxEpochs, int maxModes, int maxBlocks)
        : this(CappedSizes(maxEpochs, maxModes, maxBlocks))
    {
    }

    internal ExactSolver(Sizes sizes)
    {
        int cells = sizes.PairsPerBlock + sizes.BalancesPerBlock * sizes.BalancesPerBlock;
        sizes.Blocks = (int)Real.Clamp(sizes.Blocks, 2, Real.Min(sizes.Epochs + 1, MaxCells / cells));
        workspace = new Workspace(sizes);
        var schedule = new Schedule(sizes.HasLayers ? sizes.Epochs + 1 : 0, sizes.ModeSegments, sizes.Receivers, sizes.Streams);
        layers = sizes.HasLayers ? new LayerTransmitter(sizes, workspace) : null;
        modes = sizes.HasModes ? new ModeTransmitter(sizes, workspace) : null;
        search = new Search(sizes, workspace, schedule);
        SendsEarly = sizes.IsCapped;
    }

    /// <inheritdoc/>
    public Schedule Schedule => search.Writer.Ledger.Schedule;

    /// <summary>
    /// The prices that prove the last solve. They are in worth for a problem with streams, in shares for the best share, and
    /// otherwise in seconds saved by a joule and seconds cost by a bit. When nothing can deliver everything, the bound is
    /// <see cref="NodeLimits.Unlimited"/>.
    /// </summary>
    public Prices Prices => search.Proof.Prices;

    /// <summary>The smallest of the receivers' delivered bits over offered bits. It is 1 when nothing is offered.</summary>
    public double DeliveredShare { get; private set; }

    /// <summary>The worth of the bits that the schedule delivers. It is 0 for a problem without streams.</summary>
    public double DeliveredWorth { get; private set; }

    /// <summary>
    /// A solve stops improving after about this much work. One unit is a turn of an empty loop on nanoCLR.
    /// Finishing the step in hand and writing the schedule come on top.
    /// </summary>
    public long WorkLimit
    {
        get => workspace.Meter.Limit;
        set => workspace.Meter.Limit = value;
    }

    /// <summary>
    /// Whether to send as early as possible, even where waiting would make one burst out of several. A node that re-plans needs this,
    /// or each new plan would put the same data off again. It starts as true for a capped workspace.
    /// </summary>
    internal bool SendsEarly
    {
        get => search.Writer.SendsEarly;
        set => search.Writer.SendsEarly = value;
    }

    /// <summary>The work of the last solve, in the units of <see cref="WorkLimit"/>.</summary>
    internal long Work => workspace.Meter.Done;

    internal int NewtonSteps => workspace.Meter.Steps;

    internal int BlockCount => workspace.Blocks.Count;

    /// <summary>
    /// Makes room for this problem. The solver also takes any other with the same kind of transmitter, layers or modes, that has no more
    /// epochs, receivers, streams, changes of the channel or modes, and no more receivers that share a mode or have several streams.
    /// </summary>
    /// <exception cref="System.ArgumentException">The parts of the problem do not fit together.</exception>
    public static ExactSolver For(Problem problem) => new(Sizes.Of(problem));

    /// <inheritdoc/>
    public SolveStatus Solve(Problem problem)
    {
        search.Forget();
        return Replan(problem, 0);
    }

    /// <summary>Solves a problem like the last one, starting from its solution. The result is as good as a cold solve's.</summary>
    /// <param name="problem">The new problem.</param>
    /// <param name="elapsedSeconds">How much later its time 0 is than the last problem's.</param>
    public SolveStatus Replan(Problem problem, double elapsedSeconds)
    {
        if (!Guard.IsAmount(elapsedSeconds))
        {
            throw Guard.NoAmount(elapsedSeconds, nameof(elapsedSeconds));
        }

        problem.Validate();
        workspace.Meter.Done = workspace.Meter.Steps = 0;
        DeliveredShare = DeliveredWorth = 0;
        Transmitter? transmitter = problem.Limits.Modes == null ? layers : modes;
        if (transmitter == null || !workspace.TryLoad(problem, transmitter))
        {
            search.Forget();
            Schedule.Clear();
            Prices.Clear();
            return SolveStatus.WorkspaceFull;
        }

        Schedule.Reset(problem.Channel.ReceiverCount, problem.StreamCount);
        Prices.Reset(problem.Arrivals.QueueCount);
        SolveStatus status = search.Run(elapsedSeconds);
        DeliveredWorth = problem.Streams == null ? 0 : search.Writer.Written;
        DeliveredShare = problem.Streams == null ? search.Writer.Written : SmallestShare(problem, problem.Streams);
        return status;
    }

    private static Sizes CappedSizes(int maxEpochs, int maxModes, int maxBlocks)
    {
        Guard.Positive(maxEpochs, nameof(maxEpochs));
        Guard.Positive(maxBlocks, nameof(maxBlocks));
        return Sizes.Capped(maxEpochs, Guard.Index(maxModes, short.MaxValue), maxBlocks, receivers: 2);
    }

    // A block for every epoch, and room for layers beside the modes.
    private static Sizes UncappedSizes(int maxEpochs, int maxModes)
    {
        Sizes sizes = CappedSizes(maxEpochs, maxModes, maxEpochs + 1);
        sizes.IsCapped = false;
        sizes.HasLayers = true;
        return sizes;
    }

    // What a receiver's streams bring before the deadline.
    private static double OfferedBits(Problem problem, DataStream[] streams, int receiver)
    {
        Arrivals arrivals = problem.Arrivals;
        double bits = 0;
        for (int stream = 0; stream < streams.Length; stream++)
        {
            if (streams[stream].Receiver != receiver)
            {
                continue;
            }

            for (int row = 0; row < arrivals.Count && arrivals.Times[row] < problem.DeadlineSeconds; row++)
            {
                bits += arrivals.BitColumns[stream][row];
            }
        }

        return bits;
    }

    private double SmallestShare(Problem problem, DataStream[] streams)
    {
        double share = 1;
        for (int receiver = 0; receiver < problem.Channel.ReceiverCount; receiver++)
        {
            double offered = OfferedBits(problem, streams, receiver), sent = 0;
            for (int segment = 0; segment < Schedule.Count; segment++)
            {
                sent += Schedule.RateBps(segment, receiver) * Schedule.DurationSeconds(segment);
            }

            share = sent < share * offered ? sent / offered : share;
        }

        return share;
    }
}
