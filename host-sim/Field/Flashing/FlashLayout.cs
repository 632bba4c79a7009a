using System.Buffers.Binary;
using System.Text;

namespace HarvestNode.Field.Flashing;

/// <summary>A span of the flash.</summary>
internal readonly record struct FlashPartition(int Address, int Bytes)
{
    public int End => Address + Bytes;
}

/// <summary>Where a nanoFramework board keeps its runtime, its image and its files.</summary>
internal sealed record FlashLayout(FlashPartition Runtime, FlashPartition Image, FlashPartition Files)
{
    public const int TableAddress = 0x8000;

    private const int EntryBytes = 32;
    private const int AddressAt = 4;
    private const int SizeAt = 8;
    private const int LabelAt = 12;
    private const int LabelBytes = 16;

    /// <summary>Reads ESP-IDF's binary partition table. Null unless it is nanoFramework's, and lies within the flash.</summary>
    public static FlashLayout? Read(ReadOnlySpan<byte> table, int flashBytes)
    {
        Dictionary<string, FlashPartition> found = [];
        for (; table is [0xAA, 0x50, ..] && table.Length >= EntryBytes; table = table[EntryBytes..])
        {
            long address = BinaryPrimitives.ReadUInt32LittleEndian(table[AddressAt..]);
            long bytes = BinaryPrimitives.ReadUInt32LittleEndian(table[SizeAt..]);
            if (address > TableAddress && address + bytes <= flashBytes)
            {
                string label = Encoding.ASCII.GetString(table.Slice(LabelAt, LabelBytes)).TrimEnd('\0');
                found[label] = new FlashPartition((int)address, (int)bytes);
            }
        }

        return found.TryGetValue("factory", out FlashPartition runtime) && found.TryGetValue("deploy", out FlashPartition image)
            && found.TryGetValue("config", out FlashPartition files)
            ? new FlashLayout(runtime, image, files)
            : null;
    }
}
