using System.Globalization;
using System.Text.RegularExpressions;
using HarvestNode.Scenarios.Boards;

namespace HarvestNode.Field.Flashing;

/// <summary>What the boot ROM tells nanoff of a board, even of one whose node is asleep.</summary>
/// <param name="Chip">The processor.</param>
/// <param name="Model">Such as ESP32-PICO-D4.</param>
/// <param name="Revision">The major revision.</param>
/// <param name="FlashBytes">The size of the flash.</param>
/// <param name="PsramBytes">Only PSRAM in the chip's own package is known.</param>
/// <param name="CrystalMegahertz">26 or 40.</param>
internal sealed partial record ChipDetails(Chip Chip, string Model, int Revision, int FlashBytes, int PsramBytes, int CrystalMegahertz)
{
    private const int Megabyte = 1 << 20;

    public bool IsPico => Chip == Chip.Esp32 && Model.Contains("PICO", StringComparison.Ordinal);

    public PsramBus Psram => PsramBytes switch
    {
        0 => PsramBus.None,
        >= 8 * Megabyte => PsramBus.Octal,
        _ => PsramBus.Quad,
    };

    /// <param name="printed">The output of nanoff's --devicedetails for the ESP32 platform.</param>
    public static ChipDetails Parse(string printed)
    {
        Match type = ChipLine().Match(printed);
        int? flashMegabytes = Number(FlashSize(), printed), crystal = Number(Crystal(), printed);
        if (!type.Success || flashMegabytes is null || crystal is null)
        {
            throw new FailureException($"nanoff did not describe the board's chip. It printed:\n{printed}");
        }

        string name = type.Groups["type"].Value, model = type.Groups["model"].Success ? type.Groups["model"].Value : name;
        Chip chip = Array.Find([Chip.Esp32, Chip.Esp32S3], known => known.Name == name)
            ?? throw new InputException("--port", $"the board has an {name}, and the node runs on the ESP32 and the ESP32-S3");

        // nanoff names the two classic packages that hold 2 MB of PSRAM, but gives no size for them.
        int psramMegabytes = Number(PsramSize(), printed) ?? (model is "ESP32-PICO-V3-02" or "ESP32-D0WDR2-V3" ? 2 : 0);
        return new ChipDetails(
            chip, model, Number(RevisionNumber(), printed) ?? 0, flashMegabytes.Value * Megabyte, psramMegabytes * Megabyte, crystal.Value);
    }

    /// <summary>Why a program for this chip, from this revision on, would not boot here. Null if it would.</summary>
    public string? ObjectionTo(Chip? chip, int leastRevision)
    {
        if (chip != Chip)
        {
            return $"is for {(chip is null ? "another chip" : $"the {chip.Name}")}, and the board has an {Chip.Name}";
        }

        return Revision < leastRevision ? $"needs revision {leastRevision} of the chip, and the board has revision {Revision}" : null;
    }

    public override string ToString() =>
        $"{Model} with {FlashBytes / Megabyte} MB of flash and {(PsramBytes > 0 ? $"{PsramBytes / Megabyte} MB of" : "no known")} PSRAM";

    private static int? Number(Regex pattern, string printed) =>
        pattern.Match(printed) is { Success: true } match ? int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) : null;

    [GeneratedRegex(@"Connected to:\s+(?<type>\S+)( \((?<model>ESP32[^\s)]*))?")]
    private static partial Regex ChipLine();

    [GeneratedRegex(@"\(revision v?([0-9]{1,2})")]
    private static partial Regex RevisionNumber();

    [GeneratedRegex(@"^Flash size ([0-9]{1,3})MB", RegexOptions.Multiline)]
    private static partial Regex FlashSize();

    [GeneratedRegex(@"^PSRAM: ([0-9]{1,3})MB", RegexOptions.Multiline)]
    private static partial Regex PsramSize();

    [GeneratedRegex(@"^Crystal ([0-9]{1,3})MHz", RegexOptions.Multiline)]
    private static partial Regex Crystal();
}
