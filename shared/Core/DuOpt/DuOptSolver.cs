using HarvestNode.Core.DuOpt;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Core;

/// <summary>
/// Algorithm 1 of Erkal, Ozcelik and Uysal-Biyikoglu, "Optimal Offline Broadcast Scheduling with an Energy Harvesting
/// Transmitter": sweeps that improve one pair of epochs at a time. With all data at time zero it is FlowRight.
/// Every sweep leaves a feasible schedule and never lengthens it. It can stop above the optimum.
/// docs/reference/duopt.md lists where this departs from the paper.
/// </summary>
public sealed class DuOptSolver : ISolver
{
    /// <summary>Sweeps that shorten the last epoch by less than this share have gained nothing.</summary>
    private const double NegligibleGain = 1e-12;

    /// <summary>Below a rate of 1e-16 nats a second and hertz, slowing down saves nothing that a double can show.</summary>
    private const double MostSecondsPerNat = 1e16;

    /// <summary>A queue that holds less than this share of what its epoch sent is empty.</summary>
    private const double EmptyShare = 1e-9;

    /// <summary>A pair may exceed its budget by this share, which is rounding.</summary>
    private const double BudgetRounding = 1e-14;

    private readonly EpochPair pair = new();
    private readonly Allocation allocation;
    private readonly Bridges bridges;

    // The allocation's own arrays.
    private readonly double[] strong;
    private readonly double[] weak;
    private readonly double[] allotted;

    private double lastSeconds;
    private int flag;

    /// <summary>Makes the workspace for problems of up to this many epochs.</summary>
    public DuOptSolver(int maxEpochs)
    {
        Guard.Positive(maxEpochs, nameof(maxEpochs));
        allocation = new Allocation(maxEpochs);
        bridges = new Bridges(allocation, pair);
        strong = allocation.Strong;
        weak = allocation.Weak;
        allotted = allocation.Joules;
        Schedule = new Schedule(maxEpochs, receiverCount: 2, streamCount: 0);
    }

    /// <inheritdoc/>
    public Schedule Schedule { get; }

    /// <summary>Where the Flag starts.</summary>
    public FlagStart FlagStart { get; set; }

    /// <summary>The work limit: no further sweep starts once this many pairs have been optimised.</summary>
    public long MaxPairs { get; set; } = 40_000_000;

    /// <summary>The pairs that the last solve optimised.</summary>
    internal long Pairs { get; private set; }

    internal int Sweeps { get; private set; }

    internal ISweepObserver? Observer { get; set; }

    /// <inheritdoc/>
    public SolveStatus Solve(Problem problem)
    {
        problem.Validate();
        Schedule.Clear();
        Pairs = Sweeps = 0;
        if (FindUnsupported(problem) != UnsupportedPart.None)
        {
            return SolveStatus.Unsupported;
        }

        if (problem.Arrivals.Count > strong.Length)
        {
            return SolveStatus.WorkspaceFull;
        }

        if (problem.Arrivals.LastDataRow() < 0)
        {
            return SolveStatus.Converged;
        }

        if (!Start(problem))
        {
            return SolveStatus.Undeliverable;
        }

        SolveStatus status = SweepUntilSettled(problem);
        WriteSchedule(problem);
        return status;
    }

    /// <summary>The first part of a problem that the paper's model has no place for.</summary>
    internal static UnsupportedPart FindUnsupported(Problem problem) => problem switch
    {
        { Streams: not null } => UnsupportedPart.Streams,
        _ when problem.Channel.ReceiverCount != 2 || problem.Arrivals.ChangesChannel() => UnsupportedPart.PathLoss,
        { Limits.Modes: not null } => UnsupportedPart.Modes,
        { Limits.StorageJoules: < NodeLimits.Unlimited } => UnsupportedPart.Storage,
        { Limits.MaxPowerWatts: < NodeLimits.Unlimited } => UnsupportedPart.MaxPower,
        { Limits.CircuitPowerWatts: > 0 } => UnsupportedPart.CircuitPower,
        { Limits.IdlePowerWatts: > 0 } => UnsupportedPart.IdlePower,
        { HasDeadline: true } => UnsupportedPart.Deadline,
        _ => UnsupportedPart.None,
    };

    // Everything waits for the last epoch, which has no end. If that is not feasible, nothing is.
    private bool Start(Problem problem)
    {
        allocation.Load(problem);
        int last = allocation.Last;
        flag = FlagStart == FlagStart.Paper ? 0 : last;
        double joules = problem.Arrivals.TotalEnergyJoules() * problem.Limits.AmplifierEfficiency;
        pair.SetChannel(problem.Channel);
        lastSeconds = (strong[last] + weak[last]) * MostSecondsPerNat;
        return problem.LeastEnergyJoules() < joules && 0 < lastSeconds && ShortenAlone(joules);
    }

