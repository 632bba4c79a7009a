using System;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Lines;

namespace HarvestNode.Node.Journals;

/// <summary>One entry of the journal: a value for each <see cref="JournalField"/>, and the counts of each stream of messages.</summary>
internal sealed class JournalRecord
{
    public const string LineKind = "journal";
    public const string MessagesLineKind = "messages";
    public const int FieldCount = (int)JournalField.SolveStatus + 1;
    public const int Version1FieldCount = (int)JournalField.Faults + 1;
    public const int CountsPerStream = (int)MessageCount.SentBytes + 1;

    /// <summary>Only the first so many receivers have fields of their own.</summary>
    public const int Receivers = 2;

    /// <summary>A stream has at most one message a second, so five bytes hold a count for centuries, and seven its bytes.</summary>
    private const int MaxStreamBytes = 5 * CountsPerStream + 2;

    /// <summary>A stream's counts take up to 75 characters on the console, so more streams than this need a wider line.</summary>
    public const int StreamsInUsualLine = 8;

    public readonly long[] Values = new long[FieldCount];

    private long[] counts = new long[0];

    public int StreamCount { get; private set; }

    public long this[JournalField field]
    {
        get => Values[(int)field];
        set => Values[(int)field] = value;
    }

    public long this[int stream, MessageCount count]
    {
        get => counts[stream * CountsPerStream + (int)count];
        set => counts[stream * CountsPerStream + (int)count] = value;
    }

    public static int MaxPackedBytes(int streams) => ByteWriter.MaxVarintBytes * FieldCount + 1 + MaxStreamBytes * streams;

    /// <summary>Gives the record this many streams, with counts of zero. It allocates only for more than it has ever had.</summary>
    public void ResetStreams(int streams)
    {
        StreamCount = streams;
        if (counts.Length < streams * CountsPerStream)
        {
            counts = new long[streams * CountsPerStream];
        }

        Array.Clear(counts, 0, counts.Length);
    }

    /// <summary>This record must once have had as many streams as the other has.</summary>
    public void CopyFrom(JournalRecord other)
    {
        StreamCount = other.StreamCount;
        Array.Copy(other.Values, Values, FieldCount);
        Array.Copy(other.counts, counts, StreamCount * CountsPerStream);
    }

    public bool Has(NodeEvents events) => (this[JournalField.Events] & (int)events) != 0;

    public void Note(NodeEvents events) => this[JournalField.Events] |= (long)(int)events;

    /// <summary>Notes, counts and prints a failure.</summary>
    public void Fault(NodeEvents events, string message, LineWriter lines)
    {
        Note(events);
        this[JournalField.Faults]++;
        lines.Error(message);
    }

    /// <summary>Stores an amount in a field that counts millionths of its unit.</summary>
    public void SetMicro(JournalField field, double amount) =>
        Values[(int)field] = Real.IsFinite(amount) ? (long)(Real.Clamp(amount, 0, 1e12) * 1e6 + 0.5) : 0;

    public void AddMilliseconds(JournalField field, double seconds) =>
        Values[(int)field] += (long)(Real.Clamp(seconds, 0, 1e12) * 1e3 + 0.5);

    public void Pack(ByteWriter writer)
    {
        foreach (long value in Values)
        {
            writer.Varint(value);
        }

        writer.Byte(StreamCount);
        for (int count = 0; count < StreamCount * CountsPerStream; count++)
        {
            writer.Varint(counts[count]);
        }
    }

    public void Unpack(ByteReader reader, bool isVersion1)
    {
        for (int field = 0; field < FieldCount; field++)
        {
            Values[field] = isVersion1 && field >= Version1FieldCount ? 0 : reader.Varint();
        }

        ResetStreams(isVersion1 ? 0 : reader.Byte());
        for (int count = 0; count < StreamCount * CountsPerStream; count++)
        {
            counts[count] = reader.Varint();
        }
    }

    public void Print(LineWriter lines)
    {
        if (!lines.IsListening)
        {
            return;
        }

        lines.Begin(LineKind);
        for (int field = 0; field < FieldCount; field++)
        {
            lines.Add(JournalKeys.Of((JournalField)field), Values[field]);
        }

        lines.End();
        if (StreamCount > 0)
        {
            // They have a line of their own, since those of 16 streams would not fit beside the rest.
            lines.Begin(MessagesLineKind).Add(JournalKeys.Of(JournalField.Sequence), this[JournalField.Sequence])
                .AddList("counts", counts, StreamCount * CountsPerStream).End();
        }
    }
}
