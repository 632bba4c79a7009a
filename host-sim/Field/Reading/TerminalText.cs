using System.Text;
using System.Text.RegularExpressions;

namespace HarvestNode.Field.Reading;

/// <summary>Cuts a terminal's capture into lines, whatever its encoding, line ends, colours and garbage.</summary>
internal static partial class TerminalText
{
    /// <summary>Keeps a file without line breaks out of memory. At worst one record is lost at each cut.</summary>
    private const int LongestLine = 1 << 20;

    private const int EndOfFile = -1;

    /// <summary>The lines that are not empty, numbered as an editor would.</summary>
    public static IEnumerable<(long Number, string Text)> Lines(string path)
    {
        // A node prints ASCII, so leaving out zero bytes reads UTF-16 too. Garbage at the start of a log rules out guessing from a mark.
        using var file = new BufferedStream(InputFile.Open(path), 1 << 16);

        // A log may be of any size and still grow, but a device never ends.
        long bytesLeft = (file.CanSeek ? file.Length : 0) + InputFile.MaxBytes;
        var line = new StringBuilder();
        long number = 1;
        int previous = 0, next;
        do
        {
            next = bytesLeft-- >= 0 ? file.ReadByte() : throw new InputException(path, "does not end. Save the log to a file first");
            if (next == 0)
            {
                continue;
            }

            bool endsLine = next is EndOfFile or '\r' or '\n';
            if (!endsLine)
            {
                line.Append((char)next);
            }

            if (line.Length > 0 && (endsLine || line.Length == LongestLine))
            {
                yield return (number, EscapeSequence().Replace(line.ToString(), ""));
                line.Clear();
            }

            bool startsBreak = next == '\r' || (next == '\n' && previous != '\r');
            number += startsBreak ? 1 : 0;
            previous = next;
        }
        while (next != EndOfFile);
    }

    [GeneratedRegex(@"\e\[[0-9;?]*[A-Za-z]")]
    private static partial Regex EscapeSequence();
}
