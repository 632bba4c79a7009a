namespace HarvestNode.Files.Tables;

/// <summary>
/// Prepares a table's text for Sep, which opens a quotation at any quote: the inch sign in a remark would swallow the rows below it.
/// As in a spreadsheet, only a quote that starts a cell opens one. Others become apostrophes.
/// It also drops the zeros that a logger leaves in its file when it loses power.
/// </summary>
internal sealed class MendedText(InputText text, char separator) : TextReader
{
    private const int LongestRow = 1 << 20;

    private readonly TextReader source = text.Read();
    private int line = 1;
    private int rowLine = 1;
    private int rowLength;
    private char previous;
    private bool isQuoted;
    private bool mayOpen = true;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int kept = 0;
        while (kept == 0 && source.Read(buffer) is > 0 and int count)
        {
            foreach (char letter in buffer[..count])
            {
                if (letter != '\0')
                {
                    buffer[kept++] = Mend(letter);
                }
            }
        }

        return kept == 0 && isQuoted ? throw Endless() : kept;
    }

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }

    private char Mend(char letter)
    {
        if (letter == '"' && (isQuoted || mayOpen))
        {
            (isQuoted, mayOpen) = (!isQuoted, true);
        }
        else if (letter == '"')
        {
            letter = '\'';
        }
        else if (letter is '\n' or '\r')
        {
            EndLine(letter);
        }
        else
        {
            mayOpen = letter == separator || (mayOpen && letter == ' ');
        }

        previous = letter;
        rowLength++;
        return rowLength <= LongestRow ? letter : throw Endless();
    }

    private void EndLine(char letter)
    {
        bool endsCrLf = letter == '\n' && previous == '\r';
        line += endsCrLf ? 0 : 1;

        // A line that ends inside quotes does not end its row.
        mayOpen = !isQuoted;
        if (!isQuoted)
        {
            (rowLength, rowLine) = (0, line);
        }
    }

    private InputException Endless() =>
        new(text.Path, $"line {rowLine}", isQuoted ? "a quote opens and never closes" : "is over 1 MiB long, so this is not a table");
}
