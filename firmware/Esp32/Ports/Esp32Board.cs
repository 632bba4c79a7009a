using HarvestNode.Esp32.Buses;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Wiring;

namespace HarvestNode.Esp32.Ports;

/// <summary>
/// The node's ports on an ESP32. The runtime's calls for files, buses and pins allocate, so only the loop and the drivers are free of
/// allocation after start-up.
/// </summary>
internal sealed class Esp32Board(Esp32Buses buses) : IBoard
{
    private readonly Esp32Sleep sleep = new();
    private WiredSensors? sensors;

    public IClock Clock { get; } = new Esp32Clock();

    public ISleep Sleep => sleep;

    public IStorage Storage { get; } = new FlashStorage();

    public IConsole Console { get; } = new SerialConsole();

    // Its own sleep arms no event pin, which may be high after a hang.
    public IWatchdog? Watchdog { get; } = new ThreadWatchdog(new Esp32Sleep());

    public ISensors OpenSensors(PinMap pins, BoardFigures figures) => sensors = new WiredSensors(pins, figures, buses);

    public IChips Open(Plan plan, LineWriter lines) => new WiredChips(plan, buses, Storage, lines, sensors);

    public IEventPin? OpenEventPin(PinMap pins) =>
        sleep.EventPin = pins.IsWired(Pin.Event) ? new Esp32EventPin(buses.OpenEventInput(pins[Pin.Event]), pins[Pin.Event]) : null;
}
