using HarvestNode.Node.Bytes;
using HarvestNode.Node.Storage;
using HarvestNode.Radios.Frames;

namespace HarvestNode.Radios.SingleChip;

/// <summary>What a receiver makes of an uplink.</summary>
internal enum Origin
{
    Genuine,

    /// <summary>From a node whose keys it does not have, or no data frame at all.</summary>
    Foreign,
    Forged,
    Replayed,
}

/// <summary>A node that a receiver serves, and how far its counter has come.</summary>
internal sealed class KnownNode(Session session)
{
    public readonly Session Session = session;

    /// <summary>Tells this node's stored counter from that of an earlier one with the same address.</summary>
    public readonly uint Fingerprint = Crc.Of32(session.NetworkKey, 0, Session.KeyBytes, session.Address);

    public long Counter = -1;

    /// <summary>A bit for each of the last counters that has arrived, the newest lowest.</summary>
    public int Heard;

    /// <summary>How many laps ahead of the counter the last search looked.</summary>
    public int SearchedLaps;
}

/// <summary>Checks uplinks against the keys and the counters of the nodes that a receiver serves.</summary>
/// <remarks>
/// The files' body has, for each node, its <see cref="KnownNode.Fingerprint"/> (u32) and its highest counter at the last answer (i64).
/// </remarks>
internal sealed class KnownNodes
{
    /// <summary>"HNRC".</summary>
    private const int Magic = 0x43524E48;
    private const int Version = 1;
    private const int EntryBytes = 4 + 8;

    /// <summary>A new receiver finds a node that has sent up to 16 million frames.</summary>
    private const int MostLaps = 255;

    private readonly KnownNode[] nodes;
    private readonly FrameCipher cipher;
    private readonly TwinFiles files;

    public KnownNodes(Session[] sessions, FrameCipher cipher, IStorage storage)
    {
        this.cipher = cipher;
        byte[] buffer = new byte[SingleChipSettings.MaxSessions * EntryBytes + TwinFiles.FrameBytes];
        files = new TwinFiles(storage, buffer, "heard0.bin", "heard1.bin", Magic, Version);
        nodes = new KnownNode[sessions.Length];
        for (int index = 0; index < nodes.Length; index++)
        {
            nodes[index] = new KnownNode(sessions[index]);
        }

        for (ByteReader stored = files.Open(); stored.Position + EntryBytes <= stored.End;)
        {
            uint fingerprint = stored.UInt32();
            long counter = stored.Int64();
            foreach (KnownNode node in nodes)
            {
                node.Counter = node.Fingerprint == fingerprint ? counter : node.Counter;
            }
        }
    }

    /// <summary>The sender of the last genuine frame. The cipher has its keys.</summary>
    public KnownNode? Sender { get; private set; }

    /// <summary>Only a genuine frame changes what is known.</summary>
    public Origin Check(DataFrame frame)
    {
        foreach (KnownNode node in nodes)
        {
            if (node.Session.Address == frame.Address)
            {
                return Check(frame, node);
            }
        }

        return Origin.Foreign;
    }

    /// <summary>An answer bears its request's counter. That is saved first, so no power cut lets it be answered twice.</summary>
    public void Save()
    {
        ByteWriter writer = files.Begin();
        foreach (KnownNode node in nodes)
        {
            writer.UInt32(node.Fingerprint);
            writer.Int64(node.Counter);
        }

        files.Save();
    }

    // A frame has only the counter's lower half, so a receiver that joins late must search for the upper one. Each frame that fails is
    // also tried one lap further ahead than the last was. That bounds the work, and loses one frame for each lap that the node has sent.
    private Origin Check(DataFrame frame, KnownNode node)
    {
        cipher.Use(node.Session);
        long counter = frame.CounterAfter(node.Counter);
        if (!cipher.IsGenuine(frame, counter))
        {
            if (counter >= DataFrame.Lap && cipher.IsGenuine(frame, counter - DataFrame.Lap))
            {
                return Origin.Replayed;
            }

            node.SearchedLaps = node.SearchedLaps % MostLaps + 1;
            counter += node.SearchedLaps * DataFrame.Lap;
            if (!cipher.IsGenuine(frame, counter))
            {
                return Origin.Forged;
            }
        }

        long step = counter - node.Counter;
        node.Heard = step < DirectFrame.AnsweredCounters ? ((node.Heard << (int)step) & ushort.MaxValue) | 1 : 1;
        node.Counter = counter;
        node.SearchedLaps = 0;
        Sender = node;
        return Origin.Genuine;
    }
}
