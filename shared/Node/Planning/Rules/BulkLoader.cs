using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning.Rules;

/// <summary>Spends what lies above the floor on two receivers' bulk data, so as to keep their delivered shares level.</summary>
internal sealed class BulkLoader(Plan plan, RuleSet rules, SetPoints setPoints, SetPointChooser choose)
    : Loader(plan, rules, setPoints, choose)
{
    /// <summary>A burst that leaves data behind must cost this many times its fixed part, or this share of the store.</summary>
    private const double OverheadsPerBurst = 20;
    private const double ShareOfStore = 0.05;

    public override bool TryLoad(Situation now, double spentJoules, double nextWakeSeconds, Decision decision)
    {
        LackedAir = false;
        decision.ReserveJoules = Rules.Streams[0].SendFloor;
        int behind = UnsentShare(now.Payloads, 0) < UnsentShare(now.Payloads, 1) ? 1 : 0;
        return TryLoad(now, spentJoules, behind, decision.Burst) || TryLoad(now, spentJoules, 1 - behind, decision.Burst);
    }

    private static double UnsentShare(IPayloads payloads, int receiver)
    {
        double queued = payloads.QueuedBytes(receiver);
        return 0 < queued ? queued / (queued + payloads.SentBytes(receiver)) : 0;
    }

    private bool TryLoad(Situation now, double spentJoules, int receiver, SetPoint burst)
    {
        double sendable = Sendable(now, receiver);
        if (sendable < 1)
        {
            return false;
        }

        Choose(receiver, burst);
        double bytesPerSecond = burst.RateBps[receiver] / 8;
        if (bytesPerSecond <= 0)
        {
            return false;
        }

        Budget.Begin(now, spentJoules, Plan.DrawWatts(burst));
        double allSeconds = sendable / bytesPerSecond;
        double wantedSeconds = Real.Min(allSeconds, FairSeconds(now, spentJoules, receiver, bytesPerSecond));
        double seconds = burst.DurationSeconds = Real.Min(wantedSeconds, Budget.LongestSeconds(0, Plan.EpochSeconds));
        for (int layer = 0; layer < 2; layer++)
        {
            burst.Bytes[layer] = (long)Real.Min(burst.RateBps[layer] * seconds / 8 + 0.5, Sendable(now, layer));
        }

        LackedAir |= seconds < wantedSeconds && now.AirTime != null;
        return burst.Bytes[receiver] > 0 && (allSeconds <= seconds || IsLongEnough(now, seconds));
    }

    // For how long the store can pay for the receiver's part. Each of the two receivers needs a burst of its own.
    private double FairSeconds(Situation now, double spentJoules, int receiver, double bytesPerSecond)
    {
        double floorJoules = Rules.Streams[receiver].SendFloor;
        double spareJoules = (now.StoreJoules - spentJoules - floorJoules) / Rules.RadioScale - 2 * Plan.Board.BurstJoules;
        return Real.Min(Budget.SecondsAbove(floorJoules), LevelBytes(now, receiver, spareJoules) / bytesPerSecond);
    }

    private double Sendable(Situation now, int receiver) =>
        Real.Min(now.Payloads.QueuedBytes(receiver), Rules.Streams[receiver].AllowedBytes);

    // The receiver's part, if this energy is to leave both with the same share of their data unsent.
    private double LevelBytes(Situation now, int receiver, double joules)
    {
        double queuedJoules = 0, offeredJoules = 0;
        for (int each = 0; each < 2; each++)
        {
            double joulesPerByte = Sendable(now, each) < 1 ? 0 : SetPoints.JoulesPerByte(each);
            queuedJoules += joulesPerByte * now.Payloads.QueuedBytes(each);
            offeredJoules += joulesPerByte * (now.Payloads.QueuedBytes(each) + now.Payloads.SentBytes(each));
        }

        double unsentShare = joules < queuedJoules && 0 < offeredJoules ? (queuedJoules - joules) / offeredJoules : 0;
        double queued = now.Payloads.QueuedBytes(receiver);
        return Real.Max(0, queued - unsentShare * (queued + now.Payloads.SentBytes(receiver)));
    }

    // A burst that lasts an epoch is as long as the loop lets it be, however little it costs.
    private bool IsLongEnough(Situation now, double seconds)
    {
        double leastJoules = Real.Min(OverheadsPerBurst * Plan.Board.BurstJoules, ShareOfStore * Plan.Limits.StorageJoules);
        double idleJoules = now.FollowsBurst ? ShareOfStore * now.StoreJoules : 0;
        return Real.Max(leastJoules, idleJoules) <= Budget.Joules(seconds) || Plan.EpochSeconds <= seconds;
    }
}
