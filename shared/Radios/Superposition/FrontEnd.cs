using HarvestNode.Node.Plans;

namespace HarvestNode.Radios.Superposition;

/// <summary>The three chips of the transmit chain, switched on and off in a safe order.</summary>
internal sealed class FrontEnd
{
    /// <summary>The SX1262's level into the modulator's oscillator input.</summary>
    public const int OscillatorDbm = 0;

    private const int SettleMicroseconds = 2000;

    private readonly IBusTimer timer;
    private readonly IOutputPin? supply;
    private readonly Mcp4728 dac;
    private readonly Ltc5599 modulator;
    private readonly int band;

    public FrontEnd(IBuses buses, PinMap pins, SuperpositionSettings settings)
    {
        for (Pin pin = 0; (int)pin < PinMap.Count; pin++)
        {
            if (Needs(pin) && !pins.IsWired(pin))
            {
                throw new PlanException("the superposition radio needs the DAC's bus and the modulator's select pin");
            }
        }

        timer = buses.Timer;
        band = settings.Band;
        supply = pins.IsWired(Pin.FrontEndPower) ? buses.OpenOutput(pins[Pin.FrontEndPower], false) : null;
        dac = new Mcp4728(buses.OpenI2c(pins[Pin.DacSda], pins[Pin.DacScl], Mcp4728.Address));
        modulator = new Ltc5599(buses.OpenSpi(pins[Pin.SpiClock], pins[Pin.SpiMosi], pins[Pin.SpiMiso], pins[Pin.ModulatorSelect]));
        Oscillator = new Sx1262(buses, pins, settings.Carrier);
    }

    public Sx1262 Oscillator { get; }

    /// <summary>The pins that it cannot do without, beyond those of the SX1262.</summary>
    public static bool Needs(Pin pin) => pin is Pin.DacSda or Pin.DacScl or Pin.ModulatorSelect;

    /// <summary>An estimate of the time that <see cref="Prepare"/>, <see cref="StartCarrier"/> and one gain setting take.</summary>
    public static double StartSeconds(CarrierSettings carrier)
    {
        const int modulatorTransfers = 14;
        int modulatorMicroseconds = carrier.BusMicroseconds(modulatorTransfers, 2 * modulatorTransfers);
        return (SettleMicroseconds + modulatorMicroseconds + Sx1262.WakeMicroseconds(carrier) + Sx1262.CarrierMicroseconds(carrier)) / 1e6;
    }

    /// <summary>
    /// Wakes the chips, with the DAC at rest and the modulator at its lowest gain, so that the carrier starts into silence.
    /// </summary>
    public RadioFault Prepare()
    {
        Configure(out bool dacAnswers, out bool modulatorAnswers);
        if (!dacAnswers || !modulatorAnswers)
        {
            return RadioFault.NoAcknowledge;
        }

        return Oscillator.Wake() ? RadioFault.None : Oscillator.Fault;
    }

    /// <summary>For the self-test. No carrier starts.</summary>
    public void Probe(out bool dacAnswers, out bool modulatorAnswers)
    {
        Configure(out dacAnswers, out modulatorAnswers);
        SwitchOff();
    }

    public RadioFault StartCarrier() => Oscillator.StartCarrier(OscillatorDbm) ? RadioFault.None : Oscillator.Fault;

    public bool SetAttenuation(int decibels) => modulator.SetAttenuation(decibels);

    /// <summary>BUSY is low under a carrier. If it stays high after a slot, the slot cannot be taken to have gone out.</summary>
    public RadioFault Stream(byte[] slot)
    {
        if (!dac.Stream(slot))
        {
            return RadioFault.NoAcknowledge;
        }

        return Oscillator.Port.AwaitReady() ? RadioFault.None : Oscillator.Fault;
    }

    /// <summary>The oscillator stops first, since a DAC that has failed may be holding any level.</summary>
    public void SwitchOff()
    {
        try
        {
            Oscillator.Sleep();
        }
        finally
        {
            if (supply is null)
            {
                dac.PowerDown();
            }

            supply?.Write(false);
        }
    }

    private void Configure(out bool dacAnswers, out bool modulatorAnswers)
    {
        supply?.Write(true);
        timer.Wait(SettleMicroseconds);
        dacAnswers = dac.SetAll(SlotWriter.CommonModeCode);
        modulatorAnswers = modulator.Configure(band);
    }
}
