using HarvestNode.Scenarios.Boards;
using HarvestNode.Scenarios.Stores;

namespace HarvestNode.Scenarios;

/// <summary>
/// The <c>board</c> section: what the plan tells the node about its own hardware. The defaults are a bench on which only bursts cost.
/// </summary>
internal sealed record BoardSettings
{
    private const double LeastFarads = 1e-12;
    private const double MostFarads = 1e9;

    /// <summary>The reference node of hardware/.</summary>
    public static BoardSettings Reference { get; } = new()
    {
        StorageJoules = ReferenceNode.UsableJoules,
        FullVolts = ReferenceNode.FullVolts,
        RestartVolts = ReferenceNode.RestartVolts,
        BrownOutVolts = ReferenceNode.BrownOutVolts,
        LeakageOhms = ReferenceNode.LeakageOhms,
        AwakeWatts = ReferenceNode.AwakeWatts,
        BootWatts = ReferenceNode.BootWatts,
        BootSeconds = ReferenceNode.BootSeconds,
        LightSleepWatts = ReferenceNode.LightSleepWatts,
        DeepSleepWatts = ReferenceNode.DeepSleepWatts,

        // Estimates: an ESP32 is taken to be 200 times slower than nanoCLR's Linux host, where a unit of work takes 25 ns.
        WakeSeconds = 0.3,
        SecondsPerWork = 5e-6,
    };

    /// <summary>Usable energy, from the brown-out voltage up: the scenario's <c>node.storage_j</c>.</summary>
    public double StorageJoules { get; init; } = NodeLimits.Unlimited;

    /// <summary>Null for a capacitor that only <see cref="StorageJoules"/> and the voltages describe.</summary>
    public StoreSettings? Store { get; init; }

    /// <summary>Null for a capacitor.</summary>
    public VoltageCurve? Curve { get; init; }

    /// <summary>The scenario's <c>node.idle_power_w</c>, taken on top of everything else while the node has power.</summary>
    public double IdleWatts { get; init; }

    public double FullVolts { get; init; } = 5;

    public double RestartVolts { get; init; }

    public double BrownOutVolts { get; init; }

    public double LeakageOhms { get; init; } = double.PositiveInfinity;

    public double AwakeWatts { get; init; }

    public double BootWatts { get; init; }

    public double BootSeconds { get; init; }

    /// <summary>How long a wake lasts that neither solves nor sends.</summary>
    public double WakeSeconds { get; init; }

    public double LightSleepWatts { get; init; }

    public double DeepSleepWatts { get; init; }

    public double SecondsPerWork { get; init; }

    /// <summary>The radio's real draw over its design's, as a field test finds it.</summary>
    public double DrawScale { get; init; } = 1;

    /// <summary>The fixed cost of a burst, in place of the radio's own figure.</summary>
    public double? BurstJoules { get; init; }

    public double? ReserveJoules { get; init; }

    /// <summary>How long the node must be able to idle when the sun fails without warning, beyond what it learns to expect.</summary>
    public double OutageSeconds { get; init; }

    public int? WindowEpochs { get; init; }

    public double EpochSeconds { get; init; } = 900;

    /// <summary>Null leaves it to the pins: an INA228 if the sensors' bus is wired.</summary>
    public GaugeKind? Gauge { get; init; }

    /// <summary>The standard deviation of a reading of the store.</summary>
    public double GaugeNoiseVolts { get; init; }

    /// <summary>The store's voltage over that at the ADC's pin.</summary>
    public double DividerRatio { get; init; } = 1;

    public bool? HasRealTimeClock { get; init; }

    public bool HasStore => StorageJoules < NodeLimits.Unlimited;

    /// <summary>Whether anything but a burst takes energy.</summary>
    public bool HasCosts =>
        IdleWatts + AwakeWatts + BootWatts + LightSleepWatts + DeepSleepWatts + (BurstJoules ?? 0) > 0 || double.IsFinite(LeakageOhms);

    /// <summary>
    /// The capacitor that holds the usable joules between the two voltages. It is very large for a store without a limit, whose voltage
    /// then stays small. A battery leaks as this capacitor would.
    /// </summary>
    public double CapacitanceFarads =>
        Math.Clamp(StorageJoules / (FullVolts * FullVolts - BrownOutVolts * BrownOutVolts) * 2, LeastFarads, MostFarads);

    public double RestartJoules =>
        Curve?.JoulesAt(RestartVolts) ?? CapacitanceFarads / 2 * (RestartVolts * RestartVolts - BrownOutVolts * BrownOutVolts);

    /// <summary>With the store half full.</summary>
    public double LeakageWatts => (FullVolts * FullVolts + BrownOutVolts * BrownOutVolts) / 2 / LeakageOhms;
}
