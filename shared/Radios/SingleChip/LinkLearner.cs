using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;
using HarvestNode.Radios.Air;

namespace HarvestNode.Radios.SingleChip;

/// <summary>
/// Keeps track of where a receiver is listening, and learns its link. A receiver waits on its base rung, or for a while on one that the
/// node has asked for: a lease. A request that was not answered may still have been heard, so the node then tries both places in turn.
/// </summary>
internal sealed class LinkLearner(SingleChipSettings settings, BurstTiming timing)
{
    /// <summary>A call is sent this many scales above what it needs, where the limit allows, so that 98% arrive.</summary>
    private const double CallScales = 4;

    /// <summary>Below this share, hardly any fade lasts.</summary>
    private const double RareShare = 0.125;
    private const int CallsPerSearch = 3;

    /// <summary>
    /// A lease of one term ends soon after the next burst is due, so a fade that lasts can be met on the base rung. Where hardly any
    /// fade lasts, a lease runs for up to a day, and so outlasts the nights in which the node sends nothing.
    /// </summary>
    public int LeaseTerms(LinkState link, double fadeDb)
    {
        bool isSteady = link.LastingShare < RareShare && fadeDb < LinkBelief.ScaleDb(link);
        double termsInDay = NodeTime.DaySeconds / Real.Max(settings.LeaseSeconds, 1);
        return isSteady ? (int)Real.Clamp(termsInDay, 1, DirectFrame.MostTerms) : 1;
    }

    /// <summary>
    /// A receiver that has restarted is on its base rung, and a node with a new plan has forgotten its lease. Both are rare, so only every
    /// third call of a silent link goes through all the rungs.
    /// </summary>
    public static bool Searches(LinkState link) => link.IsSilent && link.Misses % CallsPerSearch == CallsPerSearch - 1;

    /// <summary>Sets the rung and power on which to call the turn's receiver.</summary>
    /// <param name="link">Null without acknowledgements.</param>
    public void ChooseCall(Turn turn, LinkState? link, double nowSeconds)
    {
        int baseRung = settings.BaseRungs[turn.Receiver];
        if (link == null || settings.Feedback != Feedback.Learned)
        {
            turn.CallRung = baseRung;
            turn.CallDbm = Allowed(settings.LeastDbm(turn.Receiver, baseRung));
            return;
        }

        LinkBelief.Start(link, settings.ReachDbm[turn.Receiver], settings.FadingDb);
        int granted = Holds(link.GrantedRung, link.GrantedUntilSeconds, nowSeconds) ? link.GrantedRung : baseRung;
        int asked = Holds(link.AskedRung, link.AskedUntilSeconds, nowSeconds) ? link.AskedRung : granted;
        int likelyRung = link.Misses % 2 == 1 ? asked : granted;
        turn.CallRung = Searches(link) ? baseRung : likelyRung;

        double badReachDbm = LinkBelief.ExpectedDbm(link, nowSeconds) + CallScales * LinkBelief.ScaleDb(link);
        int sureDbm = PowerAmplifier.CeilingDbm(badReachDbm - LinkBelief.LimitDbm(turn.CallRung, 0));
        turn.CallDbm = link.Misses > 0 ? settings.Carrier.MaxPowerDbm : Allowed(sureDbm);
    }

    /// <summary>
    /// Whether to ask what has arrived, rather than send it all again. About half of the unanswered bursts have arrived, so asking pays
    /// when it takes less than half as long.
    /// </summary>
    public bool AsksAgain(Turn turn)
    {
        const int bytes = DirectFrame.CallBytes;
        long asking = timing.PacketMicroseconds(turn.CallRung, bytes) + timing.WindowMicroseconds(turn.CallRung, bytes);
        return 2 * asking < timing.Microseconds(turn, turn.Bytes) + timing.WindowMicroseconds(turn.Rung, bytes);
    }

    /// <summary>The request was answered, and arrived with this reach.</summary>
    public void Hear(Turn turn, LinkState link, double nowSeconds, double reachDbm)
    {
        // A fade that has outlasted the quick tries is surely one of those that last.
        link.SurpriseDb = (reachDbm - link.ReachDbm) * (link.IsSilent ? 1 : link.LastingShare);
        link.NoteTry(nowSeconds, isAnswered: true);
        link.GrantedRung = turn.LeaseRung;
        link.GrantedUntilSeconds = link.IsShared ? 0 : nowSeconds + settings.LeaseLasts(turn.LeaseTerms);
        link.AskedUntilSeconds = 0;
        if (settings.Feedback == Feedback.Learned)
        {
            LinkBelief.Observe(link, reachDbm);
        }
    }

    public void Miss(Turn turn, LinkState link, double nowSeconds, int rung, int dbm)
    {
        // The quick tries meet one fade, and count once. Each later call is a new look, unless the receiver is plainly gone.
        bool isNewLook = link.Misses == 0 || (link.IsSilent && link.Misses < 2 * LinkState.QuickTries && rung == link.GrantedRung);
        if (settings.Feedback == Feedback.Learned && isNewLook)
        {
            LinkBelief.ObserveLoss(link, LinkBelief.LimitDbm(rung, dbm));
        }

        if (!link.IsSilent)
        {
            link.AskedRung = turn.LeaseRung;
            link.AskedUntilSeconds = nowSeconds + settings.LeaseLasts(turn.LeaseTerms);
        }

        link.NoteTry(nowSeconds, isAnswered: false);
    }

    // A lease that seems to have more left than any has was taken before the clock was set back.
    private bool Holds(int rung, double untilSeconds, double nowSeconds) =>
        nowSeconds < untilSeconds && untilSeconds < nowSeconds + 2 * NodeTime.DaySeconds && settings.Uses(rung);

    private int Allowed(int dbm) => dbm < settings.Carrier.MaxPowerDbm ? dbm : settings.Carrier.MaxPowerDbm;
}
