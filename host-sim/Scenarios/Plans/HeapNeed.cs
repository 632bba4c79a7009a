using HarvestNode.Devices;
using HarvestNode.LoRaWan;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Storage;
using HarvestNode.Radios.SingleChip;
using HarvestNode.Wiring;

namespace HarvestNode.Scenarios.Plans;

/// <summary>All that must fit in an ESP32's managed heap for a plan to run.</summary>
/// <param name="ImageBytes">The tables that nanoCLR makes for the assemblies that it loads.</param>
/// <param name="NodeBytes">The loop and the planner.</param>
/// <param name="RadioBytes">The radio and the other chips' drivers, with their buffers.</param>
internal sealed record HeapNeed(long ImageBytes, long NodeBytes, long RadioBytes)
{
    /// <summary>The stock image without LoRaWAN, and LoRaWAN. A test holds both to what nanoCLR loads.</summary>
    public const int StockImageBytes = 36_800;
    public const int LoRaWanImageBytes = 2600;

    /// <summary>
    /// The first part is for two threads, their stacks and garbage. It comes from the least heap in which a 32-bit nanoCLR runs several
    /// plans for half a simulated day, less the three parts above, and it varies with fragmentation. The second part is an estimate for
    /// the objects behind pins, buses and an open file, which cannot be made there.
    /// </summary>
    public const int RuntimeBytes = 9500 + 3000;

    private static readonly object?[] Statics =
        [.. new[] { typeof(WiredChips), typeof(SingleChipRadio), typeof(LoRaModem) }.SelectMany(type => EspHeap.Statics(type.Assembly))];

    private static readonly object?[] LoRaWanStatics = EspHeap.Statics(typeof(LoRaWanRadio).Assembly);

    public long Bytes => ImageBytes + NodeBytes + RadioBytes + RuntimeBytes;

    /// <summary>With the stock image.</summary>
    /// <exception cref="PlanException">The plan lacks pins that its radio needs.</exception>
    public static HeapNeed Of(Plan plan)
    {
        bool hasLoRaWan = plan.Radio == RadioKind.LoRaWan;
        var board = new BareBoard();
        var (storage, lines) = (new MemoryStorage(), new LineWriter(board));
        var chips = new WiredChips(plan, board, storage, lines);
        object?[] radio = [chips, chips.Radio, .. Statics, .. hasLoRaWan ? LoRaWanStatics : []];
        return new HeapNeed(
            StockImageBytes + (hasLoRaWan ? LoRaWanImageBytes : 0),
            PlanFit.HeapBytes(plan),
            EspHeap.Bytes(radio, plan, plan.Board, plan.Pins, plan.RadioSettings, board, storage, lines));
    }

    public override string ToString() =>
        $"{Units.Kilobytes(Bytes)} of heap (node {Units.Kilobytes(NodeBytes)}, radio {Units.Kilobytes(RadioBytes)}, "
        + $"image and runtime {Units.Kilobytes(ImageBytes + RuntimeBytes)})";
}
