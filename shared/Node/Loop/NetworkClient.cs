using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>The loop's dealings with a network: it sets each uplink's terms, books what that uses, and takes the owner's orders.</summary>
internal sealed class NetworkClient : IDownlinkSink
{
    /// <summary>More than the longest transmission of any region.</summary>
    private const double LongestAirSeconds = 3;

    public readonly NetworkTerms Terms;
    public readonly Orders Orders;

    private readonly Plan plan;
    private readonly NodeState state;
    private readonly Situation situation;
    private readonly Committer committer;
    private readonly LineWriter lines;
    private bool holdsConfirmedEvent;
    private double bookedSeconds;
    private double bookedDownlinks;

    public NetworkClient(Plan plan, NodeState state, Situation situation, Committer committer, LineWriter lines)
    {
        this.plan = plan;
        this.state = state;
        this.situation = situation;
        this.committer = committer;
        this.lines = lines;
        Terms = new NetworkTerms(this);
        Orders = new Orders(plan.Streams, state.Messages);
    }

    private NetworkState Network => state.Messages.Network!;

    /// <summary>
    /// Sets the terms for the manifest in hand. The most that it may use is booked in flash first, so that a power cut forgets nothing.
    /// A confirmed stream for which no downlink is left goes unconfirmed, since that is better than not going at all.
    /// </summary>
    public void BeginUplink(SetPoint burst)
    {
        Allowances allowances = situation.Links!.Allowances!;
        Manifest manifest = situation.Messages!.Manifest;
        Terms.IsConfirmed = Terms.UsedDownlink = holdsConfirmedEvent = false;
        for (int index = 0; index < manifest.Count; index++)
        {
            int stream = manifest.Order[index];
            Terms.IsConfirmed |= plan.Streams[stream].IsConfirmed && allowances.MayUseDownlink(situation, stream);
            holdsConfirmedEvent |= plan.Streams[stream].IsConfirmed && !plan.Streams[stream].IsPeriodic;
        }

        Terms.MostAirSeconds = Real.Min(allowances.AirSecondsLeft, Real.Huge);
        Terms.HasDownlink = allowances.HasDownlink;
        Terms.MostTries = (int)Real.Clamp(allowances.DownlinksLeft, 1, int.MaxValue);
        Terms.HasSpareDownlink = allowances.MayUseDownlink(situation, Ration.Least);
        Terms.IsClockLost = !state.ClockIsSet;
        Terms.UnixMicroseconds = Terms.MissedDownlinks = 0;
        burst.Terms = Terms;

        bookedSeconds = Real.Clamp(Terms.MostAirSeconds, 0, Network.Uplink.Transmissions * LongestAirSeconds);
        bookedDownlinks = Terms.HasDownlink ? 1 : 0;
        Network.UplinkSeconds.Book(bookedSeconds, 0);
        Network.Downlinks.Book(bookedDownlinks, 0);
        if (Real.Min(plan.DailyLimits!.UplinkSeconds, plan.DailyLimits.Downlinks) < Real.Huge)
        {
            committer.Checkpoint();
        }
    }

    /// <summary>
    /// Books what the uplink has really used. One that did not ask for an acknowledgement counts as delivered, unless it holds a confirmed
    /// event and the network's last word was silence. That is tried again.
    /// </summary>
    public void EndUplink(BurstResult result)
    {
        Network.UplinkSeconds.Book(result.AirSeconds, bookedSeconds);
        Network.Downlinks.Book(Terms.UsedDownlink ? 1 + Terms.MissedDownlinks : 0, bookedDownlinks);
        if (!Terms.IsConfirmed && result.Frames > 0)
        {
            LinkState link = state.Messages.Links[0];
            bool isInDoubt = holdsConfirmedEvent && link.Misses > 0;
            link.TriedSeconds = isInDoubt ? situation.NowSeconds : link.TriedSeconds;
            result.HeardFrames = isInDoubt ? 0 : 1;
        }
    }

    /// <summary>A step of the clock is no time that has passed, and frees nothing.</summary>
    public void NoteClockStep(double seconds)
    {
        Network.UplinkSeconds.Skip(seconds);
        Network.Downlinks.Skip(seconds);
        Network.Uplink.NotBeforeSeconds += seconds;
    }

    public void Take(int port, byte[] payload, int count)
    {
        bool isObeyed = port == Orders.Port && Orders.TryObey(payload, count, situation.NowSeconds);
        if (isObeyed)
        {
            state.Record.Note(NodeEvents.Ordered);
            committer.Checkpoint();
        }

        lines.Begin("downlink").Add("port", port).Add("bytes", count).Add("obeyed", isObeyed ? 1 : 0)
            .Add("seq", state.Record[JournalField.Sequence] + 1).AddBytes("hex", payload, 0, count).End();
    }

    public void NoteJoin(bool isAccepted, int dataRate, int nonce)
    {
        state.Record.Note(isAccepted ? NodeEvents.Joined : NodeEvents.JoinUnanswered);
        lines.Begin("join").Add("accepted", isAccepted ? 1 : 0).Add("data_rate", dataRate).Add("nonce", nonce).End();
    }
}
