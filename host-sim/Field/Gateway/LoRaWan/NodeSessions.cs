using HarvestNode.Field.Frames;
using HarvestNode.Scenarios.Keys;

namespace HarvestNode.Field.Gateway.LoRaWan;

/// <summary>
/// The sessions that one LoRaWAN node may be using: its fixed one, and those of its last joins. An accept does not show that the node
/// heard it, so each only adds a session. The node's uplinks show which one it took.
/// </summary>
/// <param name="pass">Takes an uplink's port and payload.</param>
internal sealed class NodeSessions(NodeKeys keys, GatewayTotals totals, Action<int?, byte[]> pass) : IDisposable
{
    /// <summary>Each session that shares an address gives a forger another try, so only the newest are kept.</summary>
    private const int MostJoined = 8;

    private readonly List<Session> sessions = [];
    private Session? inUse;
    private int lastNonce = -1;

    // Whether the last frame from the node was a join request.
    private bool isJoining;

    public IEnumerable<uint> Addresses => sessions.Select(session => session.Address);

    /// <summary>Call this once, before anything else.</summary>
    /// <param name="saved">What <see cref="Save"/> wrote, or nothing.</param>
    public void Open(byte[] saved)
    {
        Session? fixedSession = keys.HasSession ? Add(keys, [], 0) : null;
        if (saved.Length == 0)
        {
            return;
        }

        using var state = new BinaryReader(new MemoryStream(saved));
        (lastNonce, isJoining) = (state.ReadInt32(), state.ReadBoolean());
        state.ReadList(() =>
        {
            (byte[] accept, ushort nonce, bool isInUse) = (state.ReadCounted(), state.ReadUInt16(), state.ReadBoolean());
            using var gate = new BinaryReader(new MemoryStream(state.ReadCounted()));
            Session? session = accept.Length == 0 ? fixedSession : Join(accept, nonce);
            session?.Gate.Load(gate);
            inUse = isInUse ? session : inUse;
        });
    }

    /// <summary>The accepts are saved as they were on the air, so that the state holds no key.</summary>
    public byte[] Save() => StateFolder.Bytes(state =>
    {
        state.Write(lastNonce);
        state.Write(isJoining);
        state.WriteList(sessions, session =>
        {
            state.WriteCounted(session.Accept);
            state.Write(session.Nonce);
            state.Write(session == inUse);
            state.WriteCounted(StateFolder.Bytes(session.Gate.Save));
        });
    });

    public void TakeRequest(byte[] request)
    {
        if (JoinCipher.NonceOf(request, keys.Join!) is not ushort nonce)
        {
            totals.ForgedFrames++;
        }
        else if (nonce < lastNonce)
        {
            totals.ReplayedFrames++;
        }
        else if (nonce == lastNonce)
        {
            totals.RepeatedFrames++;
        }
        else
        {
            (lastNonce, isJoining) = (nonce, true);
            totals.JoinRequests++;
        }
    }

    /// <summary>An accept names no node, so each node that is joining tries it.</summary>
    /// <returns>Whether it gave a new session.</returns>
    public bool TryAccept(byte[] accept) => isJoining
        && !sessions.Any(session => session.Nonce == lastNonce && session.Accept.SequenceEqual(accept))
        && Join(accept, (ushort)lastNonce) is not null;

    /// <summary>The newest session's gate comes first.</summary>
    public IEnumerable<FrameGate> GatesOf(uint address) =>
        sessions.Where(session => session.Address == address).Select(session => session.Gate).Reverse();

    public void Dispose() => sessions.ForEach(session => session.Cipher.Dispose());

    private Session? Join(byte[] accept, ushort nonce)
    {
        if (keys.Join is null || JoinCipher.SessionOf(accept, nonce, keys.Join) is not { } joined)
        {
            return null;
        }

        List<Session> spare = sessions.FindAll(session => session.Accept.Length > 0 && session != inUse);
        if (spare.Count >= MostJoined)
        {
            sessions.Remove(spare[0]);
            spare[0].Cipher.Dispose();
        }

        return Add(joined, accept, nonce);
    }

    private Session Add(NodeKeys sessionKeys, byte[] accept, ushort nonce)
    {
        var cipher = new SessionCipher(sessionKeys);
        sessions.Add(new Session(sessionKeys.Address, accept, nonce, cipher, new FrameGate(cipher, totals, Pass) { MayRepeat = true }));
        return sessions[^1];

        void Pass(int? port, byte[] payload)
        {
            (inUse, isJoining) = (sessions.Find(session => session.Cipher == cipher), false);
            pass(port, payload);
        }
    }

    /// <param name="Accept">Empty for the fixed session.</param>
    private sealed record Session(uint Address, byte[] Accept, ushort Nonce, SessionCipher Cipher, FrameGate Gate);
}
