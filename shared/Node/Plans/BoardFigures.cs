using HarvestNode.Core.Numerics;

namespace HarvestNode.Node.Plans;

/// <summary>What the node believes about its own hardware. Powers and energies are as taken from the store.</summary>
internal sealed class BoardFigures
{
    /// <summary>
    /// The share of <see cref="WakeSeconds"/> that a short wake takes, with what it leaves to the next full one. It is a round figure
    /// from WakeBenchmark. The boot before it costs as much as any other.
    /// </summary>
    public const double ShortWakeShare = 0.3;

    /// <summary>For a battery, that of the capacitor that holds as much between the same voltages. Only its leakage goes by this.</summary>
    public double CapacitanceFarads = 17.5;

    /// <summary>Null for a capacitor.</summary>
    public VoltageCurve? Curve;

    public double FullVolts = 5;

    /// <summary>The supervisor cuts the supply here. The store's energy is counted from this voltage up.</summary>
    public double BrownOutVolts = 3;

    /// <summary>The supervisor restores the supply here.</summary>
    public double RestartVolts = 3.6;

    /// <summary>No burst takes the store below this, whatever the planner says.</summary>
    public double ReserveJoules = 5;

    public double AwakeWatts = 0.14;
    public double LightSleepWatts = 0.001;

    /// <summary>The whole board in deep sleep, without the store's leakage.</summary>
    public double DeepSleepWatts = 0.0001;

    /// <summary>Lost by the store when it is half full.</summary>
    public double LeakageWatts;

    public double BootSeconds = 1;
    public double BootJoules = 0.14;

    /// <summary>How long a wake without solving or sending keeps the processor awake.</summary>
    public double WakeSeconds = 0.1;

    /// <summary>The time that one unit of a solver's work takes.</summary>
    public double SecondsPerWork;

    /// <summary>The fixed cost of one burst, on top of its draw.</summary>
    public double BurstJoules;

    /// <summary>The fixed time of one burst, on top of its duration.</summary>
    public double BurstSeconds;

    /// <summary>The part of that in which the carrier is off. It does not count against a duty limit.</summary>
    public double BurstQuietSeconds;

    /// <summary>The gauge's shunt, in the harvester's lead.</summary>
    public double ShuntOhms = 1;

    /// <summary>The self-test's known load, or zero when there is none.</summary>
    public double TestLoadOhms;

    /// <summary>The most times a day that the state and journal go to flash.</summary>
    public int CommitsPerDay = 720;

    public GaugeKind Gauge;

    /// <summary>The standard deviation of a reading of the store.</summary>
    public double GaugeNoiseVolts;

    /// <summary>The store's voltage over that at the ADC's pin.</summary>
    public double DividerRatio = 1;

    public bool HasRealTimeClock;

    public bool HasGauge => Gauge != GaugeKind.None;

    public bool MetersHarvest => Gauge == GaugeKind.Ina228;

    /// <summary>Whether the harvest shows only in the store's rise.</summary>
    public bool InfersHarvest => HasGauge && !MetersHarvest;

    /// <summary>How old a reading of the store may be. A MAX17048 is kept hibernating, and then converts only this often.</summary>
    public double GaugeLagSeconds => Gauge == GaugeKind.Max17048 ? 45 : 0;

    public double BurstAirSeconds => BurstSeconds - BurstQuietSeconds;

    /// <summary>A short wake, with the boot before it.</summary>
    public double ShortWakeJoules => BootJoules + ShortWakeShare * WakeSeconds * AwakeWatts;

    /// <summary>What the store loses in deep sleep when it is half full.</summary>
    public double SleepingWatts => DeepSleepWatts + LeakageWatts;

    public double CapacityJoules => StoreJoules(FullVolts);

    /// <summary>The leakage over all the energy in a half-full store, which is a quarter of C(V_full² + V_brown-out²).</summary>
    public double LeakedSharePerSecond =>
        0 < LeakageWatts && 0 < FullVolts
            ? 4 * LeakageWatts / (CapacitanceFarads * (FullVolts * FullVolts + BrownOutVolts * BrownOutVolts))
            : 0;

    /// <summary>The energy above the brown-out voltage, by the curve or as ½CV². It is never below zero.</summary>
    public double StoreJoules(double volts)
    {
        if (volts < BrownOutVolts)
        {
            return 0;
        }

        return Curve == null ? 0.5 * CapacitanceFarads * (volts * volts - BrownOutVolts * BrownOutVolts) : Curve.JoulesAt(volts);
    }

    public double StoreVolts(double joules) =>
        Curve == null ? Real.Sqrt(2 * joules / CapacitanceFarads + BrownOutVolts * BrownOutVolts) : Curve.VoltsAt(joules);

    /// <summary>Whether a gap costs less in deep sleep, with the boot that ends it, than in light sleep.</summary>
    public bool DeepSleepPays(double seconds) =>
        BootSeconds < seconds && BootJoules + DeepSleepWatts * (seconds - BootSeconds) < LightSleepWatts * seconds;

    /// <summary>What a sleep of this length and the wake that ends it cost, beyond what deep sleep alone would.</summary>
    public double GapJoules(double seconds) =>
        WakeSeconds * AwakeWatts + (DeepSleepPays(seconds) ? BootJoules : Real.Max(0, LightSleepWatts - DeepSleepWatts) * seconds);

    /// <summary>The store leaks like a resistor, so in proportion to all the energy in it, that below the brown-out voltage too.</summary>
    public double LeakageWattsAt(double storeJoules) =>
        LeakedSharePerSecond * (storeJoules + 0.5 * CapacitanceFarads * BrownOutVolts * BrownOutVolts);
}
