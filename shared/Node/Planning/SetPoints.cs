using System;
using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning;

/// <summary>The ways in which a plan's radio can serve each receiver. The methods set a burst's mode, rates and layer powers.</summary>
internal sealed class SetPoints
{
    private readonly Plan plan;

    // By receiver. A mode is Schedule.NoMode when there are none, or when none reaches the receiver.
    private readonly int[] cheapestModes;
    private readonly int[] fastestModes;
    private readonly double[] idealJoulesPerByte;

    public SetPoints(Plan plan)
    {
        this.plan = plan;
        int receivers = plan.Channel.ReceiverCount;
        cheapestModes = new int[receivers];
        fastestModes = new int[receivers];
        idealJoulesPerByte = new double[receivers];
        SetPoint burst = new(receivers);
        for (int receiver = 0; receiver < receivers; receiver++)
        {
            cheapestModes[receiver] = BestMode(receiver, forEnergy: true);
            fastestModes[receiver] = BestMode(receiver, forEnergy: false);
            UseCheapest(receiver, burst);
            idealJoulesPerByte[receiver] = 0 < burst.RateBps[receiver] ? 8 * plan.DrawWatts(burst) / burst.RateBps[receiver] : 0;
        }
    }

    public bool HasModes => plan.AirModes.Length > 0;

    /// <summary>
    /// DuOpt knows no fixed draw, so its slow rates would keep a real radio on at far more than it radiates. Only its amounts are then
    /// kept, and sent in the radio's cheapest modes. The paper's profile counts only what is radiated, and keeps the rates.
    /// </summary>
    public bool KeepsOnlyAmounts => plan.Solver == SolverKind.DuOpt && HasModes && !plan.IsPaperProfile;

    /// <summary>At the cheapest set-point. It is zero for a receiver that cannot be reached, since nothing will be spent on it.</summary>
    public double JoulesPerByte(int receiver)
    {
        // A learned link changes its mode, so that is looked at each time.
        RadioMode? mode = cheapestModes[receiver] == Schedule.NoMode ? null : plan.AirModes[cheapestModes[receiver]].Mode;
        return mode == null ? idealJoulesPerByte[receiver] : 8 * mode.DrawWatts / mode.Rates[receiver];
    }

    /// <summary>What the plan says that a burst of so many bytes costs at that set-point, with its fixed part.</summary>
    public double BurstJoules(int receiver, double bytes) => plan.Board.BurstJoules + bytes * JoulesPerByte(receiver);

    /// <summary>Null when no mode reaches the receiver.</summary>
    public AirMode? Fastest(int receiver) => fastestModes[receiver] == Schedule.NoMode ? null : plan.AirModes[fastestModes[receiver]];

    /// <summary>Ideal codes have no cheapest rate. A signal as strong as the noise or the fixed draw is near enough.</summary>
    public void UseCheapest(int receiver, SetPoint burst)
    {
        if (HasModes)
        {
            UseMode(cheapestModes[receiver], burst);
            return;
        }

        double noiseWatts = plan.Channel.NoiseWatts(receiver);
        double fixedWatts = plan.Limits.CircuitPowerWatts * plan.Limits.AmplifierEfficiency;
        double watts = Real.Min(Real.Max(noiseWatts, Real.Sqrt(noiseWatts * fixedWatts)), plan.Limits.MaxPowerWatts);
        double bps = plan.Channel.BpsPerNat * Real.Log1p(watts / noiseWatts);
        UseRates(receiver == 0 ? bps : 0, receiver == 0 ? 0 : bps, burst);
    }

    /// <summary>
    /// The ideal channel whose amounts those modes can carry. At low power a bit costs on it what it costs in the receiver's cheapest
    /// mode, and its bandwidth is the radio's top rate.
    /// </summary>
    public Channel ChannelOfAmounts()
    {
        double bandwidthHz = 1;
        foreach (AirMode air in plan.AirModes)
        {
            bandwidthHz = Real.Max(bandwidthHz, Real.Max(air.Mode.RateBps(0), air.Mode.RateBps(1)));
        }

        return new Channel(bandwidthHz, 1 / Real.Ln2, LossDb(0), LossDb(1));

        // A bit at low power costs ln 2 times the noise density times the loss.
        double LossDb(int receiver) => Real.ToDecibels(0 < JoulesPerByte(receiver) ? JoulesPerByte(receiver) / 8 : 1);
    }

    public void UseFastest(int receiver, SetPoint burst) => UseMode(fastestModes[receiver], burst);

    public void UseMode(int mode, SetPoint burst)
    {
        burst.Mode = mode;
        if (mode == Schedule.NoMode)
        {
            Array.Clear(burst.RateBps, 0, burst.RateBps.Length);
        }
        else
        {
            Array.Copy(plan.AirModes[mode].Mode.Rates, burst.RateBps, burst.RateBps.Length);
        }
    }

    /// <summary>Ideal codes for two receivers, at the least layer powers that carry the rates.</summary>
    public void UseRates(double firstBps, double secondBps, SetPoint burst)
    {
        Channel channel = plan.Channel;
        burst.Mode = Schedule.NoMode;
        burst.RateBps[0] = firstBps;
        burst.RateBps[1] = secondBps;
        double strongWatts = burst.LayerPowerWatts[channel.Strong] = channel.StrongLayerWatts(burst.RateBps[channel.Strong]);
        burst.LayerPowerWatts[channel.Weak] = channel.WeakLayerWatts(strongWatts, burst.RateBps[channel.Weak]);
    }

    /// <summary>Raises the rates of ideal codes in step, until they draw this much or would pass the peak power.</summary>
    public void RaiseRates(double drawWatts, SetPoint burst)
    {
        const double step = 1.05;
        while (0 < burst.RateBps[0] + burst.RateBps[1] && plan.DrawWatts(burst) < drawWatts)
        {
            double firstBps = burst.RateBps[0], secondBps = burst.RateBps[1];
            UseRates(step * firstBps, step * secondBps, burst);
            if (plan.Limits.MaxPowerWatts < burst.LayerPowerWatts[0] + burst.LayerPowerWatts[1])
            {
                UseRates(firstBps, secondBps, burst);
                return;
            }
        }
    }

    private int BestMode(int receiver, bool forEnergy)
    {
        int best = Schedule.NoMode;
        double bestScore = 0;
        for (int index = 0; index < plan.AirModes.Length; index++)
        {
            RadioMode mode = plan.AirModes[index].Mode;
            double score = mode.RateBps(receiver) / (forEnergy ? Real.Max(mode.DrawWatts, 1 / Real.Huge) : 1);
            if (bestScore < score)
            {
                best = index;
                bestScore = score;
            }
        }

        return best;
    }
}
