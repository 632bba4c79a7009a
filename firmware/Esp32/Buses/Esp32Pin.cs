using System.Device.Gpio;
using HarvestNode.Devices.Buses;

namespace HarvestNode.Esp32.Buses;

/// <summary>
/// One GPIO. The runtime drives a pin low as it makes it an output, which would reset or wake a sleeping radio at every boot.
/// So an output that starts high rests on its pull-up until it is first written low. All pins float in deep sleep.
/// </summary>
internal sealed class Esp32Pin(GpioController controller, int number, PinMode mode) : ITwoWayPin
{
    private readonly GpioPin pin = controller.OpenPin(number, mode);
    private bool isDriven = mode == PinMode.Output;

    public bool IsHigh => (bool)pin.Read();

    /// <summary>Sets the pin up again as it was opened.</summary>
    public void Reopen() => pin.SetPinMode(mode);

    public void Write(bool high)
    {
        bool restsOnPullUp = high && mode == PinMode.InputPullUp;
        if (!isDriven && !restsOnPullUp)
        {
            pin.SetPinMode(PinMode.Output);
            isDriven = true;
        }

        if (isDriven)
        {
            pin.Write(high);
        }
    }
}
