using HarvestNode.LoRaWan;
using HarvestNode.Node.Ports;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Frames;
using HarvestNode.Scenarios.Boards;
using HarvestNode.Scenarios.Keys;

namespace HarvestNode.Scenarios.Radios;

/// <summary>A scenario's LoRaWAN end device. Its one receiver is the network's best gateway.</summary>
internal sealed record LoRaWanDesign(RadioSetup Setup) : IRadioDesign
{
    private const string ModeName = "lorawan";

    /// <summary>A join-accept has four bits for the delay.</summary>
    private const int LongestWindowDelaySeconds = 15;

    /// <summary>The keys that only LoRaWAN has.</summary>
    public static string[] OwnKeys { get; } =
        ["activation", "sub_band", "adr", "window_margin_s", "window_delay_s", "uplink_s_per_day", "downlinks_per_day"];

    public RadioKind Kind => RadioKind.LoRaWan;

    public int Network { get; init; }

    /// <summary>From 1 to 8, or 0 for all.</summary>
    public int SubBand { get; init; }

    public bool UsesAdr { get; init; }

    public double WindowMarginSeconds { get; init; }

    /// <summary>From an uplink to its first window, as the network's join-accept is expected to give it. Fixed keys start with 1.</summary>
    public int WindowDelaySeconds { get => Joins ? field : 1; init; }

    /// <summary>Infinite without a limit.</summary>
    public double UplinkSecondsPerDay { get; init; }

    /// <summary>Infinite without a limit.</summary>
    public double DownlinksPerDay { get; init; }

    public DailyLimits DailyLimits =>
        new(Math.Min(UplinkSecondsPerDay, NodeLimits.Unlimited), Math.Min(DownlinksPerDay, NodeLimits.Unlimited));

    public LinkTraffic Traffic { get; init; } = new();

    /// <summary>The node's. Without any, the well-known ones.</summary>
    public IReadOnlyList<NodeKeys> Keys { get; init; } = [];

    /// <summary>Whether the node joins over the air. Unless the section says, a key file's form does.</summary>
    public bool Joins => Activation is { } given ? given.Choice("otaa", "abp") == "otaa" : Keys is [] or [{ Join: not null }, ..];

    private JsonPlace? Activation => Setup.Place.Optional("activation");

    public static LoRaWanDesign Read(JsonPlace section, double maxPowerWatts, RadioSupply? supply)
    {
        Refuse(section, "frequency_hz", "LoRaWAN takes its channels from the region and the network");
        Refuse(section, "duty_limit", "LoRaWAN keeps each sub-band's own duty limit. To send less, set uplink_s_per_day");
        Refuse(section, "margin_db", "LoRaWAN's margin is the network's, or follows from channel.fading_db");
        Refuse(section, "max_bandwidth_hz", "LoRaWAN takes its bandwidths from the region");
        Refuse(section, "print_payload", "LoRaWAN has no receiver role that prints");
        Refuse(section, "print_s", "LoRaWAN has no receiver role that prints");
        section.Only([.. RadioSetup.Keys, "protocol", "network", .. OwnKeys]);

        // The key is checked now, though what it means waits for the key file.
        _ = section.Optional("activation")?.Choice("otaa", "abp");
        RadioSetup setup = RadioSetup.ReadForNetwork(section, maxPowerWatts, supply);
        setup.RequireLeastPower();
        if (setup.Region!.MustHopBelowHz == 0)
        {
            Refuse(section, "sub_band", "only us915 and au915 have sub-bands to choose from. Elsewhere the network adds channels");
        }

        // Bit-banging the commands that open a window takes about as long as the usual margin.
        int usualMargins = section.Optional("spi")?.Choice("hardware", "gpio") == "gpio" ? 2 : 1;
        return new LoRaWanDesign(setup)
        {
            Network = section.Optional("network")?.Integer(0, 255) ?? SingleChipDesign.UsualNetwork,
            SubBand = section.Optional("sub_band")?.Integer(1, LoRaWanSettings.SubBands) ?? 0,
            UsesAdr = section.Optional("adr")?.Boolean() ?? true,
            WindowMarginSeconds = section.Optional("window_margin_s")?.Number(0.005, LoRaWanSettings.MostMarginMicroseconds / 1e6)
                ?? usualMargins * LoRaWanSettings.UsualMarginMicroseconds / 1e6,
            WindowDelaySeconds = section.Optional("window_delay_s")?.Integer(1, LongestWindowDelaySeconds) ?? 1,
            UplinkSecondsPerDay = section.Optional("uplink_s_per_day")?.Number(2, 86_400) ?? double.PositiveInfinity,
            DownlinksPerDay = section.Optional("downlinks_per_day")?.Integer(0, 86_400) ?? double.PositiveInfinity,
        };
    }

