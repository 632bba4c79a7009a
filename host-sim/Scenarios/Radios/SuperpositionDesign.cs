using HarvestNode.Devices;
using HarvestNode.Node.Ports;
using HarvestNode.Radios.Coding;
using HarvestNode.Radios.Superposition;

namespace HarvestNode.Scenarios.Radios;

/// <summary>The superposition radio's link budget: its modes, their rates and draw, and the channel that DuOpt plans on.</summary>
internal sealed class SuperpositionDesign : IRadioDesign
{
    /// <summary>An estimate for the dearest slot on an ESP32, taken to be 270 times slower than nanoCLR's Linux host.</summary>
    public const double EncodingSeconds = 0.040;

    // The DAC, and its bus's pull-ups.
    private const double DacAmps = 0.002;
    private const double ModulatorLeastAmps = 0.008;
    private const double ModulatorMostAmps = 0.035;

    // Square pulses fall off slowly. This holds their first few sidelobes, and a carrier 10 kHz off.
    private const double OccupiedHz = 40_000;

    // An assumption, until a board has been measured.
    private const double UsualFullScaleDbm = 3;

    private readonly double fullScaleDbm;
    private readonly double fullScaleWatts;
    private readonly double symbolSeconds;

    private SuperpositionDesign(RadioSetup setup, double fullScaleDbm, double symbolSeconds)
    {
        (Setup, this.fullScaleDbm, this.symbolSeconds) = (setup, fullScaleDbm, symbolSeconds);
        fullScaleWatts = Math.Pow(10, fullScaleDbm / 10) / 1000;
        Range = new OutputRange(fullScaleWatts, setup.MaxWatts);

        // One symbol more covers the address and the return to rest.
        SlotSeconds = ((Slot.Symbols + 1) * symbolSeconds) + EncodingSeconds;
    }

    public static SuperpositionDesign Default => Read(RadioSetup.Default.Place, RadioSetup.Default);

    /// <summary>The paper's channel with 30 dB less noise, which brings it within the reach of a milliwatt.</summary>
    public static Channel PaperChannel { get; } = new(1000, 1e-15, 70, 75);

    public RadioKind Kind => RadioKind.Superposition;

    public RadioSetup Setup { get; }

    public OutputRange Range { get; }

    /// <summary>The time to encode and send one slot.</summary>
    public double SlotSeconds { get; }

    // The oscillator runs while the next slot is encoded, so a carrier is on throughout a burst.
    private double DutyScale => Setup.Carrier.DutyScale(airShare: 1);

    public static SuperpositionDesign Read(JsonPlace section, RadioSetup setup)
    {
        section.Only([.. RadioSetup.Keys, "full_scale_dbm", "symbol_time_s"]);
        var design = new SuperpositionDesign(
            setup,
            section.Optional("full_scale_dbm")?.Number(-60, 40) ?? UsualFullScaleDbm,
            section.Optional("symbol_time_s")?.Number(0.00108, 0.001275 + 1e-12) ?? Slot.SlowestSymbolSeconds);
        if (design.Range.MostPeakWatts < design.Range.LeastPeakWatts)
        {
            throw section.Fault(
                $"the modulator cannot go as low as the limit of {setup.Carrier.MaxPowerDbm} dBm from {setup.PowerLimitKeys}: "
                + "add an attenuator, and lower full_scale_dbm by as much");
        }

        return setup.RoomHz >= OccupiedHz
            ? design
            : throw section.Fault($"frequency_hz must be at least {OccupiedHz / 2000} kHz inside its sub-band");
    }

    /// <summary>The radio with the margin that brings the most received bits a joule, unless the scenario fixes one.</summary>
    /// <param name="paysOnlyRadiation">Whether the energy is the paper's budget for radiated power, and not a store's.</param>
    public SuperpositionDesign ForFading(Channel channel, Fading fading, bool paysOnlyRadiation) =>
        fading.IsNone || Setup.HasFixedMargin || channel.ReceiverCount != 2
            ? this
            : WithMargin(new SuperpositionMargin(WithMargin(0), channel, fading.TotalDb, paysOnlyRadiation).BestDb());

