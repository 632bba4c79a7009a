using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Transmitters;

/// <summary>
/// Superposition over the capacity region, as the store sees it: every power is divided by the amplifier's efficiency.
/// See "Layers" in docs/solver-mathematics.md.
/// </summary>
internal sealed class LayerTransmitter : Transmitter
{
    /// <summary>A rate that no real link exceeds by much, in nats a second and hertz.</summary>
    private const double HighNats = 8;

    /// <summary>Without a fixed draw, this rate costs 14% more energy for a bit than the least possible.</summary>
    private const double FrugalNats = 0.25;

    /// <summary>A block that is on for all but this share of its time is on throughout.</summary>
    private const double NearlyAlways = 1e-5;

    /// <summary>For the selected channel: the receivers' taps from the strongest on, and by tap the noise referred to the store.</summary>
    public readonly int[] ByStrength;
    public readonly double[] Noises;

    public double PeakWatts;
    public double CircuitWatts;
    public double BpsPerNat;

    private readonly Workspace workspace;
    private double drawPerWatt;
    private int selectedChannel;

    public LayerTransmitter(Sizes sizes, Workspace workspace)
    {
        this.workspace = workspace;
        ByStrength = new int[sizes.Receivers];
        Noises = new double[sizes.Taps];
        Equations = new LayerEquations(sizes, workspace, this);
    }

    public override TransmitterEquations Equations { get; }

    public override bool HasRivalSettings => false;

    public override bool HasTopRate => PeakWatts < Real.Huge;

    public override bool TryLoad(Problem problem)
    {
        NodeLimits limits = problem.Limits;
        drawPerWatt = 1 / limits.AmplifierEfficiency;
        PeakWatts = limits.MaxPowerWatts < Real.Huge ? limits.MaxPowerWatts * drawPerWatt : NodeLimits.Unlimited;
        CircuitWatts = limits.CircuitPowerWatts;
        BpsPerNat = problem.Channel.BpsPerNat;
        selectedChannel = -1;
        return true;
    }

    public void Select(int channel)
    {
        if (channel == selectedChannel)
        {
            return;
        }

        selectedChannel = channel;
        Channel selected = workspace.Timeline.Channels[channel];
        int layer = 0;
        foreach (int receiver in selected.ByStrength)
        {
            int tap = workspace.Layout.TapOf(receiver);
            if (tap != 0)
            {
                ByStrength[layer++] = tap;
                Noises[tap] = drawPerWatt * selected.Noises[receiver];
            }
        }
    }

    public override bool DiffersFromPrevious(int channel)
    {
        double[] noises = workspace.Timeline.Channels[channel].Noises, before = workspace.Timeline.Channels[channel - 1].Noises;
        bool differs = false;
        for (int tap = 1; tap < workspace.Layout.TapCount; tap++)
        {
            differs |= noises[workspace.Layout.TapReceiver[tap]] != before[workspace.Layout.TapReceiver[tap]];
        }

        return differs;
    }

    public override double TopRateBps(int channel, int tap)
    {
        Select(channel);
        return BpsPerNat * (HasTopRate ? Real.Min(HighNats, Real.Log1p(PeakWatts / Noises[tap])) : HighNats);
    }

    public override bool IsFree(int channel, int tap) => false;

    // The watt at depth z earns gain / (noise + z) from a receiver, and goes to the one that bids most.
    // As the depth grows, the bid passes to receivers with ever higher gains.
    public override double Profit(int channel, double[] gains, double extraWatts)
    {
        double perWatt = -gains[BlockLayout.Store] / BpsPerNat, depth = 0, earned = 0;
        for (int tap = FirstBidder(channel, gains); tap != 0;)
        {
            // The leader keeps the power up to the peak, until a watt no longer pays, or until another overtakes it.
            double gain = gains[tap], noise = Noises[tap], until = Real.Min(PeakWatts, Real.Huge);
            until = gain < perWatt * (until + noise) ? gain / perWatt - noise : until;
            tap = 0;
            for (int other = workspace.Layout.TapCount - 1; other > 0; other--)
            {
                double lead = gain * Noises[other] - gains[other] * noise, catchUp = gains[other] - gain;
                if (0 < catchUp && lead < catchUp * until)
                {
                    until = lead / catchUp;
                    tap = other;
                }
            }

            if (Real.Huge <= until)
            {
                return NodeLimits.Unlimited;
            }

            if (depth < until)
            {
                earned += gain * Real.Log1p((until - depth) / (noise + depth));
                depth = until;
            }
        }

        return Real.Max(0, BpsPerNat * (earned - perWatt * (depth + CircuitWatts + extraWatts)));
    }

    public override double BreakEvenPrice(int channel, double[] gains)
    {
        int tap = FirstBidder(channel, gains);
        return tap == 0 ? 0 : gains[tap] * BpsPerNat / Noises[tap];
    }

    public override void Choose(int block, double[] bits, double[] negligibleBits, double tolerance, Mix mix)
    {
        double seconds = workspace.Blocks.Seconds(block), on = workspace.Point.OnSeconds[block];
        double nearlyAll = 0 < tolerance ? seconds * (1 - NearlyAlways) : seconds;
        on = nearlyAll < on ? seconds : on;
        Select(workspace.Blocks.Channel[block]);
        AddPart(mix, on, bits, 1 / on, workspace.Blocks.ExtraWatts(block));
    }

    public override void ChooseFrugal(int channel, double[] bits, double extraWatts, Mix mix)
    {
        int fullest = 1;
        double total = 0;
        for (int tap = 1; tap < workspace.Layout.TapCount; tap++)
        {
            total += bits[tap];
            fullest = bits[fullest] < bits[tap] ? tap : fullest;
        }

        // A bit costs least at an SNR of about √(2 · fixed draw / noise).
        Select(channel);
        double nats = Real.Max(FrugalNats, Real.Log1p(Real.Sqrt(2 * (CircuitWatts + extraWatts) / Noises[fullest])));
        AddPart(mix, NodeLimits.Unlimited, bits, nats * BpsPerNat / total, extraWatts);
    }

    // The tap that bids most for the first watt, or 0 when none bids.
    private int FirstBidder(int channel, double[] gains)
    {
        Select(channel);
        int first = 0;
        double best = 0;
        for (int tap = workspace.Layout.TapCount - 1; tap > 0; tap--)
        {
            if (best * Noises[tap] < gains[tap])
            {
                best = gains[tap] / Noises[tap];
                first = tap;
            }
        }

        return first;
    }

    private void AddPart(Mix mix, double seconds, double[] bits, double perSecond, double extraWatts)
    {
        double[] drain = mix.Add(Schedule.NoMode, seconds).Drain;
        double watts = SetRates(drain, bits, perSecond);
        if (PeakWatts < watts)
        {
            // Power is convex in the rates, so it falls at least as fast as they do.
            watts = SetRates(drain, drain, PeakWatts / watts);
        }

        drain[BlockLayout.Store] = watts + CircuitWatts + extraWatts;
        mix.Count = Real.IsFinite(watts) && watts < Real.Huge ? 1 : 0;
    }

    // Returns what the amplifier draws. Each layer lies on top of the stronger receivers'.
    private double SetRates(double[] rates, double[] amounts, double factor)
    {
        double watts = 0;
        for (int layer = 0; layer < workspace.Layout.TapCount - 1; layer++)
        {
            int tap = ByStrength[layer];
            rates[tap] = amounts[tap] * factor;
            watts += (watts + Noises[tap]) * Real.Expm1(rates[tap] / BpsPerNat);
        }

        return watts;
    }
}
