namespace HarvestNode.Scenarios.Radios;

/// <summary>
/// The rules on the air in one part of the world, whatever the protocol. <see cref="FixedChannel"/> reads them for a link that never
/// hops. "LoRaMac-node" is src/mac/region of Lora-net/LoRaMac-node at dcbcfb32. The tables are not legal advice.
/// </summary>
/// <param name="DefaultFrequencyHz">The direct link's.</param>
/// <param name="LoRaWanFrequencyHz">One among LoRaWAN's downlinks. The chip calibrates its receiver around it.</param>
internal sealed record Region(string Name, long DefaultFrequencyHz, long LoRaWanFrequencyHz, IReadOnlyList<SubBand> SubBands)
{
    /// <summary>A half-wave dipole's gain in dBi. A power given as ERP is this much higher as EIRP.</summary>
    public const double DipoleGainDb = 2.15;

    private const double Erp25Milliwatts = 14 + DipoleGainDb;
    private const double Erp500Milliwatts = 27 + DipoleGainDb;

    /// <summary>
    /// Edges and duty from LoRaMac-node's RegionEU868. Power from ETSI EN 300 220-2 V3.2.1, bands K to Q, as The Things Network's
    /// "Regional Limitations of RF Use in LoRaWAN" lists them. The gaps are for alarms.
    /// </summary>
    public static Region Eu868 { get; } = new(
        "eu868",
        869_525_000,
        868_300_000,
        [
            new(863e6, 865e6, 0.001, Erp25Milliwatts),
            new(865e6, 868e6, 0.01, Erp25Milliwatts),
            new(868e6, 868.6e6, 0.01, Erp25Milliwatts),
            new(868.7e6, 869.2e6, 0.001, Erp25Milliwatts),
            new(869.4e6, 869.65e6, 0.1, Erp500Milliwatts),
            new(869.7e6, 870e6, 0.01, Erp25Milliwatts),
        ]);

    /// <summary>
    /// 47 CFR 15.247: 1 W at the socket, and less by as much as the antenna's gain passes 6 dBi. A signal that does not hop may also
    /// put only 8 dBm into any 3 kHz, and LoRaMac-node's RegionUS915 holds its 500 kHz channels to 26 dBm.
    /// </summary>
    public static Region Us915 { get; } = new("us915", 914_200_000, 925_100_000, [new(902e6, 928e6, DutyLimit: 1, MaxEirpDbm: 36)])
    {
        MaxConductedDbm = 30,
        DensityBackoffDb = 4,
        FewChannelsBackoffDb = 9,
        MustHopBelowHz = 500e3,
    };

    /// <summary>
    /// Power from LoRaMac-node's RegionAU915. Its narrow channels hop, so a narrow signal is held to the same
    /// rule as in the United States. That is the strict reading. Australia's 25 mW in any 3 kHz would bind only above 1 W at 500 kHz.
    /// </summary>
    public static Region Au915 { get; } = new("au915", 922_300_000, 925_100_000, [new(915e6, 928e6, DutyLimit: 1, MaxEirpDbm: 30)])
    {
        MustHopBelowHz = 500e3,
    };

    /// <summary>LoRaMac-node's RegionAS923, group 1. Its countries differ, so every limit that it has is switched on.</summary>
    public static Region As923 { get; } = new("as923", 923_200_000, 925_100_000, [new(915e6, 928e6, DutyLimit: 0.01, MaxEirpDbm: 16)])
    {
        DwellSeconds = 0.4,
        MaxBandwidthHz = 125e3,
    };

    public static IReadOnlyList<Region> All { get; } = [Eu868, Us915, Au915, As923];

    public static string[] Names { get; } = [.. All.Select(region => region.Name)];

    /// <summary>The most at the antenna socket, however poor the antenna.</summary>
    public double MaxConductedDbm { get; init; } = double.PositiveInfinity;

    /// <summary>How far a signal that does not hop stays under the power limits, to keep a limit on spectral density.</summary>
    public double DensityBackoffDb { get; init; }

    /// <summary>The same for a signal that hops among fewer than 50 channels, as one does whose gateway hears eight.</summary>
    public double FewChannelsBackoffDb { get; init; }

    /// <summary>The longest that any one packet may last.</summary>
    public double DwellSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>The widest nominal bandwidth.</summary>
    public double MaxBandwidthHz { get; init; } = double.PositiveInfinity;

    /// <summary>A signal with less nominal bandwidth than this must hop among channels.</summary>
    public double MustHopBelowHz { get; init; }

    /// <summary>The name as errors give it.</summary>
    public string Title => Name.ToUpperInvariant();

    public static Region Named(string name) => All.Single(region => region.Name == name);

    public SubBand? SubBandAt(double frequencyHz) => SubBands.FirstOrDefault(band => band.RoomHz(frequencyHz) > 0);

    /// <summary>The most at the socket of an antenna with this gain in dBi.</summary>
    public double MaxPowerDbm(SubBand band, double antennaGainDb) => Math.Min(MaxConductedDbm, band.MaxEirpDbm - antennaGainDb);
}
