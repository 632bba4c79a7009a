using HarvestNode.Devices.Buses;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Messages;
using HarvestNode.Weather;
using HarvestNode.Wiring.SelfTests;

namespace HarvestNode.Simulation.Board;

/// <summary>The meter, the real-time clock and the self-test's load, at the level of their ports.</summary>
internal sealed class SimulatedChips(SimulatedBoard board, World world, SimulatedRadio radio, LineWriter lines)
    : IChips, IGauge, IRealTimeClock, IOutputPin, IBusTimer
{
    private readonly SeededRandom noise = RandomStreams.MeterNoise(world.Seed);
    private readonly SlowConverter? slowGauge = world.Plan.Board.Gauge == GaugeKind.Max17048 ? new SlowConverter(board.Supply) : null;
    private bool isLoaded;

    public IRadio Radio => radio;

    public IAirTime? AirTime => radio.AirTime;

    public IModeChooser? ModeChooser { get; init; }

    public IGauge? Gauge => world.Plan.Board.HasGauge ? this : null;

    public IRealTimeClock? RealTimeClock => world.Plan.Board.HasRealTimeClock ? this : null;

    public IButton? Button => null;

    long IBusTimer.Microseconds => (long)(board.Seconds * 1e6);

    public void SelfTest()
    {
        if (Gauge is not null && world.Plan.Board.TestLoadOhms > 0)
        {
            new StoreTest(this, this, this, world.Plan.Board).Run(lines);
        }
    }

    public void PowerDown() => radio.PowerDown();

    public bool Listen() => false;

    public bool TryRead(out double storeVolts, out double harvestWatts)
    {
        Supply supply = board.Powered().Supply;
        double volts = slowGauge?.Volts ?? supply.Store.Volts;
        storeVolts = Math.Max(0, volts * world.Truth.MeterScale + Noise(world.Truth.MeterNoiseVolts));
        harvestWatts = world.Plan.Board.MetersHarvest ? supply.HarvestWatts * (1 + Noise(world.Truth.MeterNoise)) : 0;
        return true;
    }

    // The chip has a battery and a good crystal, and the simulator sets it to true time only.
    public ClockReading Read(out long unixSeconds)
    {
        unixSeconds = World.StartUnixSeconds + (long)board.Powered().Seconds;
        return ClockReading.Valid;
    }

    public bool TrySet(long unixSeconds) => true;

    void IOutputPin.Write(bool high) => isLoaded = high;

    void IBusTimer.Wait(int microseconds)
    {
        double volts = board.Supply.Store.Volts;
        board.Work(microseconds / 1e6, Use.Waking, isLoaded ? volts * volts / world.Plan.Board.TestLoadOhms : 0);
    }

    private double Noise(double deviation) => deviation > 0 ? deviation * noise.Normal() : 0;
}
