using HarvestNode.DeviceTests.Node.Fixtures;
using HarvestNode.DeviceTests.Wiring;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Wiring;

namespace HarvestNode.DeviceBenchmarks;

/// <summary>
/// A test board that does a real one's work at each boot: it opens the drivers, reads the gauge and the clock through them, and builds
/// the console's lines. The readings and the bursts are the test board's own, so that the day has a sun and a receiver.
/// </summary>
internal sealed class WakeBoard(IStorage storage) : TestBoard(storage)
{
    private readonly ScriptedBuses buses = new() { IsHigh = true };
    private WiredSensors? sensors;
    private WiredChips? chips;

    public override bool IsListening => true;

    public override IAirTime? AirTime => chips!.AirTime;

    public override ISensors OpenSensors(PinMap pins, BoardFigures figures)
    {
        sensors = new WiredSensors(pins, figures, buses);
        return this;
    }

    public override IChips Open(Plan plan, LineWriter lines)
    {
        sensors ??= new WiredSensors(plan.Pins, plan.Board, buses);
        chips = new WiredChips(plan, buses, Storage, lines, sensors);
        return base.Open(plan, lines);
    }

    public override bool TryRead(out double storeVolts, out double harvestWatts)
    {
        bool driverAnswers = sensors!.Gauge!.TryRead(out _, out _);
        return base.TryRead(out storeVolts, out harvestWatts) && driverAnswers;
    }

    public override ClockReading Read(out long unixSeconds)
    {
        sensors!.RealTimeClock!.Read(out _);
        return base.Read(out unixSeconds);
    }

    public override void Deep(long microseconds)
    {
        sensors = null;
        chips = null;
        base.Deep(microseconds);
    }
}
