using System;
using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.State;

/// <summary>Everything that the node remembers across a reboot. One write commits all of it, so its parts always agree.</summary>
/// <remarks>
/// <see cref="Pack"/> gives the layout, and only the node reads it. The schedule's and the queues' files mean something only together with
/// the state, and share its version. Version 1 ends after the bulk queues' places.
/// </remarks>
internal sealed class NodeState
{
    /// <summary>The largest state has 16 streams, the most pages, notes and links, and counts that ran for centuries.</summary>
    public const int MaxPackedBytes =
        2610 + StoreFilterState.PackedBytes + HangBackoff.PackedBytes + DataStream.MaxCount * HangBackoff.ActivityBytes
        + Channel.MaxReceivers * LinkState.MaxPackedBytes + SentRanges.MaxPackedBytes;

    /// <summary>The same without messages.</summary>
    public const int MaxBulkPackedBytes = 1060 + StoreFilterState.PackedBytes + HangBackoff.PackedBytes;

    public const int MaxNoteBytes = 512;

    /// <summary><see cref="FailedBursts"/> is packed into three bits, beside the flags.</summary>
    public const int MaxFailedBursts = 7;

    // The most that each stream, each page and a network add.
    private const int BytesPerStream = 72 + HangBackoff.ActivityBytes;
    private const int BytesPerPage = 6;
    private const int NetworkBytes = 400;

    private const int Version1QueueFileCount = 3;

    // The byte of flags. FailedBursts lies above them.
    private const int SuspectBit = 1;
    private const int InterruptedBit = 2;
    private const int ClockSetBit = 4;
    private const int MadeUpBit = 8;
    private const int TimeKnownBit = 16;
    private const int FlagBits = 5;

    // The byte of the schedule's file also says which optional parts follow it, in this order.
    private const int ScheduleFileBit = 1;
    private const int FilterBit = 2;
    private const int BackoffBit = 4;
    private const int EarlierBootsBit = 8;

    /// <summary>The journal's next record, with the run's totals. The queues' lengths follow from those.</summary>
    public readonly JournalRecord Record = new();

    /// <summary>The boots that the record does not count, as those of earlier runs. The console's boot numbers go on from them.</summary>
    public long EarlierBoots;

    /// <summary>Where the journal's next record goes.</summary>
    public int JournalPage;
    public int JournalPosition;

    /// <summary>A window failed its CRC, so the whole plan is checked again before any more of it is used.</summary>
    public bool PlanIsSuspect;

    /// <summary>The planner has yet to hear of a new plan, a power loss or a jump in time.</summary>
    public bool Interrupted;

    /// <summary>How many wakes in a row have found the button held.</summary>
    public int ButtonWakes;

    /// <summary>How often power has been lost since a wake last came to its end.</summary>
    public int LossesInARow;

    /// <summary>How many bursts in a row were refused or met a fault.</summary>
    public int FailedBursts;

    public readonly HangBackoff HangBackoff = new();

    /// <summary>UTC less the processor's clock.</summary>
    public long ClockOffsetMicroseconds;

    /// <summary>UTC at the last commit.</summary>
    public long LastUnixMicroseconds;

    /// <summary>UTC at node time 0.</summary>
    public long OriginUnixMicroseconds;

    /// <summary>The offset stems from a time file or the real-time clock, and power has not been lost since.</summary>
    public bool ClockIsSet;

    /// <summary>The plan began at a boot without a set clock, so UTC says nothing about node time.</summary>
    public bool OriginIsMadeUp;
    public bool TimeIsKnown;

    /// <summary>Node times: of the next wake, of the next sample of bulk data, and before which nothing is sent.</summary>
    public double WakeSeconds;
    public double NextSampleSeconds;
    public double RadioFreeSeconds;

    /// <summary>The node times at which the clock and the gauge were last read.</summary>
    public double ClockReadSeconds;
    public double MeasuredSeconds;

    /// <summary>How many more writes the daily bound allows just now.</summary>
    public double WriteCredit;

    public double HarvestWatts;
    public double HarvestedJoules;
    public double RadioJoules;

