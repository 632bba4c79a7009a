using System.Text.RegularExpressions;
using HarvestNode.Core;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;

namespace HarvestNode.Field.Reading;

/// <summary>What one or more captures of a board's console hold, with each record once.</summary>
public sealed partial class FieldLog
{
    private const int PlacesShown = 3;
    private const string NoLine = "holds no whole line from a node";

    private static readonly string[] KeptKinds = ["figures", "stream", "selftest", "error", "downlink"];

    private static readonly EqualityComparer<JournalRecord> SameValues = EqualityComparer<JournalRecord>.Create(
        (one, other) => one!.Values.AsSpan().SequenceEqual(other!.Values),
        record => record.Values.Aggregate(0, HashCode.Combine));

    private readonly Numbered<long, JournalRecord> records = new(record => record[JournalField.Sequence], SameValues);
    private readonly Numbered<(long, long), LoggedPacket>[] packets =
        [.. Enumerable.Range(0, Channel.MaxReceivers).Select(_ => new Numbered<(long, long), LoggedPacket>(packet => packet.Line))];

    private readonly List<ConsoleLine> kept = [];
    private readonly HashSet<(long Boot, long Number, string Content)> seen = [];
    private readonly List<string> damagedPlaces = [];
    private readonly List<string> blankFiles = [];
    private string? newerPlace;
    private JournalRecord? lastRecord;
    private bool keepsPayloads;

    private FieldLog(string name, bool keepsPayloads) => (Name, this.keepsPayloads) = (name, keepsPayloads);

    /// <summary>The file or files, for messages.</summary>
    public string Name { get; }

    public LineCounts Counts { get; } = new();

    /// <summary>Whether a line after the last journal record is cut or garbled.</summary>
    public bool EndsInDamage { get; private set; }

    /// <summary>The journal of each life of the board.</summary>
    internal IEnumerable<IEnumerable<JournalRecord>> Journals => records.Lives;

    /// <param name="hasMessages">Whether the frames in it are known to carry messages. A transmitter's own lines say so too.</param>
    public static FieldLog Read(IReadOnlyList<string> paths, bool hasMessages = false)
    {
        var log = new FieldLog(string.Join(", ", paths), keepsPayloads: hasMessages);
        foreach (string path in paths)
        {
            log.ReadFile(path, placePrefix: paths.Count > 1 ? $"{path} " : "");
        }

        if (paths.Count == 0 || log.Counts.Read > 0)
        {
            return log;
        }

        throw log.newerPlace is { } place
            ? new InputException(log.Name, place, "is in a newer console format than this release reads. Update harvestnode")
            : new InputException(log.Name, $"{NoLine}. Such lines start with {LineWriter.Prefix} and come at 921600 baud");
    }

    /// <summary>The lines of a kind that a report uses, in the order of the log.</summary>
    public IEnumerable<ConsoleLine> Of(string kind) => kept.Where(line => line.Kind == kind);

    /// <summary>In the order in which they were heard.</summary>
    /// <param name="receiver">Counted from 0.</param>
    internal LoggedPacket[] HeardBy(int receiver) => [.. packets[receiver].Lives.SelectMany(life => life)];

    /// <summary>What was skipped.</summary>
    public IEnumerable<string> Warnings()
    {
        string places = string.Join(", ", damagedPlaces) + (Counts.Damaged > damagedPlaces.Count ? " and more" : "");
        (long Count, string What)[] skipped =
            [(Counts.Damaged, $"cut or garbled ({places})"), (Counts.Repeated, "repeated"), (Counts.Foreign, "not from the node")];
        string[] phrases = [.. skipped.Where(kind => kind.Count > 0).Select(kind => $"{kind.Count} {kind.What}")];
        IEnumerable<string> blanks = blankFiles.Select(path => $"{path}: {NoLine}");
        return phrases.Length > 0 ? blanks.Prepend($"{Name}: skipped lines: {string.Join("; ", phrases)}") : blanks;
    }

