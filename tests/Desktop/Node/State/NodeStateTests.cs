using HarvestNode.Core;
using HarvestNode.Field.Reading;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;
using HarvestNode.Node.State;
using HarvestNode.Node.Storage;
using HarvestNode.Tests.Radios.SingleChip;

namespace HarvestNode.Tests.Node.State;

public class NodeStateTests
{
    /// <summary>A message each second for five centuries, and more bytes than a radio sends in them.</summary>
    private const long MostMessages = (1L << 34) - 1;
    private const long MostBytes = (1L << 48) - 1;

    [Theory]
    [InlineData(0, NodeState.MaxBulkPackedBytes)]
    [InlineData(DataStream.MaxCount, NodeState.MaxPackedBytes)]
    public void TheLargestStateFitsItsBufferAndComesBackFromFlash(int streams, int limitBytes)
    {
        MemoryStorage flash = new();
        StateStore saved = new(flash, new LineWriter(new Transcript())), loaded = new(flash, new LineWriter(new Transcript()));
        saved.Load();
        saved.Checkpoint();
        saved.MakeRoomFor(streams);
        MakeLargest(saved.State, streams);
        saved.Checkpoint();
        loaded.Load();

        Assert.InRange(Pack(saved.State).Length, 0.95 * limitBytes, limitBytes);
        Assert.Equal(Pack(saved.State), Pack(loaded.State));
    }

    [Fact]
    public void SoDoesTheLargestOnANetwork()
    {
        NodeState state = new();
        MakeLargest(state, DataStream.MaxCount, receivers: 1);
        state.Messages.BeginNetwork();
        for (int hour = 0; hour < Allowance.Hours; hour++)
        {
            state.Messages.Network!.UplinkSeconds.CatchUp(hour * NodeTime.HourSeconds, 0);
            state.Messages.Network.UplinkSeconds.Book(NodeTime.HourSeconds, 0);
            state.Messages.Network.Downlinks.CatchUp(hour * NodeTime.HourSeconds, 0);
            state.Messages.Network.Downlinks.Book(NodeTime.HourSeconds, 0);
        }

        Assert.InRange(Pack(state).Length, 0, NodeState.MaxPackedBytes);
        Assert.InRange(Pack(state).Length, 0, NodeState.PackedBytes(DataStream.MaxCount, state.Messages.Pages.Length, 1, hasNetwork: true));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 1)]
    [InlineData(3, Channel.MaxReceivers)]
    [InlineData(DataStream.MaxCount, 0)]
    public void ASmallerPlansBufferHoldsItsLargestState(int streams, int links)
    {
        NodeState state = new();
        MakeLargest(state, streams, links);

        // A file that fills its buffer would be read twice.
        Assert.InRange(Pack(state).Length, 0, NodeState.PackedBytes(streams, state.Messages.Pages.Length, links, hasNetwork: false) - 1);
    }

    [Theory]
    [InlineData(JournalRecord.StreamsInUsualLine)]
    [InlineData(DataStream.MaxCount)]
    public void TheLargestCountsFitTheirLine(int streams)
    {
        Transcript console = new();
        LineWriter lines = new(console);
        StateStore store = new(new MemoryStorage(), lines);
        store.MakeRoomFor(streams);
        MakeLargest(store.State, streams);
        lines.StartBoot(MostMessages);
        store.Commit();

        ConsoleLine line = console.Lines[^1];
        string stream = string.Join(' ', [.. Enumerable.Repeat(MostMessages, JournalRecord.CountsPerStream - 1), MostBytes]);
        Assert.Equal(string.Join(' ', Enumerable.Repeat(stream, streams)), line.Text("counts"));
    }

    private static byte[] Pack(NodeState state)
    {
        ByteWriter writer = new(new byte[2 * NodeState.MaxPackedBytes]);
        state.Pack(writer);
        return writer.ToArray();
    }

    private static void MakeLargest(NodeState state, int streams, int receivers = Channel.MaxReceivers)
    {
        Array.Fill(state.Record.Values, long.MinValue);
        state.Record.ResetStreams(streams);
        state.EarlierBoots = long.MinValue;
        Activity[] activities = [.. Enum.GetValues<Activity>(), .. Enumerable.Range(0, streams).Select(stream => (Activity)stream)];
        Array.ForEach(activities, each => state.HangBackoff.Begin(each, 0));
        state.NoteBytes = NodeState.MaxNoteBytes;
        state.Messages.Reset(streams, streams == 0 ? 0 : PagePool.CountFor(streams, PlanRules.MaxMessageQueueBytes), 1);
        Array.Fill(state.Messages.Pages, MostBytes / ChunkFiles.PlacesPerBlock * DataStream.MaxCount);
        state.Messages.ResetLinks(streams == 0 ? 0 : receivers);
        for (int stream = 0; stream < streams; stream++)
        {
            foreach (MessageCount count in Enum.GetValues<MessageCount>())
            {
                state.Record[stream, count] = count == MessageCount.SentBytes ? MostBytes : MostMessages;
            }

            state.Messages.Queues[stream] = new QueueState
            {
                Head = MostBytes,
                Tail = MostBytes + PlanRules.MaxMessageQueueBytes,
                Count = PlanRules.MaxMessageQueueBytes,
                HeadNumber = MostMessages,
                HeadUnixSeconds = uint.MaxValue,
                HeadBytes = MessageStream.MaxBytes,
                HeadSentBytes = MessageStream.MaxBytes - 1,
                NextSample = MostMessages,
            };
            state.Messages.SentRanges?.TryAdd(stream, frame: 0, MostBytes - PlanRules.MaxMessageQueueBytes, MostBytes);
        }

        state.Messages.SentRanges?.Settle(heardFrames: 1);
    }
}
