using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning.Rules;

/// <summary>
/// A planner that goes by a floor in the store and a time to wait for each stream. It samples and sends whatever its rules allow, and
/// sleeps until they will allow more. Planners of this kind differ only in where their rules come from.
/// </summary>
/// <remarks>
/// A <see cref="Loader"/> fills the burst and says whether it is to go. If none goes, <see cref="WakeTimes"/> picks the next wake, and
/// <see cref="LullFinder"/> says which of the coming wakes need no planner.
/// </remarks>
internal abstract class RulePlanner : Planner
{
    public readonly RuleSet Rules;

    protected readonly Plan Plan;
    protected readonly Costs Costs;
    protected readonly SetPoints SetPoints;

    private readonly Loader loader;
    private readonly WakeTimes wakes;
    private readonly LullFinder? lulls;

    protected RulePlanner(Plan plan)
    {
        Plan = plan;
        Costs = new Costs(plan);
        SetPoints = new SetPoints(plan);
        Rules = new RuleSet(plan);
        wakes = new WakeTimes(plan, Costs, Rules, SetPoints);
        lulls = plan.HasMessages ? new LullFinder(plan, Rules, SetPoints) : null;
        loader = plan.HasMessages
            ? new MessageLoader(plan, Rules, SetPoints, ChooseSetPoint)
            : new BulkLoader(plan, Rules, SetPoints, ChooseSetPoint);
    }

    public override bool WantsSample(Situation now, int stream) =>
        Rules.Streams[stream].SampleFloor <= now.StoreJoules - now.SampleJoules - Plan.Streams[stream].SampleJoules;

    public override void Decide(Situation now, Decision decision)
    {
        now.Links?.FitToNextBurst(now, Rules.IsShort);
        double regularSeconds = wakes.Regular(now);
        double spentJoules = now.SampleJoules + decision.Work * Costs.JoulesPerWork;
        decision.Sends = now.NowSeconds < Plan.DeadlineSeconds && loader.TryLoad(now, spentJoules, regularSeconds, decision);

        // With a burst, the wake only counts if that burst fails.
        double dataSeconds = decision.Sends ? now.NowSeconds + now.RetrySeconds : wakes.ForWaitingData(now, loader.LackedAir);
        decision.WakeSeconds = Real.Min(regularSeconds, dataSeconds);
        decision.WakesOnData = !Plan.HasMessages && !now.HasBulkBacklog;
        if (!decision.Sends)
        {
            lulls?.Find(now, dataSeconds, decision.Lull);
        }
    }

    protected virtual void ChooseSetPoint(int receiver, SetPoint burst) => SetPoints.UseCheapest(receiver, burst);
}
