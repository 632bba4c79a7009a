using HarvestNode.Node.Planning.Learning;
using HarvestNode.Node.Planning.Listed;
using HarvestNode.Node.Planning.Rules;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning;

/// <summary>The firmware's <see cref="PlannerFactory"/>.</summary>
internal static class Planners
{
    public static Planner Create(Plan plan)
    {
        if (plan.Policy == PolicyKind.Threshold)
        {
            return new ThresholdPlanner(plan);
        }

        return plan.HarvestFlows ? new LearningPlanner(plan) : new TimetablePlanner(plan);
    }

    /// <summary>How long a full wake lasts that neither solves nor sends, with the time in which the planner sets its rules.</summary>
    public static double WakeSeconds(Plan plan)
    {
        bool learns = plan.Policy == PolicyKind.Replan && plan.HarvestFlows;
        return plan.Board.WakeSeconds + (learns ? LearningPlanner.WorkPerWake(plan) * plan.Board.SecondsPerWork : 0);
    }

    /// <summary>Whether the plan's planner keeps a schedule in flash.</summary>
    public static bool StoresSchedule(Plan plan) =>
        plan.Policy == PolicyKind.Replan && (!plan.HarvestFlows || plan.Solver == SolverKind.DuOpt);
}
