namespace HarvestNode.Radios.Air;

/// <summary>What the plan tells any LoRa protocol of its chip, link and supply. Each protocol packs these in its own block.</summary>
internal abstract class LoRaSettings(CarrierSettings carrier)
{
    /// <summary>No figure of a sound plan comes near this.</summary>
    protected const double LargestFigure = 1e6;

    public readonly CarrierSettings Carrier = carrier;

    /// <summary>The standard deviation of the path loss, as far as the plan knows it.</summary>
    public double FadingDb;

    /// <summary>What the store gives while the processor is awake and the chip stands by.</summary>
    public double PauseWatts;

    /// <summary>What the store gives for each further ampere that the chip takes.</summary>
    public double WattsPerAmp;

    /// <summary>What listening adds to <see cref="PauseWatts"/>.</summary>
    public double ListeningWatts => WattsPerAmp * Sx1262.ListeningAmps;

    protected bool HasSoundFigures => IsFigure(FadingDb) && IsFigure(PauseWatts) && IsFigure(WattsPerAmp);

    /// <summary>What transmitting at this power adds to <see cref="PauseWatts"/>.</summary>
    public double CarrierWatts(int dbm) => WattsPerAmp * (PowerAmplifier.SupplyAmps(dbm) - Sx1262.StandbyAmps);

    protected static bool IsFigure(double value, double least = 0) => least <= value && value <= LargestFigure;
}
