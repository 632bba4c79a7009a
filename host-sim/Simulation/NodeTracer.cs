using HarvestNode.Node.Planning.Rules;
using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation;

/// <summary>Watches a node's store, queues, floors and bursts through a run. It changes nothing.</summary>
internal sealed class NodeTracer
{
    private readonly TraceRecorder trace = new();
    private readonly Plan plan;
    private readonly Supply supply;
    private readonly RunAccounts accounts;
    private readonly ChargedPlanner planner;
    private double sampledSeconds;

    public NodeTracer(Plan plan, Supply supply, RunAccounts accounts, ChargedPlanner planner)
    {
        (this.plan, this.supply, this.accounts, this.planner) = (plan, supply, accounts, planner);
        Sample();
        supply.Moved += SampleIfDue;
        supply.BrownedOut += () => trace.AddBrownOut(supply.Seconds);
        accounts.Bursts.Sent += burst =>
        {
            trace.Add(burst);
            SampleIfDue();
        };
    }

    private double Seconds => Math.Min(supply.Seconds, supply.EndSeconds);

    /// <summary>Ends the trace. The account of messages must have been closed.</summary>
    public RunTrace Close()
    {
        Sample();
        StreamLedger[] ledgers = accounts.Messages?.Ledgers ?? [];
        return trace.ToTrace() with { Fates = [.. ledgers.Select(ledger => ledger.Trace(supply.EndSeconds))] };
    }

    private void SampleIfDue()
    {
        if (!accounts.Bursts.IsSending && trace.WantsSample(Seconds))
        {
            Sample();
        }
    }

    private void Sample()
    {
        BulkAccount bulk = accounts.Bulk;
        double[] floors = FloorJoules();
        (double firstBits, double secondBits) = (bulk.QueuedBits(0), bulk.QueuedBits(1));

        // Samples are joined by straight lines, so an arrival needs one on each side to show as a step.
        bool hasArrival = supply.AccountBeforeLump is not null || bulk.JustOfferedBits(0) + bulk.JustOfferedBits(1) > 0;
        if (hasArrival && Seconds > sampledSeconds)
        {
            double firstBefore = Math.Max(0, firstBits - bulk.JustOfferedBits(0));
            double secondBefore = Math.Max(0, secondBits - bulk.JustOfferedBits(1));
            trace.Add(Seconds, supply.AccountBeforeLump ?? supply.Account, firstBefore, secondBefore, floors);
        }

        trace.Add(Seconds, supply.Account, firstBits, secondBits, floors);
        sampledSeconds = Seconds;
    }

    // A periodic message is stopped before it is taken, and an event before it is sent.
    private double[] FloorJoules() => planner.Policy is RulePlanner { Rules: var rules }
        ? [.. plan.Streams.Zip(rules.Streams, (stream, rule) => stream.IsPeriodic ? rule.SampleFloor : rule.SendFloor)]
        : new double[plan.Streams.Length];
}
