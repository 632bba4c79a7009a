using HarvestNode.Devices;

namespace HarvestNode.Simulation.Air;

/// <summary>A packet on the air.</summary>
internal sealed record AirFrame(double StartSeconds, int Rung, int Dbm, byte[] Bytes)
{
    private const int CrcBytes = 2;

    /// <summary>A channel of a public network, or null for the direct link's one frequency.</summary>
    public long? FrequencyHz { get; init; }

    /// <summary>A network's downlinks have none.</summary>
    public bool HasCrc { get; init; } = true;

    public double AirSeconds => LoRaRung.AirMicroseconds(Rung, Bytes.Length - (HasCrc ? 0 : CrcBytes)) * 1e-6;

    public double EndSeconds => StartSeconds + AirSeconds;
}
