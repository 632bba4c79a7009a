using System.Buffers.Binary;
using System.Security.Cryptography;

namespace HarvestNode.Simulation.Network;

/// <summary>One AES key in the network's hands, with the ways in which LoRaWAN uses it.</summary>
internal sealed class ServerKey
{
    public const int BlockBytes = 16;
    public const int MicBytes = 4;

    private readonly ICryptoTransform encryptor;
    private readonly ICryptoTransform decryptor;
    private readonly UInt128 wholeSubkey;

    public ServerKey(byte[] key)
    {
        using var aes = Aes.Create();
        (aes.Key, aes.Mode, aes.Padding) = (key, CipherMode.ECB, PaddingMode.None);
        (encryptor, decryptor) = (aes.CreateEncryptor(), aes.CreateDecryptor());
        wholeSubkey = Doubled(Encrypt(UInt128.Zero));
    }

    public byte[] Encrypt(byte[] blocks) => Transform(encryptor, blocks);

    public byte[] Decrypt(byte[] blocks) => Transform(decryptor, blocks);

    /// <summary>The message integrity code: the first four bytes of RFC 4493's CMAC.</summary>
    public byte[] Mic(ReadOnlySpan<byte> message)
    {
        UInt128 chain = 0;
        for (; message.Length > BlockBytes; message = message[BlockBytes..])
        {
            chain = Encrypt(chain ^ BinaryPrimitives.ReadUInt128BigEndian(message));
        }

        byte[] last = [.. message, 0x80, .. new byte[BlockBytes]];
        UInt128 subkey = message.Length == BlockBytes ? wholeSubkey : Doubled(wholeSubkey);
        return BytesOf(Encrypt(chain ^ subkey ^ BinaryPrimitives.ReadUInt128BigEndian(last)))[..MicBytes];
    }

    private static UInt128 Doubled(UInt128 value) => (value << 1) ^ (0x87 * (value >> 127));

    private static byte[] BytesOf(UInt128 value)
    {
        byte[] block = new byte[BlockBytes];
        BinaryPrimitives.WriteUInt128BigEndian(block, value);
        return block;
    }

    private static byte[] Transform(ICryptoTransform transform, byte[] blocks)
    {
        byte[] result = new byte[blocks.Length];
        transform.TransformBlock(blocks, 0, blocks.Length, result, 0);
        return result;
    }

    private UInt128 Encrypt(UInt128 block) => BinaryPrimitives.ReadUInt128BigEndian(Encrypt(BytesOf(block)));
}
