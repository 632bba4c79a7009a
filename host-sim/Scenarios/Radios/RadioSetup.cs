using HarvestNode.Devices;
using HarvestNode.Scenarios.Boards;

namespace HarvestNode.Scenarios.Radios;

/// <summary>
/// The keys of the <c>radio</c> section that all radios share: where the signal goes, its limits, and the SX1262's wiring.
/// </summary>
internal sealed record RadioSetup
{
    public const double MostProcessorWatts = 100;

    private const double NarrowestHz = 125e3;
    private const double UsualMarginDb = 3;
    private const double LongestTransferSeconds = 0.02;

    private static readonly string[] OwnRules = ["frequency_hz", "max_power_dbm", "duty_limit"];
    private static readonly double[] TcxoVolts = [1.6, 1.7, 1.8, 2.2, 2.4, 2.7, 3.0, 3.3];

    public static string[] Keys { get; } =
    [
        "kind", "output", "region", "frequency_hz", "duty_limit", "max_power_dbm", "antenna_gain_db", "margin_db", "spi", "tcxo_v",
        "spi_transfer_s", "dio2_switch", "dc_dc", "processor_w",
    ];

    /// <summary>A cabled bench with the reference node's module.</summary>
    public static RadioSetup Default => Read(JsonPlace.Parse("radio", "{}"u8.ToArray()));

    /// <summary>The section, for errors.</summary>
    public required JsonPlace Place { get; init; }

    public required CarrierSettings Carrier { get; init; }

    /// <summary>Whether the user has chosen an antenna instead of a cable.</summary>
    public bool Radiates { get; init; }

    /// <summary>The region whose rules hold, or null on a bench without one and under the user's own rules.</summary>
    public Region? Region { get; private init; }

    /// <summary>The widest signal that stays in the sub-band.</summary>
    public double RoomHz => Rules?.RoomHz ?? double.PositiveInfinity;

    /// <summary>The longest that one packet may last.</summary>
    public double DwellSeconds => Region?.DwellSeconds ?? double.PositiveInfinity;

    public double AntennaGainDb { get; init; }

    public double MarginDb { get; init; }

    /// <summary>Whether the section gives <c>margin_db</c>.</summary>
    public bool HasFixedMargin => Place.Optional("margin_db") is not null;

    /// <summary>What the processor takes from the store while it runs a burst.</summary>
    public double ProcessorWatts { get; init; }

    /// <summary>The same with the SX1262 standing by.</summary>
    public double PauseWatts => ProcessorWatts + StoreWatts(Sx1262.StandbyAmps);

    public double MaxWatts => PowerAmplifier.Watts(Carrier.MaxPowerDbm);

    /// <summary>
    /// Whether the narrowest LoRa signal fits its sub-band only by its nominal bandwidth. Release 1 accepted that in EU868, so such a
    /// scenario still opens and simulates, but no plan is made of it for an antenna.
    /// </summary>
    public bool SpillsOverEdge => Region == Region.Eu868 && RoomHz is >= NarrowestHz and < NarrowestHz * FixedChannel.OccupiedRatio;

    /// <summary>The keys that set the limit on power, for errors.</summary>
    public string PowerLimitKeys
    {
        get
        {
            if (Carrier.MaxPowerDbm == NodeLimitDbm)
            {
                return "node.max_power_w";
            }

            bool isOwnLimit = Carrier.MaxPowerDbm == Place.Optional("max_power_dbm")?.Number() || Region is null;
            return isOwnLimit ? "radio.max_power_dbm" : "radio.region with radio.antenna_gain_db";
        }
    }

    private int NodeLimitDbm { get; init; }

    private FixedChannel? Rules { get; init; }

    private double WattsPerRailAmp { get; init; }

    public static RadioSetup Read(JsonPlace section, double maxPowerWatts = double.MaxValue, RadioSupply? supply = null)
    {
        RadioSetup setup = ReadWithoutRegion(section, maxPowerWatts, supply);
        switch (section.Optional("region")?.Choice([.. Region.Names, "other"]))
        {
            case null when setup.Radiates:
                throw section.Fault(
                    $"an antenna needs \"region\": one of {string.Join(", ", Region.Names)}, "
                    + "or \"other\" with your own frequency_hz, max_power_dbm and duty_limit");
            case "other" when Array.Find(OwnRules, key => section.Optional(key) is null) is { } missing:
                throw section.Fault($"\"{missing}\" is missing: the region \"other\" has no defaults, since your own rules apply");
            case null or "other":
                return setup;
            case var name:
                return setup.Within(Region.Named(name));
        }
    }

    /// <summary>The same for LoRaWAN, which moves among the region's channels and keeps their duty limits itself.</summary>
    public static RadioSetup ReadForNetwork(JsonPlace section, double maxPowerWatts, RadioSupply? supply)
    {
        string name = section.Optional("region")?.Choice(Region.Names)
            ?? throw section.Fault($"LoRaWAN needs \"region\" for its channels: one of {string.Join(", ", Region.Names)}");
        var region = Region.Named(name);
        RadioSetup setup = ReadWithoutRegion(section, maxPowerWatts, supply) with { Region = region };
        setup.Carrier.FrequencyHz = region.LoRaWanFrequencyHz;

        // The power is that of the weakest sub-band.
        double mostDbm = region.SubBands.Min(band => region.MaxPowerDbm(band, setup.AntennaGainDb));
        mostDbm = Math.Floor(mostDbm - region.FewChannelsBackoffDb + 1e-9);
        if (section.Optional("max_power_dbm") is { } power && power.Number() > mostDbm)
        {
            throw power.Fault($"{region.Title} allows LoRaWAN at most {mostDbm} dBm into an antenna of {setup.AntennaGainDb} dBi");
        }

        setup.Carrier.MaxPowerDbm = Math.Min(setup.Carrier.MaxPowerDbm, (int)mostDbm);
        return setup;
    }

