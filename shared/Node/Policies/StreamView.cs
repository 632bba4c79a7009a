using System;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Planning.Rules;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Policies;

/// <summary>
/// A stream as an <see cref="IPolicy"/> sees it, with the three rules that the policy sets. A floor is what an action must leave in the
/// store, and one below the reserve is raised to it. Setting a rule to a number that is not finite throws.
/// </summary>
public sealed class StreamView
{
    private readonly NodeView node;
    private readonly Plan plan;
    private readonly int index;
    private readonly StreamRule rule;
    private readonly SetPoints setPoints;
    private readonly double plannedFloorJoules;

    internal StreamView(NodeView node, Plan plan, int index, StreamRule rule, SetPoints setPoints)
    {
        this.node = node;
        this.plan = plan;
        this.index = index;
        this.rule = rule;
        this.setPoints = setPoints;
        plannedFloorJoules = rule.SendFloor;
    }

    /// <summary>The scenario's <c>name</c>.</summary>
    public string Name => Planned.Name;

    /// <summary>What one message is worth if it arrives on time.</summary>
    public double Worth => Planned.Worth;

    /// <summary>Whether the node samples it by the clock. False for events, which are always taken.</summary>
    public bool IsPeriodic => Planned.IsPeriodic;

    /// <summary>The time between messages. For events it is the mean.</summary>
    public double PeriodSeconds => Planned.PeriodSeconds;

    /// <summary>How long after it is taken a message is still on time. Without a limit it is <see cref="double.MaxValue"/>.</summary>
    public double LifetimeSeconds => Planned.LifetimeSeconds;

    /// <summary>What it costs to take one message and send it in a burst of its own, beyond the wake.</summary>
    public double MessageJoules =>
        Planned.SampleJoules + plan.Board.BurstJoules + Planned.Bytes * setPoints.JoulesPerByte(Planned.Receiver);

    /// <summary>How many of its messages are queued. That includes any that have expired since the last full wake.</summary>
    public int QueuedMessages => node.Now.Messages![index].Count;

    /// <summary>Below this floor a periodic sample is skipped, and the node does not wake for it.</summary>
    public double SampleFloorJoules
    {
        get => rule.SampleFloor;
        set => rule.SampleFloor = rule.WakeFloor = Within(value, node.ReserveJoules, Real.Huge);
    }

    /// <summary>Below this floor nothing of the stream is sent.</summary>
    public double SendFloorJoules
    {
        get => rule.SendFloor;
        set => rule.SendFloor = rule.FinishFloor = Within(value, node.ReserveJoules, Real.Huge);
    }

    /// <summary>How long a message may wait for others to share its burst. It never waits beyond its lifetime.</summary>
    public double HoldSeconds
    {
        get => rule.HoldSeconds;
        set => rule.HoldSeconds = Within(value, 0, PlanRules.MaxSeconds);
    }

    private MessageStream Planned => plan.Streams[index];

    /// <summary>A deep sleep brings back the scenario's rules, so a light one must too.</summary>
    internal void ResetRules()
    {
        rule.SetFloors(plannedFloorJoules);
        rule.HoldSeconds = Planned.HoldSeconds;
    }

    private double Within(double value, double least, double most) => Real.IsFinite(value)
        ? Real.Clamp(value, least, most)
        : throw new ArgumentException("the policy gave stream " + Name + " a rule that is not a finite number");
}
