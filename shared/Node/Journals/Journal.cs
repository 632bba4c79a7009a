using HarvestNode.Core;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Ports;
using HarvestNode.Node.Storage;

namespace HarvestNode.Node.Journals;

/// <summary>
/// The journal in flash: a ring of pages, each a file of one flash block. The state says where the journal ends,
/// so a record counts only once the state has been written after it, and the next record overwrites one that does not.
/// </summary>
/// <remarks>
/// A page holds records back to back. A record is a marker byte, a u16 length of the whole record, each <see cref="JournalField"/> as a
/// varint, a u8 number of streams, each stream's <see cref="MessageCount"/>s as varints, and a CRC. Version 1 has its CRC straight after
/// <see cref="JournalField.Faults"/>, and one page may hold both versions. The first page that exists after the end is the oldest.
/// </remarks>
internal sealed class Journal(IStorage storage, byte[] buffer)
{
    public const int Pages = 20;

    /// <summary>The page that is being filled, and one full page before it.</summary>
    public const int LeastPages = 2;

    public const int PageBytes = 4096;

    /// <summary>No record of either version starts beyond this.</summary>
    private const int LastStart = 3779;

    /// <summary>0xA0 plus the version.</summary>
    private const int Version1Marker = 0xA1;
    private const int Marker = 0xA2;
    private const int HeaderBytes = 3;

    private static readonly string[] Names =
    {
        "journal00.bin", "journal01.bin", "journal02.bin", "journal03.bin", "journal04.bin", "journal05.bin", "journal06.bin",
        "journal07.bin", "journal08.bin", "journal09.bin", "journal10.bin", "journal11.bin", "journal12.bin", "journal13.bin",
        "journal14.bin", "journal15.bin", "journal16.bin", "journal17.bin", "journal18.bin", "journal19.bin",
    };

    private readonly ByteWriter writer = new(buffer);
    private readonly ByteReader reader = new(buffer);
    private int pagesLeft;
    private int endPosition;
    private int position;

    /// <summary>The page that is being read.</summary>
    public int Page { get; private set; }

    /// <summary>How many damaged stretches the reading has skipped.</summary>
    public int Damaged { get; private set; }

    public static string PageName(int page) => Names[page % Pages];

    public static int MaxRecordBytes(int streams) => HeaderBytes + JournalRecord.MaxPackedBytes(streams) + ByteReader.CrcBytes;

    /// <summary>Writes a record at the journal's end, and moves the end past it.</summary>
    public void Append(JournalRecord record, ref int endPage, ref int endOffset)
    {
        writer.Position = HeaderBytes;
        record.Pack(writer);
        int sealAt = writer.Position;
        writer.Position = 0;
        writer.Byte(Marker);
        writer.UInt16(sealAt + ByteReader.CrcBytes);
        writer.Position = sealAt;
        writer.Seal(0);
        GrowingFile.Append(storage, PageName(endPage), endOffset, writer);
        endOffset += sealAt + ByteReader.CrcBytes;
        if (endOffset + MaxRecordBytes(record.StreamCount) > PageBytes)
        {
            endPage = (endPage + 1) % Pages;
            endOffset = 0;
        }
    }

    /// <summary>Deletes the page that lies so many before the end's.</summary>
    public void DeletePage(int endPage, int age) => storage.Delete(PageName(endPage + Pages - age));

    /// <summary>Starts to read at the oldest record of a journal that ends here.</summary>
    public void Rewind(int endPage, int endOffset)
    {
        Page = (endPage + 1) % Pages;
        pagesLeft = Pages;
        endPosition = endOffset;
        position = 0;
        Damaged = 0;
    }

    /// <summary>Reads the next sound record. After damage it looks for the next marker whose CRC matches.</summary>
    public bool TryReadNext(JournalRecord record)
    {
        bool skipping = false;
        while (pagesLeft > 0)
        {
            bool ended = position > LastStart || (pagesLeft == 1 && position >= endPosition);
            int available = ended ? 0 : storage.Read(Names[Page], position, reader.Buffer, 0, MaxRecordBytes(DataStream.MaxCount));
            if (available == 0)
            {
                Page = (Page + 1) % Pages;
                pagesLeft--;
                position = 0;
            }
            else if (TryUnpack(available, record))
            {
                position += reader.End + ByteReader.CrcBytes;
                return true;
            }
            else
            {
                Damaged += skipping ? 0 : 1;
                skipping = true;
                position += NextMarker(available);
            }
        }

        return false;
    }

    private static bool IsMarker(int value) => value == Marker || value == Version1Marker;

    private bool TryUnpack(int available, JournalRecord record)
    {
        reader.Open(0, available);
        int marker = reader.Byte(), length = IsMarker(marker) ? reader.UInt16() : 0;
        if (length > available || !reader.OpenSealed(0, length) || !reader.Skip(HeaderBytes))
        {
            return false;
        }

        record.Unpack(reader, marker == Version1Marker);
        return !reader.Failed;
    }

    private int NextMarker(int available)
    {
        int offset = 1;
        while (offset < available && !IsMarker(reader.Buffer[offset]))
        {
            offset++;
        }

        return offset;
    }
}
