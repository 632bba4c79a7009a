using HarvestNode.Devices;
using HarvestNode.Radios.Frames;
using HarvestNode.Radios.SingleChip;
using HarvestNode.Scenarios.Keys;

namespace HarvestNode.Scenarios.Radios;

/// <summary>The single-chip radio of a scenario. It uses the channel's noise density and path losses, and LoRa's own bandwidths.</summary>
internal sealed record SingleChipDesign(RadioSetup Setup) : IRadioDesign
{
    public const int UsualNetwork = 72;

    public RadioKind Kind => RadioKind.SingleChip;

    public int Network { get; init; }

    public double MaxBandwidthHz { get; init; }

    public bool PrintsPayload { get; init; }

    public double PrintSeconds { get; init; }

    public double AnswerSlackSeconds { get; init; }

    /// <summary>What the node sends, and through what fading.</summary>
    public LinkTraffic Traffic { get; init; } = new();

    /// <summary>The node's, or for a receiver those of all its nodes. Without any, the well-known ones.</summary>
    public IReadOnlyList<NodeKeys> Keys { get; init; } = [];

    public Feedback Feedback => !Traffic.IsConfirmed ? Feedback.None : Setup.HasFixedMargin ? Feedback.Acknowledged : Feedback.Learned;

    public static SingleChipDesign Read(JsonPlace section, RadioSetup setup)
    {
        section.Only([.. RadioSetup.Keys, "protocol", "network", "max_bandwidth_hz", "print_payload", "print_s", "answer_slack_s"]);
        setup.RequireLeastPower();
        JsonPlace? bandwidth = section.Optional("max_bandwidth_hz");
        bool printsPayload = section.Optional("print_payload")?.Boolean() ?? true;
        var design = new SingleChipDesign(setup)
        {
            Network = section.Optional("network")?.Integer(0, 255) ?? UsualNetwork,
            MaxBandwidthHz = bandwidth?.Number(LoRaRung.BandwidthHz(0), 1e9) ?? double.PositiveInfinity,
            PrintsPayload = printsPayload,
            PrintSeconds = section.Optional("print_s")?.Number(0, 10) ?? (printsPayload ? 0.05 : 0.02),
            AnswerSlackSeconds = section.Optional("answer_slack_s")?.Number(0.01, 10) ?? 0.2,
        };
        int[] lawful = [.. Enumerable.Range(0, LoRaRung.Count).Select(LoRaRung.BandwidthHz).Where(hz => setup.Allows(hz))];
        if (lawful.Length == 0)
        {
            throw section.Required("frequency_hz").Fault("is too near the edge of its sub-band for a LoRa signal");
        }

        return lawful.Min() <= design.MaxBandwidthHz
            ? design
            : throw bandwidth!.Fault($"a fixed frequency needs {lawful.Min()} Hz in this region");
    }

    public IReadOnlyList<AirMode> Modes(Channel channel) => [.. new SingleChipLink(this, channel).Modes.Select(mode => mode.Air)];

    public Channel PlanningChannel(Channel channel) => new SingleChipLink(this, channel).PlanningChannel();

    public byte[] PackSettings(Channel channel)
    {
        SingleChipSettings settings = new SingleChipLink(this, channel).Settings;
        Traffic.ScaleDraw(settings);
        return settings.Pack();
    }

    public BurstOverhead Overhead(Channel channel)
    {
        IReadOnlyList<SingleChipMode> modes = new SingleChipLink(this, channel).Modes;
        double seconds = modes.Max(mode => mode.Overhead.Seconds);
        double airSeconds = modes.Max(mode => mode.Overhead.Seconds - mode.Overhead.QuietSeconds);
        return new BurstOverhead(seconds, modes.Max(mode => mode.Overhead.Joules), seconds - airSeconds);
    }

    /// <summary>All but the link budget.</summary>
    public SingleChipSettings NewSettings(int receivers = 2)
    {
        var settings = new SingleChipSettings(Setup.Carrier, receivers)
        {
            Sessions = Keys.Count == 0
                ? [Session.WellKnown(Network)]
                : [.. Keys.Select(keys => new Session(keys.Address, keys.NetworkKey, keys.ApplicationKey))],
            Cargo = Traffic.Streams.Count > 0 ? Cargo.Messages : Cargo.Bulk,
            Feedback = Feedback,
            PrintsPayload = PrintsPayload,
            PrintMicroseconds = (int)Math.Round(PrintSeconds * 1e6),
            AnswerSlackMicroseconds = (int)Math.Round(AnswerSlackSeconds * 1e6),
            FadingDb = Traffic.Fading.TotalDb,
            LeaseSeconds = Traffic.LeaseSeconds,
            PauseWatts = Setup.PauseWatts,
            WattsPerAmp = Setup.StoreWatts(1),
        };
        int leastBytes = new BurstTiming(settings).HeaderBytes + AirMode.LeastFrameBytes;
        foreach (int rung in Rungs())
        {
            // The longest packet that keeps a dwell limit. A rung on which none does gets zero, and drops out.
            settings.PacketBytes[rung] = (byte)Enumerable.Range(leastBytes, LoRaModem.MaxPacketBytes + 1 - leastBytes)
                .LastOrDefault(bytes => LoRaRung.CarrierMicroseconds(rung, bytes) * 1e-6 <= Setup.DwellSeconds);
        }

        return settings;
    }

    // The slow wide rungs are no better than narrow ones of their speed, so they serve only where those are forbidden.
    private IEnumerable<int> Rungs() =>
        Enumerable.Range(0, Setup.Allows(LoRaRung.BandwidthHz(0)) ? LoRaRung.FirstWide : LoRaRung.Count)
            .Where(rung => Setup.Allows(LoRaRung.BandwidthHz(rung)) && LoRaRung.BandwidthHz(rung) <= MaxBandwidthHz);
}
