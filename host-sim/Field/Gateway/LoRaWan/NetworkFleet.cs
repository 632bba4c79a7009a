using HarvestNode.Field.Frames;
using HarvestNode.Field.Gateway.Readings;

namespace HarvestNode.Field.Gateway.LoRaWan;

/// <summary>A fleet's LoRaWAN nodes. Their uplinks come from a server in plain, or from a frames file as they were on the air.</summary>
/// <param name="newInbox">Makes the inbox that takes a node's payloads.</param>
internal sealed class NetworkFleet(GatewaySettings settings, GatewayTotals totals, Func<GatewayNode, NodeInbox> newInbox) : IDisposable
{
    private readonly Dictionary<string, Member> members = [];
    private readonly Dictionary<ulong, Member> byDevEui = [];

    // A network may give one address to several nodes.
    private readonly Dictionary<uint, HashSet<Member>> byAddress = [];

    // What the state holds of nodes that this run has not met.
    private readonly Dictionary<string, byte[]> absent = [];

    public IEnumerable<NodeInbox> Inboxes => members.Values.Select(member => member.Inbox);

    /// <summary>Call this once, after any <see cref="Load"/>.</summary>
    public void Open()
    {
        foreach (GatewayNode node in settings.Nodes.Where(node => node.UsesLoRaWan))
        {
            Add(node);
        }
    }

    public void Take(ServerUplink uplink)
    {
        if (SenderOf(uplink) is not { } member)
        {
            totals.ForeignFrames++;
        }
        else if (member.Taken.Add(uplink))
        {
            member.Inbox.TakeLoRaWan(uplink.Port, uplink.Payload);
        }
        else
        {
            totals.RepeatedFrames++;
        }
    }

    public void TakeRequest(ulong devEui, byte[] request)
    {
        if (byDevEui.GetValueOrDefault(devEui)?.Sessions is { } sessions)
        {
            sessions.TakeRequest(request);
        }
        else
        {
            totals.ForeignFrames++;
        }
    }

    public void TakeAccept(byte[] accept)
    {
        foreach (Member member in byDevEui.Values)
        {
            if (member.Sessions!.TryAccept(accept))
            {
                Index(member);
            }
        }
    }

    /// <summary>The gate of the session that made a frame, or else of the newest with its address. Null if none has it.</summary>
    public FrameGate? GateOf(SealedFrame frame, uint? claimed)
    {
        FrameGate[] gates = [.. byAddress.GetValueOrDefault(frame.Address)?.SelectMany(one => one.Sessions!.GatesOf(frame.Address)) ?? []];
        return gates.Length > 1 ? gates.FirstOrDefault(gate => gate.Lead(frame, claimed) is not null, gates[0]) : gates.FirstOrDefault();
    }

    public void Save(BinaryWriter state) => state.WriteList([.. members.Keys, .. absent.Keys], name =>
    {
        state.Write(name);
        state.WriteCounted(members.TryGetValue(name, out Member? member) ? StateFolder.Bytes(member.Save) : absent[name]);
    });

    public void Load(BinaryReader state) => state.ReadList(() => absent[state.ReadString()] = state.ReadCounted());

    public void Dispose() => members.Values.ToList().ForEach(member => member.Sessions?.Dispose());

    private Member? SenderOf(ServerUplink uplink)
    {
        Member? ofKeys = uplink.DevEui is ulong eui ? byDevEui.GetValueOrDefault(eui) : null;
        if ((ofKeys ?? members.GetValueOrDefault(uplink.DeviceName)) is { } known)
        {
            return known;
        }

        // A node with fixed keys is named by its address, whatever DevEUI the server has for it.
        return settings.AnyDevice is { } scenario
            ? Add(new GatewayNode(uplink.DeviceName, scenario))
            : members.GetValueOrDefault($"{uplink.Address:X8}");
    }

    private Member Add(GatewayNode node)
    {
        NodeInbox inbox = newInbox(node);
        var member = new Member(inbox, node.Keys is { } keys ? new NodeSessions(keys, totals, inbox.TakeLoRaWan) : null);
        members.Add(node.Name, member);
        member.Open(absent.Remove(node.Name, out byte[]? saved) ? saved : null);
        Index(member);
        if (node.Keys?.Join is { } join)
        {
            byDevEui.Add(join.DevEui, member);
        }

        return member;
    }

    private void Index(Member member)
    {
        foreach (uint address in member.Sessions?.Addresses ?? [])
        {
            byAddress.GetOrAdd(address).Add(member);
        }
    }

    /// <param name="sessions">Null for a node whose keys this run was not given.</param>
    private sealed class Member(NodeInbox inbox, NodeSessions? sessions)
    {
        // A run without the node's keys passes these on to the next.
        private byte[] savedSessions = [];

        public NodeInbox Inbox => inbox;

        public NodeSessions? Sessions => sessions;

        public TakenUplinks Taken { get; } = new();

        public void Open(byte[]? saved)
        {
            if (saved is not null)
            {
                using var state = new BinaryReader(new MemoryStream(saved));
                inbox.Load(state);
                Taken.Load(state);
                savedSessions = state.ReadCounted();
            }

            sessions?.Open(savedSessions);
        }

        public void Save(BinaryWriter state)
        {
            inbox.Save(state);
            Taken.Save(state);
            state.WriteCounted(sessions?.Save() ?? savedSessions);
        }
    }
}
