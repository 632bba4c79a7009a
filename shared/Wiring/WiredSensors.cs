using HarvestNode.Node.Loop;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Wiring.SelfTests;

namespace HarvestNode.Wiring;

/// <summary>The gauge, the clock and the button: all that a wake needs if it sends nothing.</summary>
internal sealed class WiredSensors : ISensors
{
    private readonly PinMap pins;
    private readonly BoardFigures board;
    private readonly IBuses buses;
    private readonly IGauge? gauge;
    private readonly Ina228? meter;
    private readonly Rv3028? clock;

    public WiredSensors(PinMap pins, BoardFigures board, IBuses buses)
    {
        this.pins = pins;
        this.board = board;
        this.buses = buses;
        if (HasSensorBus)
        {
            meter = new Ina228(OpenI2c(Ina228.Address), buses.Timer, board.ShuntOhms);
            clock = new Rv3028(OpenI2c(Rv3028.Address), buses.Timer);
        }

        gauge = OpenGauge();
        if (meter != null && gauge != meter && meter.Identifies())
        {
            // A meter that is fitted but never read would run on from its power-up.
            meter.ShutDown();
        }

        Button = pins.IsWired(Pin.JournalButton) ? new PushButton(buses.OpenInput(pins[Pin.JournalButton], true)) : null;
    }

    /// <summary>A gauge that the image cannot read is refused only here, since a receiver runs without it.</summary>
    public IGauge? Gauge => gauge == null && HasDivider
        ? throw new PlanException("the plan reads the store through the ADC and this image has none. Publish it with the ADC package")
        : gauge;

    public IRealTimeClock? RealTimeClock => board.HasRealTimeClock ? clock : null;

    public IButton? Button { get; }

    private bool HasSensorBus => pins.IsWired(Pin.SensorSda) && pins.IsWired(Pin.SensorScl);

    private bool HasDivider => board.Gauge == GaugeKind.Adc && pins.IsWired(Pin.StoreAdc);

    public void Probe(SelfTest test)
    {
        if (board.Gauge == GaugeKind.Adc)
        {
            test.Probe(gauge as Divider, board.DividerRatio);
        }
        else if (board.Gauge == GaugeKind.Max17048)
        {
            test.Probe(gauge as Max17048);
        }
        else
        {
            test.Probe(meter);
        }

        test.Probe(clock, board.HasRealTimeClock);
    }

    /// <summary>A plan without a gauge may still run on a board with a meter, which then serves.</summary>
    public void MeasureStore(LineWriter lines)
    {
        IGauge? watcher = board.HasGauge ? gauge : meter;
        if (watcher != null && pins.IsWired(Pin.TestLoad) && 0 < board.TestLoadOhms)
        {
            new StoreTest(watcher, buses.OpenOutput(pins[Pin.TestLoad], false), buses.Timer, board).Run(lines);
        }
        else
        {
            SelfTestLine.Begin(lines, "capacitance", "not_wired").End();
        }
    }

    private IGauge? OpenGauge()
    {
        if (HasDivider && buses.OpenAnalog(pins[Pin.StoreAdc]) is { } tap)
        {
            ITwoWayPin? enable = pins.IsWired(Pin.StoreAdcEnable) ? buses.OpenTwoWay(pins[Pin.StoreAdcEnable]) : null;
            return new Divider(tap, enable, buses.Timer, board.DividerRatio);
        }

        return board.Gauge switch
        {
            GaugeKind.Max17048 when HasSensorBus => new Max17048(OpenI2c(Max17048.Address)),
            GaugeKind.Ina228 => meter,
            _ => null,
        };
    }

    private II2cChip OpenI2c(int address) => buses.OpenI2c(pins[Pin.SensorSda], pins[Pin.SensorScl], address);

    private sealed class PushButton(IInputPin pin) : IButton
    {
        public bool IsHeld => !pin.IsHigh;
    }
}
