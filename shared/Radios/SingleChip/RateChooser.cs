using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;
using HarvestNode.Radios.Air;

namespace HarvestNode.Radios.SingleChip;

/// <summary>
/// Chooses the rung and the power that deliver a burst for the least energy, second tries included. That energy also counts
/// announcements, listening in vain, and what it cost to take the messages that would be lost for good.
/// </summary>
internal sealed class RateChooser(SingleChipSettings settings, BurstTiming timing, BurstCosts costs, LinkLearner learner) : IModeChooser
{
    public const int AnyCallRung = -1;

    private const int PowerStepDb = 2;

    /// <summary>A call or an answer has so few symbols that it needs about this much less than a long frame.</summary>
    private const int ShortPacketDb = 1;

    /// <summary>With energy to spare, power is saved only while a frame still arrives this often.</summary>
    private const double SureChance = 0.995;

    private readonly Turn[] trials = Turn.ForReceivers(settings.ReachDbm.Length);
    private double reachDbm;
    private double scaleDb;

    public void Choose(int receiver, LinkState link, double nowSeconds, AirMode mode)
    {
        Turn turn = trials[receiver];
        learner.ChooseCall(turn, link, nowSeconds);
        ChooseBest(turn, link, LinkBelief.ExpectedDbm(link, nowSeconds), turn.CallRung);
        Describe(turn, link.Load, mode);
    }

    public void ChooseUsual(int receiver, LinkState link, AirMode mode) => Describe(Usual(receiver, link), link.Load, mode);

    /// <summary>The best turn in the long run, with the receiver waiting on its rung if it grants that.</summary>
    /// <param name="fadeDb">A fade that is expected to last.</param>
    public Turn Usual(int receiver, LinkState link, double fadeDb = 0)
    {
        Turn turn = trials[receiver];
        LinkBelief.Start(link, settings.ReachDbm[receiver], settings.FadingDb);
        turn.CallDbm = settings.Carrier.MaxPowerDbm;
        int callRung = link.IsShared ? settings.BaseRungs[receiver] : AnyCallRung;
        ChooseBest(turn, link, link.ReachDbm + fadeDb, callRung);
        return turn;
    }

    /// <summary>Sets the turn's rung and power.</summary>
    /// <param name="callRung">Where the receiver waits, or <see cref="AnyCallRung"/> if it will wait on the rung that is chosen.</param>
    public void ChooseBest(Turn turn, LinkState link, double expectedDbm, int callRung)
    {
        reachDbm = expectedDbm;
        scaleDb = LinkBelief.ScaleDb(link);
        int bestRung = settings.BaseRungs[turn.Receiver], bestDbm = settings.Carrier.MaxPowerDbm;
        double leastJoules = Real.Huge;
        for (turn.Rung = 0; turn.Rung < LoRaRung.Count; turn.Rung++)
        {
            turn.CallRung = callRung == AnyCallRung ? turn.Rung : callRung;
            double joules = settings.Uses(turn.Rung) && 1 <= TriesThatFit(turn, link.Load) ? LoadJoules(turn, link) : Real.Huge;
            if (joules < leastJoules)
            {
                leastJoules = joules;
                bestRung = turn.Rung;
                bestDbm = turn.Dbm;
            }
        }

        turn.Rung = bestRung;
        turn.Dbm = bestDbm;
        turn.CallRung = callRung == AnyCallRung ? bestRung : callRung;
    }

    // Returns the energy that delivers the load. A rung that the duty limit cannot carry the load on costs as many times more.
    private double LoadJoules(Turn turn, LinkState link)
    {
        LinkLoad load = link.Load;
        int mostBytes = Confirmer.MostFrames * timing.FrameBytes(turn.Rung);
        turn.Bytes = load.Bytes < mostBytes ? load.Bytes : mostBytes;
        double burstJoules = ChoosePower(turn, link);

        double announced = turn.CallRung == turn.Rung ? 1 : Chance(turn.CallRung, turn.CallDbm + ShortPacketDb);
        double airShare = load.SpanSeconds == 0 ? 0 : 1e-6 * timing.AirMicroseconds(turn, load.Bytes) / load.SpanSeconds;
        double overload = Real.Max(1, airShare / (AirMode.DutyHeadroom * settings.Carrier.DutyLimit));
        return burstJoules / announced * overload * load.Bytes / turn.Bytes;
    }