    /// <summary>
    /// Each receiver's noise with the margin, referred to the transmitter. The band is the radio's own, whatever the channel's.
    /// </summary>
    public double[] DesignNoiseWatts(Channel channel) =>
        [.. Enumerable.Range(0, 2)
            .Select(receiver => Margin * channel.NoiseWatts(receiver) / (channel.BandwidthHz * Slot.NominalSymbolSeconds))];

    public IReadOnlyList<SuperpositionMode> Table(Channel channel)
    {
        List<SuperpositionMode> table = SuperpositionTable.Choose(channel.Weak, DesignNoiseWatts(channel), Range);
        if (table.Count == 0)
        {
            double needed = SuperpositionMode.Least(0, [Rung.Lowest, Rung.Silent], [DesignNoiseWatts(channel).Min(), 0]).PeakWatts;
            throw Setup.Place.Fault(
                $"the superposition radio reaches neither receiver: its slowest rung needs a peak of {Units.Watts(needed)} "
                + $"with the margin, and it has {Units.Watts(Range.MostPeakWatts)}. "
                + "Lower channel.path_loss_db, channel.noise_w_per_hz or radio.margin_db, "
                + $"or raise radio.full_scale_dbm and {Setup.PowerLimitKeys}");
        }

        return table;
    }

    public IReadOnlyList<AirMode> Modes(Channel channel) => [.. Table(channel).Select(ToAirMode)];

    /// <summary>The planner counts in the smaller of a mode's two frames.</summary>
    public AirMode ToAirMode(SuperpositionMode mode)
    {
        double drawWatts = DutyScale * DrawWatts(Range.AttenuationDb(mode.PeakWatts));
        var planned = new RadioMode(mode.Name, drawWatts, RateBps(mode.Rungs[0]), RateBps(mode.Rungs[1]));
        return new AirMode(planned, mode.Watts[0], mode.Watts[1], mode.Setting)
        {
            FrameBytes = mode.Rungs.Where(rung => rung != Rung.Silent).Min(Rung.PayloadBytes),
        };
    }

    /// <summary>
    /// Capacity over the payload's share of the symbols, with the least gap that keeps it under the ladder of rungs, so that a planned
    /// rate always has a rung that carries it. The gap also applies to the other layer and to self-noise, taken at the top rates.
    /// </summary>
    public Channel PlanningChannel(Channel channel)
    {
        double bandwidthHz = RateBps(Rung.LowestQpsk);
        double gap = GapToCapacity(bandwidthHz);
        double topSnr = gap * ShannonSnr(Rung.Highest, bandwidthHz);
        double[] noise = DesignNoiseWatts(channel);

        // Self-noise and the powers depend on each other, and a few rounds settle them.
        const int rounds = 5;
        double selfNoise = 0, strongWatts = 0;
        for (int round = 0; round < rounds; round++)
        {
            strongWatts = topSnr * (noise[channel.Strong] + selfNoise);
            double weakWatts = topSnr * (noise[channel.Weak] + strongWatts + selfNoise);
            selfNoise = LinkBudget.SelfNoiseShare * (strongWatts + weakWatts);
        }

        double LossDb(int receiver)
        {
            double interference = receiver == channel.Weak ? strongWatts * (gap - 1) / gap : 0;
            return channel.PathLossDb(receiver) + (10 * Math.Log10(1 + ((selfNoise + interference) / noise[receiver])));
        }

        double noiseWattsPerHz = gap * Margin * channel.NoiseWattsPerHz / (Slot.NominalSymbolSeconds * bandwidthHz);
        return new Channel(bandwidthHz, noiseWattsPerHz, LossDb(0), LossDb(1));
    }

