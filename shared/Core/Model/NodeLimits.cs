using System;

namespace HarvestNode.Core;

/// <summary>What sets a real node apart from the paper's. The defaults are the paper's ideal transmitter and store.</summary>
public sealed class NodeLimits
{
    /// <summary>The value of a limit or deadline that does not apply.</summary>
    public const double Unlimited = double.MaxValue;

    /// <summary>After each arrival the store is cut to this, and the rest is lost.</summary>
    public double StorageJoules
    {
        get;
        set => field = Guard.IsAmount(value) ? value : throw Guard.NoAmount(value, nameof(StorageJoules));
    } = Unlimited;

    /// <summary>The limit on total radiated power.</summary>
    public double MaxPowerWatts
    {
        get;
        set => field = Guard.IsAmount(value) ? value : throw Guard.NoAmount(value, nameof(MaxPowerWatts));
    } = Unlimited;

    /// <summary>Radiating P takes P / efficiency from the store. Above 0, and at most 1.</summary>
    public double AmplifierEfficiency
    {
        get;
        set => field = 1 < Guard.Positive(value, nameof(AmplifierEfficiency))
            ? throw new ArgumentOutOfRangeException(nameof(AmplifierEfficiency), "must be at most 1")
            : value;
    } = 1;

    /// <summary>Taken while the transmitter is on, which may be for part of an epoch.</summary>
    public double CircuitPowerWatts
    {
        get;
        set => field = Guard.IsAmount(value) ? value : throw Guard.NoAmount(value, nameof(CircuitPowerWatts));
    }

    /// <summary>Taken all the time, until the later of completion and the last arrival. With streams, until the deadline.</summary>
    public double IdlePowerWatts
    {
        get;
        set => field = Guard.IsAmount(value) ? value : throw Guard.NoAmount(value, nameof(IdlePowerWatts));
    }

    /// <summary>
    /// A radio's operating points. They replace the capacity region, the peak power, the efficiency and the circuit power.
    /// </summary>
    public RadioMode[]? Modes { get; set; }

    internal NodeLimits Copy() => (NodeLimits)MemberwiseClone();
}
