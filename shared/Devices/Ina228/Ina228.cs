using HarvestNode.Node.Ports;

namespace HarvestNode.Devices;

/// <summary>
/// TI's INA228 as the gauge: the store on VBUS, and the harvester's current through the shunt. Left running it takes 640 µA,
/// more than the store holds in a day, so every reading is one shot and ends in shutdown, also after a missed acknowledge.
/// </summary>
/// <remarks>The registers were checked against the driver RobTillaart/INA228, and not against the datasheet itself.</remarks>
internal sealed class Ina228(II2cChip chip, IBusTimer timer, double shuntOhms) : IGauge
{
    public const int Address = 0x40;

    private const int AdcConfig = 0x01;
    private const int ShuntVoltage = 0x04;
    private const int BusVoltage = 0x05;
    private const int Diagnostics = 0x0B;
    private const int ManufacturerId = 0x3E;
    private const int DeviceId = 0x3F;

    private const int TexasInstruments = 0x5449;
    private const int PartNumber = 0x228;

    // One triggered conversion of the bus, 150 µs, and of the shunt, 1052 µs. It averages 16, since the harvester's current is pulsed.
    private const int OneShot = (0x3 << 12) | (2 << 9) | (5 << 6) | 2;
    private const int OneShotMicroseconds = 16 * (150 + 1052);
    private const int Shutdown = 0;
    private const int ConversionReady = 1 << 1;
    private const int MaxPolls = 20;
    private const int PollMicroseconds = 500;

    // The shunt's range is the one after reset, ±163.84 mV. Reading volts spares the calibration register.
    private const double BusVoltsPerCount = 195.3125e-6;
    private const double ShuntVoltsPerCount = 312.5e-9;

    private readonly byte[] sent = new byte[3];
    private readonly byte[] answer = new byte[3];

    public bool Identifies() =>
        Read(ManufacturerId, 2, out int maker) && Read(DeviceId, 2, out int device)
        && maker == TexasInstruments && device >> 4 == PartNumber;

    public bool TryRead(out double storeVolts, out double harvestWatts)
    {
        int bus = 0;
        int shunt = 0;
        bool read = Write(AdcConfig, OneShot) && AwaitConversion() && Read(BusVoltage, 3, out bus) && Read(ShuntVoltage, 3, out shunt);
        ShutDown();
        storeVolts = read ? Signed20(bus) * BusVoltsPerCount : 0;

        // In the dark the shunt reads only its offset and noise, which may be negative.
        harvestWatts = Signed20(shunt) > 0 && 0 < shuntOhms ? storeVolts * Signed20(shunt) * ShuntVoltsPerCount / shuntOhms : 0;
        return read;
    }

    /// <summary>Tries twice, since a meter left on empties the store.</summary>
    public bool ShutDown() => Write(AdcConfig, Shutdown) || Write(AdcConfig, Shutdown);

    // A result fills the upper 20 bits of its 24.
    private static int Signed20(int register) => ((register >> 4) ^ 0x80000) - 0x80000;

    private bool AwaitConversion()
    {
        timer.Wait(OneShotMicroseconds);
        for (int poll = 0; poll < MaxPolls; poll++)
        {
            timer.Wait(PollMicroseconds);
            if (!Read(Diagnostics, 2, out int flags))
            {
                return false;
            }

            if ((flags & ConversionReady) != 0)
            {
                return true;
            }
        }

        return false;
    }

    private bool Write(int register, int value)
    {
        sent[0] = (byte)register;
        sent[1] = (byte)(value >> 8);
        sent[2] = (byte)(value & 0xFF);
        return chip.Write(sent, 0, 3);
    }

    private bool Read(int register, int bytes, out int value)
    {
        sent[0] = (byte)register;
        bool answered = chip.WriteRead(sent, 1, answer, bytes);
        value = 0;
        for (int i = 0; i < bytes && answered; i++)
        {
            value = (value << 8) | answer[i];
        }

        return answered;
    }
}
