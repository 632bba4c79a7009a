using System.Runtime.InteropServices;
using System.Text.Json;

namespace HarvestNode.Files;

/// <summary>A value in a user's JSON file. Every way of reading it either succeeds or names the file, line, key and cause.</summary>
public sealed class JsonPlace
{
    private static readonly JsonDocumentOptions Lenient =
        new() { MaxDepth = 32, CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    private readonly Source source;
    private readonly JsonPlace? parent;
    private readonly string? key;
    private readonly int index;

    private JsonPlace(Source source, JsonElement element, JsonPlace? parent, string? key, int index)
    {
        (this.source, this.parent, this.key, this.index) = (source, parent, key, index);
        Element = element;
    }

    public JsonElement Element { get; }

    /// <summary>The file that the value came from.</summary>
    public string File => source.File;

    /// <summary>The way from the root to this value, as in <c>streams[0].bytes</c>.</summary>
    private string Path => (parent, key) switch
    {
        (null, _) => "",
        (_, null) => $"{parent.Path}[{index}]",
        ({ parent: null }, _) => key,
        _ => $"{parent.Path}.{key}",
    };

    public static JsonPlace Load(string path) => Parse(path, InputFile.ReadUtf8(path));

    /// <param name="file">What messages call the text.</param>
    /// <param name="utf8">One JSON document.</param>
    /// <param name="firstLine">The line of the file on which the text starts.</param>
    public static JsonPlace Parse(string file, ReadOnlyMemory<byte> utf8, int firstLine = 1)
    {
        if (utf8.Span.Trim(" \t\r\n"u8).IsEmpty)
        {
            throw new InputException(file, "is empty");
        }

        try
        {
            return new JsonPlace(new Source(file, utf8, firstLine), JsonDocument.Parse(utf8, Lenient).RootElement, null, null, 0);
        }
        catch (JsonException error)
        {
            string cause = error.Message.Split(" LineNumber:")[0];
            throw new InputException(
                file, $"line {error.LineNumber + firstLine}, column {error.BytePositionInLine + 1}", $"not valid JSON: {cause}");
        }
    }

    /// <summary>An error at this value, for the caller to throw.</summary>
    public InputException Fault(string cause)
    {
        ReadOnlySpan<byte> text = source.Text.Span;
        text.Overlaps(JsonMarshal.GetRawUtf8Value(Element), out int offset);
        int line = text[..offset].Count((byte)'\n') + source.FirstLine;
        return new InputException(File, parent is null ? $"line {line}" : $"line {line}, {Path}", cause);
    }

    /// <summary>Requires an object that has no other keys than these, and none twice.</summary>
    public JsonPlace Only(params ReadOnlySpan<string> known)
    {
        Span<bool> seen = stackalloc bool[known.Length];
        foreach ((string name, JsonPlace value) in Members())
        {
            int at = known.IndexOf(name);
            if (at < 0 || seen[at])
            {
                throw value.Fault(at < 0 ? $"unknown key. {Spelling.Suggest(name, known)}" : "this key is given twice");
            }

            seen[at] = true;
        }

        return this;
    }

    /// <summary>The value under a key, or null when the key is absent.</summary>
    public JsonPlace? Optional(string name) => Expect(JsonValueKind.Object, "an object").TryGetProperty(name, out JsonElement value)
        ? new(source, value, this, name, 0)
        : null;

    public JsonPlace Required(string name) => Optional(name) ?? throw Fault($"\"{name}\" is missing");

    /// <summary>The value under the first of these keys that is present, or null when none is.</summary>
    public JsonPlace? FirstOf(params string[] names) => names.Select(Optional).FirstOrDefault(value => value is not null);

    public IEnumerable<(string Name, JsonPlace Value)> Members() =>
        Expect(JsonValueKind.Object, "an object").EnumerateObject()
            .Select(member => (Name: Decoded(() => member.Name), member.Value))
            .Select(member => (member.Name, new JsonPlace(source, member.Value, this, member.Name, 0)));

    public int Length() => Expect(JsonValueKind.Array, "a list").GetArrayLength();

    public IEnumerable<JsonPlace> Items() =>
        Expect(JsonValueKind.Array, "a list").EnumerateArray().Select((item, at) => new JsonPlace(source, item, this, null, at));

    /// <summary>A list that is not empty and not too long.</summary>
    /// <param name="most">How many items it may have.</param>
    /// <param name="things">What they are, in the plural.</param>
    public IEnumerable<JsonPlace> Items(int most, string things) =>
        Length() > 0 && Length() <= most ? Items() : throw Fault($"needs from 1 to {most} {things}, and has {Length()}");

    /// <summary>A list with one value for each of a number of things, such as receivers.</summary>
    public T[] OneEach<T>(int count, string thing, Func<JsonPlace, T> read)
    {
        if (Length() != count)
        {
            string whom = count switch { 1 => $"the only {thing}", 2 => $"each of the two {thing}s", _ => $"each of the {count} {thing}s" };
            throw Fault($"needs one value for {whom}, and has {Length()}");
        }

        return [.. Items().Select(read)];
    }

    // Adding zero turns −0 into 0.
    public double Number() =>
        Expect(JsonValueKind.Number, "a number").TryGetDouble(out double value) && double.IsFinite(value)
            ? value + 0.0
            : throw Fault("is too large to be a finite number");

    public double Number(double least, double most) => Number() switch
    {
        < 0 and var value when least == 0 => throw Fault($"must not be negative, and is {value}"),
        var value when value < least || value > most => throw Fault($"must be from {least:G6} to {most:G6}, and is {value}"),
        var value => value,
    };

    public double NotNegative() => Number(0, double.MaxValue);

    public double Positive() => Number() is var value && value > 0 ? value : throw Fault($"must be above zero, and is {value}");

    public int Integer(int least, int most) =>
        Number(least, most) is var value && double.IsInteger(value) ? (int)value : throw Fault($"must be a whole number, and is {value}");

    /// <summary>Refuses a format's version number that is newer than this release.</summary>
    /// <param name="files">What the format holds, in the plural.</param>
    public void RequireVersion(int newest, string files)
    {
        if (Integer(1, int.MaxValue) > newest)
        {
            throw Fault($"this release reads {files} up to version {newest}. Update harvestnode");
        }
    }

    public bool Boolean() => Element.ValueKind == JsonValueKind.True || Expect(JsonValueKind.False, "true or false").GetBoolean();

    public string Text() => Decoded(() => Expect(JsonValueKind.String, "text in quotes").GetString()!);

    /// <summary>One of a few words.</summary>
    public string Choice(params ReadOnlySpan<string> choices) =>
        Text() is var word && choices.Contains(word) ? word : throw Fault($"unknown value \"{word}\". {Spelling.Suggest(word, choices)}");

    /// <summary>One of a few things, by its name.</summary>
    public T Choice<T>(IReadOnlyList<T> things, Func<T, string> nameOf)
    {
        string[] names = [.. things.Select(nameOf)];
        return things[Array.IndexOf(names, Choice(names))];
    }

    /// <summary>One of an enum's values, by its name in lower case.</summary>
    public T Choice<T>()
        where T : struct, Enum => Choice(Enum.GetValues<T>(), value => value.ToString().ToLowerInvariant());

    private string Decoded(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException)
        {
            throw Fault("holds a \\u escape that is not a character");
        }
    }

    private JsonElement Expect(JsonValueKind kind, string wanted) =>
        Element.ValueKind == kind ? Element : throw Fault($"must be {wanted}, not {KindInWords()}");

    private string KindInWords() => Element.ValueKind switch
    {
        JsonValueKind.Object => "an object",
        JsonValueKind.Array => "a list",
        JsonValueKind.String => "text",
        JsonValueKind.Number => "a number",
        _ => Element.GetRawText(),
    };

    private sealed record Source(string File, ReadOnlyMemory<byte> Text, int FirstLine);
}
