using System.Text.RegularExpressions;

namespace HarvestNode.Scenarios;

/// <summary>One value in a stream's messages, as the stream's <c>fields</c> list describes it.</summary>
/// <param name="Start">Its first byte's place in the message.</param>
internal sealed partial record MessageField(string Name, string Type, int Start, int Bytes)
{
    /// <summary>What the whole of a message is called when it has no fields, or does not fit them.</summary>
    public const string WholeName = "hex";

    private const int MostFields = 256;
    private const double Largest = 1e12;

    private static readonly string[] NumberKeys = ["scale", "offset", "big_endian", "unit"];

    public bool IsBigEndian { get; init; }

    public FieldScale Scale { get; init; } = FieldScale.Of(1, 0);

    public string? Unit { get; init; }

    /// <summary>Home Assistant's name for the kind of quantity.</summary>
    public string? DeviceClass { get; init; }

    public bool IsNumber => Type is not ("bool" or "text" or "hex");

    /// <summary>Reads a <c>fields</c> list, whose fields lie back to back and fill the message.</summary>
    public static MessageField[] ReadAll(JsonPlace? list, int messageBytes)
    {
        List<MessageField> fields = [];
        int start = 0;
        foreach (JsonPlace item in list?.Items(MostFields, "fields") ?? [])
        {
            MessageField field = Read(item, start);
            if (fields.Exists(earlier => earlier.Name == field.Name))
            {
                throw item.Required("name").Fault($"an earlier field is also called \"{field.Name}\"");
            }

            fields.Add(field);
            start += field.Bytes;
        }

        string advice = start < messageBytes ? ". A field of type \"hex\" can take the rest" : "";
        return list is null || start == messageBytes
            ? [.. fields]
            : throw list.Fault($"these take {start} bytes, and the stream's \"bytes\" is {messageBytes}{advice}");
    }

    private static MessageField Read(JsonPlace item, int start)
    {
        item.Only("name", "type", "bytes", "big_endian", "scale", "offset", "unit", "device_class");
        string type = item.Required("type").Choice("u8", "i8", "u16", "i16", "u32", "i32", "f32", "bool", "text", "hex");
        var field = new MessageField(ReadName(item.Required("name")), type, start, ReadBytes(item, type))
        {
            IsBigEndian = item.Optional("big_endian")?.Boolean() ?? false,
            Scale = FieldScale.Of(
                item.Optional("scale")?.Number(-Largest, Largest) ?? 1, item.Optional("offset")?.Number(-Largest, Largest) ?? 0),
            Unit = item.Optional("unit")?.Text(),
            DeviceClass = item.Optional("device_class")?.Text(),
        };
        return !field.IsNumber && item.FirstOf(NumberKeys) is { } misplaced
            ? throw misplaced.Fault($"this key is for numbers, and the field's type is \"{type}\"")
            : field;
    }

    // Such a name needs no quoting in a topic, a template or a script.
    private static string ReadName(JsonPlace name) => name.Text() switch
    {
        WholeName => throw name.Fault($"\"{WholeName}\" stands for the whole message. Choose another name"),
        var text when PlainName().IsMatch(text) => text,
        _ => throw name.Fault("needs 1 to 64 ASCII letters, digits and underscores, with a letter first"),
    };

    private static int ReadBytes(JsonPlace item, string type)
    {
        int? size = type switch
        {
            "u8" or "i8" or "bool" => 1,
            "u16" or "i16" => 2,
            "u32" or "i32" or "f32" => 4,
            _ => null,
        };
        if (size is null)
        {
            return item.Required("bytes").Integer(1, MessageStream.MaxBytes);
        }

        return item.Optional("bytes") is { } bytes && bytes.Number() != size ? throw bytes.Fault($"a \"{type}\" takes {size}") : size.Value;
    }

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]{0,63}\z")]
    private static partial Regex PlainName();
}
