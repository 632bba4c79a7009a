using System.Buffers.Binary;

namespace HarvestNode.Field.Frames;

/// <summary>A LoRaWAN 1.0.4 data frame as it is on the air: not yet checked, and still encrypted.</summary>
internal sealed class SealedFrame
{
    public const int CheckBytes = 4;

    // The header: the kind of frame, DevAddr, FCtrl and FCnt. The lower half of FCtrl is the length of the options.
    private const int AddressAt = 1, ControlAt = 5, CounterAt = 6, HeaderBytes = 8;
    private const int OptionsLengthBits = 0x0F;
    private const int LongestBytes = 255;
    private const byte UnconfirmedUp = 0x40, UnconfirmedDown = 0x60, ConfirmedUp = 0x80, ConfirmedDown = 0xA0;

    private SealedFrame(byte[] bytes) => Bytes = bytes;

    public byte[] Bytes { get; }

    public bool IsDownlink => Bytes[0] is UnconfirmedDown or ConfirmedDown;

    public uint Address => BinaryPrimitives.ReadUInt32LittleEndian(Bytes.AsSpan(AddressAt));

    /// <summary>The lower half of the 32-bit counter. The upper half is not sent, but the check covers it.</summary>
    public ushort ShortCounter => BinaryPrimitives.ReadUInt16LittleEndian(Bytes.AsSpan(CounterAt));

    /// <summary>Null for a frame without a payload.</summary>
    public int? Port => PortAt < Signed.Length ? Bytes[PortAt] : null;

    public ReadOnlySpan<byte> EncryptedPayload => Port is null ? [] : Signed[(PortAt + 1)..];

    /// <summary>What the check covers.</summary>
    public ReadOnlySpan<byte> Signed => Bytes.AsSpan(..^CheckBytes);

    /// <summary>LoRaWAN's MIC.</summary>
    public ReadOnlySpan<byte> Check => Bytes.AsSpan(^CheckBytes..);

    // The options lie between the header and the port.
    private int PortAt => HeaderBytes + (Bytes[ControlAt] & OptionsLengthBits);

    /// <summary>Null for a packet that is no data frame.</summary>
    public static SealedFrame? Of(byte[] bytes)
    {
        bool isData = bytes is [UnconfirmedUp or UnconfirmedDown or ConfirmedUp or ConfirmedDown, ..];
        if (!isData || bytes.Length is < HeaderBytes + CheckBytes or > LongestBytes)
        {
            return null;
        }

        var frame = new SealedFrame(bytes);
        return frame.PortAt <= frame.Signed.Length ? frame : null;
    }
}
