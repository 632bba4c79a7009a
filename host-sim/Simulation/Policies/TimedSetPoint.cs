namespace HarvestNode.Simulation.Policies;

/// <summary>A set-point, and how long it is to be used.</summary>
internal readonly record struct TimedSetPoint(int Mode, double FirstBps, double SecondBps, double Watts, double Seconds)
{
    /// <summary>Keeps rounding from leaving a last byte behind.</summary>
    private const double RoundingBytes = 1e-6;

    public static TimedSetPoint OfMode(RadioMode[] modes, int mode, double seconds) =>
        new(mode, modes[mode].FirstRateBps, modes[mode].SecondRateBps, modes[mode].DrawWatts, seconds);

    /// <summary>A set-point that has no mode, with the least layer powers that carry its rates.</summary>
    public static TimedSetPoint OfRates(Plan plan, double firstBps, double secondBps, double seconds)
    {
        double watts = new TimedSetPoint(Schedule.NoMode, firstBps, secondBps, 0, 0).LayerWatts(plan).Sum();
        double drawWatts = watts / plan.Limits.AmplifierEfficiency + plan.Limits.CircuitPowerWatts;
        return new TimedSetPoint(Schedule.NoMode, firstBps, secondBps, drawWatts, seconds);
    }

    public double Bps(int receiver) => receiver == 0 ? FirstBps : SecondBps;

    public TimedSetPoint Times(double share) => this with { Seconds = Seconds * share };

    public double[] LayerWatts(Plan plan)
    {
        if (Mode != Schedule.NoMode)
        {
            return [plan.AirModes[Mode].FirstLayerWatts, plan.AirModes[Mode].SecondLayerWatts];
        }

        double[] watts = new double[2];
        watts[plan.Channel.Strong] = plan.Channel.StrongLayerWatts(Bps(plan.Channel.Strong));
        watts[plan.Channel.Weak] = plan.Channel.WeakLayerWatts(watts[plan.Channel.Strong], Bps(plan.Channel.Weak));
        return watts;
    }

    /// <summary>Returns whether the burst would carry anything.</summary>
    public bool Fill(Plan plan, IPayloads payloads, SetPoint burst)
    {
        (burst.Mode, burst.DurationSeconds) = (Mode, Seconds);
        LayerWatts(plan).CopyTo(burst.LayerPowerWatts, 0);
        for (int receiver = 0; receiver < 2; receiver++)
        {
            burst.RateBps[receiver] = Bps(receiver);
            burst.Bytes[receiver] = (long)Math.Min(Bps(receiver) * Seconds / 8 + RoundingBytes, payloads.QueuedBytes(receiver));
        }

        return burst.Bytes[0] + burst.Bytes[1] > 0;
    }
}
