using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Frames;

namespace HarvestNode.LoRaWan;

/// <summary>
/// Makes the plan's one mode that of the next uplink. Unless the network has set them, it chooses the data rate and the power that deliver
/// the link's load for the least energy. It reads only the settings and the link's state.
/// </summary>
internal sealed class UplinkChooser(LoRaWanSettings settings, RegionalRules rules, UplinkCosts costs) : IModeChooser
{
    // The choice, and while it is being searched for, its cost. A room of zero means that there is none yet.
    private int rung;
    private int dbm;
    private int room;
    private double leastCost;

    public void Choose(int receiver, LinkState link, double nowSeconds, AirMode mode)
    {
        LinkBelief.Start(link, settings.ReachDbm, settings.FadingDb);
        Choose(link, LinkBelief.ExpectedDbm(link, nowSeconds), mode);
    }

    public void ChooseUsual(int receiver, LinkState link, AirMode mode)
    {
        LinkBelief.Start(link, settings.ReachDbm, settings.FadingDb);
        Choose(link, link.ReachDbm, mode);
    }

    // Each uplink after the first repeats a piece's header.
    private static long Uplinks(long bytes, int room) => bytes <= room ? 1 : 2 + (bytes - room - 1) / (room - Piece.LaterHeaderBytes);

    private static int MeanLength(long bytes, long uplinks) =>
        DataFrame.OverheadBytes + (int)((bytes + (uplinks - 1) * Piece.LaterHeaderBytes + uplinks - 1) / uplinks);

    private void Choose(LinkState link, double reachDbm, AirMode mode)
    {
        rung = link.Uplink!.Rung;
        dbm = link.Uplink.Dbm;
        room = link.Uplink.RoomBytes;
        double scaleDb = LinkBelief.ScaleDb(link);
        if (room == 0)
        {
            bool hasDwell = rules.HasDwellSetting && !link.Uplink.IsDwellLifted;
            for (int rate = RegionalRules.SlowestRate(hasDwell); rate <= rules.FastestNarrowRate; rate++)
            {
                TryPowers(rate, rules.PayloadBytes(rate, hasDwell), link, reachDbm, scaleDb);
            }
        }

        // An uplink that is repeated anyway needs no further tries.
        double tries = Real.Min(1 / LinkBelief.Chance(rung, dbm, reachDbm, scaleDb), LinkBelief.MostTries);
        Describe(link, Real.Max(link.Uplink.Transmissions, tries), mode);
    }

    // Takes this rate, at its best power, if it beats the choice so far.
    private void TryPowers(int rate, int trialRoom, LinkState link, double reachDbm, double scaleDb)
    {
        LinkLoad load = link.Load;
        int trialRung = rules.UplinkRung(rate);
        long uplinks = Uplinks(load.Bytes, trialRoom);
        long pieces = Uplinks((long)Real.Min(load.Bytes, Piece.FirstHeaderBytes + settings.UnconfirmedBytes), trialRoom);
        int length = MeanLength(load.Bytes, uplinks);
        double airSeconds = uplinks * UplinkCosts.AirSeconds(trialRung, length);
        double fixedJoules = uplinks * costs.QuietJoules(trialRung, length, link.Uplink!.DelaySeconds) + load.StakeJoules;

        // What the day's time on air cannot carry is lost.
        bool isLimited = load.AirShare < 1 && 0 < load.SpanSeconds;
        double overload = isLimited ? Real.Max(1, airSeconds / (load.AirShare * load.SpanSeconds)) : 1;

        int lastDbm = int.MaxValue;
        double lastCost = Real.Huge;
        for (int index = 0; index <= rules.WeakestPowerIndex; index++)
        {
            int trialDbm = rules.PowerDbm(index, rate, rules.UsualEirpDbm);
            if (trialDbm == lastDbm)
            {
                continue;
            }

            // The cost is the logarithm of the energy of a delivery, for which all of a message's pieces must arrive.
            double chance = LinkBelief.Chance(trialRung, trialDbm, reachDbm, scaleDb);
            double joules = overload * (fixedJoules + airSeconds * settings.CarrierWatts(trialDbm));
            double cost = Real.Log(joules) - pieces * Real.Log(chance);

            // Where nothing is likely to arrive, the first trial stays: the slowest rate at full power.
            bool isLikely = 1 <= LinkBelief.MostTries * chance;
            if (room == 0 || (cost < leastCost && isLikely))
            {
                leastCost = cost;
                rung = trialRung;
                dbm = trialDbm;
                room = trialRoom;
            }

            // Each step down saves less and loses more, so the search stops when one does not pay.
            if (lastCost <= cost)
            {
                return;
            }

            lastCost = cost;
            lastDbm = trialDbm;
        }
    }

    // The overhead is one uplink without data. The mode is what a full frame's bytes add, with a share of the load's further uplinks.
    private void Describe(LinkState link, double tries, AirMode mode)
    {
        const int empty = DataFrame.OverheadBytes;
        int delay = link.Uplink!.DelaySeconds, times = link.Uplink.Transmissions;
        double emptySeconds = costs.Seconds(rung, empty, delay), emptyJoules = costs.Joules(rung, dbm, empty, delay);
        double share = 1.0 / Uplinks(link.Load.Bytes, room);
        double seconds = costs.Seconds(rung, empty + room, delay) - share * emptySeconds;
        mode.Setting = LoRaMode.Setting(receiver: 0, rung, dbm);
        mode.FrameBytes = room;
        mode.FirstLayerWatts = PowerAmplifier.Watts(dbm);
        mode.SecondLayerWatts = 0;
        mode.Mode.Rates[0] = 8 * room / (tries * seconds);
        mode.Mode.DrawWatts = (costs.Joules(rung, dbm, empty + room, delay) - share * emptyJoules) / seconds;
        link.Load.OverheadJoules = tries * emptyJoules;
        link.Load.OverheadSeconds = times * emptySeconds;
        link.Load.OverheadAirSeconds = times * UplinkCosts.AirSeconds(rung, empty);
        link.Load.ByteAirSeconds = (times * UplinkCosts.AirSeconds(rung, empty + room) - link.Load.OverheadAirSeconds) / room;
    }
}
