using HarvestNode.Core;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Node.Plans;

/// <summary>One kind of message that a node sends, such as its alarms or its readings. Each has one queue, served oldest first.</summary>
internal sealed class MessageStream
{
    public const int MaxBytes = 1 << 16;

    public string Name = "";

    /// <summary>Counted from 0.</summary>
    public int Receiver;

    /// <summary>The usual size of a message, which the planner reckons with. Any size up to the queue's may be queued.</summary>
    public int Bytes = 1;

    /// <summary>Whether the node takes the messages by its clock, and may skip them. Otherwise they are events that wake it.</summary>
    public bool IsPeriodic = true;

    /// <summary>The time between messages. For events it is the mean.</summary>
    public double PeriodSeconds = 900;

    /// <summary>Of a whole message that is delivered within its lifetime.</summary>
    public double Worth = 1;

    public double LifetimeSeconds = NodeLimits.Unlimited;

    /// <summary>What taking one message costs, beyond the wake.</summary>
    public double SampleJoules;

    /// <summary>Whether its messages stay queued until they are acknowledged. Only a radio that has acknowledgements allows it.</summary>
    public bool IsConfirmed;

    /// <summary>For <see cref="PolicyKind.Threshold"/>: the share of the store below which it is neither sampled nor sent.</summary>
    public double FloorShare;

    /// <summary>For <see cref="PolicyKind.Threshold"/>: how long a message waits for company.</summary>
    public double HoldSeconds;

    /// <summary>A message that could wait for ever still leaves within a day.</summary>
    public double LongestWaitSeconds => Real.Min(LifetimeSeconds, NodeTime.DaySeconds);

    /// <summary>How many of its messages can share a burst, if each waits for as long as it may.</summary>
    public double MessagesPerBurst => Real.Max(1, LongestWaitSeconds / PeriodSeconds);

    public MessageStream Copy() => (MessageStream)MemberwiseClone();
}
