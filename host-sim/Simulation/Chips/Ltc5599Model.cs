using System.Numerics;
using HarvestNode.Devices.Buses;
using HarvestNode.Scenarios.Radios;

namespace HarvestNode.Simulation.Chips;

/// <summary>The LTC5599's registers, and the envelope that it makes of its baseband inputs.</summary>
internal sealed class Ltc5599Model(double fullScaleWatts) : ISpiChip
{
    private const int BandRegister = 0, GainRegister = 1, OffsetIRegister = 2, OffsetQRegister = 3, ModeRegister = 8;
    private const int AttenuationMask = 0x1F, MostAttenuationDb = 19;
    private const int SoftReset = 1 << 3;
    private const int QDisable = 1 << 5;
    private const int AnalogGain = 1 << 6;

    // 0.5 V on each axis at once.
    private const double FullScaleVolts = 0.7071;

    private static readonly byte[] Defaults = [0x2E, 0x84, 0x80, 0x80, 0x80, 0x10, 0x50, 0x06, 0x00];

    private readonly byte[] registers = [.. Defaults];

    /// <summary>Told of each write.</summary>
    public Action? Changed { get; set; }

    /// <summary>A chip that is not there: MISO stays high.</summary>
    public bool IsMissing { get; set; }

    public int AttenuationDb => registers[GainRegister] & AttenuationMask;

    public void Transfer(byte[] write, byte[]? read, int count)
    {
        int register = write[0] >> 1;
        Require(count == 2 && register < registers.Length, $"a transfer of {count} bytes to register {register}");
        if (IsMissing)
        {
            return;
        }

        if ((write[0] & 1) == 1)
        {
            read?[1] = registers[register];
            return;
        }

        bool isValidGain = (write[1] & AttenuationMask) <= MostAttenuationDb && (write[1] & AnalogGain) == 0;
        Require(register != GainRegister || isValidGain, $"the gain setting 0x{write[1]:X2}");
        Require(register is not (OffsetIRegister or OffsetQRegister) || write[1] != 0, "the unsupported offset 0");
        registers[register] = write[1];
        if ((registers[ModeRegister] & SoftReset) != 0)
        {
            Defaults.CopyTo(registers, 0);
        }

        Changed?.Invoke();
    }

    /// <summary>The RF envelope, whose squared magnitude is in watts, for these differential input voltages.</summary>
    public Complex Envelope(Complex volts, double oscillatorHz)
    {
        Require((registers[BandRegister] & 0x7F) == Ltc5599Bands.For(oscillatorHz), "a band that is not the oscillator's");
        double gain = Math.Sqrt(fullScaleWatts) * Math.Pow(10, -AttenuationDb / 20.0) / FullScaleVolts;
        return gain * ((registers[GainRegister] & QDisable) == 0 ? volts : volts.Real);
    }

    private static void Require(bool holds, string what)
    {
        if (!holds)
        {
            throw new IllegalSequenceException($"the LTC5599 was given {what}");
        }
    }
}