    [GeneratedRegex(@"\$HN(?!1,)\d+,.*" + WrappedLines.TailPattern)]
    private static partial Regex NewerLine();

    /// <summary>The head of a node's line, or the tail of one that has lost its head.</summary>
    [GeneratedRegex(@"\$HN|" + WrappedLines.TailPattern)]
    private static partial Regex Fragment();

    private void ReadFile(string path, string placePrefix)
    {
        long soundBefore = Counts.Read + Counts.Repeated;
        foreach ((long number, string text) in WrappedLines.Join(TerminalText.Lines(path)))
        {
            Take(text, $"{placePrefix}line {number}");
        }

        if (Counts.Read + Counts.Repeated == soundBefore)
        {
            blankFiles.Add(path);
        }
    }

    private void Take(string text, string place)
    {
        ConsoleLine[] sound = [.. ConsoleLine.FindAll(text)];
        int incomplete = sound.Count(line => !TryTake(line));

        // A sound line has one head and one tail. Any others are what is left of damaged lines, with up to two from each.
        int strayFragments = Math.Max(0, Fragment().Count(text) - 2 * sound.Length);
        int damaged = incomplete + (strayFragments + 1) / 2;
        Counts.Damaged += damaged;
        EndsInDamage |= damaged > 0;
        Counts.Foreign += sound.Length + damaged == 0 && text.Any(char.IsAsciiLetterOrDigit) ? 1 : 0;
        if (damaged > 0 && damagedPlaces.Count < PlacesShown)
        {
            damagedPlaces.Add(place);
            newerPlace ??= NewerLine().IsMatch(text.AsSpan(0, Math.Min(text.Length, 2 * LineWriter.MaxLength))) ? place : null;
        }
    }

    /// <returns>False for a journal or messages line that lacks a field.</returns>
    private bool TryTake(ConsoleLine line)
    {
        if (line.Kind == JournalRecord.LineKind)
        {
            if (line.ToRecord() is not { } record)
            {
                return false;
            }

            EndsInDamage = false;
            Count(records.Add(record));
            lastRecord = records.Kept(record);
        }
        else if (line.Kind == JournalRecord.MessagesLineKind)
        {
            return TryTakeMessageCounts(line);
        }
        else if (line.IsPacket && line.Integer("receiver") is long receiver and >= 1 and <= Channel.MaxReceivers)
        {
            // A week of bulk data has hundreds of thousands of frames, and their data is of no use here.
            LoggedPacket packet = LoggedPacket.In(line);
            Count(packets[receiver - 1].Add(keepsPayloads ? packet : packet with { Payload = null, Frame = null }));
        }
        else
        {
            // Boot numbers recur after a power cut and with a new plan, so a node may rightly print the same start-up line twice.
            Count(isNew: true);
            keepsPayloads |= line.Kind == "stream";
            if (KeptKinds.Contains(line.Kind) && seen.Add(line.Identity))
            {
                kept.Add(line);
            }
        }

        return true;
    }

    // The counts belong to the journal line just before them. Without that line they have no time and no run, and are left out.
    private bool TryTakeMessageCounts(ConsoleLine line)
    {
        if (line.ToMessageCounts() is not { } streams)
        {
            return false;
        }

        keepsPayloads = true;
        JournalRecord? record = lastRecord?[JournalField.Sequence] == line.Integer("seq") ? lastRecord : null;
        Count(isNew: record is not { StreamCount: > 0 });
        if (record is null)
        {
            return true;
        }

        record.ResetStreams(streams.Length);
        for (int stream = 0; stream < record.StreamCount; stream++)
        {
            foreach (MessageCount count in Enum.GetValues<MessageCount>())
            {
                record[stream, count] = streams[stream][(int)count];
            }
        }

        return true;
    }

    private void Count(bool isNew)
    {
        if (isNew)
        {
            Counts.Read++;
        }
        else
        {
            Counts.Repeated++;
        }
    }
}
