namespace HarvestNode.Scenarios.Boards;

/// <summary>
/// A known board: its processor and the GPIO of each signal that it has. None has an event pin, since with no sensor on it the pin would
/// float and wake the node.
/// </summary>
/// <param name="Name">The value of <c>pins.preset</c> in a scenario.</param>
internal sealed record BoardPreset(string Name, Chip Chip, int PsramBytes, IReadOnlyDictionary<Pin, int> Gpios)
{
    private const int Megabyte = 1 << 20;

    /// <summary>The node in hardware/, on an ESP32-S3-WROOM-1. hardware/check compares these numbers with the schematic.</summary>
    public static BoardPreset Reference { get; } = new("reference", Chip.Esp32S3, PsramBytes: 2 * Megabyte, new Dictionary<Pin, int>
    {
        [Pin.SensorSda] = 8,
        [Pin.SensorScl] = 9,
        [Pin.DacSda] = 1,
        [Pin.DacScl] = 2,
        [Pin.SpiClock] = 12,
        [Pin.SpiMosi] = 11,
        [Pin.SpiMiso] = 13,
        [Pin.RadioSelect] = 10,
        [Pin.RadioReset] = 5,
        [Pin.RadioBusy] = 6,
        [Pin.RadioDio1] = 7,
        [Pin.RadioAntennaSwitch] = 4,
        [Pin.ModulatorSelect] = 14,
        [Pin.FrontEndPower] = 15,
        [Pin.TestLoad] = 16,
        [Pin.JournalButton] = 17,
    });

    /// <summary>Heltec's WiFi LoRa 32 (V3) as sold, with no meter or clock. The numbers are those of its schematic.</summary>
    public static BoardPreset HeltecV3 { get; } = new("heltec-v3", Chip.Esp32S3, PsramBytes: 0, new Dictionary<Pin, int>
    {
        [Pin.SpiClock] = 9,
        [Pin.SpiMosi] = 10,
        [Pin.SpiMiso] = 11,
        [Pin.RadioSelect] = 8,
        [Pin.RadioReset] = 12,
        [Pin.RadioBusy] = 13,
        [Pin.RadioDio1] = 14,
        [Pin.JournalButton] = 0,
        [Pin.StoreAdc] = 1,
        [Pin.StoreAdcEnable] = 37,
    });

    /// <summary>
    /// Seeed's XIAO ESP32-S3 with the Wio-SX1262 on its board-to-board connector. Meshtastic and MeshCore agree on the numbers.
    /// The board has no divider, so the user fits one.
    /// </summary>
    public static BoardPreset XiaoS3 { get; } = new("xiao-s3", Chip.Esp32S3, PsramBytes: 8 * Megabyte, new Dictionary<Pin, int>
    {
        [Pin.SpiClock] = 7,
        [Pin.SpiMosi] = 9,
        [Pin.SpiMiso] = 8,
        [Pin.RadioSelect] = 41,
        [Pin.RadioReset] = 42,
        [Pin.RadioBusy] = 40,
        [Pin.RadioDio1] = 39,
        [Pin.RadioAntennaSwitch] = 38,
        [Pin.JournalButton] = 21,
        [Pin.StoreAdc] = 1,
    });

    /// <summary>The reference node's single-chip build around an ESP32-WROOM-32E, on none of its strapping pins.</summary>
    public static BoardPreset Classic { get; } = new("esp32-classic", Chip.Esp32, PsramBytes: 0, new Dictionary<Pin, int>
    {
        [Pin.SensorSda] = 21,
        [Pin.SensorScl] = 22,
        [Pin.SpiClock] = 18,
        [Pin.SpiMosi] = 23,
        [Pin.SpiMiso] = 19,
        [Pin.RadioSelect] = 27,
        [Pin.RadioReset] = 26,
        [Pin.RadioBusy] = 34,
        [Pin.RadioDio1] = 35,
        [Pin.RadioAntennaSwitch] = 25,
        [Pin.TestLoad] = 32,
        [Pin.JournalButton] = 33,
    });

    public static IReadOnlyList<BoardPreset> All { get; } = [Reference, HeltecV3, XiaoS3, Classic];

    public bool HasPsram => PsramBytes > 0;

    /// <summary>An ESP32-S3 with 2 MB of PSRAM has the quad kind, and one with more has the octal kind.</summary>
    public bool HasOctalPsram => PsramBytes > 2 * Megabyte;

    /// <summary>Why this GPIO cannot carry this signal, as a sentence, or null when it can.</summary>
    public string? ObjectionTo(int gpio, Pin pin)
    {
        if (Chip.ObjectionTo(gpio, pin) is { } objection)
        {
            return $"on the {Chip.Name}, GPIO {gpio} {objection}";
        }

        return HasOctalPsram && Chip.IsOctalPsramGpio(gpio) ? $"on \"{Name}\", GPIO {gpio} is wired to the PSRAM" : null;
    }
}
