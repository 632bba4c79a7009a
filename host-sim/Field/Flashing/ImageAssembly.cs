using System.Buffers.Binary;
using System.Text;
using HarvestNode.Scenarios.Plans;

namespace HarvestNode.Field.Flashing;

/// <summary>One .pe file of an image. Its header is nf-interpreter's CLR_RECORD_ASSEMBLY, which says where each table starts.</summary>
public sealed class ImageAssembly
{
    private const int HeaderBytes = 124;
    private const int BodyCrcAt = 12;
    private const int NativeChecksumAt = 20;
    private const int VersionAt = 28;
    private const int NameAt = 36;
    private const int TableStartsAt = 40;

    private const int StaticFieldCountAt = 20;
    private const int MethodFlagsAt = 4;
    private const uint EntryPointFlag = 0x08000000;
    private const uint CrcPolynomial = 0x04C11DB7;

    /// <summary>A loaded assembly's own record, CLR_RT_Assembly, on a 32-bit processor.</summary>
    private const int LoadedHeaderBytes = 136;

    // The runtime keeps common strings itself, and numbers them downwards from the top. These two are assemblies' names.
    private static readonly Dictionary<int, string> BuiltInNames = new() { [0xFCD2] = "mscorlib", [0xFE28] = "System.Threading" };

    // The first seven tables: the size of a row in the file, and of its cross-reference in the heap.
    private static readonly (Table Table, int RowBytes, int LoadedBytes)[] Rows =
    [
        (Table.AssemblyRef, 12, 4), (Table.TypeRef, 8, 4), (Table.FieldRef, 8, 4), (Table.MethodRef, 8, 4),
        (Table.TypeDef, 24, 8), (Table.FieldDef, 8, 2), (Table.MethodDef, 16, 2),
    ];

    private readonly byte[] pe;

    private ImageAssembly(byte[] pe) => this.pe = pe;

    private enum Table
    {
        AssemblyRef,
        TypeRef,
        FieldRef,
        MethodRef,
        TypeDef,
        FieldDef,
        MethodDef,
        Strings = 11,
        End = 15,
    }

    public string Name => Text(Half(pe, NameAt));

    public Version Version => new(Half(pe, VersionAt), Half(pe, VersionAt + 2), Half(pe, VersionAt + 4));

    /// <summary>Zero unless the runtime must hold native code for it.</summary>
    public uint NativeChecksum => Word(pe, NativeChecksumAt);

    internal static ReadOnlySpan<byte> Marker => "NFMRK1"u8;

    /// <summary>As an image holds it, padded to four bytes.</summary>
    internal byte[] Bytes => [.. pe, .. new byte[Padded(pe.Length) - pe.Length]];

    internal IEnumerable<string> References => RowsOf(Table.AssemblyRef).Select(row => Text(Half(row, 0)));

    internal bool HasEntryPoint => RowsOf(Table.MethodDef).Any(row => (Word(row, MethodFlagsAt) & EntryPointFlag) != 0);

    /// <summary>What nanoCLR reports as its RAM on a 32-bit processor. The code itself stays in flash.</summary>
    internal int TableBytes => LoadedHeaderBytes + Rows.Sum(rows => Padded(RowsOf(rows.Table).Count() * rows.LoadedBytes))
        + EspHeap.BlockBytes * RowsOf(Table.TypeDef).Sum(row => row[StaticFieldCountAt]);

    /// <summary>The ESP32's builds have the debugger, which takes a further byte for each method. The report leaves that out.</summary>
    internal int HeapBytes => RoundUp(TableBytes + Padded(RowsOf(Table.MethodDef).Count()), EspHeap.BlockBytes);

    /// <summary>Files and tables take whole words of four bytes.</summary>
    internal static int Padded(int bytes) => RoundUp(bytes, sizeof(uint));

    /// <summary>nanoFramework's CRC-32: most significant bit first, from zero, with nothing inverted.</summary>
    internal static uint BodyCrc(ReadOnlySpan<byte> pe)
    {
        uint crc = 0;
        foreach (byte next in pe[HeaderBytes..])
        {
            crc ^= (uint)next << 24;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc << 1) ^ ((crc >> 31) * CrcPolynomial);
            }
        }

        return crc;
    }

    /// <summary>The assembly that the bytes start with.</summary>
    internal static ImageAssembly Cut(ReadOnlySpan<byte> rest, Func<string, InputException> fault)
    {
        if (!rest.StartsWith(Marker))
        {
            throw fault("no nanoFramework assembly starts here. Give the image that `dotnet publish firmware` writes");
        }

        if (rest.Length < HeaderBytes || Start(rest, Table.End) > rest.Length)
        {
            throw fault("the image is truncated");
        }

        ReadOnlySpan<byte> pe = rest[..(int)Start(rest, Table.End)];
        bool isSound = HasTablesInOrder(rest) && BodyCrc(pe) == Word(rest, BodyCrcAt);
        return isSound ? new ImageAssembly(pe.ToArray()) : throw fault("the assembly here is damaged");
    }

    private static bool HasTablesInOrder(ReadOnlySpan<byte> pe)
    {
        for (Table table = 0; table <= Table.End; table++)
        {
            if (Start(pe, table) < (table == 0 ? HeaderBytes : Start(pe, table - 1)))
            {
                return false;
            }
        }

        return true;
    }

    private static int RoundUp(int bytes, int unit) => (bytes + unit - 1) / unit * unit;

    private static uint Start(ReadOnlySpan<byte> pe, Table table) => Word(pe, TableStartsAt + 4 * (int)table);

    private static uint Word(ReadOnlySpan<byte> bytes, int offset) => BinaryPrimitives.ReadUInt32LittleEndian(bytes[offset..]);

    private static int Half(ReadOnlySpan<byte> bytes, int offset) => BinaryPrimitives.ReadUInt16LittleEndian(bytes[offset..]);

    private ArraySegment<byte> Contents(Table table) => new(pe, (int)Start(pe, table), (int)(Start(pe, table + 1) - Start(pe, table)));

    private IEnumerable<byte[]> RowsOf(Table table) =>
        Contents(table).Chunk(Rows[(int)table].RowBytes).Where(row => row.Length == Rows[(int)table].RowBytes);

    private string Text(int index)
    {
        ReadOnlySpan<byte> strings = Contents(Table.Strings);
        return index < strings.Length
            ? Encoding.UTF8.GetString(strings[index..]).Split('\0')[0]
            : BuiltInNames.GetValueOrDefault(index, $"the runtime's string 0x{index:X}");
    }
}