    // Returns the energy that delivers one burst. Each step down saves less and loses more, so the search stops when one does not pay.
    private double ChoosePower(Turn turn, LinkState link)
    {
        LinkLoad load = link.Load;
        turn.Dbm = settings.Carrier.MaxPowerDbm;
        double answered = settings.Feedback == Feedback.None ? 1 : Chance(turn.Rung, turn.Dbm + ShortPacketDb);
        double fixedJoules = FixedJoules(turn, link);
        bool asksAgain = settings.Feedback != Feedback.None && learner.AsksAgain(turn);
        double missJoules = costs.MissJoules + (asksAgain ? costs.RequestJoules(turn.CallRung) : 0);
        long laterFrames = load.LongBytes / timing.FrameBytes(turn.Rung);

        double leastJoules = Real.Huge;
        for (; turn.Dbm >= PowerAmplifier.MinDbm; turn.Dbm -= PowerStepDb)
        {
            // Without an answer a long burst is asked about until there is one, and a short burst is sent again.
            double arrives = Chance(turn.Rung, turn.Dbm);
            double exchanges = 1 / (arrives * answered);
            double sendingJoules = fixedJoules + costs.FramesJoules(turn, turn.Bytes);
            double missedJoules = (exchanges - 1) * missJoules;
            double joules = asksAgain ? (sendingJoules + missedJoules) / arrives : sendingJoules * exchanges + missedJoules;

            // A long message that is never sent again needs all of its later frames too.
            joules /= 1 - load.LongShare + load.LongShare * Real.Exp(laterFrames * Real.Log(arrives));

            bool mustBeSure = link.Misses > 0 || (!load.IsShort && arrives < SureChance);
            if (leastJoules <= joules || (leastJoules < Real.Huge && mustBeSure))
            {
                break;
            }

            leastJoules = joules;
        }

        turn.Dbm += leastJoules < Real.Huge ? PowerStepDb : 0;
        return leastJoules;
    }

    // What a try costs whatever its power. A fade that lasts takes all the quick tries, and then a call on the base rung.
    private double FixedJoules(Turn turn, LinkState link)
    {
        double stakeJoules = link.Load.StakeJoules * turn.Bytes / link.Load.Bytes;
        double joules = costs.WakeJoules + costs.AnnouncementsJoules(turn, turn.Bytes) + costs.AnswerJoules(turn.Rung) + stakeJoules;
        double quickTriesJoules = LinkState.QuickTries * (costs.RequestJoules(turn.CallRung) + costs.MissJoules);
        return joules + link.LastingShare * (quickTriesJoules + costs.RequestJoules(settings.BaseRungs[turn.Receiver]));
    }

    // How often an hour has the time on air for a usual message. The node learns only by sending, so a rung must allow one at least.
    private double TriesThatFit(Turn turn, LinkLoad load)
    {
        int groupBytes = timing.GroupBytes(turn.Rung);
        double bytes = Real.Clamp(load.UsualBytes, 1, timing.FrameBytes(turn.Rung));
        double hourSeconds = settings.Carrier.DutyLimit * DutyCycleLimiter.HourSeconds - costs.OverheadAirSeconds(turn);
        return LinkLoad.UsableAir * hourSeconds / (1e-6 * timing.AirMicroseconds(turn, groupBytes) * bytes / groupBytes);
    }

    private void Describe(Turn turn, LinkLoad load, AirMode mode)
    {
        double tries = Real.Min(1 / Chance(turn.Rung, turn.Dbm), Real.Clamp(TriesThatFit(turn, load), 1, LinkBelief.MostTries));
        costs.Describe(turn, mode);
        mode.Mode.Rates[turn.Receiver] /= tries;
        load.OverheadJoules = tries * costs.OverheadJoules(turn);
        load.OverheadSeconds = costs.OverheadSeconds(turn);
        load.OverheadAirSeconds = costs.OverheadAirSeconds(turn);
        load.CallAirSeconds = 1e-6 * LoRaRung.CarrierMicroseconds(settings.BaseRungs[turn.Receiver], DirectFrame.CallBytes);
    }

    private double Chance(int rung, int dbm) => LinkBelief.Chance(rung, dbm, reachDbm, scaleDb);
}
