using System.Text.Json;
using System.Text.Json.Serialization;
using HarvestNode.Scenarios;

namespace HarvestNode.Field.Codec;

/// <summary>The JavaScript that lets a LoRaWAN server decode a node's messages and encode orders for it.</summary>
/// <remarks>
/// decodeUplink gives the whole messages of an uplink as data.messages, and the parts of longer ones as data.pieces. Each function gives
/// warnings beside its result, or errors in its place. The tests run the script in Node.js, and in Duktape for ECMAScript 5.1.
/// </remarks>
public static class PayloadCodec
{
    /// <summary>The Things Stack takes no longer script.</summary>
    internal const int MostBytes = 40_960;

    /// <summary>What a piece's length byte can say. A longer message never comes whole, so the codec needs none of its fields.</summary>
    private const int LongestWholeMessage = byte.MaxValue;

    // The largest that a node takes.
    private const int LongestPeriodSeconds = 1_000_000_000, MostWorth = 1_000_000_000;

    private static readonly string[] Parts = ["uplink.js", "downlink.js", "values.js"];

    // The default encoder escapes all but plain ASCII. So its JSON is JavaScript too, and users' text cannot leave its quotes.
    private static readonly JsonSerializerOptions Style =
        new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    /// <summary>A table of the scenario's streams, and then the code, which is the same for all. It is ASCII.</summary>
    public static string Write(Scenario scenario)
    {
        if (!scenario.HasMessages)
        {
            throw new InputException(scenario.Root.File, "has no streams of messages to decode. Give each stream its \"bytes\"");
        }

        string script = $"""
            // A LoRaWAN payload codec for The Things Stack and ChirpStack, in ECMAScript 5.1.
            // `harvestnode codec` wrote it. Write it anew when the scenario's streams change.

            var STREAMS = [
            {string.Join(",\n", scenario.Messages.Select(Row))}
            ];
            var LONGEST_PERIOD_S = {LongestPeriodSeconds}, MOST_WORTH = {MostWorth};

            {string.Join('\n', Parts.Select(Embedded))}
            """.ReplaceLineEndings("\n");
        return script.Length <= MostBytes ? script : throw scenario.Root.Required("streams").Fault(
            $"their codec takes {script.Length} bytes, and The Things Stack takes at most {MostBytes}. Use fewer fields or shorter names");
    }

    private static string Row(StreamSettings stream)
    {
        IEnumerable<MessageField> fields = stream.Planned.Bytes <= LongestWholeMessage ? stream.Fields : [];
        string rows = string.Join(',', fields.Select(field => "\n    " + Row(field)));
        (string name, string periodic) = (JsonSerializer.Serialize(stream.Planned.Name), stream.Planned.IsPeriodic ? "true" : "false");
        return $$"""  {"name":{{name}},"bytes":{{stream.Planned.Bytes}},"periodic":{{periodic}},"fields":[{{rows}}]}""";
    }

    private static string Row(MessageField field) => JsonSerializer.Serialize(
        new
        {
            field.Name,
            field.Type,
            field.Start,
            field.Bytes,
            BigEndian = field.IsBigEndian ? true : (bool?)null,
            Scale = field.IsNumber ? new[] { field.Scale.Multiplier, field.Scale.Addend, field.Scale.Divisor } : null,
            field.Unit,
        },
        Style);

    private static string Embedded(string name)
    {
        using var reader = new StreamReader(typeof(PayloadCodec).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
