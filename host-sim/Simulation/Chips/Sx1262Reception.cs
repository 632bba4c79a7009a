namespace HarvestNode.Simulation.Chips;

/// <summary>
/// The path from a transmitter to a modelled SX1262. A packet is heard whole at Semtech's threshold, with a bad CRC within 2 dB under it,
/// and not at all below. Nothing answers a broadcast, so a receiver may be run after the transmitter, over the same span of time.
/// </summary>
/// <param name="packets">What the transmitter sent, in time order.</param>
internal sealed class Sx1262Reception(IReadOnlyList<AirPacket> packets, double pathLossDb, double noiseWattsPerHz)
{
    private const double GarbledWithinDb = 2;

    private int next;

    /// <summary>Further loss for single packets, by their index.</summary>
    public Func<int, double> FadeDb { get; init; } = _ => 0;

    /// <summary>The next packet that began by now and that a receiver, set like this since that time, locks on to.</summary>
    public HeardPacket? Next(Sx1262Setup setup, long sinceMicroseconds, long nowMicroseconds)
    {
        while (next < packets.Count && packets[next].StartMicroseconds <= nowMicroseconds)
        {
            AirPacket packet = packets[next];
            double signalDbm = packet.PowerDbm - pathLossDb - FadeDb(next++);
            double noiseDbm = 10 * Math.Log10(noiseWattsPerHz * packet.Format.BandwidthHz) + 30;
            double spareDb = signalDbm - noiseDbm - packet.Format.ThresholdSnrDb;
            if (packet.StartMicroseconds >= sinceMicroseconds && spareDb > -GarbledWithinDb && IsTunedTo(setup, packet))
            {
                double rssiDbm = 10 * Math.Log10(Math.Pow(10, signalDbm / 10) + Math.Pow(10, noiseDbm / 10));
                byte[] status =
                    [Level(rssiDbm), (byte)(sbyte)Math.Clamp(Math.Round(4 * (signalDbm - noiseDbm)), -128, 127), Level(signalDbm)];
                return new HeardPacket(packet, spareDb >= -1e-3, status);
            }
        }

        return null;
    }

    private static bool IsTunedTo(Sx1262Setup setup, AirPacket packet) =>
        (packet.Format, packet.SyncWord, packet.IsInverted) == (setup.Format, setup.SyncWord, setup.IsInverted)
        && Math.Abs(packet.FrequencyHz - setup.FrequencyHz) < packet.Format.BandwidthHz / 4;

    private static byte Level(double dbm) => (byte)Math.Clamp(Math.Round(-2 * dbm), 0, 255);
}

/// <param name="Status">The answer to GetPacketStatus.</param>
internal sealed record HeardPacket(AirPacket Packet, bool Whole, byte[] Status);
