using HarvestNode.Node.Journals;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning.Rules;

/// <summary>Picks the message of a stream that can be finished within its lifetime, and gives up older ones that cannot.</summary>
internal sealed class Triage(Plan plan, RuleSet rules, BurstBudget budget)
{
    /// <summary>
    /// What is begun may go on for as long as it could still be in time. Otherwise it is better to begin one that has time to spare,
    /// since the node looks only once an epoch whether air has come free.
    /// </summary>
    public bool TryFindOneInTime(Situation now, int stream, double bytes, double bps, double keptAirSeconds)
    {
        SendingTime time = now.SendingTime;
        double leftSeconds = now.SecondsLeft(stream);
        if (now.Messages![stream].IsBegun)
        {
            return time.Seconds(bytes, bps, time.HourOfAirSeconds) <= leftSeconds;
        }

        StreamRule rule = rules.Streams[stream];
        double freeAirSeconds = budget.FreeAirSeconds - keptAirSeconds;
        double safeSeconds = time.Seconds(bytes, bps, freeAirSeconds, rule.TakenAirSeconds, plan.EpochSeconds);
        double neededSeconds = time.Seconds(bytes, bps, freeAirSeconds, rule.TakenAirSeconds);
        if (safeSeconds <= leftSeconds)
        {
            return true;
        }

        // Only the oldest can give way. Any other waits until those before it have left.
        Manifest manifest = now.Messages.Manifest;
        if (manifest.Quotas[stream] != 0)
        {
            return false;
        }

        bool hasAir = time.AirSeconds(manifest.AirBytes(plan.Streams[stream].Receiver) + manifest.FrameBytes, bps) <= freeAirSeconds;
        if (hasAir && TryGiveWay(now, stream, safeSeconds))
        {
            return true;
        }

        // None has time to spare, so one that only just has the time will do.
        return neededSeconds <= leftSeconds || (hasAir && TryGiveWay(now, stream, neededSeconds));
    }

    // With more data than time on air, every message is too old to be finished by the time that it is the oldest. So when there is air
    // for a frame, and a later message could be in time, those before it are given up. The cursor is left on the oldest that remains.
    private static bool TryGiveWay(Situation now, int stream, double neededSeconds)
    {
        MessageQueue queue = now.Messages![stream];
        int bytes = queue.Bytes;
        while (queue.MoveNext())
        {
            if (queue.Bytes <= bytes && neededSeconds <= now.SecondsLeft(stream))
            {
                long number = queue.Number;
                while (queue.State.HeadNumber < number)
                {
                    queue.RemoveOldest(MessageCount.Expired);
                }

                return queue.Rewind();
            }
        }

        queue.Rewind();
        return false;
    }
}
