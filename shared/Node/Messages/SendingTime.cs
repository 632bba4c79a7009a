using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Messages;

/// <summary>How long it takes until a receiver holds so many bytes, with the pauses that a duty limit forces.</summary>
internal sealed class SendingTime(Plan plan, IAirTime? airTime)
{
    private readonly double duty = airTime == null ? 1 : airTime.Limit;

    /// <summary>All the time on air that an hour has, less a burst's fixed part.</summary>
    public double HourOfAirSeconds => Real.Max(duty * NodeTime.HourSeconds - plan.Board.BurstAirSeconds, 1 / Real.Huge);

    public double AirSeconds(double bytes, double bps) => 8 * bytes / bps * (duty < 1 ? duty * AirMode.DutyHeadroom : 1);

    /// <summary>For a message of this size, with all of the hour's time on air to itself.</summary>
    public double LeastSeconds(int messageBytes, AirMode mode, int receiver) =>
        Seconds(Piece.AirBytes(messageBytes, mode.FrameBytes), mode.Mode.RateBps(receiver), HourOfAirSeconds);

    /// <summary>When this much time on air is free at the start. What is not may stay booked for an hour.</summary>
    /// <param name="takenAirSeconds">The part of each later hour that goes to other data.</param>
    /// <param name="lagSeconds">How long air that has come free goes unused, each time.</param>
    public double Seconds(double bytes, double bps, double freeAirSeconds, double takenAirSeconds = 0, double lagSeconds = 0)
    {
        if (bps <= 0)
        {
            return NodeLimits.Unlimited;
        }

        double lacking = duty < 1 ? AirSeconds(bytes, bps) - freeAirSeconds : 0;
        double pauses = lacking <= 0 ? 0 : 1 + (long)Real.Min(lacking / (HourOfAirSeconds - takenAirSeconds), PlanRules.MaxSeconds);
        return plan.Board.BurstSeconds + 8 * bytes / bps * duty + pauses * (NodeTime.HourSeconds + lagSeconds);
    }
}
