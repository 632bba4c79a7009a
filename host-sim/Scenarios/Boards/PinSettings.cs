using System.Text.Json;
using HarvestNode.Devices;
using HarvestNode.Radios.Superposition;

namespace HarvestNode.Scenarios.Boards;

/// <summary>A scenario's <c>pins</c> section: a preset, with any signal moved to another GPIO or, by null, left unwired.</summary>
internal sealed record PinSettings(BoardPreset Preset, PinMap Map)
{
    private const int HighestGpio = 63;

    private static readonly Pin[] Signals = Enum.GetValues<Pin>();
    private static readonly Pin[][] Buses =
        [[Pin.SensorSda, Pin.SensorScl], [Pin.DacSda, Pin.DacScl], [Pin.SpiClock, Pin.SpiMosi, Pin.SpiMiso]];

    /// <param name="section">The section.</param>
    /// <param name="usualName">The preset to take if the section names none.</param>
    /// <param name="gauge">A preset's divider is wired only if it is the gauge. Otherwise its GPIOs are free for other signals.</param>
    public static PinSettings Read(JsonPlace? section, string? usualName = null, GaugeKind? gauge = null)
    {
        section?.Only(["preset", .. Signals.Select(KeyOf)]);
        BoardPreset preset = section?.Optional("preset")?.Choice(BoardPreset.All, known => known.Name)
            ?? BoardPreset.All.FirstOrDefault(known => known.Name == usualName)
            ?? BoardPreset.Reference;
        var settings = new PinSettings(preset, new PinMap());
        foreach (Pin pin in Signals)
        {
            bool isIdleDivider = pin is Pin.StoreAdc or Pin.StoreAdcEnable && gauge != GaugeKind.Adc;
            int usualGpio = isIdleDivider ? PinMap.NotWired : preset.Gpios.GetValueOrDefault(pin, PinMap.NotWired);
            settings.Map[pin] = section?.Optional(KeyOf(pin)) is { } given ? ReadGpio(given, pin, preset) : usualGpio;
        }

        if (section is not null)
        {
            settings.RefuseClashes(section);
            settings.RefuseHalfBuses(section);
        }

        return settings;
    }

    /// <summary>A signal's key in the section, such as <c>radio_busy</c>.</summary>
    public static string KeyOf(Pin pin) => JsonNamingPolicy.SnakeCaseLower.ConvertName(pin.ToString());

    public bool IsWired(Pin pin) => Map.IsWired(pin);

    /// <summary>Refuses a radio that this board cannot drive.</summary>
    /// <param name="file">The scenario, for the message.</param>
    public void Require(RadioKind radio, string file)
    {
        if (radio == RadioKind.Superposition && !Preset.HasPsram)
        {
            throw new InputException(file, "pins", $"the superposition radio needs an ESP32-S3 with PSRAM, which \"{Preset.Name}\" is not");
        }

        Pin[] needed = radio switch
        {
            RadioKind.SingleChip or RadioKind.LoRaWan => [.. Signals.Where(Sx1262.Needs)],
            RadioKind.Superposition => [.. Signals.Where(Sx1262.Needs), .. Signals.Where(FrontEnd.Needs)],
            _ => [],
        };
        if (needed.Where(pin => !IsWired(pin)).Select(KeyOf).ToArray() is [_, ..] missing)
        {
            throw new InputException(file, "pins", $"this radio needs a GPIO for {string.Join(", ", missing)}");
        }
    }

    /// <summary>Refuses a gauge that is not wired, or that cannot read a full store.</summary>
    /// <param name="board">The plan's figures.</param>
    /// <param name="file">The scenario, for the message.</param>
    public void RequireGauge(BoardFigures board, string file)
    {
        double tapVolts = board.FullVolts / board.DividerRatio;
        switch (board.Gauge)
        {
            case GaugeKind.Adc when !IsWired(Pin.StoreAdc):
                throw new InputException(file, "pins", "the gauge \"adc\" needs a GPIO for store_adc");
            case GaugeKind.Adc when tapVolts > Preset.Chip.AdcVolts:
                throw new InputException(
                    file, "board.divider_ratio",
                    $"a full store puts {tapVolts:0.##} V on the pin, and the {Preset.Chip.Name} measures up to {Preset.Chip.AdcVolts} V");
            case GaugeKind.Max17048 when !IsWired(Pin.SensorSda):
                throw new InputException(file, "pins", "the gauge \"max17048\" needs GPIOs for sensor_sda and sensor_scl");
            case GaugeKind.Max17048 when board.FullVolts > Max17048.HighestVolts:
                throw new InputException(
                    file, "board.gauge", $"a MAX17048 takes at most {Max17048.HighestVolts} V, and a full store has {board.FullVolts} V");
        }
    }

    /// <summary>Says so if the plan counts on an INA228 or a clock that has no bus. Release 1 accepts that, so it is no error.</summary>
    public IEnumerable<string> SensorBusWarnings(BoardFigures board, string file)
    {
        const string Remedy = "Set pins.sensor_sda and pins.sensor_scl";
        if (board.Gauge == GaugeKind.Ina228 && !IsWired(Pin.SensorSda))
        {
            yield return $"{file}: the INA228 has no bus, so the node will not measure its store. {Remedy}";
        }

        if (board.HasRealTimeClock && !IsWired(Pin.SensorSda))
        {
            yield return $"{file}: the RV-3028 of board.rtc has no bus, so the node will lose the time with its power. {Remedy}";
        }
    }

    /// <summary>Says so if some streams are events and no pin can wake the node for them.</summary>
    public IEnumerable<string> EventWarnings(MessageStream[] streams, string file)
    {
        if (!IsWired(Pin.Event) && Array.Find(streams, stream => !stream.IsPeriodic) is { } events)
        {
            yield return $"{file}: no pin wakes the node for \"{events.Name}\", so its events wait up to an hour for the next wake. "
                + "Set pins.event to the GPIO that the sensor drives high";
        }
    }

    private static int ReadGpio(JsonPlace given, Pin pin, BoardPreset preset)
    {
        if (given.Element.ValueKind == JsonValueKind.Null)
        {
            return PinMap.NotWired;
        }

        int gpio = given.Integer(0, HighestGpio);
        return preset.ObjectionTo(gpio, pin) is { } objection ? throw given.Fault(objection) : gpio;
    }

    private void RefuseClashes(JsonPlace section)
    {
        foreach (Pin pin in Signals.Where(IsWired))
        {
            if (section.Optional(KeyOf(pin)) is { } given
                && Signals.Where(other => other != pin && Map[other] == Map[pin]).ToArray() is [var rival, ..])
            {
                string origin = section.Optional(KeyOf(rival)) is null ? $" in the preset \"{Preset.Name}\"" : "";
                throw given.Fault($"GPIO {Map[pin]} is also {KeyOf(rival)}{origin}. Move one of them, or set it to null");
            }
        }
    }

    private void RefuseHalfBuses(JsonPlace section)
    {
        if (Buses.FirstOrDefault(bus => bus.Any(IsWired) && !bus.All(IsWired)) is { } half)
        {
            throw section.Fault($"{string.Join(", ", half.Select(KeyOf))} are one bus: give a GPIO to all of them or to none");
        }
    }
}
