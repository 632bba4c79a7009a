using System;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Ports;
using HarvestNode.Node.Storage;

namespace HarvestNode.Node.State;

/// <summary>
/// The state and the journal, kept in step. Writing the state is the one act that commits anything. The queues' bytes, the schedule and
/// the journal's record first go to places that the committed state does not use, so a cut before that write leaves the old state whole.
/// </summary>
internal sealed class StateStore
{
    /// <summary>"HNST".</summary>
    private const int Magic = 0x54534E48;
    private const int Version = 2;

    public readonly NodeState State = new();

    /// <summary>How many pages of the journal's ring the flash has room for. Older ones are deleted.</summary>
    public int JournalPages = Journal.Pages;

    private readonly IStorage storage;
    private readonly LineWriter lines;
    private readonly TwinFiles files;
    private readonly JournalRecord earlier = new();
    private Journal journal;
    private bool isFitted;

    public StateStore(IStorage storage, LineWriter lines)
    {
        this.storage = storage;
        this.lines = lines;
        files = new TwinFiles(storage, Buffer, "state0.bin", "state1.bin", Magic, Version);
        journal = new Journal(storage, Buffer);
    }

    /// <summary>Serves each of the node's files in turn. Only a schedule that is being written holds on to it.</summary>
    public byte[] Buffer { get; private set; } = new byte[NodeState.MaxBulkPackedBytes + TwinFiles.FrameBytes];

    /// <summary>Allocates what saving and printing a plan's streams takes, and lets go of any more that loading has taken.</summary>
    /// <param name="streams">Their number.</param>
    /// <param name="packedBytes">The plan's <see cref="NodeState.PackedBytes"/>.</param>
    public void FitTo(int streams, int packedBytes)
    {
        isFitted = true;
        MakeRoomFor(streams);
        ResizeBuffer(packedBytes);
    }

    /// <summary>The same before the plan is known. A node without messages is spared that heap.</summary>
    public void MakeRoomFor(int streams)
    {
        earlier.ResetStreams(streams);
        if (streams > 0 && !isFitted)
        {
            ResizeBuffer(NodeState.MaxPackedBytes);
        }

        if (streams > JournalRecord.StreamsInUsualLine)
        {
            lines.Widen();
        }
    }

    public void Load()
    {
        ByteReader stored = files.Open();
        if (files.FilledBuffer)
        {
            ResizeBuffer(NodeState.MaxPackedBytes);
            stored = files.Open();
        }

        State.Unpack(stored, isVersion1: files.OpenedVersion == 1);
        MakeRoomFor(State.Record.StreamCount);
        if (files.IsRuined)
        {
            ContinueAfterJournal();
        }
    }

    /// <summary>Frees the pages that an earlier plan had room for and this one has not.</summary>
    public void TrimJournal()
    {
        for (int age = JournalPages; age < Journal.Pages; age++)
        {
            journal.DeletePage(State.JournalPage, age);
        }
    }

    /// <summary>Commits the state alone.</summary>
    public void Checkpoint()
    {
        State.Pack(files.Begin());
        files.Save();
    }

    /// <summary>Commits the state with a new journal record, and then prints that. If a write throws, it can be called again.</summary>
    public void Commit()
    {
        JournalRecord record = State.Record;
        int page = State.JournalPage, position = State.JournalPosition;
        if (position == 0 && JournalPages < Journal.Pages)
        {
            journal.DeletePage(page, JournalPages);
        }

        record[JournalField.Sequence]++;
        earlier.CopyFrom(record);
        record[JournalField.Events] = record[JournalField.RadioFault] = 0;
        try
        {
            int nextPage = page, nextPosition = position;
            journal.Append(earlier, ref nextPage, ref nextPosition);
            State.JournalPage = nextPage;
            State.JournalPosition = nextPosition;
            Checkpoint();
        }
        catch (Exception)
        {
            record.CopyFrom(earlier);
            record[JournalField.Sequence]--;
            State.JournalPage = page;
            State.JournalPosition = position;
            throw;
        }

        earlier.Print(lines);
    }

    /// <summary>Prints every committed record, oldest first.</summary>
    public void Dump()
    {
        int count = 0;
        for (journal.Rewind(State.JournalPage, State.JournalPosition); journal.TryReadNext(earlier); count++)
        {
            // An earlier plan may have had more streams than this one.
            if (earlier.StreamCount > JournalRecord.StreamsInUsualLine)
            {
                lines.Widen();
            }

            earlier.Print(lines);
        }

        lines.Begin("dump").Add("records", count).Add("damaged", journal.Damaged).End();
    }

    private void ResizeBuffer(int packedBytes)
    {
        if (Buffer.Length != packedBytes + TwinFiles.FrameBytes)
        {
            Buffer = new byte[packedBytes + TwinFiles.FrameBytes];
            files.Use(Buffer);
            journal = new Journal(storage, Buffer);
        }
    }

    // With the state gone, a new run starts on the page after the newest record, so that no record is overwritten or numbered twice.
    private void ContinueAfterJournal()
    {
        JournalRecord record = State.Record;
        record.Note(NodeEvents.StorageDamaged);
        for (journal.Rewind(0, Journal.PageBytes); journal.TryReadNext(earlier);)
        {
            if (record[JournalField.Sequence] < earlier[JournalField.Sequence])
            {
                record[JournalField.Sequence] = earlier[JournalField.Sequence];
                record[JournalField.Run] = earlier[JournalField.Run];
                State.JournalPage = (journal.Page + 1) % Journal.Pages;
            }
        }
    }
}