    /// <summary>Why the driver would carry less than a set-point without a mode plans, or null if it would carry it all.</summary>
    public string? Complaint(Channel channel, SetPoint setPoint)
    {
        var choice = new LayerChoice(SuperpositionSettings.Unpack(PackSettings(channel)), Range);
        SlotLayers layers = choice.Choose(setPoint, setPoint.Bytes) ? choice.Layers : new SlotLayers();
        for (int layer = Slot.Outer; layer <= Slot.Inner; layer++)
        {
            int receiver = layers.Receiver(layer);
            double carriedBps = RateBps(layers.Rungs[layer]);
            if (setPoint.Bytes[receiver] > 0 && carriedBps < setPoint.RateBps[receiver])
            {
                return $"the schedule sends {Units.Rate(setPoint.RateBps[receiver])} to receiver {receiver + 1}, and at that power the "
                    + $"superposition radio carries {Units.Rate(carriedBps)}: its rungs span {Units.Rate(RateBps(Rung.Lowest))} to "
                    + $"{Units.Rate(RateBps(Rung.Highest))}, up to a peak of {Units.Watts(Range.MostPeakWatts)}";
            }
        }

        return null;
    }

    public byte[] PackSettings(Channel channel) => new SuperpositionSettings(Setup.Carrier)
    {
        Band = Ltc5599Bands.For(Setup.Carrier.FrequencyHz),
        WeakReceiver = channel.Weak,
        FullScaleWatts = fullScaleWatts,
        WeakNoiseWatts = DesignNoiseWatts(channel)[channel.Weak],
        StrongNoiseWatts = DesignNoiseWatts(channel)[channel.Strong],
        SlotSeconds = SlotSeconds,
        DutyScale = DutyScale,
    }.Pack();

    /// <summary>The start, and the rest of a last cycle of two slots that had only a byte left to carry.</summary>
    public BurstOverhead Overhead(Channel channel)
    {
        double seconds = FrontEnd.StartSeconds(Setup.Carrier) + EncodingSeconds + (2 * SlotSeconds);
        return new BurstOverhead(seconds, seconds * DrawWatts(attenuationDb: 0));
    }

    private double Margin => Math.Pow(10, Setup.MarginDb / 10);

    private SuperpositionDesign WithMargin(double marginDb) => new(Setup with { MarginDb = marginDb }, fullScaleDbm, symbolSeconds);

    private double RateBps(int rung) => DutyScale * Rung.RateBps(rung, SlotSeconds);

    private double ShannonSnr(int rung, double bandwidthHz) => Math.Pow(2, RateBps(rung) / bandwidthHz) - 1;

    // A planned rate just above one rung's must have the SNR of some faster rung. The gap is the largest factor that this takes.
    private double GapToCapacity(double bandwidthHz)
    {
        static double NeededSnr(int rung) => Math.Pow(10, LinkBudget.ThresholdDb(Slot.Outer, rung) / 10);
        static double LeastSnrAbove(int rung) => Enumerable.Range(rung + 1, Rung.Highest - rung).Min(NeededSnr);
        return Enumerable.Range(Rung.Lowest, Rung.Highest - 1).Max(rung => LeastSnrAbove(rung) / ShannonSnr(rung, bandwidthHz));
    }

    // The datasheet gives the modulator's current at its two ends. Between them it is taken to follow the voltage gain.
    private double DrawWatts(int attenuationDb)
    {
        double lowest = Math.Pow(10, -Ltc5599.MaxAttenuationDb / 20.0), gain = Math.Pow(10, -attenuationDb / 20.0);
        double modulatorAmps = double.Lerp(ModulatorLeastAmps, ModulatorMostAmps, (gain - lowest) / (1 - lowest));
        return Setup.ProcessorWatts + Setup.StoreWatts(PowerAmplifier.SupplyAmps(FrontEnd.OscillatorDbm) + modulatorAmps + DacAmps);
    }
}
