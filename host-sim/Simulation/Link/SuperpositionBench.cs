using System.Numerics;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Superposition;
using HarvestNode.Simulation.Chips;
using HarvestNode.Simulation.Signals;
using MathNet.Numerics;

namespace HarvestNode.Simulation.Link;

/// <summary>The firmware's superposition driver on models of its three chips, with a record of what they radiated.</summary>
internal sealed class SuperpositionBench
{
    private readonly Impairments impairments;
    private Emission? current;

    public SuperpositionBench(PinMap pins, byte[] settings, Impairments impairments, DutyCycleLimiter? limiter = null)
    {
        SuperpositionSettings unpacked = SuperpositionSettings.Unpack(settings);
        this.impairments = impairments;
        Buses = new ModelBuses(unpacked.Carrier) { I2cTakesTime = false };
        Oscillator = new Sx1262Model(Buses, pins, unpacked.Carrier.HasTcxo);
        Dac = new Mcp4728Model(Buses, impairments) { IsPowered = !pins.IsWired(Pin.FrontEndPower) };
        Modulator = new Ltc5599Model(unpacked.FullScaleWatts) { Changed = () => Radiate(Seconds) };
        Dac.Changed = Radiate;
        Buses.Attach(pins[Pin.DacSda], Mcp4728Model.Address, Dac);
        Buses.Attach(pins[Pin.ModulatorSelect], Modulator);
        Buses.Watch(pins[Pin.FrontEndPower], high => Dac.IsPowered = high);
        Buses.Elapsed += _ => FollowOscillator();
        Radio = new SuperpositionRadio(Buses, pins, settings, limiter ?? new DutyCycleLimiter(unpacked.Carrier.DutyLimit, storage: null));
    }

    public ModelBuses Buses { get; }

    public Sx1262Model Oscillator { get; }

    public Mcp4728Model Dac { get; }

    public Ltc5599Model Modulator { get; }

    public SuperpositionRadio Radio { get; }

    public List<Emission> Emissions { get; } = [];

    /// <summary>How much more time on air is kept in <see cref="Emissions"/>.</summary>
    public double SecondsToKeep { get; set; } = double.PositiveInfinity;

    public double Seconds => Buses.Microseconds / 1e6;

    public ChannelSignal Listen(Listening listening) => new(Emissions, impairments, listening);

    private void FollowOscillator()
    {
        SecondsToKeep -= current is null ? 0 : Seconds - current.EndSeconds;
        bool runs = Oscillator.Mode == ChipMode.Carrier && Dac.IsPowered && SecondsToKeep > 0;
        if (runs && current is null)
        {
            Emissions.Add(current = new Emission(Seconds));
            Radiate(Seconds);
        }

        current?.EndSeconds = Seconds;
        if (!runs)
        {
            current?.Steps.Add((Seconds, Complex32.Zero));
            current = null;
        }
    }

    private void Radiate(double seconds)
    {
        if (!Dac.IsPowered)
        {
            FollowOscillator();
        }
        else if (current is not null)
        {
            var volts = new Complex(Dac.Volts(0) - Dac.Volts(1) + impairments.FeedthroughVolts, Dac.Volts(2) - Dac.Volts(3));
            current.Steps.Add((seconds, (Complex32)Modulator.Envelope(volts, Oscillator.FrequencyHz)));
        }
    }
}
