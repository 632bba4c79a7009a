using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using HarvestNode.Field.Frames;
using HarvestNode.Field.Gateway.LoRaWan;
using HarvestNode.Field.Reading;
using HarvestNode.Node.Lines;

namespace HarvestNode.Field.Gateway.Sources;

/// <summary>Finds the packets in the lines of one source, and counts the lines that are bad.</summary>
/// <param name="source">The name of the file, port or broker.</param>
/// <param name="unit">What a warning calls a line.</param>
internal sealed class PacketLines(string source, Action<string> warn, string unit = "line")
{
    private const int WarningsShown = 5;

    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true };

    private long soundLines;
    private bool hasText;

    /// <summary>Whether there were lines, and not one was of the kind that this source should hold.</summary>
    public bool IsOfAnotherKind => hasText && soundLines == 0;

    public long BadLines { get; private set; }

    /// <summary>A line of a frames file gives a packet if it is an uplink that was heard, or a join accept.</summary>
    public IEnumerable<SourcedPacket> InFramesFile(long number, string text) => InJson(number, text, line => InFrame(number, line));

    /// <summary>A LoRaWAN server's message gives a packet if it is an uplink. `mosquitto_sub -v` puts the topic before it.</summary>
    public IEnumerable<SourcedPacket> InServerMessage(long number, string text) =>
        InJson(number, text[Math.Max(0, text.IndexOf('{', StringComparison.Ordinal))..], message =>
        {
            ServerUplink? uplink = ServerUplink.Read(message);
            soundLines++;
            return uplink is null ? [] : [new(source, number, SHA256.HashData(Encoding.UTF8.GetBytes(text)), null) { Uplink = uplink }];
        });

    /// <summary>A receiver board's own verdict is not used, since the board may lack keys that the gateway has.</summary>
    public IEnumerable<SourcedPacket> InConsole(long number, string text)
    {
        ConsoleLine[] lines = [.. ConsoleLine.FindAll(text)];
        if (text.AsSpan().Count(LineWriter.Prefix) > lines.Length)
        {
            Bad(number, "is cut or garbled");
        }

        hasText |= text.Any(char.IsAsciiLetterOrDigit);
        soundLines += lines.Length;
        return [.. lines.Where(line => line is { IsPacket: true, CrcFailed: false }).SelectMany(line => InReceiverLine(number, line))];
    }

    private static JsonElement Member(JsonElement line, string name) => line.TryGetProperty(name, out JsonElement value) ? value : default;

    private static string? Text(JsonElement value) => value.ValueKind == JsonValueKind.String ? value.GetString() : null;

    private SourcedPacket[] InJson(long number, string text, Func<JsonElement, SourcedPacket[]> read)
    {
        // A byte-order mark may stand before any line of files that were joined. The text has a character for each of its bytes.
        string json = text.TrimStart('\u00EF', '\u00BB', '\u00BF', '\u00FF', '\u00FE').Trim();
        hasText |= json.Length > 0;
        try
        {
            using JsonDocument? line = json.Length > 0 ? JsonDocument.Parse(Encoding.UTF8.GetBytes(json), Lenient) : null;
            return line is null ? [] : read(line.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            return Bad(number, error is FormatException ? error.Message : "is not a JSON object");
        }
    }

    private SourcedPacket[] InReceiverLine(long number, ConsoleLine line) => (line.Text("frame"), line.Text("check")) switch
    {
        ({ } hex, _) => Packet(number, "frame", hex, line.Integer("counter")),
        (_, null) => Bad(number, "is from a receiver of release 1, whose packets have no sender. `field` reads it"),
        _ => Bad(number, "lacks the frame. Set radio.print_payload in the receiver's plan"),
    };

    private SourcedPacket[] InFrame(long number, JsonElement line)
    {
        string? direction = Text(Member(line, "direction")), hex = Text(Member(line, "hex"));
        JsonElement heard = Member(line, "heard"), counter = Member(line, "counter");
        if (direction is not ("up" or "down"))
        {
            return Bad(number, "\"direction\" must be \"up\" or \"down\"");
        }

        if (heard.ValueKind is not (JsonValueKind.True or JsonValueKind.False))
        {
            return Bad(number, "\"heard\" must be true or false");
        }

        if (hex is null)
        {
            return Bad(number, "\"hex\" must be text in quotes");
        }

        soundLines++;
        long? claimed = counter.ValueKind == JsonValueKind.Number && counter.TryGetInt64(out long whole) ? whole : null;
        bool isAccept = direction == "down" && hex.StartsWith($"{JoinCipher.AcceptHeader:X2}", StringComparison.Ordinal);
        return isAccept || (direction == "up" && heard.GetBoolean())
            ? [.. Packet(number, "hex", hex, claimed).Select(packet => packet with { IsJoinAccept = isAccept })]
            : [];
    }

    private SourcedPacket[] Packet(long number, string name, string hex, long? counter)
    {
        return HexBytes.Parse(hex) is { } bytes
            ? [new SourcedPacket(source, number, bytes, counter is >= 0 and <= uint.MaxValue ? (uint)counter : null)]
            : Bad(number, $"\"{name}\" must be pairs of hex digits");
    }

    private SourcedPacket[] Bad(long number, string cause)
    {
        if (++BadLines <= WarningsShown)
        {
            warn($"{source}: {unit} {number}: {cause}. It is skipped{(BadLines == WarningsShown ? ", and more are only counted" : "")}");
        }

        return [];
    }
}
