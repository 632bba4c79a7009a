using System.Runtime.InteropServices;
using System.Text;

namespace HarvestNode.Files;

/// <summary>
/// A user's text in UTF-8, UTF-16 or Latin-1, which can be read many times. A file stays on disk, and only a pipe is kept in memory.
/// </summary>
public sealed class InputText
{
    private const int BlockLength = 1 << 16;

    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private readonly Func<Stream> open;
    private readonly Encoding encoding;
    private readonly int markBytes;

    private InputText(string path, Func<Stream> open)
    {
        (Path, this.open) = (path, open);
        using Stream stream = Bytes();
        Span<byte> first = stackalloc byte[4];
        (encoding, markBytes) = first[..stream.ReadAtLeast(first, first.Length, throwOnEndOfStream: false)] switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Utf8OrLatin1(), 3),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, not 0, 0] => (Encoding.Unicode, 0),
            [0, not 0, 0, not 0] => (Encoding.BigEndianUnicode, 0),
            _ => (Utf8OrLatin1(), 0),
        };
        using TextReader reader = Read();
        char[] block = new char[BlockLength];
        Opening = new string(block, 0, reader.ReadBlock(block));
    }

    public string Path { get; }

    /// <summary>Enough of the start to tell what kind of text it is.</summary>
    public string Opening { get; }

    public static InputText Open(string path)
    {
        using FileStream file = InputFile.Open(path);
        return InputFile.KnownLength(path, file) > 0
            ? new InputText(path, () => InputFile.Open(path))
            : Of(path, InputFile.ReadBytes(path, file));
    }

    internal static InputText Of(string path, ReadOnlyMemory<byte> bytes)
    {
        ArraySegment<byte> kept = MemoryMarshal.TryGetArray(bytes, out ArraySegment<byte> whole) ? whole : bytes.ToArray();
        return new InputText(path, () => new MemoryStream(kept.Array!, kept.Offset, kept.Count));
    }

    public TextReader Read() => new StreamReader(Bytes(), encoding, detectEncodingFromByteOrderMarks: false, BlockLength);

    public IEnumerable<string> Lines()
    {
        using TextReader reader = Read();
        while (reader.ReadLine() is string line)
        {
            yield return line;
        }
    }

    /// <summary>The whole text as UTF-8, without a byte-order mark.</summary>
    public ReadOnlyMemory<byte> ToUtf8()
    {
        using Stream bytes = Bytes();
        using var whole = new MemoryStream((int)bytes.Length);
        using Stream utf8 = Encoding.CreateTranscodingStream(bytes, encoding, Encoding.UTF8, leaveOpen: true);
        utf8.CopyTo(whole);
        return whole.GetBuffer().AsMemory(0, (int)whole.Length);
    }

    private Stream Bytes()
    {
        Stream stream = open();
        stream.Position = markBytes;
        return stream;
    }

    private Encoding Utf8OrLatin1()
    {
        using var reader = new StreamReader(Bytes(), StrictUtf8, detectEncodingFromByteOrderMarks: false, BlockLength);
        char[] block = new char[BlockLength];
        try
        {
            while (reader.Read(block) > 0)
            {
                // Only whether it decodes matters.
            }

            return Encoding.UTF8;
        }
        catch (DecoderFallbackException)
        {
            return Encoding.Latin1;
        }
    }
}
