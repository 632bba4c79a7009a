using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop.ShortWakes;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Planning.Learning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.State;
using HarvestNode.Node.Storage;

namespace HarvestNode.Node.Loop;

/// <summary>What a plan needs of a board, so that one that cannot fit is refused on the desktop.</summary>
internal static class Footprint
{
    public const int BlockBytes = 4096;

    /// <summary>The file system of a board with 4 MB of flash, which is the least that the runtime's builds have.</summary>
    public const int LeastFlashBytes = 256 << 10;

    /// <summary>The loop's objects and buffers whatever the plan. A test holds these figures to the real objects.</summary>
    private const int LoopBytes = 15_850;

    /// <summary>A mode without its name and its rates.</summary>
    private const int ModeBytes = 214;

    /// <summary>What two bulk queues add, unless they hold the test pattern.</summary>
    private const int BulkQueuesBytes = BulkQueues.Count * PayloadQueue.MemoryBytes + 200;

    // What messages add: in all, for each stream apart from its name, and for each receiver.
    private const int MessagesBytes = 1320;
    private const int StreamBytes = 575;
    private const int ReceiverBytes = 110;

    // What acknowledgements add: in all, and for each receiver.
    private const int LinksBytes = 1150;
    private const int LinkBytes = 400;

    // What a network adds: in all, and for each stream.
    private const int NetworkBytes = 1300;
    private const int NetworkStreamBytes = 40;

    /// <summary>A queue file's name and its place in the state.</summary>
    private const int FileBytes = 60;

    /// <summary>
    /// Up to ten for littlefs's superblock and directory, which also holds the small files, and two free for rewriting a file.
    /// </summary>
    private const int FixedBlocks = 12;

    /// <summary>littlefs keeps two pointers in each block after the first, on average.</summary>
    private const int PointerBytes = 8;

    /// <summary>The loop's heap in the ESP32's layout, without the planner's and the radio's.</summary>
    public static int HeapBytes(Plan plan)
    {
        int bytes = LoopBytes + StateBytes(plan) + plan.LongestWindowBytes + plan.RadioSettings.Length + FileBytes * QueueFileCount(plan);
        foreach (AirMode mode in plan.AirModes)
        {
            bytes += ModeBytes + sizeof(double) * plan.Channel.ReceiverCount + mode.Mode.Name.Length;
        }

        int bulkBytes = BulkQueues.StoredBytes(plan) > 0 ? BulkQueuesBytes : 0;
        return bytes + (plan.HasMessages ? MessageHeapBytes(plan) : bulkBytes);
    }

    /// <summary>The most that the plan's state takes, which is also the size of the buffer that serves all of the node's files.</summary>
    public static int StateBytes(Plan plan) => NodeState.PackedBytes(
        plan.Streams.Length, plan.HasMessages ? QueueFileCount(plan) : 0, plan.LinkCount, plan.DailyLimits != null);

    /// <summary>The most flash that the plan's file and all of the node's own files ever take, in whole blocks.</summary>
    public static int FlashBytes(Plan plan, int fileBytes) =>
        BlockBytes * (BlocksBesideJournal(plan, fileBytes) + JournalPages(plan, fileBytes));

    /// <summary>What the node's own files need when the journal is as short as it can be.</summary>
    public static int OwnFlashBytes(Plan plan) => BlockBytes * (BlocksBesideJournal(plan, 0) + JournalPages(plan, LeastFlashBytes));

    /// <summary>The journal gets the flash that the forecast and the queues leave, up to its whole ring.</summary>
    public static int JournalPages(Plan plan, int fileBytes) => plan.Role == NodeRole.Receiver
        ? 0
        : (int)Real.Clamp(LeastFlashBytes / BlockBytes - BlocksBesideJournal(plan, fileBytes), Journal.LeastPages, Journal.Pages);

    private static int BlocksBesideJournal(Plan plan, int fileBytes)
    {
        int places = plan.HasMessages
            ? ChunkFiles.PlacesPerBlock
            : QueueFiles.Places(BulkQueues.StoredBytes(plan), BulkQueues.FileCount(plan));
        int queueBlocks = QueueFileCount(plan) * Blocks(ChunkFiles.FileBytes(places));
        int logBlocks = plan.HasMessages ? Blocks(WakeLog.MaxBytes) : 0;
        int epochs = plan.HarvestFlows ? DuOptDailySchedule.Epochs : plan.WindowEpochs;
        int scheduleBlocks = Planners.StoresSchedule(plan) ? 2 * Blocks(ScheduleStore.MaxRows(epochs) * ScheduleStore.MaxRowBytes) : 0;
        return FixedBlocks + Blocks(fileBytes) + (plan.Role == NodeRole.Receiver ? 0 : scheduleBlocks + queueBlocks + logBlocks);
    }

    private static int MessageHeapBytes(Plan plan)
    {
        // The source, be it the application's or the firmware's own, holds one message at a time.
        int bytes = MessagesBytes + ReceiverBytes * plan.Channel.ReceiverCount + TestMessages.LongestBytes(plan);
        foreach (MessageStream stream in plan.Streams)
        {
            bytes += StreamBytes + stream.Name.Length;
        }

        bytes += plan.AcknowledgedFrames > 0 ? LinksBytes + LinkBytes * plan.Channel.ReceiverCount : 0;
        bytes += plan.DailyLimits == null ? 0 : NetworkBytes + NetworkStreamBytes * plan.Streams.Length;
        bool hasWideLines = plan.Streams.Length > JournalRecord.StreamsInUsualLine;
        return bytes + (hasWideLines ? sizeof(char) * (LineWriter.MaxLength - LineWriter.UsualLength) : 0);
    }

    private static int QueueFileCount(Plan plan) =>
        plan.HasMessages ? PagePool.CountFor(plan.Streams.Length, plan.QueueBytes) : BulkQueues.Count * BulkQueues.FileCount(plan);

    private static int Blocks(int bytes)
    {
        const int roomBytes = BlockBytes - PointerBytes;
        int blocks = bytes <= BlockBytes ? 1 : (bytes + roomBytes - 1) / roomBytes;
        return bytes <= 0 ? 0 : blocks;
    }
}
