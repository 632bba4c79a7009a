using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Planning.Rules;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning.Learning;

/// <summary>
/// The planner for weather. It learns the harvest and its own costs, and sets its rules from those at every wake: a floor for each
/// stream, whether messages wait for company, and the solver's set-points. docs/reference/planner.md explains each idea.
/// </summary>
internal class LearningPlanner : RulePlanner
{
    /// <summary>Setting the rules takes about this much work for each demand, in the solver's units, as timed on nanoCLR.</summary>
    private const int WorkPerDemand = 850;

    /// <summary>Without a forecast, the first guess is that the panel was sized for twice the load.</summary>
    private const double GuessedHarvestPerLoad = 2;

    private readonly CostFit fit;
    private readonly HarvestHistory history = new();
    private readonly Demands demands;
    private readonly Savings savings;
    private readonly Floors floors;
    private readonly Waits waits;

    /// <summary>Null when the plan has no window to solve for. Each receiver is then served in its cheapest mode.</summary>
    private readonly DailySchedule? schedule;

    public LearningPlanner(Plan plan)
        : base(plan)
    {
        fit = new CostFit(plan);
        demands = new Demands(plan, Costs, SetPoints);
        savings = new Savings(plan, demands, history);
        floors = new Floors(plan, Costs, Rules, demands, savings);
        waits = new Waits(plan, Rules, SetPoints);
        if (plan.WindowEpochs > 0)
        {
            schedule = plan.Solver == SolverKind.DuOpt
                ? new DuOptDailySchedule(plan, Costs, SetPoints, history)
                : new ExactDailySchedule(plan, Costs, SetPoints, history);
        }
    }

    private double MeanHarvestWatts => fit.HarvestScale * history.MeanJoules / NodeTime.DaySeconds;

    public static int WorkPerWake(Plan plan) => WorkPerDemand * Demands.CountFor(plan);

    public override void Remember(ByteWriter notes)
    {
        fit.Remember(notes);
        history.Remember(notes);
        savings.Remember(notes);
        schedule?.Remember(notes);
    }

    public override void Recall(ByteReader notes)
    {
        fit.Recall(notes);
        history.Recall(notes);
        savings.Recall(notes);
        schedule?.Recall(notes);
    }

    public override void Observe(Situation now)
    {
        LearnCosts(now);
        if (!now.FollowsBurst)
        {
            now.Links?.FitToLongRun(now);
            demands.UpdateCosts(now, fit);
            history.Observe(now, guessJoules: GuessedHarvestPerLoad * demands.WattsFrom(0) * NodeTime.DaySeconds);
            demands.UpdateWorths(MeanHarvestWatts, history.DarkSeconds);
            savings.Update(now.NowSeconds, fit.HarvestScale);
            ExpectGains(now);
            floors.Set(now, history.LightLeftSeconds(now.NowSeconds));
        }

        Rules.FreeJoules = floors.FreeJoules;
        waits.Set(now, energyIsFree: floors.FreeJoules <= now.StoreJoules);
    }

    public override void Decide(Situation now, Decision decision)
    {
        decision.PlannedStoreJoules = fit.ExpectedJoules;
        decision.Work = now.FollowsBurst ? 0 : WorkPerWake(Plan);
        schedule?.Refresh(now, floors.LowestJoules, demands.Alive.Watts, decision);
        schedule?.FitToWake(now, Rules);
        fit.WorkJoules += now.SampleJoules + decision.Work * Costs.JoulesPerWork;
        base.Decide(now, decision);
    }

    protected override void ChooseSetPoint(int receiver, SetPoint burst)
    {
        if (schedule == null)
        {
            base.ChooseSetPoint(receiver, burst);
        }
        else
        {
            schedule.Choose(receiver, burst);
        }
    }

    private void LearnCosts(Situation now)
    {
        fit.Observe(now);
        Rules.RadioScale = fit.RadioScale;
        Rules.WorstRadioScale = fit.WorstRadioScale;
    }

    // A bright day is one standard deviation above the mean.
    private void ExpectGains(Situation now)
    {
        double watts = Plan.Board.HasGauge ? now.HarvestWatts : history.WattsAt(now.NowSeconds, history.MeanJoules);
        double brightDayJoules = history.MeanJoules + Real.Sqrt(history.Variance);
        double brightWatts = history.WattsAt(now.NowSeconds + NodeTime.HourSeconds / 2, brightDayJoules);
        Rules.GainWatts = fit.HarvestScale * watts - demands.Alive.Watts;
        Rules.BestGainWatts = fit.HarvestScale * Real.Max(watts, brightWatts) - demands.Alive.Watts;
        Rules.MeanGainWatts = MeanHarvestWatts - demands.Alive.Watts;
    }
}
