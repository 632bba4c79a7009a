namespace HarvestNode.Scenarios.Boards;

/// <summary>A processor, and which of its GPIOs a node can use. The facts are from ESP-IDF's GPIO reference for each chip.</summary>
internal sealed class Chip
{
    private const string CannotWake = "is not an RTC GPIO, so it cannot wake the chip. Use ";

    // The second ADC is shared with Wi-Fi, which is on in the first boot.
    private const string NotAnalog = "is not a pin of the first ADC. Use ";

    private readonly Func<int, Pin, string?> objection;

    private Chip(string name, double adcVolts, Func<int, Pin, string?> objection) =>
        (Name, AdcVolts, this.objection) = (name, adcVolts, objection);

    public static Chip Esp32S3 { get; } = new("ESP32-S3", adcVolts: 3.1, (gpio, pin) => gpio switch
    {
        (>= 22 and <= 25) or > 48 => "does not exist",
        >= 26 and <= 32 => "is wired to the flash",
        19 or 20 => "is the USB port",
        43 or 44 => "is the console",
        0 when pin != Pin.JournalButton => "selects the boot mode, so it can only be the journal button",
        > 10 when pin == Pin.StoreAdc => NotAnalog + "1 to 10",
        > 21 when pin == Pin.Event => CannotWake + "1 to 18 or 21",
        45 or 46 when IdlesHigh(pin) => "must be low at reset, and this signal is pulled up",
        _ => null,
    });

    public static Chip Esp32 { get; } = new("ESP32", adcVolts: 2.45, (gpio, pin) => gpio switch
    {
        20 or 24 or (>= 28 and <= 31) or > 39 => "does not exist",
        >= 6 and <= 11 => "is wired to the flash",
        1 or 3 => "is the console",
        >= 34 when !IsInput(pin) => "is an input only",
        >= 34 when pin == Pin.JournalButton => "has no pull-up, which the button needs",
        0 when pin != Pin.JournalButton => "selects the boot mode, so it can only be the journal button",
        < 32 when pin == Pin.StoreAdc => NotAnalog + "32 to 39",
        not (2 or 4 or (>= 12 and <= 15) or (>= 25 and <= 27) or >= 32) when pin == Pin.Event =>
            CannotWake + "4, 13 to 15, 25 to 27 or 32 to 39",
        2 or 12 when pin == Pin.Event => "must be low at reset, and an event holds it high",
        2 or 12 when IdlesHigh(pin) => "must be low at reset, and this signal is pulled up",
        _ => null,
    });

    public string Name { get; }

    /// <summary>The most that the ADC measures, at the attenuation that nanoFramework sets.</summary>
    public double AdcVolts { get; }

    /// <summary>Whether octal PSRAM takes this pin of an ESP32-S3.</summary>
    public static bool IsOctalPsramGpio(int gpio) => gpio is >= 33 and <= 37;

    /// <summary>Why this GPIO cannot carry this signal, as the end of a sentence, or null when it can.</summary>
    public string? ObjectionTo(int gpio, Pin pin) => objection(gpio, pin);

    private static bool IsInput(Pin pin) =>
        pin is Pin.SpiMiso or Pin.RadioBusy or Pin.RadioDio1 or Pin.JournalButton or Pin.Event or Pin.StoreAdc;

    // A sleeping SX1262 holds BUSY high.
    private static bool IdlesHigh(Pin pin) => pin is Pin.SensorSda or Pin.SensorScl or Pin.DacSda or Pin.DacScl
        or Pin.RadioSelect or Pin.RadioReset or Pin.RadioBusy or Pin.ModulatorSelect or Pin.JournalButton;
}
