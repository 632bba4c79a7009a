using System.Globalization;
using System.Text.Json;

namespace HarvestNode.Field.Gateway.LoRaWan;

/// <summary>An uplink that a LoRaWAN server has checked and decrypted.</summary>
/// <param name="DevEui">A device with fixed keys may have none in The Things Stack. Then it has an address.</param>
/// <param name="ReceivedTicks">By the server's clock, or 0 if it does not say.</param>
internal sealed record ServerUplink(ulong? DevEui, uint? Address, uint Counter, int Port, byte[] Payload, long ReceivedTicks)
{
    // Of ChirpStack's events, only an uplink has any of these.
    private static readonly string[] ChirpStackMarks = ["data", "fCnt", "fPort", "rxInfo"];

    public string DeviceName => DevEui is ulong eui ? $"{eui:X16}" : $"{Address:X8}";

    /// <summary>
    /// Reads a message of The Things Stack 3 or of ChirpStack 4. Both write Protocol Buffers as JSON, so a zero may be left out.
    /// The shapes follow The Things Stack's "Data Formats" page, and ChirpStack's integration.proto.
    /// </summary>
    /// <returns>Null for an event that is no uplink, such as a join.</returns>
    /// <exception cref="FormatException">Its text names the cause, and quotes nothing.</exception>
    public static ServerUplink? Read(JsonElement message)
    {
        // The Things Stack's storage wraps each message.
        message = Member(message, "result") ?? message;
        ServerUplink? uplink = (Member(message, "end_device_ids"), Member(message, "deviceInfo")) switch
        {
            ({ } ids, _) => OfThingsStack(message, ids),
            (_, { } device) => OfChirpStack(message, device),
            _ => throw new FormatException("has neither The Things Stack's \"end_device_ids\" nor ChirpStack 4's \"deviceInfo\""),
        };
        return uplink is { DevEui: null, Address: null } ? throw new FormatException("has neither a DevEUI nor an address") : uplink;
    }

    private static ServerUplink? OfThingsStack(JsonElement message, JsonElement ids) => Member(message, "uplink_message") switch
    {
        null => null,
        { ValueKind: not JsonValueKind.Object } => throw new FormatException("\"uplink_message\" must be an object"),
        { } uplink when Member(uplink, "app_s_key") is not null => throw StillEncrypted(),
        { } uplink => new ServerUplink(
            Hex(ids, "dev_eui", sizeof(ulong)),
            (uint?)Hex(ids, "dev_addr", sizeof(uint)),
            Whole(uplink, "f_cnt", uint.MaxValue),
            (int)Whole(uplink, "f_port", byte.MaxValue),
            Base64(uplink, "frm_payload"),
            Ticks(message, "received_at")),
    };

    private static ServerUplink? OfChirpStack(JsonElement message, JsonElement device)
    {
        if (!ChirpStackMarks.Any(name => Member(message, name) is not null))
        {
            return null;
        }

        if (Member(message, "joinServerContext") is { ValueKind: JsonValueKind.Object } context && context.GetPropertyCount() > 0)
        {
            throw StillEncrypted();
        }

        return new ServerUplink(
            Hex(device, "devEui", sizeof(ulong)),
            (uint?)Hex(message, "devAddr", sizeof(uint)),
            Whole(message, "fCnt", uint.MaxValue),
            (int)Whole(message, "fPort", byte.MaxValue),
            Base64(message, "data"),
            Ticks(message, "time"));
    }

    private static FormatException StillEncrypted() => new("has a payload that the server did not decrypt");

    private static JsonElement? Member(JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out JsonElement value)
        && value.ValueKind != JsonValueKind.Null
            ? value
            : null;

    private static ulong? Hex(JsonElement owner, string name, int bytes) => Member(owner, name) switch
    {
        null => null,
        { ValueKind: JsonValueKind.String } value when value.GetString() is { } text && text.Length == 2 * bytes
            && text.All(char.IsAsciiHexDigit) => ulong.Parse(text, NumberStyles.HexNumber, CultureInfo.InvariantCulture),
        _ => throw new FormatException($"\"{name}\" must be {2 * bytes} hex digits in quotes"),
    };

    // The JSON form of Protocol Buffers lets a number have quotes, a point or an exponent.
    private static uint Whole(JsonElement owner, string name, uint most) => Member(owner, name) switch
    {
        null => 0,
        { } value when uint.TryParse($"{value}", NumberStyles.Float, CultureInfo.InvariantCulture, out uint whole)
            && whole <= most => whole,
        _ => throw new FormatException($"\"{name}\" must be a whole number from 0 to {most}"),
    };

    private static byte[] Base64(JsonElement owner, string name) => Member(owner, name) switch
    {
        null => [],
        { ValueKind: JsonValueKind.String } value when value.TryGetBytesFromBase64(out byte[]? bytes) => bytes,
        _ => throw new FormatException($"\"{name}\" must be Base64 in quotes"),
    };

    // The time only helps to find repeats, so an uplink is good without it.
    private static long Ticks(JsonElement owner, string name) =>
        Member(owner, name) is { ValueKind: JsonValueKind.String } value && value.TryGetDateTimeOffset(out DateTimeOffset time)
            ? time.UtcTicks
            : 0;
}
