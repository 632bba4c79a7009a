using System.IO.Compression;
using HarvestNode.Node.Bytes;

namespace HarvestNode.Field.Flashing;

/// <summary>A published runtime, as nanoff keeps it in an archive folder: TARGET-VERSION.zip.</summary>
internal sealed record RuntimePackage(string File, Version Version, RuntimeProgram Program, FlashLayout Layout)
{
    private const int LargestEntryBytes = 16 << 20;

    /// <summary>The target's packages in a folder, newest first.</summary>
    public static IEnumerable<(string File, Version Version)> In(string folder, BoardTarget target) =>
        from file in Directory.Exists(folder) ? Directory.GetFiles(folder, $"{target.Name}-*.zip") : []
        let text = Path.GetFileNameWithoutExtension(file)[(target.Name.Length + 1)..]
        let version = Version.TryParse(text, out Version? parsed) && parsed.ToString() == text ? parsed : null
        where version is not null
        orderby version descending
        select (file, version);

    /// <exception cref="FailureException">The package is damaged, or does not serve this chip and its size of flash.</exception>
    public static RuntimePackage Open(string file, Version version, ChipDetails found)
    {
        string name = Path.GetFileName(file);
        try
        {
            using ZipArchive zip = ZipFile.OpenRead(file);
            byte[] Entry(string entryName) => Read(zip.GetEntry(entryName) ?? throw new FailureException($"{name} has no {entryName}"));

            // nanoff will write the bootloader too, so it must be there and undamaged.
            _ = Entry("bootloader.bin");
            string table = $"partitions_{found.FlashBytes >> 20}mb.bin";
            byte[] programBytes = Entry("nanoCLR.bin");
            FlashLayout layout = FlashLayout.Read(Entry(table), found.FlashBytes)
                ?? throw new FailureException($"{name}: {table} is not nanoFramework's partition table");
            RuntimeProgram? program = RuntimeProgram.Read(programBytes);
            if (program is null || program.Chip != found.Chip || programBytes.Length > layout.Runtime.Bytes)
            {
                throw new FailureException($"{name}: nanoCLR.bin is not a whole runtime for the {found.Chip.Name}");
            }

            return new RuntimePackage(file, version, program, layout);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw new FailureException($"{name} cannot be read: {error.Message.TrimEnd('.')}", error);
        }
    }

    private static byte[] Read(ZipArchiveEntry entry)
    {
        using Stream stream = entry.Open();
        byte[] bytes = new byte[Math.Min(entry.Length, LargestEntryBytes)];
        stream.ReadExactly(bytes);
        return Crc.Of32(bytes, 0, bytes.Length, 0) == entry.Crc32 ? bytes : throw new InvalidDataException($"{entry.Name} is damaged");
    }
}
