using HarvestNode.Devices;
using HarvestNode.Devices.Buses;
using HarvestNode.Scenarios.Radios;
using HarvestNode.Simulation.Board;

namespace HarvestNode.Simulation.Air;

/// <summary>An SX1262 at the level of whole packets. It passes the board's time, and charges the store for it.</summary>
internal sealed class SimulatedModem(SimulatedBoard board, World world, RadioSetup setup, IFarEnd farEnd) : ILoRaModem, IBusTimer
{
    // What the real driver does on the bus once a packet has left.
    private const int TransfersAfterSending = 3;
    private const int BytesAfterSending = 11;

    private readonly CarrierSettings carrier = setup.Carrier;
    private readonly double scale = world.Design.Board.DrawScale * world.Truth.RadioScale;
    private readonly bool chargesDraw = !world.Design.ChargesOnlyRadiation;

    // A scenario may say that a burst costs more than its parts add up to.
    private readonly double unexplainedJoules = world.Design.Board.BurstJoules is { } joules
        ? Math.Max(0, joules - world.Design.Radio!.Overhead(world.Design.Scenario.Channel).Joules * world.Design.Board.DrawScale)
        : 0;

    private long? tunedHz;

    public RadioFault Fault => RadioFault.None;

    public double SnrDb { get; private set; }

    public long Microseconds => (long)Math.Round(board.Seconds * 1e6);

    public bool Wake()
    {
        tunedHz = null;
        double seconds = Sx1262.WakeMicroseconds(carrier) * 1e-6;
        Pass(seconds, Sx1262.StandbyAmps, unexplainedJoules * world.Truth.RadioScale / seconds);
        return true;
    }

    public bool Send(int rung, int dbm, byte[] packet, int count, long startMicroseconds)
    {
        Wait((int)Math.Max(0, startMicroseconds - Microseconds));
        var frame = new AirFrame(board.Seconds, rung, dbm, packet[..count]) { FrequencyHz = tunedHz };
        bool isWhole = false;
        try
        {
            Pass(LoRaRung.CarrierMicroseconds(rung, count) * 1e-6, PowerAmplifier.SupplyAmps(dbm));
            isWhole = true;
        }
        finally
        {
            farEnd.Hear(frame, isWhole);
        }

        Wait(carrier.BusMicroseconds(TransfersAfterSending, BytesAfterSending));
        return true;
    }

    public int Await(int rung, byte[] packet, long endMicroseconds)
    {
        const double amps = Sx1262.StandbyAmps + Sx1262.ListeningAmps;
        double endSeconds = endMicroseconds * 1e-6;
        if (farEnd.Answer(tunedHz, rung, board.Seconds, endSeconds) is not var (frame, snrDb))
        {
            Pass(endSeconds - board.Seconds, amps);
            return -1;
        }

        Pass(frame.EndSeconds - board.Seconds, amps);
        frame.Bytes.CopyTo(packet, 0);
        SnrDb = snrDb;
        return frame.Bytes.Length;
    }

    public bool Tune(long frequencyHz)
    {
        tunedHz = frequencyHz;
        return true;
    }

    // A window that opens late keeps its length, as the chip's own timer makes it.
    public int AwaitWindow(int rung, byte[] packet, long openMicroseconds, long closeMicroseconds)
    {
        Wait((int)Math.Max(0, openMicroseconds - Microseconds));
        return Await(rung, packet, Microseconds + closeMicroseconds - openMicroseconds);
    }

    public void Sleep()
    {
        // Its time is part of the wake's.
    }

    public void Wait(int microseconds) => Pass(microseconds * 1e-6, Sx1262.StandbyAmps);

    // On a bench supply the budget pays for the set-point, whatever the chip draws.
    private void Pass(double seconds, double chipAmps, double extraWatts = 0)
    {
        if (chargesDraw)
        {
            board.RadioLoad = (scale * (setup.ProcessorWatts + setup.StoreWatts(chipAmps)) + extraWatts, double.PositiveInfinity);
        }

        board.Spend(Math.Max(0, seconds));
    }
}
