using HarvestNode.Node.Ports;

namespace HarvestNode.Devices;

/// <summary>Two resistors and the processor's ADC as the gauge. It knows nothing of the harvest, and gives it as zero.</summary>
internal sealed class Divider : IGauge
{
    private const int Samples = 16;

    /// <summary>The wait after switching the divider on, as programs for Heltec's boards commonly have it.</summary>
    private const int SettleMicroseconds = 5000;

    /// <summary>No store that runs the node gives so little. A classic ESP32 reads 0.14 V with its pin at ground.</summary>
    private const double DisconnectedVolts = 0.2;

    private readonly IAnalogPin tap;
    private readonly ITwoWayPin? enable;
    private readonly IBusTimer timer;
    private readonly double ratio;
    private readonly bool isOffWhenHigh;

    /// <param name="tap">The pin between the resistors.</param>
    /// <param name="enable">
    /// The pin that connects the divider, or null if it is always connected. Heltec's revisions differ in its polarity. On all of them a
    /// resistor holds the divider off while nothing drives the pin, so the level at rest is the level for "off".
    /// </param>
    /// <param name="timer">Waits for the tap to settle.</param>
    /// <param name="ratio">The store's voltage over the tap's.</param>
    public Divider(IAnalogPin tap, ITwoWayPin? enable, IBusTimer timer, double ratio)
    {
        this.tap = tap;
        this.enable = enable;
        this.timer = timer;
        this.ratio = ratio;
        isOffWhenHigh = enable != null && enable.IsHigh;
    }

    public bool TryRead(out double storeVolts, out double harvestWatts)
    {
        double sum = 0;
        try
        {
            if (enable != null)
            {
                enable.Write(!isOffWhenHigh);
                timer.Wait(SettleMicroseconds);
            }

            for (int sample = 0; sample < Samples; sample++)
            {
                sum += tap.ReadVolts();
            }
        }
        finally
        {
            enable?.Write(isOffWhenHigh);
        }

        bool isConnected = DisconnectedVolts < sum / Samples;
        storeVolts = isConnected ? sum / Samples * ratio : 0;
        harvestWatts = 0;
        return isConnected;
    }
}
