using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Frames;
using HarvestNode.Radios.SingleChip;
using HarvestNode.Radios.Superposition;
using HarvestNode.Wiring.SelfTests;

namespace HarvestNode.Wiring;

/// <summary>The radio that a plan names, with the chips under it.</summary>
/// <remarks>
/// A new protocol gets a folder in shared/Radios, and is opened here. Its modes and scenario keys go in host-sim/Scenarios/Radios.
/// </remarks>
internal sealed class WiredRadio
{
    private readonly Plan plan;
    private readonly IBuses buses;
    private readonly IStorage storage;
    private readonly LineWriter lines;
    private Sx1262? transceiver;
    private LoRaModem? networkModem;
    private FrontEnd? frontEnd;
    private Listener? listener;

    public WiredRadio(Plan plan, IBuses buses, IStorage storage, LineWriter lines)
    {
        this.plan = plan;
        this.buses = buses;
        this.storage = storage;
        this.lines = lines;
        Radio = plan.Role == NodeRole.Receiver ? OpenReceiver() : OpenTransmitter();
    }

    public IRadio Radio { get; }

    public IAirTime? AirTime { get; private set; }

    public IModeChooser? ModeChooser { get; private set; }

    public void Probe(SelfTest test)
    {
        test.Probe(transceiver);
        test.Probe(frontEnd);
        if (networkModem != null)
        {
            Protocols.LoRaWan().SelfTest(networkModem, buses.Timer, plan.RadioSettings, lines);
        }

        Radio.PowerDown();
    }

    public bool Listen()
    {
        listener?.Listen();
        return listener != null;
    }

    private IRadio OpenTransmitter()
    {
        if (plan.Radio == RadioKind.Console)
        {
            return new ConsoleRadio(lines, plan.HasPayload);
        }

        RequireTransceiverPins();
        if (plan.Radio == RadioKind.LoRaWan)
        {
            return OpenLoRaWan();
        }

        var limiter = new DutyCycleLimiter(CarrierSettings.Unpack(plan.RadioSettings).DutyLimit, storage, plan.Board.HasRealTimeClock);
        AirTime = limiter.Limit < 1 ? limiter : null;
        if (plan.Radio == RadioKind.Superposition)
        {
            var layered = new SuperpositionRadio(buses, plan.Pins, plan.RadioSettings, limiter);
            frontEnd = layered.FrontEnd;
            transceiver = frontEnd.Oscillator;
            return layered;
        }

        var settings = SingleChipSettings.Unpack(plan.RadioSettings);
        var modem = new LoRaModem(buses, plan.Pins, settings.Carrier);
        var radio = new SingleChipRadio(modem, buses.Timer, settings, limiter, storage, FrameCipher.WithTables());
        transceiver = modem.Chip;
        ModeChooser = radio.Chooser;
        return radio;
    }

    private IRadio OpenLoRaWan()
    {
        networkModem = new LoRaModem(buses, plan.Pins, CarrierSettings.Unpack(plan.RadioSettings));
        IRadio radio = Protocols.LoRaWan().Open(networkModem, buses.Timer, plan.RadioSettings, storage);
        transceiver = networkModem.Chip;
        ModeChooser = (IModeChooser)radio;
        return radio;
    }

    private Listener OpenReceiver()
    {
        if (plan.Radio != RadioKind.SingleChip)
        {
            throw new PlanException("only the single-chip radio has a receiver role");
        }

        RequireTransceiverPins();
        listener = new Listener(buses, plan.Pins, plan.RadioSettings, plan.ReceiverIndex, storage, FrameCipher.WithTables(), lines);
        transceiver = listener.Chip;
        return listener;
    }

    private void RequireTransceiverPins()
    {
        for (Pin pin = 0; (int)pin < PinMap.Count; pin++)
        {
            if (Sx1262.Needs(pin) && !plan.Pins.IsWired(pin))
            {
                throw new PlanException("the SX1262 needs its SPI, select, reset and BUSY pins");
            }
        }
    }
}