    /// <summary>Refuses a scenario that LoRaWAN cannot serve.</summary>
    public void RequireMessagesToOneReceiver(Scenario scenario)
    {
        if (scenario.Channel.ReceiverCount != 1)
        {
            throw scenario.Root.Required("channel").Required("path_loss_db").Fault(
                "a LoRaWAN node has one receiver, the network. Give only the path loss to its best gateway");
        }

        if (!scenario.HasMessages)
        {
            throw Setup.Place.Required("protocol").Fault("LoRaWAN carries messages, and no bulk data. Add \"streams\" with \"bytes\"");
        }
    }

    public IReadOnlyList<AirMode> Modes(Channel channel) => [FirstGuess(channel).Mode];

    public Channel PlanningChannel(Channel channel) => channel;

    public byte[] PackSettings(Channel channel)
    {
        LoRaWanSettings settings = NewSettings(channel);
        Traffic.ScaleDraw(settings);
        return settings.Pack();
    }

    public BurstOverhead Overhead(Channel channel)
    {
        LinkLoad load = FirstGuess(channel).Load;
        return new BurstOverhead(load.OverheadSeconds, load.OverheadJoules);
    }

    public LoRaWanSettings NewSettings(Channel channel) => new(Setup.Carrier)
    {
        Region = Enum.Parse<LoRaWanRegion>(Setup.Region!.Name, ignoreCase: true),
        SubBand = SubBand,
        UsesAdr = UsesAdr,
        WindowMarginMicroseconds = (int)Math.Round(WindowMarginSeconds * 1e6),
        AntennaGainDb = Setup.AntennaGainDb,
        ReachDbm = SingleChipLink.ReachDbm(channel, 0),
        FadingDb = Traffic.Fading.TotalDb,
        UnconfirmedBytes = Traffic.Streams.Where(stream => !stream.IsConfirmed).Select(stream => stream.Bytes).DefaultIfEmpty().Max(),
        PauseWatts = Setup.PauseWatts,
        WattsPerAmp = Setup.StoreWatts(1),
        Identity = Joins ? Identity() : null,
        FixedSession = Joins ? null : FixedSession(),
    };

    private static void Refuse(JsonPlace section, string key, string reason)
    {
        if (section.Optional(key) is { } place)
        {
            throw place.Fault($"does not apply: {reason}");
        }
    }

    private Session FixedSession() =>
        Keys is [var keys, ..] ? new Session(keys.Address, keys.NetworkKey, keys.ApplicationKey) : Session.WellKnown(Network);

    private JoinIdentity Identity()
    {
        if (DownlinksPerDay == 0)
        {
            throw Setup.Place.Required("downlinks_per_day").Fault(
                "a join takes a downlink, so 0 needs fixed keys. Allow at least 1, or use \"activation\": \"abp\"");
        }

        JoinKeys? given = Keys.Count == 0 ? JoinKeys.WellKnown(Network) : Keys[0].Join;
        JoinKeys keys = given ?? throw Activation!.Fault(
            $"\"otaa\" needs dev_eui, join_eui and app_key, and {Keys[0].File} holds only a fixed session");
        return new JoinIdentity((long)keys.DevEui, (long)keys.JoinEui, keys.AppKey);
    }

    // What the node's own chooser makes of the stated link and the usual burst.
    private (AirMode Mode, LinkLoad Load) FirstGuess(Channel channel)
    {
        LoRaWanSettings settings = NewSettings(channel);
        var rules = new RegionalRules(settings);
        int slowest = RegionalRules.SlowestRate(rules.HasDwellSetting);
        int mostDbm = rules.PowerDbm(0, slowest, rules.UsualEirpDbm);
        double lackingDb = settings.ReachDbm - LinkBelief.LimitDbm(rules.UplinkRung(slowest), mostDbm);
        if (lackingDb > 0)
        {
            throw Setup.Place.Fault(
                $"the gateway is out of reach: at {mostDbm} dBm the slowest data rate of {Setup.Region!.Title} lacks {lackingDb:0.0} dB. "
                + $"Check channel.noise_w_per_hz, channel.path_loss_db and {Setup.PowerLimitKeys}");
        }

        var mode = new AirMode(new RadioMode(ModeName, 1, [1], null), 0, 0, 0);
        var link = new LinkState
        {
            Uplink = new() { DelaySeconds = WindowDelaySeconds },
            Load = Traffic.Streams.Count > 0 ? Traffic.UsualLoad(0) : new LinkLoad(),
        };
        new UplinkChooser(settings, rules, new UplinkCosts(settings, rules)).ChooseUsual(0, link, mode);
        return (mode, link.Load);
    }
}
