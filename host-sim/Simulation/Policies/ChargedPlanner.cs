using System.Runtime.ExceptionServices;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Planning;
using HarvestNode.Simulation.Applications;
using HarvestNode.Simulation.Board;

namespace HarvestNode.Simulation.Policies;

/// <summary>
/// Runs a planner on the simulated board. That takes no time of its own, so each decision is charged by the work it reports.
/// </summary>
internal sealed class ChargedPlanner(PlannerFactory planners, SimulatedBoard board, double secondsPerWork) : Planner
{
    /// <summary>Null until the node has first booted.</summary>
    public Planner? Policy { get; private set; }

    public long Solves { get; private set; }

    /// <summary>The loop would log a planner's exception and sleep, which is right in a field and would hide a defect here.</summary>
    public ExceptionDispatchInfo? Failure { get; private set; }

    /// <summary>The loop's <see cref="PlannerFactory"/>. A learned link changes the loop's plan, so the planner needs that one.</summary>
    public Planner Open(Plan plan)
    {
        try
        {
            Policy = planners(plan);
        }
        catch (Exception error)
        {
            Note(error);
            throw;
        }

        return this;
    }

    public override void Remember(ByteWriter notes) => Policy!.Remember(notes);

    public override void Recall(ByteReader notes) => Policy!.Recall(notes);

    public override bool WantsSample(Situation now, int stream) => Policy!.WantsSample(now, stream);

    public override void Observe(Situation now)
    {
        try
        {
            Policy!.Observe(now);
        }
        catch (Exception error)
        {
            Note(error);
            throw;
        }
    }

    public override void Decide(Situation now, Decision decision)
    {
        // A schedule that is always on never sleeps, and only a sleep ends the run.
        if (board.Supply.HasEnded)
        {
            return;
        }

        try
        {
            Policy!.Decide(now, decision);
        }
        catch (Exception error)
        {
            Note(error);
            throw;
        }

        Solves += decision.Solved ? 1 : 0;
        board.Work(decision.Work * secondsPerWork, Use.Solving);
    }

    private void Note(Exception error) =>
        Failure ??= error is PowerLostException or UserCodeException ? null : ExceptionDispatchInfo.Capture(error);
}
