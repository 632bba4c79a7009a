using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning.Rules;

/// <summary>Says when messages have waited long enough for company. See docs/reference/planner.md.</summary>
internal sealed class Urgency(Plan plan, RuleSet rules, BurstBudget budget)
{
    /// <summary>When the queues are fuller than this, the streams that fill them wait for no company.</summary>
    public const double CrowdedShare = 0.5;

    /// <summary>The clock may be this much slower in sleep than the time that a lifetime is measured in.</summary>
    public const double ClockError = 0.01;

    /// <summary>Whether all that waits, sent together, would be due. This spares loading, which reads every header from flash.</summary>
    public bool MayBeDue(Situation now, SetPoint burst, double nextWakeSeconds)
    {
        double seconds = 0, allBytes = 0;
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            MessageQueue queue = now.Messages![stream];
            double bps = burst.RateBps[plan.Streams[stream].Receiver];
            if (0 < bps)
            {
                // Two headers for each message, since it may be split.
                double bytes = queue.UnsentBytes + 2 * Piece.FirstHeaderBytes * queue.Count;
                seconds += 8 * bytes / bps;
                allBytes += bytes;
            }
        }

        budget.Begin(now, 0, plan.DrawWatts(burst));
        bool mayBeFull = 0 < plan.AcknowledgedFrames && plan.AcknowledgedFrames * plan.AirModes[burst.Mode].FrameBytes <= allBytes;
        bool mayBeDue = mayBeFull || IsWorthABurst(seconds);
        for (int stream = 0; stream < plan.Streams.Length && !mayBeDue; stream++)
        {
            mayBeDue = 0 < burst.RateBps[plan.Streams[stream].Receiver] && CannotWait(now, stream, seconds, nextWakeSeconds);
        }

        return mayBeDue;
    }

    /// <summary>For the burst that has been loaded.</summary>
    public bool IsDue(Situation now, SetPoint burst, double nextWakeSeconds)
    {
        Manifest manifest = now.Messages!.Manifest;
        bool isDue = manifest.Count > 0 && IsWorthABurst(burst.DurationSeconds);
        for (int index = 0; index < manifest.Count && !isDue; index++)
        {
            isDue = CannotWait(now, manifest.Order[index], burst.DurationSeconds, nextWakeSeconds);
        }

        return isDue;
    }

    private bool IsWorthABurst(double seconds) => rules.LongBurstJoules <= budget.Joules(seconds);

    // Whether the next wake is too late for a stream's oldest message, if a burst of this length has to go then.
    private bool CannotWait(Situation now, int stream, double burstSeconds, double nextWakeSeconds)
    {
        MessageQueue queue = now.Messages![stream];
        if (!queue.Rewind())
        {
            return false;
        }

        double sleepSeconds = (nextWakeSeconds - now.NowSeconds) * (1 + ClockError) + plan.Board.BootSeconds + plan.Board.WakeSeconds;
        double sendingSeconds = plan.Board.BurstSeconds + burstSeconds * now.Duty;
        bool holdEnds = now.Messages.TakenSeconds(stream) + rules.Streams[stream].HoldSeconds < nextWakeSeconds;
        bool lifetimeEnds = now.SecondsLeft(stream) < sleepSeconds + 2 * sendingSeconds;
        return queue.IsBegun || holdEnds || lifetimeEnds || Crowds(now.Messages, stream)
            || FallsToFloor(now, stream, burstSeconds, sleepSeconds);
    }

    // A stream that holds less than an even share of the queues would make little room by leaving early.
    private bool Crowds(MessageQueues queues, int stream) =>
        CrowdedShare < queues.FilledShare && queues.FilledShare <= plan.Streams.Length * queues.FilledShareOf(stream);

    // Whether a store that is draining will hardly pay for this burst after one more sleep.
    private bool FallsToFloor(Situation now, int stream, double burstSeconds, double sleepSeconds)
    {
        double laterJoules = now.StoreJoules + rules.GainWatts * sleepSeconds - plan.Board.GapJoules(sleepSeconds);
        return rules.GainWatts < 0 && laterJoules - 2 * budget.Joules(burstSeconds) < rules.Streams[stream].SendFloor;
    }
}
