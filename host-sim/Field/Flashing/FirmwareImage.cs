namespace HarvestNode.Field.Flashing;

/// <summary>A deployment image: .pe files end to end, each padded to four bytes. Its application may be a user's own.</summary>
public sealed class FirmwareImage
{
    /// <summary>The stock application's.</summary>
    public const string FileName = "HarvestNode.bin";

    internal const string Spi = "System.Device.Spi";
    internal const string Adc = "System.Device.Adc";

    private const string Node = "HarvestNode.Node";
    private const string LoRaWan = "HarvestNode.LoRaWan";

    private readonly string path;

    private FirmwareImage(string path, IEnumerable<ImageAssembly> assemblies) => (this.path, Assemblies) = (path, [.. assemblies]);

    public IReadOnlyList<ImageAssembly> Assemblies { get; }

    /// <summary>As the node prints it at boot.</summary>
    public string Version => Assemblies.First(assembly => assembly.Name == Node).Version.ToString(3);

    internal byte[] Bytes => [.. Assemblies.SelectMany(assembly => assembly.Bytes)];

    /// <summary>What loading it takes of an ESP32's heap.</summary>
    internal int HeapBytes => Assemblies.Sum(assembly => assembly.HeapBytes);

    internal bool HasHardwareSpi => Has(Spi);

    internal bool HasAdc => Has(Adc);

    internal bool HasLoRaWan => Has(LoRaWan);

    /// <param name="path">The image, or the folder that it was published to.</param>
    public static FirmwareImage Load(string path)
    {
        path = Directory.Exists(path) ? OnlyImageIn(path) : path;
        byte[] bytes = InputFile.ReadBytes(path).ToArray();
        List<ImageAssembly> assemblies = [];
        for (int start = 0; start < bytes.Length; start += assemblies[^1].Bytes.Length)
        {
            assemblies.Add(ImageAssembly.Cut(bytes.AsSpan(start), cause => new InputException(path, $"byte {start}", cause)));
        }

        var image = new FirmwareImage(path, assemblies);
        return image.Lacking() is { } part
            ? throw new InputException(path, $"has no {part}, so it is not the whole of an image that `dotnet publish firmware` writes")
            : image;
    }

    /// <summary>The assemblies that a deployment partition starts with. Null if they are damaged, or are not a node's.</summary>
    internal static FirmwareImage? OnBoard(ReadOnlySpan<byte> partition)
    {
        const string Name = "the board's image";
        List<ImageAssembly> assemblies = [];
        try
        {
            while (partition.StartsWith(ImageAssembly.Marker))
            {
                assemblies.Add(ImageAssembly.Cut(partition, cause => new InputException(Name, cause)));
                partition = partition[assemblies[^1].Bytes.Length..];
            }
        }
        catch (InputException)
        {
            return null;
        }

        var image = new FirmwareImage(Name, assemblies);
        return image.Has(Node) ? image : null;
    }

    /// <summary>Each assembly takes heap, so LoRaWAN is left out if neither the plan nor the application uses it.</summary>
    internal FirmwareImage Trimmed(bool planMayUseLoRaWan) =>
        planMayUseLoRaWan || Assemblies.Any(assembly => assembly.References.Contains(LoRaWan))
            ? this
            : new FirmwareImage(path, Assemblies.Where(assembly => assembly.Name != LoRaWan));

    /// <summary>For a plan that cannot be seen: refuses to lose anything that it may count on in the image that runs it now.</summary>
    internal void RequirePartsOf(FirmwareImage present)
    {
        string[] lost = Array.FindAll([Spi, Adc, LoRaWan], part => present.Has(part) && !Has(part));
        if (lost.Length > 0)
        {
            throw new InputException(
                path,
                $"has no {string.Join(" and no ", lost)}, which the board's image has and its plan may need. "
                + "Give the plan too, so that it can be checked, or publish the image with all of its packages");
        }
    }

    internal void RequireRoom(int roomBytes)
    {
        int bytes = Bytes.Length;
        if (bytes > roomBytes)
        {
            throw new InputException(path, $"takes {Units.Kilobytes(bytes)}, and the board has {Units.Kilobytes(roomBytes)} for an image");
        }
    }

    private static string OnlyImageIn(string folder)
    {
        string usual = Path.Combine(folder, FileName);
        string[] images = File.Exists(usual)
            ? [usual]
            : [.. Directory.GetFiles(folder, "*.bin").Where(StartsLikeAnImage).Order()];
        return images switch
        {
            [var only] => only,
            [] => throw new InputException(folder, $"holds no image, such as the {FileName} that `dotnet publish firmware` writes"),
            _ => throw new InputException(
                folder, $"holds several images. Choose from {string.Join(", ", images.Select(Path.GetFileName))}"),
        };
    }

    private static bool StartsLikeAnImage(string file) => InputFile.ReadBytes(file).Span.StartsWith(ImageAssembly.Marker);

    /// <summary>A part without which it would not run, or null.</summary>
    private string? Lacking()
    {
        IEnumerable<string> needed = Assemblies.SelectMany(assembly => assembly.References).Prepend(Node);
        bool hasApplication = Assemblies.Any(assembly => assembly.HasEntryPoint);
        return needed.FirstOrDefault(name => !Has(name)) ?? (hasApplication ? null : "application");
    }

    private bool Has(string name) => Assemblies.Any(assembly => assembly.Name == name);
}
