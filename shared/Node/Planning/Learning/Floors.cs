using HarvestNode.Core.Numerics;
using HarvestNode.Node.Planning.Rules;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning.Learning;

/// <summary>
/// Sets each stream's floors from the <see cref="Savings"/> for better demands. Nothing is held back that would spill.
/// See docs/reference/planner.md.
/// </summary>
internal sealed class Floors(Plan plan, Costs costs, RuleSet rules, Demands demands, Savings savings)
{
    /// <summary>Clouds may come, so only this share of the light that is left today is counted on.</summary>
    private const double TrustedLight = 0.5;

    /// <summary>No floor yields more than this share of the store to what would spill.</summary>
    private const double LargestRoom = 0.25;

    /// <summary>How far below its top a store that has been spilling may read: by this wake, and by the samples taken in it.</summary>
    private readonly double wakeJoules = WakeWithEverySample(plan, costs);

    /// <summary>What the rest of today's light can be trusted to add to the store.</summary>
    private double refillJoules;

    /// <summary>Above this level a joule has no better use than to send a message sooner.</summary>
    public double FreeJoules { get; private set; }

    /// <summary>The least of the floors for sending.</summary>
    public double LowestJoules { get; private set; }

    public void Set(Situation now, double lightLeftSeconds)
    {
        refillJoules = TrustedLight * Real.Max(0, rules.GainWatts) * lightLeftSeconds;

        // A large store can carry energy into the next season, so none is free while it has room for more than a day's demands.
        double dayJoules = demands.WattsFrom(0) * NodeTime.DaySeconds;
        double seasonJoules = savings.TopJoules < Real.Huge ? savings.TopJoules - dayJoules : 0;
        FreeJoules = Real.Max(Floor(demands.Promptness.WorthPerJoule, actionJoules: 0), seasonJoules);
        LowestJoules = Real.Huge;
        for (int stream = 0; stream < rules.Streams.Length; stream++)
        {
            if (plan.HasMessages)
            {
                SetForMessages(stream, now.Messages![stream].Count);
            }
            else
            {
                rules.Streams[stream].SetFloors(Floor(demands.All[0].WorthPerJoule, actionJoules: Real.Huge));
            }

            LowestJoules = Real.Min(LowestJoules, rules.Streams[stream].SendFloor);
        }
    }

    private static double WakeWithEverySample(Plan plan, Costs costs)
    {
        double joules = costs.WakeJoules;
        foreach (MessageStream stream in plan.Streams)
        {
            joules += stream.SampleJoules;
        }

        return joules;
    }

    // What has been spent on a message no longer counts against it, so each step is worth more a joule than the one before.
    private void SetForMessages(int stream, int waiting)
    {
        StreamRule rule = rules.Streams[stream];
        Demand demand = demands.All[stream];
        double worth = plan.Streams[stream].Worth, burstJoules = rules.RadioScale * plan.Board.BurstJoules;
        rule.SendFloor = FloorOfAction(worth, demand.SendJoules);
        rule.FinishFloor = FloorOfAction(worth, demand.SendJoules / 2);
        if (plan.Streams[stream].IsPeriodic)
        {
            // A sample is in vain unless there is enough to send it, after those that wait.
            double sendableJoules = rule.SendFloor + burstJoules + (waiting + 1) * demand.DataJoules;
            double joules = demand.SampleJoules + demand.SendJoules;
            rule.SampleFloor = Real.Max(FloorOfAction(worth, joules), Real.Min(sendableJoules, HighestForSamples));
            rule.WakeFloor = Real.Max(FloorOfAction(worth, joules + demand.WakeJoules), rule.SampleFloor + demand.WakeJoules);
        }
    }

    // A store that is too small ever to hold a message's cost can still send it in parts.
    private double HighestForSamples => (1 - LargestRoom) * savings.TopJoules;

    private double FloorOfAction(double worth, double joules) =>
        Floor(worth / Real.Max(joules, 1 / Real.Huge), joules + rules.RadioScale * plan.Board.BurstJoules);

    private double Floor(double worthPerJoule, double actionJoules)
    {
        // The reserve of bulk data is itself a night's savings. That of messages is only a margin.
        double reserveJoules = plan.Board.ReserveJoules;
        double outageJoules = worthPerJoule < demands.Alive.WorthPerJoule ? plan.OutageSeconds * demands.Alive.Watts : 0;
        double joules = (plan.HasMessages ? reserveJoules : 0) + Real.Max(savings.Against(worthPerJoule), outageJoules);

        // However little an action is worth, a full store pays for it if the sun will make that good today.
        double roomJoules = Real.Min(Real.Min(actionJoules + wakeJoules, refillJoules), LargestRoom * savings.TopJoules);
        return Real.Max(reserveJoules, Real.Min(joules, savings.TopJoules - roomJoules));
    }
}
