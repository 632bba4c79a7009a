using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning.Rules;

/// <summary>
/// How long a burst at one set-point may be. Its seconds are the set-point's, which under a duty limit include the silence.
/// </summary>
internal sealed class BurstBudget(Plan plan, RuleSet rules)
{
    private double storeJoules;
    private double drawWatts;
    private double duty;

    /// <summary>The time on air that is left in this hour, beyond a burst's fixed part. It is unlimited without a duty limit.</summary>
    public double FreeAirSeconds { get; private set; }

    /// <summary>Takes the state of the store and the air, for a set-point of this draw.</summary>
    public void Begin(Situation now, double spentJoules, double watts)
    {
        storeJoules = now.StoreJoules - spentJoules;
        drawWatts = watts;
        duty = now.Duty;
        FreeAirSeconds = now.AirTime == null
            ? NodeLimits.Unlimited
            : now.AirTime.AvailableSeconds(now.NowSeconds) - plan.Board.BurstAirSeconds;
    }

    /// <summary>What a burst of this length will probably take from the store.</summary>
    public double Joules(double seconds) => rules.RadioScale * (plan.Board.BurstJoules + drawWatts * seconds);

    /// <summary>The longest burst that leaves this much in the store.</summary>
    public double SecondsAbove(double floorJoules) => SecondsFor((storeJoules - floorJoules) / rules.RadioScale);

    /// <summary>
    /// The longest burst that cannot drain the store's reserve, that leaves this much time on air, and that ends within a time.
    /// More can follow, since the store is measured again after each.
    /// </summary>
    public double LongestSeconds(double keptAirSeconds, double realSeconds)
    {
        double safeShare = Real.Min(Decision.SafeShare, 1 / rules.WorstRadioScale);
        double seconds = Real.Min(SecondsFor(safeShare * (storeJoules - plan.Board.ReserveJoules)), realSeconds / duty);
        return duty < 1 ? Real.Clamp((FreeAirSeconds - keptAirSeconds) / (duty * AirMode.DutyHeadroom), 0, seconds) : seconds;
    }

    private double SecondsFor(double plannedJoules)
    {
        double joules = plannedJoules - plan.Board.BurstJoules;
        if (joules < 0)
        {
            return 0;
        }

        return joules < drawWatts * Real.Huge ? joules / drawWatts : Real.Huge;
    }
}
