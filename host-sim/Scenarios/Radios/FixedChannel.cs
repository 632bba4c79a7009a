namespace HarvestNode.Scenarios.Radios;

/// <summary>What a region allows a link that stays on one frequency.</summary>
internal sealed record FixedChannel(Region Region, SubBand Band, long FrequencyHz)
{
    /// <summary>
    /// The band that holds 99% of a LoRa signal's power, over its nominal bandwidth. It is calculated for SF5, which spreads widest.
    /// So 869.525 MHz has room for 125 kHz and not for 250. Nothing is set aside for the oscillator's error.
    /// </summary>
    public const double OccupiedRatio = 1.192;

    /// <summary>The widest signal that stays in the sub-band.</summary>
    public double RoomHz => Band.RoomHz(FrequencyHz);

    /// <summary>Whether a LoRa signal of this nominal bandwidth may be sent here.</summary>
    public bool Allows(double bandwidthHz) =>
        bandwidthHz >= Region.MustHopBelowHz && bandwidthHz <= Region.MaxBandwidthHz && OccupiedRatio * bandwidthHz <= RoomHz;

    /// <summary>The highest whole dBm at the socket of an antenna with this gain in dBi.</summary>
    public int MaxPowerDbm(double antennaGainDb) =>
        (int)Math.Floor(Region.MaxPowerDbm(Band, antennaGainDb) - Region.DensityBackoffDb + 1e-9);
}