    public void RequireLeastPower()
    {
        if (Carrier.MaxPowerDbm < PowerAmplifier.MinDbm)
        {
            throw Place.Fault(
                $"the power is limited to {Carrier.MaxPowerDbm} dBm by {PowerLimitKeys}, "
                + $"and an SX1262 sends at least {PowerAmplifier.MinDbm} dBm");
        }
    }

    /// <summary>Whether a LoRa signal of this nominal bandwidth may be sent on this one fixed frequency.</summary>
    public bool Allows(double bandwidthHz) => SpillsOverEdge ? bandwidthHz <= NarrowestHz : Rules?.Allows(bandwidthHz) ?? true;

    /// <summary>What a current on the 3.3 V rail takes from the store.</summary>
    public double StoreWatts(double railAmps) => railAmps * WattsPerRailAmp;

    private static RadioSetup ReadWithoutRegion(JsonPlace section, double maxPowerWatts, RadioSupply? supply)
    {
        supply ??= RadioSupply.Reference;
        var setup = new RadioSetup
        {
            Place = section,
            Carrier = ReadCarrier(section),
            Radiates = section.Optional("output")?.Choice("bench", "antenna") == "antenna",
            MarginDb = section.Optional("margin_db")?.Number(0, 60) ?? UsualMarginDb,
            ProcessorWatts = section.Optional("processor_w")?.Number(0, MostProcessorWatts) ?? supply.ProcessorWatts,
            WattsPerRailAmp = supply.WattsPerRailAmp,
            AntennaGainDb = section.Optional("antenna_gain_db")?.Number(-30, 30) ?? Region.DipoleGainDb,
            NodeLimitDbm = PowerAmplifier.FloorDbm(maxPowerWatts),
        };
        setup.Carrier.MaxPowerDbm = Math.Min(setup.Carrier.MaxPowerDbm, setup.NodeLimitDbm);
        return setup;
    }

    private static CarrierSettings ReadCarrier(JsonPlace section)
    {
        var carrier = new CarrierSettings();
        carrier.FrequencyHz =
            (long?)section.Optional("frequency_hz")?.Number(CarrierSettings.LowestHz, CarrierSettings.HighestHz) ?? carrier.FrequencyHz;
        carrier.MaxPowerDbm = section.Optional("max_power_dbm")?.Integer(-60, PowerAmplifier.MaxDbm) ?? carrier.MaxPowerDbm;
        carrier.DutyLimit = section.Optional("duty_limit")?.Number(1e-5, 1) ?? carrier.DutyLimit;
        carrier.Dio2Switch = section.Optional("dio2_switch")?.Boolean() ?? carrier.Dio2Switch;
        carrier.DcDc = section.Optional("dc_dc")?.Boolean() ?? carrier.DcDc;
        if (section.Optional("tcxo_v") is { } tcxo)
        {
            carrier.TcxoCode = tcxo.Number() == 0 ? CarrierSettings.NoTcxo : Array.IndexOf(TcxoVolts, tcxo.Number());
            if (carrier.TcxoCode < 0)
            {
                throw tcxo.Fault($"must be 0 for a plain crystal, or one of {string.Join(", ", TcxoVolts)}");
            }
        }

        if (section.Optional("spi")?.Choice("hardware", "gpio") == "gpio")
        {
            // Estimates: a GPIO write has been reported at 100 to 330 µs, and a bit takes about three. That holds the
            // single-chip radio under 1.5 kbit/s. It is enough for the superposition radio, which only sets registers.
            (carrier.CommandMicroseconds, carrier.ByteMicroseconds) = (1000, 4000);
        }

        if (section.Optional("spi_transfer_s") is { } transfer)
        {
            carrier.CommandMicroseconds = (int)Math.Round(transfer.Number(0, LongestTransferSeconds) * 1e6);
        }

        return carrier;
    }

    /// <summary>Takes the sub-band's limits as defaults, and refuses a key that exceeds them.</summary>
    private RadioSetup Within(Region region)
    {
        if (Place.Optional("frequency_hz") is null)
        {
            Carrier.FrequencyHz = region.DefaultFrequencyHz;
        }

        SubBand band = region.SubBandAt(Carrier.FrequencyHz) ?? throw Place.Required("frequency_hz").Fault(
            $"is in none of the {region.Title} sub-bands: {string.Join(", ", region.SubBands)} MHz");
        if (Place.Optional("duty_limit") is { } duty && duty.Number() > band.DutyLimit)
        {
            throw duty.Fault($"{region.Title} allows at most {band.DutyLimit} from {band} MHz");
        }

        var rules = new FixedChannel(region, band, Carrier.FrequencyHz);
        int mostDbm = rules.MaxPowerDbm(AntennaGainDb);
        if (Place.Optional("max_power_dbm") is { } power && power.Number() > mostDbm)
        {
            throw power.Fault($"{region.Title} allows at most {mostDbm} dBm into an antenna of {AntennaGainDb} dBi from {band} MHz");
        }

        Carrier.DutyLimit = Math.Min(Carrier.DutyLimit, band.DutyLimit);
        Carrier.MaxPowerDbm = Math.Min(Carrier.MaxPowerDbm, mostDbm);
        return this with { Rules = rules, Region = region };
    }
}
