using HarvestNode.Core;
using HarvestNode.Node.State;
using HarvestNode.Node.Storage;

namespace HarvestNode.Node.Messages;

/// <summary>
/// The flash that all streams share, as pages of one block each. A queue claims a page for each of its files. The page is free again
/// once the queue's head has left it and that has been committed, since a power cut would otherwise bring its messages back.
/// </summary>
internal sealed class PagePool
{
    private const int Places = ChunkFiles.PlacesPerBlock;
    private const long Unused = 0;

    private readonly MessageState state;
    private readonly string[] names;
    private readonly long[] committedHeads;

    public PagePool(MessageState state, int streams, int queueBytes)
    {
        this.state = state;
        committedHeads = new long[streams];
        names = new string[CountFor(streams, queueBytes)];
        for (int page = 0; page < names.Length; page++)
        {
            names[page] = MessageState.PageName(page);
        }
    }

    public int Count => names.Length;

    /// <summary>Each stream holds a page that is only partly used, and one more lets a full queue start in the middle of one.</summary>
    public static int CountFor(int streams, int queueBytes) => (queueBytes + Places - 1) / Places + streams + 1;

    /// <summary>How many more pages a queue needs for this many more bytes.</summary>
    public static int Needed(QueueState queue, int bytes) => (int)(FilesUpTo(queue.Tail + bytes) - FilesUpTo(queue.Tail));

    /// <summary>A queue always keeps the page that its tail is in.</summary>
    public static int FreedByEmptying(QueueState queue) => (int)(queue.Tail / Places - queue.Head / Places);

    public void MarkCommitted()
    {
        for (int stream = 0; stream < committedHeads.Length && stream < state.Queues.Length; stream++)
        {
            committedHeads[stream] = state.Queues[stream].Head;
        }
    }

    /// <summary>The pages that are free now, or that would be after a commit.</summary>
    public int FreeCount(bool afterCommit)
    {
        int free = 0;
        for (int page = 0; page < Count; page++)
        {
            free += IsFree(page, afterCommit) ? 1 : 0;
        }

        return free;
    }

    /// <summary>Gives a queue the pages for this many more bytes. They must be free.</summary>
    public void Claim(int stream, int bytes)
    {
        long tail = state.Queues[stream].Tail;
        for (long file = FilesUpTo(tail); file < FilesUpTo(tail + bytes); file++)
        {
            // A write that failed may have claimed it already.
            if (Find(Key(stream, file)) < 0)
            {
                state.Pages[FirstFree()] = Key(stream, file);
            }
        }
    }

    public string NameOf(int stream, long file) => names[Find(Key(stream, file))];

    private static long FilesUpTo(long place) => (place + Places - 1) / Places;

    private static long Key(int stream, long file) => 1 + file * DataStream.MaxCount + stream;

    private int Find(long key)
    {
        int page = Count - 1;
        while (page >= 0 && state.Pages[page] != key)
        {
            page--;
        }

        return page;
    }

    private int FirstFree()
    {
        int page = 0;
        while (!IsFree(page, afterCommit: false))
        {
            page++;
        }

        return page;
    }

    private bool IsFree(int page, bool afterCommit)
    {
        long key = state.Pages[page];
        if (key == Unused)
        {
            return true;
        }

        int stream = (int)((key - 1) % DataStream.MaxCount);
        long file = (key - 1) / DataStream.MaxCount, head = afterCommit ? state.Queues[stream].Head : committedHeads[stream];
        return file < head / Places;
    }
}