    // A change needs one sweep for each epoch that it travels back, so one sweep without gain proves nothing.
    private SolveStatus SweepUntilSettled(Problem problem)
    {
        double referenceSeconds = lastSeconds;
        int referenceLast = allocation.Last;
        for (int quietSweeps = 0; allocation.Last > 0 && quietSweeps <= allocation.Last + 1; quietSweeps++)
        {
            if (Pairs >= MaxPairs)
            {
                return SolveStatus.WorkLimit;
            }

            Sweep(problem.Arrivals.Times);
            Pairs += bridges.Improve(problem.Arrivals.Times, lastSeconds);
            Observer?.Observe(Sweeps, problem.Arrivals.Times[allocation.Last] + lastSeconds);
            if (allocation.Last < referenceLast || lastSeconds < referenceSeconds * (1 - NegligibleGain))
            {
                referenceSeconds = lastSeconds;
                referenceLast = allocation.Last;
                quietSweeps = 0;
            }
        }

        return SolveStatus.Converged;
    }

    private void Sweep(double[] times)
    {
        int last = allocation.Last;
        Sweeps++;
        Pairs += last;
        allocation.Rewind();
        for (int i = 0; i < last; i++)
        {
            allocation.Arrive(i);
            double seconds = times[i + 1] - times[i], store = allocation.StoreJoules;
            allocation.Pose(pair, i, i + 1, seconds, store, allocation.StrongQueue, allocation.WeakQueue);
            if (i == last - 1)
            {
                allocation.Arrive(last);
                ShortenLastPair(seconds, store, allocation.StoreJoules);
                return;
            }

            ImprovePair(i, seconds, times[i + 2] - times[i + 1]);
            allocation.Spend(i);

            // The Flag moves on to each pair whose first epoch empties both queues.
            if (i >= flag && allocation.StrongQueue <= EmptyShare * strong[i] && allocation.WeakQueue <= EmptyShare * weak[i])
            {
                flag = i + 1;
            }
        }
    }

    // Whatever the first epoch does not need stays with the second, and so travels on to the last pair.
    private void ImprovePair(int i, double firstSeconds, double secondSeconds)
    {
        double budget = allotted[i] + allotted[i + 1];
        bool improved = i < flag
            ? pair.MinimiseEnergy(secondSeconds) <= budget * (1 + BudgetRounding)
            : pair.TryFirstAlone(budget) || 0 < pair.MinimiseTime(budget, secondSeconds);
        if (improved)
        {
            allocation.Adopt(pair, i, i + 1);
        }

        allotted[i] = improved ? pair.FirstJoules : pair.Joules(strong[i], weak[i], firstSeconds);
        allotted[i + 1] = Real.Max(0, budget - allotted[i]);
    }

    // When all its data fits in its first epoch, the schedule loses its last one.
    private void ShortenLastPair(double firstSeconds, double firstJoules, double budget)
    {
        int i = allocation.Last - 1;
        if (pair.TryFirstAlone(budget))
        {
            allocation.Adopt(pair, i, i + 1);
            allocation.Last = i;
            lastSeconds = firstSeconds;
            ShortenAlone(firstJoules);
            return;
        }

        double seconds = pair.MinimiseTime(budget, lastSeconds);
        if (0 < seconds)
        {
            allocation.Adopt(pair, i, i + 1);
            lastSeconds = seconds;
        }

        allotted[i] = pair.Joules(strong[i], weak[i], firstSeconds);
    }

    // Makes the last epoch as short as this energy allows. False when it cannot carry its data at all.
    private bool ShortenAlone(double joules)
    {
        pair.SetData(strong[allocation.Last], weak[allocation.Last]);
        pair.SetFirstEpoch(seconds: 0, storeJoules: 0, strongQueue: 0, weakQueue: 0);
        double seconds = pair.MinimiseTime(joules, lastSeconds);
        lastSeconds = 0 < seconds ? seconds : lastSeconds;
        return 0 < seconds;
    }

    private void WriteSchedule(Problem problem)
    {
        double[] times = problem.Arrivals.Times;
        double bpsPerNat = problem.Channel.BpsPerNat;
        for (int epoch = 0, last = allocation.Last; epoch <= last; epoch++)
        {
            // The end is rounded up to a time that a double holds, or a short last epoch would lose its digits.
            double end = epoch < last ? times[epoch + 1] : (times[epoch] + lastSeconds) * (1 + Real.Epsilon);
            double seconds = end - times[epoch];
            if (0 < strong[epoch] + weak[epoch] && 0 < seconds)
            {
                double strongBps = strong[epoch] / seconds * bpsPerNat, weakBps = weak[epoch] / seconds * bpsPerNat;
                Schedule.AddLayers(problem.Channel, times[epoch], seconds, strongBps, weakBps);
            }
        }
    }
}
