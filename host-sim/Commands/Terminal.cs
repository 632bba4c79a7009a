using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Spectre.Console;

namespace HarvestNode.Tool.Commands;

/// <summary>The standard streams, and the one style in which every command uses them.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, bool isInteractive = false)
{
    /// <summary>Tables are laid out for this many columns, so that they read the same on any screen and in a file.</summary>
    private const int TableWidth = 200;

    private static readonly JsonSerializerOptions JsonStyle = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    /// <summary>Standard input.</summary>
    public Stream Input { get; init; } = Stream.Null;

    /// <summary>Results. With --json it holds one document and nothing else.</summary>
    public TextWriter Output => output;

    /// <summary>Warnings, errors and progress.</summary>
    public TextWriter Error => error;

    /// <summary>True when a person watches standard error, so a progress bar is welcome there.</summary>
    public bool IsInteractive => isInteractive;

    /// <summary>A document as <see cref="Json"/> prints it, on one line.</summary>
    public static string JsonText<T>(T document) => JsonSerializer.Serialize(document, JsonStyle);

    public void Line(string text = "") => output.WriteLine(PlainText.Of(text));

    public void Lines(IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            Line(line);
        }
    }

    public void Warn(string text) => Note($"warning: {text}");

    public void WarnOfAll(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Warn(warning);
        }
    }

    public void Fail(string text) => Note($"error: {text}");

    /// <summary>A line on standard error, if that can be written.</summary>
    public void Note(string text)
    {
        try
        {
            error.WriteLine(PlainText.Of(text));
        }
        catch (Exception failure) when (OutputFile.Cause(failure) is not null)
        {
            // The results and the output files do not depend on it.
        }
    }

    /// <summary>Prints one JSON document. A name such as <c>CompletionTimeS</c> becomes <c>completion_time_s</c>.</summary>
    public void Json<T>(T document)
    {
        using (var writer = new Utf8JsonWriter(new AsciiRelay(output)))
        {
            JsonSerializer.Serialize(writer, document, JsonStyle);
        }

        output.WriteLine();
    }

    /// <summary>Prints a table whose first row is its header.</summary>
    public void Table(IEnumerable<string[]> rows) => Table(rows.First(), rows.Skip(1));

    /// <summary>Prints a table. Cells are plain text, never markup.</summary>
    public void Table(IReadOnlyList<string> header, IEnumerable<IEnumerable<string>> rows)
    {
        Table table = new Table().Border(TableBorder.Markdown);
        foreach (string title in header)
        {
            Justify side = table.Columns.Count == 0 ? Justify.Left : Justify.Right;
            table.AddColumn(new TableColumn(new Text(PlainText.Of(title))) { Alignment = side });
        }

        foreach (IEnumerable<string> row in rows)
        {
            table.AddRow(row.Select(cell => new Text(PlainText.Of(cell))));
        }

        var text = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = TableWidth;
        console.Write(table);
        output.WriteLine(text.ToString().Trim());
    }

    /// <summary>Passes JSON on as it is made, because a long schedule's text takes several times the schedule's memory.</summary>
    private sealed class AsciiRelay(TextWriter output) : IBufferWriter<byte>
    {
        private byte[] buffer = new byte[1 << 14];

        public void Advance(int count) => output.Write(Encoding.ASCII.GetString(buffer, 0, count));

        public Memory<byte> GetMemory(int sizeHint = 0) => buffer = sizeHint > buffer.Length ? new byte[sizeHint] : buffer;

        public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
    }
}
