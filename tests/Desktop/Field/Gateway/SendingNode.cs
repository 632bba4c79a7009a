using System.Numerics;
using System.Security.Cryptography;

namespace HarvestNode.Tests.Field.Gateway;

/// <summary>Makes a node's frames by LoRaWAN 1.0.4, the slow and plain way. It shares no code with the node or the gateway.</summary>
internal sealed class SendingNode(uint address, byte[] networkKey, byte[] applicationKey)
{
    public const long FirstUnixSeconds = 1_800_000_000;

    public const string Scenario = """
        { "channel": { "bandwidth_hz": 125000, "noise_w_per_hz": 2e-20, "path_loss_db": [120] },
          "radio": { "kind": "single-chip" }, "board": { "preset": "reference" }, "node": { "storage_j": 140 },
          "streams": [
            { "name": "reading", "bytes": 5, "period_s": 60, "fields": [
              { "name": "count", "type": "u16" },
              { "name": "warmth", "type": "i16", "scale": 0.1, "unit": "°C", "device_class": "temperature" },
              { "name": "open", "type": "bool", "device_class": "door" } ] },
            { "name": "picture", "bytes": 6, "period_s": 600 } ] }
        """;

    private readonly Func<byte[], byte[]> byNetworkKey = BlockCipher(networkKey), byApplicationKey = BlockCipher(applicationKey);
    private byte[]? fullSubkey, paddedSubkey;

    public SendingNode(int seed)
        : this((uint)(0x01000000 + seed), SHA256.HashData([.. Little(seed, 4)])[..16], SHA256.HashData([.. Little(seed, 4)])[16..])
    {
    }

    public uint Address => address;

    /// <summary>That of the next frame.</summary>
    public uint Counter { get; set; }

    public string KeyFile => $$"""
        { "dev_addr": "{{address:X8}}", "nwk_s_key": "{{Convert.ToHexString(networkKey)}}",
          "app_s_key": "{{Convert.ToHexString(applicationKey)}}" }
        """;

    /// <summary>A line of a frames file.</summary>
    public static string Line(byte[] frame, string direction = "up", bool isHeard = true) =>
        $$"""{"time_s":1.5,"direction":"{{direction}}","frequency_hz":868100000,"bandwidth_hz":125000,"spreading_factor":7,"""
        + $$""" "power_dbm":14,"airtime_s":0.06,"heard":{{(isHeard ? "true" : "false")}},"hex":"{{Convert.ToHexString(frame)}}"}""";

    /// <summary>Part of a message that was taken a minute after the one before.</summary>
    public static byte[] Piece(int stream, int number, byte[] message, int from, int to) =>
    [
        (byte)(stream | (from > 0 ? 0x80 : 0) | (to < message.Length ? 0x40 : 0)), (byte)number, (byte)(to - from),
        .. from > 0 ? Little(from + ((FirstUnixSeconds + (60L * number)) % 251 << 16), 3) : Little(FirstUnixSeconds + (60L * number), 4),
        .. message[from..to],
    ];

    /// <summary>A frame with one reading: its count is its number, its warmth -21.9, and it is open when the number is odd.</summary>
    public byte[] Reading(int number) => Pieces(Piece(0, number, [.. Little(number, 2), .. Little(-219, 2), (byte)(number % 2)], 0, 5));

    public byte[] Pieces(byte[] row) => Seal(101, [23, 0, .. row]);

    public byte[] Seal(int port, byte[] payload, byte header = 0x40)
    {
        uint counter = Counter++;
        byte[] Block(int first, int last) =>
            [(byte)first, 0, 0, 0, 0, (byte)(header == 0x60 ? 1 : 0), .. Little(address, 4), .. Little(counter, 4), 0, (byte)last];

        byte[] signed =
        [
            header, .. Little(address, 4), 0, .. Little(counter, 2), (byte)port,
            .. payload.Chunk(16).SelectMany((part, at) => Xor(part, byApplicationKey(Block(1, at + 1)))),
        ];
        return [.. signed, .. Cmac([.. Block(0x49, signed.Length), .. signed])[..4]];
    }

    public static IEnumerable<byte> Little(long value, int bytes) => Enumerable.Range(0, bytes).Select(at => (byte)(value >> (8 * at)));

    private static byte[] Xor(byte[] one, byte[] other) => [.. one.Zip(other, (a, b) => (byte)(a ^ b))];

    // Setting AES up costs far more than a block does, and a test may seal tens of thousands of frames.
    private static Func<byte[], byte[]> BlockCipher(byte[] key)
    {
        using var aes = Aes.Create();
        (aes.Mode, aes.Padding) = (CipherMode.ECB, PaddingMode.None);
        ICryptoTransform encryptor = aes.CreateEncryptor(key, null);
        return block =>
        {
            byte[] encrypted = new byte[16];
            encryptor.TransformBlock(block, 0, 16, encrypted, 0);
            return encrypted;
        };
    }

    private static byte[] Twice(byte[] block)
    {
        BigInteger value = (new BigInteger(block, isUnsigned: true, isBigEndian: true) << 1) ^ (block[0] >= 0x80 ? 0x87 : 0);
        return [.. Enumerable.Range(0, 16).Select(at => (byte)((value >> (8 * (15 - at))) & 0xFF))];
    }

    public byte[] Cmac(byte[] message)
    {
        byte[] subkey = fullSubkey ??= Twice(byNetworkKey(new byte[16]));
        if (message.Length % 16 != 0)
        {
            message = [.. message, 0x80, .. new byte[15 - (message.Length % 16)]];
            subkey = paddedSubkey ??= Twice(subkey);
        }

        byte[] masked = [.. message[..^16], .. Xor(message[^16..], subkey)];
        return masked.Chunk(16).Aggregate(new byte[16], (state, block) => byNetworkKey(Xor(state, block)));
    }
}
