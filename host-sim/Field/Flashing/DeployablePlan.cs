using HarvestNode.Devices;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Storage;
using HarvestNode.Scenarios.Boards;
using HarvestNode.Scenarios.Plans;

namespace HarvestNode.Field.Flashing;

/// <summary>A plan file that the node's own reader has accepted from end to end.</summary>
public sealed class DeployablePlan
{
    private readonly string path;
    private readonly HeapNeed heap;

    private DeployablePlan(string path, byte[] bytes, Plan plan) =>
        (this.path, Bytes, Plan, heap) = (path, bytes, plan, HeapNeed.Of(plan));

    public byte[] Bytes { get; }

    internal Plan Plan { get; }

    /// <summary>As the node prints it at boot.</summary>
    public string Crc => $"{Plan.Crc:X8}";

    public static DeployablePlan Load(string path) => Of(path, InputFile.ReadBytes(path).ToArray());

    /// <param name="path">What messages call the plan.</param>
    public static DeployablePlan Of(string path, byte[] bytes)
    {
        try
        {
            var file = new PlanFile(new MemoryStorage().Put(NodeFiles.Plan, bytes));
            new Forecast(file).Verify();
            if (file.Plan.Radio != RadioKind.Console)
            {
                // Unpacking refuses settings that are damaged.
                CarrierSettings.Unpack(file.Plan.RadioSettings);
            }

            return new DeployablePlan(path, bytes, file.Plan);
        }
        catch (PlanException error)
        {
            throw new InputException(path, $"{error.Message}. `harvestnode plan` makes one from a scenario");
        }
    }

    /// <summary>Refuses a plan for a protocol, a gauge or a faster bus that the image lacks, or for another chip.</summary>
    public void RequireFit(BoardTarget? target, FirmwareImage? image)
    {
        if (target is not null)
        {
            RequirePins(target.Chip, hasOctalPsram: false);
        }

        if (image is { HasLoRaWan: false } && Plan.Radio == RadioKind.LoRaWan)
        {
            throw new InputException(path, "radio.protocol", "this image has no LoRaWAN. Publish it again with `dotnet publish firmware`");
        }

        if (image is not null)
        {
            RequirePackages(image);
        }
    }

    internal void RequirePins(Chip chip, bool hasOctalPsram)
    {
        foreach (Pin pin in Enum.GetValues<Pin>().Where(Plan.Pins.IsWired))
        {
            bool isTaken = hasOctalPsram && Chip.IsOctalPsramGpio(Plan.Pins[pin]);
            if ((isTaken ? "is wired to the PSRAM" : chip.ObjectionTo(Plan.Pins[pin], pin)) is { } objection)
            {
                string cause = $"GPIO {Plan.Pins[pin]} of the {chip.Name} {objection}. Plan again with this board's pins.preset";
                throw new InputException(path, $"pins.{PinSettings.KeyOf(pin)}", cause);
            }
        }
    }

    /// <summary>`plan` counted on a preset's board and the stock image. These are the real ones.</summary>
    internal void RequireHeap(FirmwareImage image, BoardTarget target, ChipDetails found)
    {
        HeapNeed need = heap with { ImageBytes = image.HeapBytes };
        int heapBytes = target.HeapBytesOn(found);
        if (need.Bytes > heapBytes)
        {
            throw new InputException(
                path,
                $"needs {need}, and {target.Name} has {Units.Kilobytes(heapBytes)} on an {found}. "
                + "Plan again with this board's pins.preset, or use a board with PSRAM");
        }
    }

    internal void RequireFlash(int roomBytes)
    {
        long bytes = PlanFit.FlashBytesOf(Plan, Bytes.Length);
        if (bytes > roomBytes)
        {
            throw new InputException(
                path,
                $"needs {Units.Kilobytes(bytes)} with the node's own files, and the board has {Units.Kilobytes(roomBytes)} for files");
        }
    }

    // A feed that lacks one of the two packages usually lacks both, so one message covers both.
    private void RequirePackages(FirmwareImage image)
    {
        List<(string Key, string Package, string Switch, string Setting)> lacking = [];
        if (!image.HasHardwareSpi && Plan.Radio != RadioKind.Console && CountsOnHardwareSpi())
        {
            lacking.Add(("radio.spi", FirmwareImage.Spi, "-p:Spi=hardware", "set radio.spi to \"gpio\""));
        }

        if (!image.HasAdc && Plan is { Role: NodeRole.Transmitter, Board.Gauge: GaugeKind.Adc })
        {
            lacking.Add((
                "board.gauge", FirmwareImage.Adc, "-p:Adc=hardware",
                "set board.gauge to \"max17048\", with that chip on pins.sensor_sda and pins.sensor_scl"));
        }

        if (lacking.Count > 0)
        {
            throw new InputException(
                path,
                string.Join(" and ", lacking.Select(lack => lack.Key)),
                $"the image was published without {string.Join(" and ", lacking.Select(lack => $"nanoFramework.{lack.Package}"))}. "
                + "Either add a package source that has what is missing, and publish again with "
                + $"{string.Join(' ', lacking.Select(lack => lack.Switch))}. "
                + $"Or change the scenario: {string.Join(", and ", lacking.Select(lack => lack.Setting))}");
        }
    }

    // A plan for bit-banged SPI allows more time for each byte than the default.
    private bool CountsOnHardwareSpi() =>
        CarrierSettings.Unpack(Plan.RadioSettings).ByteMicroseconds <= new CarrierSettings().ByteMicroseconds;
}
