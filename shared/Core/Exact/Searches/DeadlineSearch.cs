using System;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Searches;

/// <summary>Finds the most that can be delivered by the deadline: the most worth with streams, and otherwise the largest share.</summary>
internal sealed class DeadlineSearch
{
    /// <summary>The schedule is within this of the bound: in shares, or as a share of the worth.</summary>
    public const double Accepted = 2e-7;

    /// <summary>The same when rounding allows no more precision. It is still within the 1e-6 that is promised.</summary>
    private const double LastAccepted = 9e-7;

    /// <summary>The error at which what is left in unused settings is small enough to drop.</summary>
    public const double Tidy = 0.01 * Accepted;

    /// <summary>After trouble, a plan is tried from this error down.</summary>
    private const double Rough = 10 * Accepted;

    /// <summary>Violations that lose less than this are left alone at first.</summary>
    private const double Negligible = 0.1 * Accepted;

    /// <summary>What the writer may give up to tidy the schedule, and how far below the bound the tie-break may end.</summary>
    private const double SpareForTidying = 0.5 * Accepted;
    private const double TieBreakAccepted = 2 * Accepted;

    /// <summary>After a plan that falls short, violations count down to this share of what they did.</summary>
    private const double Finer = 0.01;

    private readonly Workspace workspace;
    private readonly Refiner refiner;
    private readonly Proof proof;
    private readonly ScheduleWriter writer;
    private readonly TieBreak tieBreak;

    public DeadlineSearch(Workspace workspace, Refiner refiner, Proof proof, ScheduleWriter writer, TieBreak tieBreak)
    {
        this.workspace = workspace;
        this.refiner = refiner;
        this.proof = proof;
        this.writer = writer;
        this.tieBreak = tieBreak;
    }

    /// <summary>No schedule delivers more.</summary>
    public double Bound { get; private set; }

    /// <summary>Whether the last search has shown that not everything can be delivered.</summary>
    public bool FallsShort => Bound + Accepted <= 1;

    /// <summary>Sets the goal. False when some queue has no data in time, which leaves no share to search for.</summary>
    public bool Prepare()
    {
        BlockLayout layout = workspace.Layout;
        Goal goal = workspace.Goal;
        if (layout.HasStreams)
        {
            goal.MaximiseWorth();
            return true;
        }

        Bound = 1;
        int last = workspace.Timeline.EpochBefore(workspace.Timeline.DeadlineSeconds);
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            double[] inflow = layout.Reservoirs[index].Inflow;
            double bits = 0;
            for (int epoch = 0; epoch <= last; epoch++)
            {
                bits += inflow[epoch];
            }

            layout.Reservoirs[index].InTime = bits;
            Bound = Real.Min(Bound, bits / layout.Reservoirs[index].Total);
        }

        goal.ShareTotals(Bound);
        return 0 < Bound;
    }

    public SolveStatus Run()
    {
        bool hasStreams = workspace.Layout.HasStreams, isBounded = false;
        SolveStatus success = hasStreams ? SolveStatus.MostWorth : SolveStatus.BestShare;
        for (double negligible = Negligible; refiner.Solve(Tidy);)
        {
            if (refiner.Interior.IsSilent)
            {
                ProveSilence();
                return success;
            }

            bool hadTrouble = refiner.Interior.IsCautious || refiner.IsAtFloor;
            double mostError = hadTrouble ? Rough : Tidy;
            if (refiner.CutViolations(negligible) || mostError < refiner.Error)
            {
                continue;
            }

            Bound = hasStreams ? proof.BoundAtHorizon() : proof.BoundShare();
            isBounded = Bound < NodeLimits.Unlimited;
            double wanted = Below(refiner.IsAtFloor ? LastAccepted : Accepted);
            if (writer.Write(wanted, SpareForTidying) || (hadTrouble && writer.WriteSparingly(wanted, SpareForTidying)))
            {
                return success;
            }

            negligible = Real.Max(InteriorPoint.Floor, Finer * negligible);
            if (refiner.IsFull)
            {
                break;
            }
        }

        SolveStatus failure = refiner.Failure;
        bool isRescued = failure == SolveStatus.Stalled && isBounded && tieBreak.TryReach(Below(LastAccepted));
        return isRescued ? success : failure;
    }

    /// <summary>Follows a search that succeeded. A plan that needed a price on energy has its ties broken already.</summary>
    public void BreakTies()
    {
        if (workspace.Goal.KeepPrice <= 0)
        {
            tieBreak.AfterDeadline(Below(TieBreakAccepted));
        }
    }

    // Nothing can be sent, which prices of zero prove.
    private void ProveSilence()
    {
        Array.Clear(workspace.Point.Price, 0, workspace.Blocks.Count * workspace.Layout.BalancesPerBlock);
        Bound = proof.BoundAtHorizon();
        writer.WriteSilence();
    }

    private double Below(double tolerance) => Bound - tolerance * (workspace.Layout.HasStreams ? Bound : 1);
}