    /// <summary>The store as the node believes it to be, and the node's own costs that this already allows for.</summary>
    public double ReckonedJoules;
    public double ReckonedCostJoules;

    public readonly StoreFilterState Filter = new();

    /// <summary>The forecast's totals of energy and of each receiver's bits when the clock was last read.</summary>
    public readonly double[] ForecastSeen = new double[3];

    /// <summary>How much of those belongs to this run.</summary>
    public readonly double[] ForecastCounted = new double[3];

    public int ScheduleFile;
    public int ScheduleRows;
    public int ScheduleColumns;

    /// <summary>The size of each bulk queue that is in flash, and the number of its files.</summary>
    public int QueueBytes;
    public int QueueFileCount;

    /// <summary>For each bulk queue's files, the place of the run's first byte, and the CRC of their last chunk so far.</summary>
    public readonly long[] QueueStarts = new long[JournalRecord.Receivers];
    public readonly uint[] QueueCrcs = new uint[JournalRecord.Receivers];

    public readonly MessageState Messages = new();

    /// <summary>What the planner has packed. The state is loaded before there is a planner to unpack it.</summary>
    public readonly byte[] Notes = new byte[MaxNoteBytes];
    public int NoteBytes;

    /// <summary>The most that a state takes with so many streams, pages and links. A network has one link.</summary>
    public static int PackedBytes(int streams, int pages, int links, bool hasNetwork) =>
        MaxBulkPackedBytes + BytesPerStream * streams + BytesPerPage * pages
        + (links == 0 ? 0 : links * LinkState.MaxPackedBytes + SentRanges.MaxPackedBytes) + (hasNetwork ? NetworkBytes : 0);

    public void Pack(ByteWriter writer)
    {
        Record.Pack(writer);
        writer.Byte(JournalPage);
        writer.UInt16(JournalPosition);
        writer.Byte(
            (PlanIsSuspect ? SuspectBit : 0) | (Interrupted ? InterruptedBit : 0) | (ClockIsSet ? ClockSetBit : 0)
            | (OriginIsMadeUp ? MadeUpBit : 0) | (TimeIsKnown ? TimeKnownBit : 0) | FailedBursts << FlagBits);
        writer.Byte(ButtonWakes);
        writer.Byte(LossesInARow);
        writer.Int64(ClockOffsetMicroseconds);
        writer.Int64(LastUnixMicroseconds);
        writer.Int64(OriginUnixMicroseconds);
        writer.Finite(WakeSeconds);
        writer.Finite(NextSampleSeconds);
        writer.Finite(RadioFreeSeconds);
        writer.Finite(ClockReadSeconds);
        writer.Finite(MeasuredSeconds);
        writer.Finite(WriteCredit);
        writer.Finite(HarvestWatts);
        writer.Finite(HarvestedJoules);
        writer.Finite(RadioJoules);
        writer.Finite(ReckonedJoules);
        writer.Finite(ReckonedCostJoules);
        writer.Doubles(ForecastSeen);
        writer.Doubles(ForecastCounted);
        writer.Byte(ScheduleFile | FilterBit | (HangBackoff.IsEmpty ? 0 : BackoffBit) | (EarlierBoots == 0 ? 0 : EarlierBootsBit));
        Filter.Pack(writer);
        HangBackoff.Pack(writer);
        if (EarlierBoots != 0)
        {
            writer.Varint(EarlierBoots);
        }

        writer.Int32(ScheduleRows);
        writer.Byte(ScheduleColumns);
        writer.Int32(QueueBytes);
        for (int receiver = 0; receiver < JournalRecord.Receivers; receiver++)
        {
            writer.Int64(QueueStarts[receiver]);
            writer.UInt32(QueueCrcs[receiver]);
        }

        writer.UInt16(QueueFileCount);
        Messages.Pack(writer);
        writer.UInt16(NoteBytes);
        writer.Bytes(Notes, 0, NoteBytes);
        Messages.PackLinks(writer);
    }

