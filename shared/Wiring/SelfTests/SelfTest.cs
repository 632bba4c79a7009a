using HarvestNode.Core.Numerics;
using HarvestNode.Node.Ports;
using HarvestNode.Radios.Superposition;

namespace HarvestNode.Wiring.SelfTests;

/// <summary>Probes chips and prints one line for each. Nothing goes on the air.</summary>
/// <remarks>
/// These are all of the self-test's lines, in their order. Of the three gauges, only the plan's is tried.
/// <code>
/// item              status other than ok                          fields with ok
/// ina228            missing, not_wired                            volts, harvest_w
/// adc               missing (the pin is near 0 V), not_wired      volts, gauge_noise_v, divider_ratio
/// max17048          missing, not_wired                            volts
/// rv3028            missing, not_wired, not_used, time_lost       unix_s
/// sx1262            missing (with a cause), not_used              spi_transfer_s
/// mcp4728, ltc5599  missing                                       (superposition only)
/// window            late (with the fields), missing               delay_s (the mean), worst_s, margin_s (LoRaWAN only)
/// capacitance       not_wired, not_used (with a cause), no_meter, farads, sigma_f (its standard error), volts, label_f, seconds
///                   store_low, store_full, no_fall
/// solve             no_memory, wrong_result                       epochs, seconds, work, solve_s_per_work
/// </code>
/// No stock board has the test load, so its capacitance is not measured.
/// </remarks>
internal sealed class SelfTest(LineWriter lines)
{
    /// <summary>Enough to know a reading's noise to about an eighth.</summary>
    private const int NoiseReadings = 32;

    public void Probe(Ina228? meter)
    {
        if (meter != null && meter.Identifies() && meter.TryRead(out double volts, out double harvestWatts))
        {
            SelfTestLine.Begin(lines, "ina228", "ok").AddReal("volts", volts).AddReal("harvest_w", harvestWatts).End();
        }
        else
        {
            SelfTestLine.Begin(lines, "ina228", meter == null ? "not_wired" : "missing").End();
        }
    }

    public void Probe(Max17048? gauge)
    {
        if (gauge != null && gauge.Identifies() && gauge.TryRead(out double volts, out _))
        {
            SelfTestLine.Begin(lines, "max17048", "ok").AddReal("volts", volts).End();
        }
        else
        {
            SelfTestLine.Begin(lines, "max17048", gauge == null ? "not_wired" : "missing").End();
        }
    }

    /// <summary>Prints what it takes to calibrate the divider against a multimeter, and the noise for the scenario.</summary>
    public void Probe(Divider? divider, double ratio)
    {
        double mean = 0, squares = 0;
        for (int count = 1; count <= NoiseReadings; count++)
        {
            if (divider == null || !divider.TryRead(out double volts, out _))
            {
                SelfTestLine.Begin(lines, "adc", divider == null ? "not_wired" : "missing").End();
                return;
            }

            // Welford's update.
            double surprise = volts - mean;
            mean += surprise / count;
            squares += surprise * (volts - mean);
        }

        SelfTestLine.Begin(lines, "adc", "ok").AddReal("volts", mean).AddReal("gauge_noise_v", Real.Sqrt(squares / (NoiseReadings - 1)))
            .AddReal("divider_ratio", ratio).End();
    }

    public void Probe(Rv3028? clock, bool isNeeded)
    {
        long seconds = 0;
        ClockReading reading = clock == null ? ClockReading.NoAnswer : clock.Read(out seconds);
        if (reading == ClockReading.Valid)
        {
            SelfTestLine.Begin(lines, "rv3028", "ok").Add("unix_s", seconds).End();
        }
        else
        {
            string silence = isNeeded ? "missing" : "not_used";
            string status = reading == ClockReading.PowerLost ? "time_lost" : silence;
            SelfTestLine.Begin(lines, "rv3028", clock == null ? "not_wired" : status).End();
        }
    }

    public void Probe(Sx1262? transceiver)
    {
        if (transceiver == null)
        {
            SelfTestLine.Begin(lines, "sx1262", "not_used").End();
        }
        else if (transceiver.Wake())
        {
            double transferSeconds = transceiver.MeasureTransferSeconds();
            SelfTestLine.Begin(lines, "sx1262", "ok").AddReal("spi_transfer_s", transferSeconds).End();
        }
        else
        {
            SelfTestLine.Begin(lines, "sx1262", "missing").AddText("cause", transceiver.FaultText).End();
        }

        transceiver?.Sleep();
    }

    public void Probe(FrontEnd? frontEnd)
    {
        if (frontEnd != null)
        {
            frontEnd.Probe(out bool dacAnswers, out bool modulatorAnswers);
            SelfTestLine.Begin(lines, "mcp4728", dacAnswers ? "ok" : "missing").End();
            SelfTestLine.Begin(lines, "ltc5599", modulatorAnswers ? "ok" : "missing").End();
        }
    }
}
