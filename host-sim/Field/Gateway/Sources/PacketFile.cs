using HarvestNode.Field.Reading;

namespace HarvestNode.Field.Gateway.Sources;

/// <summary>The last packet that was taken from a file. If the same line still holds it, the file has only grown since.</summary>
internal sealed record Bookmark(long Line, byte[] Packet);

internal enum PacketFileKind
{
    Frames,
    Log,
    Uplinks,
}

/// <summary>A frames file, a receiver's saved log or a LoRaWAN server's saved messages, read a packet at a time.</summary>
internal sealed class PacketFile : IDisposable
{
    private readonly string path;
    private readonly PacketFileKind kind;
    private readonly IEnumerator<SourcedPacket> packets;

    /// <param name="bookmarks">By full path. Reading goes on after the file's own, unless the file has been replaced.</param>
    public PacketFile(string path, PacketFileKind kind, IReadOnlyDictionary<string, Bookmark> bookmarks, Action<string> warn)
    {
        (this.path, this.kind) = (path, kind);
        FullPath = path.Length > 0 ? FilesInUse.Resolve(path) : path;
        Lines = new PacketLines(path, warn);
        packets = (bookmarks.GetValueOrDefault(FullPath) is { } bookmark && StillHolds(bookmark) ? ReadAfter(bookmark) : Read(Lines, 0))
            .GetEnumerator();
        Advance();
        if (Lines.IsOfAnotherKind)
        {
            throw new InputException(path, kind switch
            {
                PacketFileKind.Log => "holds no whole line from a receiver board",
                PacketFileKind.Frames => "holds no line of a frames file",
                _ => "holds no message of The Things Stack or ChirpStack. Each must be JSON on a line of its own",
            });
        }
    }

    public string FullPath { get; }

    public PacketLines Lines { get; }

    /// <summary>Null at the end.</summary>
    public SourcedPacket? Next { get; private set; }

    public void Advance() => Next = packets.MoveNext() ? packets.Current : null;

    public void Dispose() => packets.Dispose();

    private static bool IsAt(SourcedPacket packet, Bookmark bookmark) => packet.Bytes.AsSpan().SequenceEqual(bookmark.Packet);

    private bool StillHolds(Bookmark bookmark)
    {
        // A pipe has no length, and cannot be read twice.
        if (new FileInfo(FullPath) is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        var silent = new PacketLines(path, _ => { });
        return Read(silent, bookmark.Line).TakeWhile(packet => packet.Line == bookmark.Line).Any(packet => IsAt(packet, bookmark));
    }

    private IEnumerable<SourcedPacket> ReadAfter(Bookmark bookmark) =>
        Read(Lines, bookmark.Line).SkipWhile(packet => !IsAt(packet, bookmark)).Skip(1);

    private IEnumerable<SourcedPacket> Read(PacketLines reader, long firstLine)
    {
        IEnumerable<(long Number, string Text)> lines = TerminalText.Lines(path).SkipWhile(line => line.Number < firstLine);
        return kind switch
        {
            PacketFileKind.Log => WrappedLines.Join(lines).SelectMany(line => reader.InConsole(line.Number, line.Text)),
            PacketFileKind.Frames => lines.SelectMany(line => reader.InFramesFile(line.Number, line.Text)),
            _ => lines.SelectMany(line => reader.InServerMessage(line.Number, line.Text)),
        };
    }
}
