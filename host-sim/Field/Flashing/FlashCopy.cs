namespace HarvestNode.Field.Flashing;

/// <summary>A board's whole flash, as nanoff reads it through the boot ROM.</summary>
internal sealed class FlashCopy
{
    private readonly byte[] bytes;

    private FlashCopy(byte[] bytes, FlashLayout layout, RuntimeProgram runtime) => (this.bytes, Layout, Runtime) = (bytes, layout, runtime);

    public FlashLayout Layout { get; }

    public RuntimeProgram Runtime { get; }

    public bool HasImage => Part(Layout.Image).Span.StartsWith(ImageAssembly.Marker);

    /// <summary>Null unless the board holds a whole image of a node.</summary>
    public FirmwareImage? NodeImage() => FirmwareImage.OnBoard(Part(Layout.Image).Span);

    /// <summary>Null unless it is all of a flash of this size, with a nanoFramework runtime.</summary>
    public static FlashCopy? Read(string path, int flashBytes)
    {
        if (!IsWhole(path, flashBytes) || flashBytes <= FlashLayout.TableAddress)
        {
            return null;
        }

        byte[] bytes = InputFile.ReadBytes(path).ToArray();
        if (FlashLayout.Read(bytes.AsSpan(FlashLayout.TableAddress), flashBytes) is not { } layout)
        {
            return null;
        }

        RuntimeProgram? runtime = RuntimeProgram.Read(bytes.AsMemory(layout.Runtime.Address, layout.Runtime.Bytes));
        return runtime is null ? null : new FlashCopy(bytes, layout, runtime);
    }

    /// <summary>Whether nanoff has read all of a flash into this file.</summary>
    public static bool IsWhole(string path, int flashBytes) => File.Exists(path) && new FileInfo(path).Length == flashBytes;

    /// <summary>
    /// The writes that put it back. The board reboots after each one, so the image is blanked first and comes last. Each part is
    /// written from its end, so that a file system or a program is whole by the time that its start is found.
    /// </summary>
    /// <param name="withFiles">Only if the node has sent nothing since the copy was made, or it would repeat its frame counters.</param>
    public IEnumerable<(int Address, ReadOnlyMemory<byte> Bytes)> Writes(bool withFiles)
    {
        // nanoff takes the address 0 for none, so it cannot write the bootloader. The partition table follows that.
        var program = new FlashPartition(FlashLayout.TableAddress, Layout.Runtime.End - FlashLayout.TableAddress);
        int usedBytes = Part(Layout.Image).Span.LastIndexOfAnyExcept(FlashSteps.Erased) + 1;
        FlashPartition image = Layout.Image with { Bytes = Math.Min(Layout.Image.Bytes, ImageAssembly.Padded(usedBytes)) };
        FlashPartition[] parts = withFiles ? [Layout.Files, program, image] : [program, image];
        return parts.SelectMany(part => Pieces(part).Reverse())
            .Select(piece => (piece.Address, Part(piece)))
            .Prepend((Layout.Image.Address, FlashSteps.Blank(Layout.Image.Bytes)));
    }

    private static IEnumerable<FlashPartition> Pieces(FlashPartition whole)
    {
        for (int address = whole.Address; address < whole.End; address += FlashSteps.LargestWriteBytes)
        {
            yield return new FlashPartition(address, Math.Min(FlashSteps.LargestWriteBytes, whole.End - address));
        }
    }

    private ReadOnlyMemory<byte> Part(FlashPartition part) => bytes.AsMemory(part.Address, part.Bytes);
}
