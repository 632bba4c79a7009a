using HarvestNode.Node.Bytes;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.State;

/// <summary>What the node remembers of its messages: each stream's queue, and what each page of flash holds.</summary>
internal sealed class MessageState
{
    /// <summary>Identifies the streams and pages. A new plan with the same ones keeps the queued messages.</summary>
    public uint LayoutCrc;

    public QueueState[] Queues = new QueueState[0];

    /// <summary>For each page, what <see cref="Messages.PagePool"/> has last used it for.</summary>
    public long[] Pages = new long[0];

    /// <summary>One for each receiver. Empty when bursts are not acknowledged, and <see cref="SentRanges"/> is then null.</summary>
    public LinkState[] Links = new LinkState[0];
    public SentRanges? SentRanges;

    /// <summary>Null unless the node sends through a network.</summary>
    public NetworkState? Network { get; private set; }

    public static string PageName(int page) => "page" + page.ToString() + ".bin";

    public long StoredBytes()
    {
        long bytes = 0;
        foreach (QueueState queue in Queues)
        {
            bytes += queue.StoredBytes;
        }

        return bytes;
    }

    /// <summary>Starts with empty queues and unused pages.</summary>
    public void Reset(int streams, int pages, uint layoutCrc)
    {
        LayoutCrc = layoutCrc;
        Pages = new long[pages];
        Queues = new QueueState[streams];
        for (int stream = 0; stream < streams; stream++)
        {
            Queues[stream] = new QueueState();
        }
    }

    /// <summary>Starts with so many untried links, and nothing acknowledged.</summary>
    public void ResetLinks(int count)
    {
        Network = null;
        SentRanges = count == 0 ? null : new SentRanges();
        Links = new LinkState[count];
        for (int receiver = 0; receiver < count; receiver++)
        {
            Links[receiver] = new LinkState();
        }
    }

    /// <summary>Makes the one link a network's, with its allowances unused and no orders.</summary>
    public void BeginNetwork()
    {
        Network = new NetworkState(Queues.Length);
        Links[0].Uplink = Network.Uplink;
    }

    public void Pack(ByteWriter writer)
    {
        writer.Byte(Queues.Length);
        writer.Byte(Pages.Length);
        writer.UInt32(LayoutCrc);
        foreach (QueueState queue in Queues)
        {
            queue.Pack(writer);
        }

        foreach (long page in Pages)
        {
            writer.Varint(page);
        }
    }

    public void Unpack(ByteReader reader)
    {
        int streams = reader.Byte(), pages = reader.Byte();
        if (streams != Queues.Length || pages != Pages.Length)
        {
            Reset(streams, pages, 0);
        }

        LayoutCrc = reader.UInt32();
        foreach (QueueState queue in Queues)
        {
            queue.Unpack(reader);
        }

        for (int page = 0; page < pages; page++)
        {
            Pages[page] = reader.Varint();
        }
    }

    /// <summary>Ends the state, and is left out when there are no links.</summary>
    public void PackLinks(ByteWriter writer)
    {
        if (SentRanges != null)
        {
            writer.Byte(Links.Length);
            foreach (LinkState link in Links)
            {
                link.Pack(writer);
            }

            SentRanges.Pack(writer);
            Network?.Pack(writer);
        }
    }

    public void UnpackLinks(ByteReader reader)
    {
        int links = reader.Position < reader.End ? reader.Byte() : 0;
        if (links != Links.Length)
        {
            ResetLinks(links);
        }

        foreach (LinkState link in Links)
        {
            link.Unpack(reader);
        }

        SentRanges?.Unpack(reader, Queues.Length);
        bool hasNetwork = links > 0 && reader.Position < reader.End;
        if (hasNetwork && (Network == null || Network.PeriodSeconds.Length != Queues.Length))
        {
            BeginNetwork();
        }

        Network = hasNetwork ? Network : null;
        Network?.Unpack(reader);
    }
}
