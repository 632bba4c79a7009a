using System.Globalization;
using System.Text;
using HarvestNode.Core;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;

namespace HarvestNode.Field.Reading;

/// <summary>One line that a node's <see cref="LineWriter"/> printed, with a matching CRC.</summary>
public sealed record ConsoleLine(long Boot, long Number, string Kind, IReadOnlyDictionary<string, string> Fields)
{
    private const int CrcDigits = 8;

    /// <summary>No node counts so far, and below it no product with a message's size overflows.</summary>
    private const long LargestCount = 1L << 38;

    /// <summary>Whether it is a receiver's line on a frame or an announcement that it heard.</summary>
    internal bool IsPacket => Kind is "rx" or "announce";

    /// <summary>Whether that packet failed the radio's own CRC.</summary>
    internal bool CrcFailed => Text("crc") == "bad";

    /// <summary>The same for each copy of a line. The numbers alone recur after a power cut.</summary>
    internal (long Boot, long Number, string Content) Identity => (Boot, Number, string.Join(',', Fields.Values));

    /// <summary>The sound lines in a line of a log. Anything may surround them, and there are several when a line break was lost.</summary>
    public static IEnumerable<ConsoleLine> FindAll(string text) =>
        text.Split(LineWriter.Prefix).Skip(1).Select(Parse).OfType<ConsoleLine>();

    /// <summary>The first sound line in a line of a log, or null.</summary>
    public static ConsoleLine? Find(string text) => FindAll(text).FirstOrDefault();

    public string? Text(string key) => Fields.GetValueOrDefault(key);

    public long? Integer(string key) => ParseInteger(Text(key));

    public double? Real(string key) =>
        double.TryParse(Text(key), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;

    /// <summary>The record in a journal line, or null for any other line.</summary>
    internal JournalRecord? ToRecord()
    {
        JournalRecord record = new();
        for (int field = 0; field < JournalRecord.Version1FieldCount; field++)
        {
            if (Kind != JournalRecord.LineKind || Integer(JournalKeys.Of((JournalField)field)) is not long value)
            {
                return null;
            }

            record.Values[field] = value;
        }

        record[JournalField.SolveStatus] = Integer(JournalKeys.Of(JournalField.SolveStatus)) ?? 0;
        return record;
    }

    /// <summary>The counts in a messages line, a row for each stream. Null unless they are whole rows of counts.</summary>
    internal long[][]? ToMessageCounts()
    {
        long[] counts = [.. (Text("counts") ?? "").Split(' ').Select(text => ParseInteger(text) ?? -1)];
        (int streams, int leftOver) = Math.DivRem(counts.Length, JournalRecord.CountsPerStream);
        bool isWhole = leftOver == 0 && streams <= DataStream.MaxCount;
        return isWhole && counts.All(count => count is >= 0 and < LargestCount) ? [.. counts.Chunk(JournalRecord.CountsPerStream)] : null;
    }

    // What follows the prefix is BOOT,NUMBER,KIND,KEY=VALUE,…*CRC.
    private static ConsoleLine? Parse(string afterPrefix)
    {
        int star = afterPrefix.IndexOf('*', StringComparison.Ordinal);
        if (star < 0 || star > LineWriter.MaxLength || afterPrefix.Length <= star + CrcDigits)
        {
            return null;
        }

        byte[] covered = Encoding.UTF8.GetBytes(LineWriter.Prefix[1..] + afterPrefix[..star]);
        string[] parts = afterPrefix[..star].Split(',');
        bool crcHolds = afterPrefix.Substring(star + 1, CrcDigits) == $"{Crc.Of32(covered, 0, covered.Length):X8}";
        if (!crcHolds || parts.Length < 3 || ParseInteger(parts[0]) is not long boot || ParseInteger(parts[1]) is not long number)
        {
            return null;
        }

        Dictionary<string, string> fields = [];
        foreach (string[] pair in parts.Skip(3).Select(part => part.Split('=', 2)).Where(pair => pair.Length == 2))
        {
            fields[pair[0]] = pair[1];
        }

        return new ConsoleLine(boot, number, parts[2], fields);
    }

    private static long? ParseInteger(string? text) =>
        long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long value) ? value : null;
}
