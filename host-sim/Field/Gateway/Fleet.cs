using HarvestNode.Field.Frames;
using HarvestNode.Field.Gateway.LoRaWan;
using HarvestNode.Field.Gateway.Readings;
using HarvestNode.Field.Gateway.Sources;

namespace HarvestNode.Field.Gateway;

/// <summary>All the nodes that a gateway listens for. It takes packets, and collects the readings that they complete.</summary>
internal sealed class Fleet : IDisposable
{
    // The nodes of the direct link.
    private readonly Dictionary<uint, Member> members = [];
    private readonly GatewayTotals totals;

    // What the state holds of nodes whose keys this run was not given. A later run may need it.
    private readonly Dictionary<uint, byte[]> absent = [];

    public Fleet(GatewaySettings settings, GatewayTotals totals)
    {
        this.totals = totals;
        Network = new NetworkFleet(settings, totals, NewInbox);
        foreach (GatewayNode node in settings.Nodes.Where(node => !node.UsesLoRaWan))
        {
            var cipher = new SessionCipher(node.Keys!);
            NodeInbox inbox = NewInbox(node);
            members.Add(node.Keys!.Address, new Member(cipher, new FrameGate(cipher, totals, inbox.Take), inbox));
        }

        NodeInbox NewInbox(GatewayNode node) => new(node, totals, Readings.Add, settings.Warn);
    }

    public NetworkFleet Network { get; }

    /// <summary>The new readings. Whoever writes them out clears the list.</summary>
    public List<NodeReading> Readings { get; } = [];

    public void Take(SourcedPacket packet)
    {
        if (packet.Uplink is { } uplink)
        {
            Network.Take(uplink);
        }
        else if (packet.IsJoinAccept)
        {
            Network.TakeAccept(packet.Bytes);
        }
        else if (JoinCipher.DevEuiOf(packet.Bytes) is ulong devEui)
        {
            Network.TakeRequest(devEui, packet.Bytes);
        }
        else if (SealedFrame.Of(packet.Bytes) is not { } frame)
        {
            totals.MalformedFrames++;
        }
        else if (GateOf(frame, packet.Counter) is { } gate)
        {
            gate.Take(frame, packet.Counter, packet.Source);
        }
        else
        {
            totals.ForeignFrames++;
        }
    }

    /// <summary>
    /// Of several packets, the one with the least lead goes first. One that is not authentic holds up no other. A server's uplinks go
    /// by its clock.
    /// </summary>
    public long Lead(SourcedPacket packet)
    {
        if (packet.Uplink is { } uplink)
        {
            return uplink.ReceivedTicks;
        }

        long? lead = SealedFrame.Of(packet.Bytes) is { } frame ? GateOf(frame, packet.Counter)?.Lead(frame, packet.Counter) : null;
        return lead ?? long.MinValue;
    }

    /// <param name="expected">Streams to list even if no node that has them is known.</param>
    public void AddUp(IEnumerable<string> expected)
    {
        NodeInbox[] inboxes = [.. members.Values.Select(member => member.Inbox), .. Network.Inboxes];
        totals.Nodes = [.. inboxes.Select(inbox => inbox.Total)];
        StreamTotal[] streams = [.. expected.Select(name => new StreamTotal(name, 0)), .. inboxes.SelectMany(inbox => inbox.Streams)];
        totals.Streams =
            [.. streams.GroupBy(stream => stream.Name).Select(named => new StreamTotal(named.Key, named.Sum(stream => stream.Messages)))];
    }

    public void Save(BinaryWriter state) => state.WriteList([.. members.Keys, .. absent.Keys], address =>
    {
        state.Write(address);
        state.WriteCounted(members.TryGetValue(address, out Member? member) ? member.Save() : absent[address]);
    });

    public void Load(BinaryReader state) => state.ReadList(() =>
    {
        (uint address, byte[] saved) = (state.ReadUInt32(), state.ReadCounted());
        if (members.TryGetValue(address, out Member? member))
        {
            member.Load(saved);
        }
        else
        {
            absent[address] = saved;
        }
    });

    public void Dispose()
    {
        Network.Dispose();
        foreach (Member member in members.Values)
        {
            member.Cipher.Dispose();
        }
    }

    private FrameGate? GateOf(SealedFrame frame, uint? claimed) =>
        members.GetValueOrDefault(frame.Address)?.Gate ?? Network.GateOf(frame, claimed);

    private sealed record Member(SessionCipher Cipher, FrameGate Gate, NodeInbox Inbox)
    {
        public byte[] Save() => StateFolder.Bytes(state =>
        {
            Gate.Save(state);
            Inbox.Save(state);
        });

        public void Load(byte[] saved)
        {
            using var state = new BinaryReader(new MemoryStream(saved));
            Gate.Load(state);
            Inbox.Load(state);
        }
    }
}