    /// <summary>An empty reader gives the state of a blank board: all zero.</summary>
    public void Unpack(ByteReader reader, bool isVersion1)
    {
        Record.Unpack(reader, isVersion1);
        JournalPage = reader.Byte();
        JournalPosition = reader.UInt16();
        int flags = reader.Byte();
        PlanIsSuspect = (flags & SuspectBit) != 0;
        Interrupted = (flags & InterruptedBit) != 0;
        ClockIsSet = (flags & ClockSetBit) != 0;
        OriginIsMadeUp = (flags & MadeUpBit) != 0;
        TimeIsKnown = (flags & TimeKnownBit) != 0;
        FailedBursts = flags >> FlagBits;
        ButtonWakes = reader.Byte();
        LossesInARow = reader.Byte();
        ClockOffsetMicroseconds = reader.Int64();
        LastUnixMicroseconds = reader.Int64();
        OriginUnixMicroseconds = reader.Int64();
        WakeSeconds = reader.Double();
        NextSampleSeconds = reader.Double();
        RadioFreeSeconds = reader.Double();
        ClockReadSeconds = reader.Double();
        MeasuredSeconds = reader.Double();
        WriteCredit = reader.Double();
        HarvestWatts = reader.Double();
        HarvestedJoules = reader.Double();
        RadioJoules = reader.Double();
        ReckonedJoules = reader.Double();
        ReckonedCostJoules = reader.Double();
        reader.Fill(ForecastSeen);
        reader.Fill(ForecastCounted);
        flags = reader.Byte();
        ScheduleFile = flags & ScheduleFileBit;
        Filter.Unpack(reader, isStored: (flags & FilterBit) != 0);
        HangBackoff.Unpack(reader, isStored: (flags & BackoffBit) != 0);
        EarlierBoots = (flags & EarlierBootsBit) != 0 ? reader.Varint() : 0;
        ScheduleRows = reader.Int32();
        ScheduleColumns = reader.Byte();
        QueueBytes = reader.Int32();
        for (int receiver = 0; receiver < JournalRecord.Receivers; receiver++)
        {
            QueueStarts[receiver] = reader.Int64();
            QueueCrcs[receiver] = reader.UInt32();
        }

        if (isVersion1)
        {
            // Its notes and its schedule are those of a planner that this firmware does not have.
            QueueFileCount = Version1QueueFileCount;
            ScheduleRows = NoteBytes = 0;
            Interrupted = true;
            return;
        }

        QueueFileCount = reader.UInt16();
        Messages.Unpack(reader);
        int noteBytes = reader.UInt16(), start = reader.Position;
        NoteBytes = noteBytes <= MaxNoteBytes && reader.Skip(noteBytes) ? noteBytes : 0;
        Array.Copy(reader.Buffer, start, Notes, 0, NoteBytes);
        Messages.UnpackLinks(reader);
    }

    /// <summary>After a hang. Unless it was the source's, the node neither asks its planner nor sends during the back-off.</summary>
    public void BeginBackoff(Activity activity, double nowSeconds)
    {
        HangBackoff.Begin(activity, nowSeconds);
        if (activity is Activity.Planner or Activity.Firmware)
        {
            RadioFreeSeconds = Real.Max(RadioFreeSeconds, HangBackoff.EndSeconds(activity));
        }
    }

    /// <summary>Starts the totals again for a new or restarted plan. The journal, the clock and the queues' files carry on.</summary>
    public void BeginRun(uint planCrc, int streams)
    {
        for (int field = (int)JournalField.ForecastMicrojoules; field < JournalRecord.FieldCount; field++)
        {
            Record.Values[field] = 0;
        }

        Record.ResetStreams(streams);
        Record[JournalField.Run]++;
        Record[JournalField.PlanCrc] = planCrc;
        Record.Note(NodeEvents.NewPlan);
        Interrupted = true;
        HarvestedJoules = RadioJoules = ReckonedCostJoules = 0;
        ScheduleRows = NoteBytes = FailedBursts = 0;
        Array.Clear(ForecastCounted, 0, ForecastCounted.Length);
    }
}
