using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Wiring.SelfTests;

/// <summary>
/// Measures the store's capacitance. It watches the store for three equal spells, with a known load switched on for the second, and
/// <see cref="StoreFit"/> finds how much faster the store then falls. A divider cannot see the harvest, so it needs steady light.
/// </summary>
internal sealed class StoreTest(IGauge gauge, IOutputPin load, IBusTimer timer, BoardFigures board)
{
    private const double WantedFallVolts = 0.1;
    private const double WantedError = 0.015;
    private const double ShortestSeconds = 0.5;
    private const double LongestSeconds = 120;
    private const int SampleMicroseconds = 5000;
    private const int FewestSamples = 8;
    private const int MaxDischarges = 40;
    private const int Spells = 3;

    /// <summary>A fall counts only if it is this many standard errors from none.</summary>
    private const double LeastErrors = 4;

    /// <summary>No store is this many times its label. If it seems so, the load is missing or a supply holds the voltage.</summary>
    private const double MostOverLabel = 10;

    /// <summary>At the clamp's voltage the store cannot rise, and near brown-out the node would die with the load on.</summary>
    private const double ClearanceVolts = 0.2;

    private string? trouble;
    private long startMicroseconds;

    // Means over the last spell.
    private double volts;
    private double harvestWatts;

    private double Seconds => (timer.Microseconds - startMicroseconds) * 1e-6;

    private bool IsHarvestUnknown => board.Gauge == GaugeKind.Adc;

    /// <summary>Whether the harvest may outrun the node's draw and push the store against its clamp.</summary>
    private bool MayFill(double withinVolts) =>
        (IsHarvestUnknown || board.AwakeWatts / 2 < harvestWatts) && board.FullVolts - withinVolts < volts;

    public void Run(LineWriter lines)
    {
        // A battery's voltage follows the load and not the little charge that it takes. A MAX17048 reads only every 45 s.
        if (board.Curve != null || board.Gauge == GaugeKind.Max17048)
        {
            SelfTestLine.Begin(lines, "capacitance", "not_used").AddText("cause", board.Curve != null ? "battery" : "slow_gauge").End();
            return;
        }

        trouble = null;
        startMicroseconds = timer.Microseconds;
        double seconds = Prepare();
        var fit = new StoreFit();
        for (int spell = 0; spell < Spells; spell++)
        {
            Watch(fit, seconds, loaded: spell == 1);
            trouble ??= MayFill(ClearanceVolts / 2) ? "store_full" : null;
        }

        fit.Solve();
        bool isNoise = fit.PerFarad <= LeastErrors * fit.PerFaradError;
        bool isTooLarge = MostOverLabel * board.CapacitanceFarads * fit.PerFarad < 1;
        trouble ??= isNoise || isTooLarge ? "no_fall" : null;
        SelfTestLine.Begin(lines, "capacitance", trouble ?? "ok");
        if (trouble == null)
        {
            lines.AddReal("farads", 1 / fit.PerFarad).AddReal("sigma_f", fit.PerFaradError / (fit.PerFarad * fit.PerFarad))
                .AddReal("volts", volts);
        }

        lines.AddReal("label_f", board.CapacitanceFarads).AddReal("seconds", Seconds).End();
    }

    /// <summary>
    /// Brings a full store clear of its clamp, and returns a length for the spells that suits the meter's noise and the charge.
    /// </summary>
    private double Prepare()
    {
        double usual = board.CapacitanceFarads * WantedFallVolts * board.TestLoadOhms / Real.Max(board.FullVolts, 1);
        double glance = Real.Clamp(usual / 4, ShortestSeconds, LongestSeconds);
        var first = new StoreFit();
        Watch(first, glance, loaded: false);
        first.Solve();
        for (int i = 0; i < MaxDischarges && MayFill(2 * ClearanceVolts); i++)
        {
            Watch(new StoreFit(), glance, loaded: true);
        }

        if (trouble != null)
        {
            return 0;
        }

        // Three spells of T seconds, at n samples a second, give the fall's slope a variance of 16·scatter / (n·T³).
        double loadWatts = volts * volts / board.TestLoadOhms;
        double wanted = WantedError * loadWatts / board.CapacitanceFarads;
        double quiet = Real.Exp(Real.Log(16 * first.Scatter * glance / first.Count / (wanted * wanted)) / 3);

        // The store may well hold a third less than its label says.
        double spareJoules = (board.StoreJoules(volts) - board.StoreJoules(board.BrownOutVolts + 2 * ClearanceVolts)) * 2 / 3;
        double affordable = spareJoules / (loadWatts + Spells * board.AwakeWatts);
        trouble = affordable < glance ? "store_low" : null;
        return Real.Clamp(Real.Min(Real.Max(usual, quiet), affordable), ShortestSeconds, LongestSeconds);
    }

    private void Watch(StoreFit fit, double seconds, bool loaded)
    {
        double end = Seconds + seconds;
        try
        {
            load.Write(loaded && trouble == null);
            for (int count = 1; trouble == null && (count <= FewestSamples || Seconds < end); count++)
            {
                timer.Wait(SampleMicroseconds);
                if (!gauge.TryRead(out double nowVolts, out double nowWatts))
                {
                    trouble = "no_meter";
                }
                else if (nowVolts < board.BrownOutVolts + ClearanceVolts)
                {
                    trouble = "store_low";
                }

                volts += (nowVolts - volts) / count;
                harvestWatts += (nowWatts - harvestWatts) / count;
                fit.Add(Seconds, nowVolts, nowWatts - (loaded ? nowVolts * nowVolts / board.TestLoadOhms : 0));
            }
        }
        finally
        {
            load.Write(false);
        }
    }
}
