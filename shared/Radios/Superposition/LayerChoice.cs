using HarvestNode.Core;
using HarvestNode.Radios.Coding;

namespace HarvestNode.Radios.Superposition;

/// <summary>
/// Turns a set-point into the layers to send: a mode's own rungs, or the nearest rungs that decode at the scheduled powers.
/// </summary>
internal sealed class LayerChoice(SuperpositionSettings settings, OutputRange range)
{
    public readonly SlotLayers Layers = new();

    private const int RungBits = 4;
    private const int RungMask = (1 << RungBits) - 1;

    // Plans store powers with fewer digits than a double has.
    private const double Rounding = 1e-6;

    private readonly LinkBudget budget = new();
    private readonly int weak = settings.WeakReceiver;
    private readonly int strong = 1 - settings.WeakReceiver;

    /// <summary>A mode's <see cref="SetPoint.Setting"/>.</summary>
    public static int Setting(int weakRung, int strongRung) => weakRung | (strongRung << RungBits);

    /// <summary>Fills in <see cref="Layers"/> for the receivers that have bytes to send. False if nothing would decode.</summary>
    public bool Choose(SetPoint setPoint, long[] bytes)
    {
        bool forWeak = bytes[weak] > 0 && 0 < setPoint.LayerPowerWatts[weak];
        bool forStrong = bytes[strong] > 0 && 0 < setPoint.LayerPowerWatts[strong];
        if (setPoint.Mode != Schedule.NoMode && FitsMode(setPoint, forWeak, forStrong))
        {
            return Layers.Rungs[Slot.Outer] != Rung.Silent;
        }

        return (forWeak && forStrong && Search(setPoint, forWeak: true, forStrong: true))
            || (forWeak && Search(setPoint, forWeak: true, forStrong: false))
            || (forStrong && Search(setPoint, forWeak: false, forStrong: true));
    }

    /// <summary>
    /// Silences a layer whose bytes have all left. The other one keeps its rung and power. False if the inner layer is too weak to
    /// be found without the outer one, which must then go on with empty frames.
    /// </summary>
    public bool Drop(int layer)
    {
        int kept = 1 - layer;
        if (kept == Slot.Inner && !StandsAlone(Layers.Rungs[kept], Layers.Watts[kept]))
        {
            return false;
        }

        Layers.Set(Layers.Receiver(kept), Layers.Rungs[kept], Layers.Watts[kept], Rung.Silent, 0);
        Layers.FitPeak(range.LeastPeakWatts, range.MostPeakWatts);
        return true;
    }

    private bool StandsAlone(int strongRung, double watts) => LinkBudget.StandsAlone(strongRung, watts, settings.StrongNoiseWatts);

    private bool FitsMode(SetPoint setPoint, bool forWeak, bool forStrong)
    {
        int weakRung = 0 < setPoint.LayerPowerWatts[weak] ? setPoint.Setting & RungMask : Rung.Silent;
        int strongRung = forStrong ? (setPoint.Setting >> RungBits) & RungMask : Rung.Silent;
        if (weakRung > Rung.Highest || strongRung > Rung.Highest)
        {
            return false;
        }

        bool needsOuter = forWeak || (strongRung != Rung.Silent && !StandsAlone(strongRung, setPoint.LayerPowerWatts[strong]));
        double powerFactor = Set(setPoint, needsOuter ? weakRung : Rung.Silent, strongRung);
        return 1 - Rounding < powerFactor;
    }

    private bool Search(SetPoint setPoint, bool forWeak, bool forStrong)
    {
        for (int strongTry = 0; strongTry < (forStrong ? Rung.Highest : 1); strongTry++)
        {
            int strongRung = forStrong ? Nearest(setPoint.RateBps[strong], strongTry) : Rung.Silent;
            for (int weakTry = 0; weakTry < (forWeak ? Rung.Highest : 1); weakTry++)
            {
                Set(setPoint, forWeak ? Nearest(setPoint.RateBps[weak], weakTry) : Rung.Silent, strongRung);
                if (budget.Decodes(Layers, Slot.Inner, settings.StrongNoiseWatts)
                    && budget.Decodes(Layers, Slot.Outer, forWeak ? settings.WeakNoiseWatts : settings.StrongNoiseWatts))
                {
                    return true;
                }
            }
        }

        return false;
    }

    // The rungs in order of preference: those that carry the rate, slowest first, and then the others, fastest first.
    private int Nearest(double rateBps, int place)
    {
        int enough = Rung.Lowest;
        while (enough < Rung.Highest && settings.DutyScale * Rung.RateBps(enough, settings.SlotSeconds) < rateBps)
        {
            enough++;
        }

        return enough + place <= Rung.Highest ? enough + place : Rung.Highest - place;
    }

    // Returns the factor by which the output's range changed the powers.
    private double Set(SetPoint setPoint, int weakRung, int strongRung)
    {
        Layers.Set(weak, weakRung, setPoint.LayerPowerWatts[weak], strongRung, setPoint.LayerPowerWatts[strong]);
        return Layers.FitPeak(range.LeastPeakWatts, range.MostPeakWatts);
    }
}
