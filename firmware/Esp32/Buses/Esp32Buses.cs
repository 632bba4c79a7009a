using System;
using System.Device.Gpio;
using HarvestNode.Devices.Buses;
using nanoFramework.Hardware.Esp32;

namespace HarvestNode.Esp32.Buses;

/// <summary>The ESP32's buses and pins. They stay open until deep sleep ends the boot.</summary>
internal sealed class Esp32Buses : IBuses, IDisposable
{
    private const int GpioCount = 49;
    private const int Unassigned = -1;

    private readonly GpioController controller = new();

    // The runtime opens a pin only once, and chips on a bit-banged bus share three.
    private readonly Esp32Pin?[] pins = new Esp32Pin[GpioCount];
    private int firstSdaPin = Unassigned;

    public IBusTimer Timer { get; } = new Esp32Timer();

    public II2cChip OpenI2c(int sdaPin, int sclPin, int address)
    {
        bool isFirstBus = firstSdaPin == Unassigned || firstSdaPin == sdaPin;
        if (isFirstBus)
        {
            firstSdaPin = sdaPin;
        }

        Configuration.SetPinFunction(sdaPin, isFirstBus ? DeviceFunction.I2C1_DATA : DeviceFunction.I2C2_DATA);
        Configuration.SetPinFunction(sclPin, isFirstBus ? DeviceFunction.I2C1_CLOCK : DeviceFunction.I2C2_CLOCK);
        return new Esp32I2cChip(isFirstBus ? 1 : 2, address);
    }

    public ISpiChip OpenSpi(int clockPin, int mosiPin, int misoPin, int selectPin) =>
        (ISpiChip?)Adapter.Open("HardwareSpiChip", clockPin, mosiPin, misoPin, selectPin)
        ?? new GpioSpiChip(OpenOutput(clockPin, high: false), OpenOutput(mosiPin, high: false), OpenInput(misoPin, pullUp: false),
            OpenOutput(selectPin, high: true));

    public IOutputPin OpenOutput(int pin, bool high) => Open(pin, high ? PinMode.InputPullUp : PinMode.Output);

    public IInputPin OpenInput(int pin, bool pullUp) => Open(pin, pullUp ? PinMode.InputPullUp : PinMode.Input);

    public ITwoWayPin OpenTwoWay(int pin) => Open(pin, PinMode.Input);

    public IAnalogPin? OpenAnalog(int pin) => (IAnalogPin?)Adapter.Open("HardwareAdcPin", pin);

    /// <summary>Without a pull. The board needs its own resistor to ground, since the chip's does not hold through every sleep.</summary>
    public Esp32Pin OpenEventInput(int pin) => Open(pin, PinMode.Input);

    public void Dispose() => controller.Dispose();

    private Esp32Pin Open(int pin, PinMode mode) => pins[pin] ??= new Esp32Pin(controller, pin, mode);
}
