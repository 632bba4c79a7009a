using HarvestNode.Scenarios.Boards;

namespace HarvestNode.Scenarios.Plans;

/// <summary>
/// How a build of the runtime sizes its managed heap, by HeapLocation in nf-interpreter's ESP32 target. It takes PSRAM if it finds
/// any, and otherwise internal RAM, and leaves a reserve of either to ESP-IDF. The heaps without PSRAM are estimates.
/// </summary>
/// <param name="InternalBytes">The internal RAM that the runtime's own code and data leave.</param>
/// <param name="LargestBlockBytes">The most of it that is in one piece.</param>
/// <param name="InternalReserveBytes">What the build leaves of that to ESP-IDF.</param>
/// <param name="PsramReserveBytes">What it leaves of PSRAM.</param>
internal sealed record RuntimeHeap(int InternalBytes, int LargestBlockBytes, int InternalReserveBytes, int PsramReserveBytes)
{
    /// <summary>Taken before the heap: 19 KB for the runtime's two tasks, and an estimated 17 for ESP-IDF's tasks and NVS.</summary>
    private const int StartUpBytes = 36 << 10;

    /// <summary>ESP-IDF's allocator rounds its largest free block down, by up to this share.</summary>
    private const int RoundingShare = 32;

    /// <summary>Its internal RAM is what a real build's data leaves.</summary>
    public static RuntimeHeap Classic { get; } = new(265_500, 108 << 10, 100 << 10, 256 << 10);

    public static RuntimeHeap Pico { get; } = Classic with { InternalReserveBytes = 137 << 10 };

    /// <summary>
    /// The internal RAM is reported in nanoframework/Home 1487, and is in one piece. Both builds for the S3 have Bluetooth, which adds
    /// 30 KB to a reserve of 130.
    /// </summary>
    public static RuntimeHeap S3Quad { get; } = new(297_608, int.MaxValue, 160 << 10, 1_286_144);

    public static RuntimeHeap S3Octal { get; } = S3Quad with { PsramReserveBytes = 1 << 20 };

    /// <summary>Under the build that flash chooses for the board.</summary>
    public static int BytesOn(BoardPreset board)
    {
        RuntimeHeap onS3 = board.HasOctalPsram ? S3Octal : S3Quad;
        return (board.Chip == Chip.Esp32 ? Classic : onS3).Bytes(board.PsramBytes);
    }

    /// <param name="psramBytes">The PSRAM that this build finds.</param>
    public int Bytes(int psramBytes) => psramBytes > 0
        ? psramBytes - psramBytes / RoundingShare - PsramReserveBytes
        : Math.Min(LargestBlockBytes, InternalBytes - StartUpBytes - InternalReserveBytes);
}
