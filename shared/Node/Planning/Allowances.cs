using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Planning;

/// <summary>
/// Says when a network's daily time on air, its downlinks and its radio's own rules let a stream send. An uplink that asks for a
/// downlink counts as one, heard or not. A new plan starts the count again.
/// </summary>
internal sealed class Allowances(Plan plan, DailyLimits limits, MessageState state)
{
    /// <summary>The wait after a miss starts at this share of a lifetime, and doubles up to a quarter of it, or an hour.</summary>
    private const double FirstWaitShare = 1.0 / 16;
    private const int MostDoublings = 2;

    private readonly Ration air = new(plan.Streams, limits.UplinkSeconds);
    private readonly Ration downlinks = new(plan.Streams, limits.Downlinks);

    public double AirSecondsLeft => limits.UplinkSeconds - Network.UplinkSeconds.Used;

    public double DownlinksLeft => limits.Downlinks - Network.Downlinks.Used;

    public bool HasDownlink => 1 <= DownlinksLeft;

    public bool AreShort => air.IsShort || downlinks.IsShort;

    private NetworkState Network => state.Network!;

    private LinkState Link => state.Links[0];

    /// <summary>Lets time pass, and tells the link how much air its next choice may count on.</summary>
    public void CatchUp(Situation now)
    {
        Network.UplinkSeconds.CatchUp(now.NowSeconds, Real.Min(limits.UplinkSeconds, Real.Huge) / Ration.WindowSeconds);
        Network.Downlinks.CatchUp(now.NowSeconds, Real.Min(limits.Downlinks, Real.Huge) / Ration.WindowSeconds);

        // An event is rare and may run ahead of the pace, so it gets the rate that is best for it alone.
        bool eventWaits = false;
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            eventWaits |= !plan.Streams[stream].IsPeriodic && now.Messages![stream].Count > 0;
        }

        Link.Load.AirShare = eventWaits ? 1 : Real.Min(1, limits.UplinkSeconds / Ration.WindowSeconds);
    }

    /// <summary>Notes what each stream's message takes in the mode that has been chosen.</summary>
    public void UpdateCosts()
    {
        int frameBytes = plan.AirModes[0].FrameBytes;
        air.UplinkCost = AirSeconds(frameBytes, 1);
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            double bytes = Piece.AirBytes(plan.Streams[stream].Bytes, frameBytes);
            double frames = 1 + (long)((bytes - 1) / frameBytes);
            air.MessageCosts[stream] = AirSeconds(bytes, frames);
            downlinks.MessageCosts[stream] = plan.Streams[stream].IsConfirmed ? frames : 0;
        }
    }

    /// <summary>When an uplink with what waits of a stream may go.</summary>
    public double ReadySeconds(Situation now, int stream)
    {
        MessageQueue queue = now.Messages![stream];
        double bytes = Real.Min(queue.UnsentAirBytes, plan.AirModes[0].FrameBytes);

        // An uplink that no day could hold is cut short by the radio.
        double seconds = Real.Min(AirSeconds(bytes, 1), (1 - LinkLoad.MostKeptAir) * limits.UplinkSeconds);
        double airSeconds = now.NowSeconds + air.WaitSeconds(Network.UplinkSeconds, now.NowSeconds, stream, seconds);

        // A wait of over a day was set before the clock went back.
        double ownSeconds = Real.Max(Network.Uplink.NotBeforeSeconds, NextTrySeconds(plan.Streams[stream]));
        return Real.Max(airSeconds, ownSeconds <= now.NowSeconds + NodeTime.DaySeconds ? ownSeconds : 0);
    }

    /// <summary>Whether a stream, or <see cref="Ration.Least"/>, may have a downlink now.</summary>
    public bool MayUseDownlink(Situation now, int stream) => downlinks.WaitSeconds(Network.Downlinks, now.NowSeconds, stream, 1) == 0;

    // Each try may cost a downlink, so the tries are spread over the lifetime, where they can outlast a gateway's outage.
    private double NextTrySeconds(MessageStream stream)
    {
        if (!stream.IsConfirmed || Link.Misses == 0)
        {
            return 0;
        }

        double share = FirstWaitShare * (1 << (int)Real.Min(Link.Misses - 1, MostDoublings));
        return Link.TriedSeconds + share * Real.Min(stream.LifetimeSeconds, 4 * NodeTime.HourSeconds);
    }

    private double AirSeconds(double bytes, double frames) => frames * Link.Load.OverheadAirSeconds + bytes * Link.Load.ByteAirSeconds;
}
