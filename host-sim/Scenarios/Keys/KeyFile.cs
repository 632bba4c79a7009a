using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace HarvestNode.Scenarios.Keys;

/// <summary>
/// Reads and writes a node's key file. Any part of a damaged file may be a key, so no error quotes the file, not even a member's name.
/// </summary>
/// <remarks>
/// The file is a JSON object with an optional <c>version</c>, and a fixed session, the keys to join with, or both. Values are hex digits,
/// with the most significant first, as a network's console shows them. A session is <c>dev_addr</c> (8 digits), <c>nwk_s_key</c> and
/// <c>app_s_key</c> (32 each). The keys to join with are <c>dev_eui</c> and <c>join_eui</c> (16 each), and <c>app_key</c> (32).
/// </remarks>
public static class KeyFile
{
    private const int Version = 1;
    private const string AddressName = "dev_addr", NetworkKeyName = "nwk_s_key", ApplicationKeyName = "app_s_key";
    private const string DevEuiName = "dev_eui", JoinEuiName = "join_eui", AppKeyName = "app_key";

    // The addresses of NetID 0, which LoRaWAN leaves to private networks, start with seven zero bits.
    private const int PrivateAddresses = 1 << 25;

    // Plans without keys use the addresses below this one.
    private const int FirstUnsharedAddress = 256;

    // The two low bits of an EUI's first byte. They say that no vendor assigned it, and that it names a group.
    private const ulong LocallyAdministered = 2ul << 56, Multicast = 1ul << 56;

    private static readonly string[] SessionNames = [AddressName, NetworkKeyName, ApplicationKeyName];
    private static readonly string[] JoinNames = [DevEuiName, JoinEuiName, AppKeyName];
    private static readonly string[] Names = ["version", .. SessionNames, .. JoinNames];

    public static NodeKeys Read(string path)
    {
        Dictionary<string, JsonElement> members = Members(path);
        if (members.TryGetValue("version", out JsonElement version) && version.GetRawText() != $"{Version}")
        {
            throw new InputException(path, "version", $"must be written as {Version}. For a later version, update harvestnode");
        }

        JoinKeys? join = JoinNames.Any(members.ContainsKey) ? new(Eui(DevEuiName), Eui(JoinEuiName), Key(AppKeyName)) : null;
        if (join is not null && !SessionNames.Any(members.ContainsKey))
        {
            return new NodeKeys(join) { File = path };
        }

        uint address = BinaryPrimitives.ReadUInt32BigEndian(Hex(AddressName, sizeof(uint)));
        return new NodeKeys(address, Key(NetworkKeyName), Key(ApplicationKeyName)) { Join = join, File = path };

        ulong Eui(string name) => BinaryPrimitives.ReadUInt64BigEndian(Hex(name, sizeof(ulong)));

        byte[] Key(string name) => Hex(name, NodeKeys.KeyBytes);

        byte[] Hex(string name, int bytes) => members.TryGetValue(name, out JsonElement value)
            ? FromHex(value, bytes) ?? throw new InputException(path, name, $"must be {2 * bytes} hex digits in quotes")
            : throw new InputException(path, $"\"{name}\" is missing. `harvestnode keys FILE` writes a key file");
    }

    /// <summary>Makes a fixed session from the system's random source, and saves it in a new file that only its owner can read.</summary>
    public static NodeKeys Create(string path)
    {
        var keys = new NodeKeys((uint)RandomNumberGenerator.GetInt32(FirstUnsharedAddress, PrivateAddresses), NewKey(), NewKey());
        Save(path, SessionNames, [keys.ToString(), Convert.ToHexString(keys.NetworkKey), Convert.ToHexString(keys.ApplicationKey)]);
        return keys;
    }

    /// <summary>As <see cref="Create"/>, but makes the keys to join a LoRaWAN network.</summary>
    public static JoinKeys CreateForJoining(string path)
    {
        ulong random = BinaryPrimitives.ReadUInt64BigEndian(RandomNumberGenerator.GetBytes(sizeof(ulong)));
        var keys = new JoinKeys((random | LocallyAdministered) & ~Multicast, 0, NewKey());
        Save(path, JoinNames, [keys.ToString(), $"{keys.JoinEui:X16}", Convert.ToHexString(keys.AppKey)]);
        return keys;
    }

    private static byte[] NewKey() => RandomNumberGenerator.GetBytes(NodeKeys.KeyBytes);

    private static void Save(string path, string[] names, string[] values) => OutputFile.CreatePrivate(path, stream =>
    {
        using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        json.WriteStartObject();
        json.WriteNumber("version", Version);
        foreach ((string name, string value) in names.Zip(values))
        {
            json.WriteString(name, value);
        }

        json.WriteEndObject();
        json.Flush();
        stream.WriteByte((byte)'\n');
    });

    private static Dictionary<string, JsonElement> Members(string path)
    {
        Dictionary<string, JsonElement> members = [];
        foreach (JsonProperty member in Parse(path).EnumerateObject())
        {
            string name = Names.FirstOrDefault(known => HasName(member, known)) ?? throw new InputException(
                path, $"member {members.Count + 1}", $"has an unknown name. Expected one of: {string.Join(", ", Names)}");
            if (!members.TryAdd(name, member.Value))
            {
                throw new InputException(path, name, "is given twice");
            }
        }

        return members;
    }

    private static JsonElement Parse(string path)
    {
        try
        {
            var lenient = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };
            return JsonDocument.Parse(InputFile.ReadUtf8(path), lenient).RootElement is { ValueKind: JsonValueKind.Object } root
                ? root
                : throw new InputException(
                    path, $"must be a JSON object with {string.Join(", ", SessionNames)}, or with {string.Join(", ", JoinNames)}");
        }
        catch (JsonException error)
        {
            // The parser's own message quotes the text.
            throw new InputException(path, $"line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}", "not valid JSON");
        }
    }

    // The raw text is compared, because decoding a broken escape throws an error that quotes it.
    private static bool HasName(JsonProperty member, string name) =>
        Ascii.Equals(JsonMarshal.GetRawUtf8PropertyName(member), name);

    private static byte[]? FromHex(JsonElement value, int bytes) =>
        value.GetRawText() is ['"', .. var digits, '"'] && digits.Length == 2 * bytes && digits.All(char.IsAsciiHexDigit)
            ? Convert.FromHexString(digits)
            : null;
}
