using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Planning.Rules;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning.Learning;

/// <summary>
/// Says how long messages wait. While energy or time on air is short they wait for company, to share a burst's fixed cost.
/// Under a duty limit they also leave time on air for better streams. See "Waits" in docs/planner.md.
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
            bool expectsCompany = 1 < Demands.Batch(planned);
            rules.Streams[stream].HoldSeconds = expectsCompany && rules.IsShort ? Demands.Patience(planned) : 0;
        }
    }

    // Streams rank here by what a second on air brings. Returns whether an hour has the time to send every message by itself.
    private bool ShareAir(Situation now)
    {
        double aloneSeconds = 0;
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            MessageStream planned = plan.Streams[stream];
            AirMode? mode = setPoints.Fastest(planned.Receiver);
            messageSeconds[stream] = mode == null ? 0
                : now.SendingTime.AirSeconds(Piece.AirBytes(planned.Bytes, mode.FrameBytes), mode.Mode.RateBps(planned.Receiver));
            aloneSeconds += PerHour(planned) * (plan.Board.BurstAirSeconds + messageSeconds[stream]);
        }

        double mostKeptSeconds = LinkLoad.MostKeptAir * now.SendingTime.HourOfAirSeconds;
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            double keptSeconds = 0, takenSeconds = 0, worth = plan.Streams[stream].Worth;
            for (int other = 0; other < plan.Streams.Length; other++)
            {
                MessageStream rival = plan.Streams[other];
                if (worth * messageSeconds[other] < rival.Worth * messageSeconds[stream])
                {
                    keptSeconds += MessagesToKeepAirFor(rival) * (plan.Board.BurstAirSeconds + messageSeconds[other]);
                    takenSeconds += PerHour(rival) * (plan.Board.BurstAirSeconds / Demands.Batch(rival) + messageSeconds[other]);
                }
            }

            rules.Streams[stream].KeptAirSeconds = Real.Min(keptSeconds, mostKeptSeconds);
            rules.Streams[stream].TakenAirSeconds = Real.Min(keptSeconds + takenSeconds, mostKeptSeconds);
        }

        return aloneSeconds <= now.SendingTime.HourOfAirSeconds;
    }

    private static double PerHour(MessageStream stream) => NodeTime.HourSeconds / stream.PeriodSeconds;

    // What a stream booked in the last hour comes free as fast as it needs more. So it needs room only for its next message and, with
    // events, for a standard deviation more, rounded up. One that can wait until every booking has run out needs none.
    // A periodic stream's own wakes then find that air, and an event must wait for the next epoch's.
    private long MessagesToKeepAirFor(MessageStream stream)
    {
        bool canWait = NodeTime.HourSeconds + (stream.IsPeriodic ? 0 : plan.EpochSeconds) <= stream.LifetimeSeconds;
        return canWait ? 0 : stream.IsPeriodic ? 1 : 2 + (long)Real.Sqrt(PerHour(stream));
    }
}
