using System.Buffers.Binary;
using System.Text;
using HarvestNode.Scenarios.Boards;

namespace HarvestNode.Field.Flashing;

/// <summary>A runtime's nanoCLR.bin, from a package or a board's flash. It is an ESP-IDF application: a header, then segments.</summary>
internal sealed class RuntimeProgram
{
    private const byte Magic = 0xE9;
    private const int SegmentCountAt = 1;
    private const int ChipIdAt = 12;
    private const int LeastRevisionAt = 15;
    private const int HeaderBytes = 24;
    private const byte Esp32Id = 0, Esp32S3Id = 9;

    // A segment starts with its address and its length.
    private const int SegmentLengthAt = 4;
    private const int SegmentHeaderBytes = 8;

    private readonly List<(uint Address, ReadOnlyMemory<byte> Bytes)> segments;
    private readonly int leastRevision;

    private RuntimeProgram(ReadOnlySpan<byte> header, List<(uint, ReadOnlyMemory<byte>)> segments)
    {
        this.segments = segments;
        Chip = header[ChipIdAt] switch { Esp32Id => Chip.Esp32, Esp32S3Id => Chip.Esp32S3, _ => null };

        // ESP-IDF's min_chip_rev_full is 100 times the major revision, plus the minor.
        leastRevision = BinaryPrimitives.ReadUInt16LittleEndian(header[LeastRevisionAt..]) / 100;
    }

    /// <summary>Null for a chip that the node does not run on.</summary>
    public Chip? Chip { get; }

    /// <summary>The build that it calls itself, if that is one of ours.</summary>
    public BoardTarget? Target => BoardTarget.All.FirstOrDefault(target => AddressesOf(target.Name).Any());

    /// <summary>Null unless the bytes are a whole application with nanoCLR's own native assembly in it.</summary>
    public static RuntimeProgram? Read(ReadOnlyMemory<byte> file)
    {
        if (file.Length < HeaderBytes || file.Span[0] != Magic)
        {
            return null;
        }

        List<(uint, ReadOnlyMemory<byte>)> segments = [];
        ReadOnlyMemory<byte> rest = file[HeaderBytes..];
        while (segments.Count < file.Span[SegmentCountAt])
        {
            if (rest.Length < SegmentHeaderBytes || Word(rest, SegmentLengthAt) > rest.Length - SegmentHeaderBytes)
            {
                return null;
            }

            int length = (int)Word(rest, SegmentLengthAt);
            segments.Add((Word(rest, 0), rest.Slice(SegmentHeaderBytes, length)));
            rest = rest[(SegmentHeaderBytes + length)..];
        }

        var program = new RuntimeProgram(file.Span, segments);
        return program.ChecksumsOf("mscorlib").Any() ? program : null;
    }

    /// <summary>Why it would not boot on this chip, by its header and by what is known of its build. Null if it would.</summary>
    public string? BootObjectionTo(ChipDetails found) => found.ObjectionTo(Chip, leastRevision) ?? Target?.BootObjectionTo(found);

    /// <summary>
    /// Finds nf-interpreter's CLR_RT_NativeAssemblyData: a pointer to the name, the checksum, and a pointer to the methods. Other tables
    /// point to the same name, but a pointer follows it there. A checksum can look like a pointer by chance, so those only come last.
    /// </summary>
    public IEnumerable<uint> ChecksumsOf(string assembly)
    {
        HashSet<uint> names = [.. AddressesOf(assembly)];
        List<uint> checksums = [];
        foreach ((_, ReadOnlyMemory<byte> bytes) in segments)
        {
            for (int at = 0; at + (3 * sizeof(uint)) <= bytes.Length; at += sizeof(uint))
            {
                if (names.Contains(Word(bytes, at)) && IsAddress(Word(bytes, at + (2 * sizeof(uint)))))
                {
                    checksums.Add(Word(bytes, at + sizeof(uint)));
                }
            }
        }

        return checksums.OrderBy(IsAddress);
    }

    private static uint Word(ReadOnlyMemory<byte> bytes, int offset) => BinaryPrimitives.ReadUInt32LittleEndian(bytes.Span[offset..]);

    private bool IsAddress(uint word) => segments.Exists(segment => word - segment.Address < segment.Bytes.Length);

    // The linker may keep a string as the end of a longer one.
    private IEnumerable<uint> AddressesOf(string text)
    {
        byte[] terminated = Encoding.UTF8.GetBytes(text + '\0');
        foreach ((uint address, ReadOnlyMemory<byte> bytes) in segments)
        {
            for (int from = 0; bytes.Span[from..].IndexOf(terminated) is >= 0 and int skipped; from += skipped + 1)
            {
                yield return address + (uint)(from + skipped);
            }
        }
    }
}
