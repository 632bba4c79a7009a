using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Planning.Rules;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning.Learning;

/// <summary>
/// Says how long messages wait. While energy or time on air is short they wait for company, to share a burst's fixed cost.
/// Under a duty limit they also leave time on air for better streams. See docs/reference/planner.md.
/// </summary>
internal sealed class Waits(Plan plan, RuleSet rules, SetPoints setPoints)
{
    /// <summary>Company saves little once a burst costs this many times its fixed part.</summary>
    private const double OverheadsPerLongBurst = 10;

    // By stream: one message's time on air.
    private readonly double[] messageSeconds = new double[plan.Streams.Length];
    private bool airIsFree;

    public void Set(Situation now, bool energyIsFree)
    {
        rules.LongBurstJoules = OverheadsPerLongBurst * rules.RadioScale * plan.Board.BurstJoules;
        if (!now.FollowsBurst)
        {
            airIsFree = (now.AirTime == null || ShareAir(now)) && now.Links?.Allowances is not { AreShort: true };
        }

        rules.IsShort = !(energyIsFree && airIsFree);
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            MessageStream planned = plan.Streams[stream];
            bool expectsCompany = 1 < planned.MessagesPerBurst;
            rules.Streams[stream].HoldSeconds = expectsCompany && rules.IsShort ? planned.LongestWaitSeconds : 0;
        }
    }

    // Returns whether an hour has the time to send every message by itself.
    private bool ShareAir(Situation now)
    {
        double aloneSeconds = 0;
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            messageSeconds[stream] = MessageAirSeconds(now, plan.Streams[stream]);
            aloneSeconds += PerHour(plan.Streams[stream]) * (plan.Board.BurstAirSeconds + messageSeconds[stream]);
        }

        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            LeaveAirForBetterStreams(stream, mostSeconds: LinkLoad.MostKeptAir * now.SendingTime.HourOfAirSeconds);
        }

        return aloneSeconds <= now.SendingTime.HourOfAirSeconds;
    }

    private double MessageAirSeconds(Situation now, MessageStream stream)
    {
        AirMode? mode = setPoints.Fastest(stream.Receiver);
        return mode == null
            ? 0
            : now.SendingTime.AirSeconds(Piece.AirBytes(stream.Bytes, mode.FrameBytes), mode.Mode.RateBps(stream.Receiver));
    }

    // Streams rank here by what a second on air brings.
    private void LeaveAirForBetterStreams(int stream, double mostSeconds)
    {
        double keptSeconds = 0, takenSeconds = 0, worth = plan.Streams[stream].Worth;
        for (int other = 0; other < plan.Streams.Length; other++)
        {
            MessageStream rival = plan.Streams[other];
            if (worth * messageSeconds[other] < rival.Worth * messageSeconds[stream])
            {
                keptSeconds += MessagesToKeepAirFor(rival) * (plan.Board.BurstAirSeconds + messageSeconds[other]);
                takenSeconds += PerHour(rival) * (plan.Board.BurstAirSeconds / rival.MessagesPerBurst + messageSeconds[other]);
            }
        }

        rules.Streams[stream].KeptAirSeconds = Real.Min(keptSeconds, mostSeconds);
        rules.Streams[stream].TakenAirSeconds = Real.Min(keptSeconds + takenSeconds, mostSeconds);
    }

    private static double PerHour(MessageStream stream) => NodeTime.HourSeconds / stream.PeriodSeconds;

    // What a stream booked in the last hour comes free as fast as it needs more, so it needs room only for its next message.
    private long MessagesToKeepAirFor(MessageStream stream)
    {
        // One that outlives every booking needs none. Its own wakes find the free air, though an event must wait for the next epoch.
        double waitSeconds = NodeTime.HourSeconds + (stream.IsPeriodic ? 0 : plan.EpochSeconds);
        if (waitSeconds <= stream.LifetimeSeconds)
        {
            return 0;
        }

        // Events need room for a standard deviation more, rounded up.
        return stream.IsPeriodic ? 1 : 2 + (long)Real.Sqrt(PerHour(stream));
    }
}
