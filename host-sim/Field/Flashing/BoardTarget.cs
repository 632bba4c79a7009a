using HarvestNode.Field.Serial;
using HarvestNode.Scenarios.Boards;
using HarvestNode.Scenarios.Plans;

namespace HarvestNode.Field.Flashing;

/// <summary>How a runtime drives PSRAM. It finds none of the other kind, and then runs without.</summary>
internal enum PsramBus
{
    None,
    Quad,
    Octal,
}

/// <summary>One of nanoFramework's runtime builds, by the name that nanoff knows. The facts are from nf-interpreter's defconfigs.</summary>
public sealed class BoardTarget
{
    /// <summary>What a classic ESP32 can address, and what its modules with PSRAM have at least.</summary>
    private const int ClassicPsramBytes = 4 << 20;

    private static readonly BoardTarget S3Octal = new("ESP32_S3_OCTAL", Chip.Esp32S3, RuntimeHeap.S3Octal) { Psram = PsramBus.Octal };
    private static readonly BoardTarget S3Quad = new("ESP32_S3_QUAD", Chip.Esp32S3, RuntimeHeap.S3Quad) { Psram = PsramBus.Quad };
    private static readonly BoardTarget Rev3 = new("ESP32_REV3", Chip.Esp32, RuntimeHeap.Classic) { LeastRevision = 3 };
    private static readonly BoardTarget Rev0 = new("ESP32_REV0", Chip.Esp32, RuntimeHeap.Classic);
    private static readonly BoardTarget PsramRev0 = new("ESP32_PSRAM_REV0", Chip.Esp32, RuntimeHeap.Classic) { Psram = PsramBus.Quad };

    private static readonly BoardTarget PsramRev3 =
        new("ESP32_PSRAM_REV3", Chip.Esp32, RuntimeHeap.Classic) { Psram = PsramBus.Quad, LeastRevision = 3 };

    private static readonly BoardTarget SlowCrystal =
        new("ESP32_PSRAM_XTAL26_REV0", Chip.Esp32, RuntimeHeap.Classic) { Psram = PsramBus.Quad, CrystalMegahertz = 26 };

    // nanoff warns that a PICO loads reliably only at 115,200 or 1,500,000 baud.
    private static readonly BoardTarget Pico = new("ESP32_PICO", Chip.Esp32, RuntimeHeap.Pico)
    {
        LeastRevision = 1,
        ConsoleBaud = ConsoleSpeed.SlowBaud,
        LoaderBaud = 1_500_000,
    };

    private readonly RuntimeHeap heap;

    private BoardTarget(string name, Chip chip, RuntimeHeap heap) => (Name, Chip, this.heap) = (name, chip, heap);

    public static IReadOnlyList<BoardTarget> All { get; } = [S3Octal, S3Quad, Rev3, Rev0, PsramRev3, PsramRev0, SlowCrystal, Pico];

    public string Name { get; }

    /// <summary>The speed of UART0, where the board is flashed through it.</summary>
    public int ConsoleBaud { get; private init; } = ConsoleSpeed.FastBaud;

    /// <summary>Its speed on an adapter of its own. An S3 keeps the boot ROM's when it finds a computer on its own USB port.</summary>
    public int AdapterBaud => Chip == Chip.Esp32S3 ? ConsoleSpeed.SlowBaud : ConsoleBaud;

    internal Chip Chip { get; }

    /// <summary>From nf-interpreter's partition tables. nanoff assumes the S3's for every chip.</summary>
    internal int UsualDeploymentAddress => Chip == Chip.Esp32S3 ? 0x1B0000 : 0x1E0000;

    internal int LoaderBaud { get; private init; } = FlashSteps.UsualLoaderBaud;

    private PsramBus Psram { get; init; }

    private int LeastRevision { get; init; }

    private int CrystalMegahertz { get; init; } = 40;

    public static BoardTarget Named(string name) => All.Single(target => target.Name == name);

    /// <summary>An S3 without PSRAM gets the quad build, which leaves GPIO 33 to 37 alone.</summary>
    internal static BoardTarget For(ChipDetails found) => found switch
    {
        _ when found.Chip == Chip.Esp32S3 => found.Psram == PsramBus.Octal ? S3Octal : S3Quad,
        { IsPico: true } => Pico,
        _ when found.CrystalMegahertz == SlowCrystal.CrystalMegahertz => SlowCrystal,
        { PsramBytes: > 0 } => PsramRev3,
        _ => found.Revision >= Rev3.LeastRevision ? Rev3 : Rev0,
    };

    /// <summary>Refuses a chip that this build would not boot on, or whose PSRAM it would not find.</summary>
    internal void Require(ChipDetails found)
    {
        if ((BootObjectionTo(found) ?? PsramObjectionTo(found)) is { } objection)
        {
            throw new InputException("--target", $"{Name} {objection}. Leave the option out, and flash takes {For(found).Name}");
        }
    }

    internal string? BootObjectionTo(ChipDetails found)
    {
        string? ofCrystal = found.CrystalMegahertz == CrystalMegahertz
            ? null
            : $"is for a {CrystalMegahertz} MHz crystal, and the board's has {found.CrystalMegahertz} MHz";
        return found.ObjectionTo(Chip, LeastRevision) ?? ofCrystal;
    }

    internal string? PsramObjectionTo(ChipDetails found) => (Psram, found.Psram) switch
    {
        (PsramBus.Quad, PsramBus.Octal) => "would not find the chip's octal PSRAM",
        (PsramBus.Octal, PsramBus.Quad) => "would not find the chip's quad PSRAM",
        _ => null,
    };

    /// <summary>A classic ESP32 cannot tell of PSRAM outside its package, so the choice of a build for it is taken on trust.</summary>
    internal int PsramBytesOn(ChipDetails found)
    {
        if (found.PsramBytes > 0 && found.Psram == Psram)
        {
            return found.PsramBytes;
        }

        return this == PsramRev0 || this == PsramRev3 ? ClassicPsramBytes : 0;
    }

    internal int HeapBytesOn(ChipDetails found) => heap.Bytes(PsramBytesOn(found));
}
