using HarvestNode.Radios.Coding;
using HarvestNode.Radios.Superposition;
using HarvestNode.Scenarios.Radios;

namespace HarvestNode.Simulation.Link;

/// <summary>The frames that one mode lost. Lists are indexed by receiver.</summary>
public sealed record ModeLoss(
    string Name, double[] RateBps, int Frames, int[] FrameErrors, double?[] DesignSnrDb, double[] LayerPowerW, double DrawW);

/// <summary>The Es/N0 at which a rung loses 1% of its frames: the code by itself, and the whole chain on either layer.</summary>
public sealed record RungThreshold(string Name, double BareCodeDb, double AloneDb, double InnerDb);

/// <summary>The radiated power that a mode saves over time division, for path losses that differ by this much.</summary>
public sealed record PowerSaving(double DifferenceDb, string Name, double SavingDb, int Frames, int[] FrameErrors);

/// <summary>Measures the superposition radio, from the driver's bus bytes through noise to the receiver.</summary>
/// <param name="frames">For each receiver in each mode.</param>
/// <param name="snrOffsetDb">Added to each mode's design SNR.</param>
public sealed class LinkMeasures(int frames, double snrOffsetDb, int seed)
{
    public const int MostFrames = 1_000_000;

    // Each frame has a seed of its own, counted on from this one.
    private readonly int firstSeed = unchecked(seed * 16_777_259);

    public int Frames => frames;

    public double SnrOffsetDb => snrOffsetDb;

    /// <param name="scenario">Gives the radio and the channel. Without it they are the defaults.</param>
    public ModeLoss[] Modes(Scenario? scenario)
    {
        SuperpositionDesign design = scenario switch
        {
            null => SuperpositionDesign.Default,
            { Radio: SuperpositionDesign own } => own,
            _ => throw new InputException(scenario.Root.File, "radio", "link needs \"kind\": \"superposition\""),
        };
        Channel channel = scenario?.Channel ?? SuperpositionDesign.PaperChannel;
        return [.. design.Table(channel).Select(mode =>
        {
            RadioMode planned = design.ToAirMode(mode).Mode;
            double?[] snrDb = [.. mode.Watts.Zip(mode.NoiseWatts, (watts, noise) => watts > 0 ? Decibels(watts / noise) : (double?)null)];
            int[] errors = Errors(design.PackSettings(channel), mode);
            return new ModeLoss(mode.Name, [planned.RateBps(0), planned.RateBps(1)], frames, errors, snrDb, mode.Watts, planned.DrawWatts);
        })];
    }

    public RungThreshold[] Rungs()
    {
        double[] bareDb = [.. ParallelEnumerable.Range(0, LdpcMatrices.Count).AsOrdered()
            .Select(code => SnrThresholds.BareCodeDb(code, 10 * frames, firstSeed))];
        return [.. Enumerable.Range(Rung.Lowest, Rung.Highest).AsParallel().AsOrdered().Select(rung => new RungThreshold(
            SuperpositionMode.NameOf(rung),
            bareDb[Rung.Code(rung)] - Decibels(Rung.SlotsPerFrame(rung)),
            SnrThresholds.LinkDb(Slot.Outer, rung, frames, firstSeed + (rung * MostFrames)),
            SnrThresholds.LinkDb(Slot.Inner, rung, frames, firstSeed - (rung * MostFrames))))];
    }

    /// <summary>A row for each difference in path loss, and in it a few pairs of rungs.</summary>
    public PowerSaving[][] Savings()
    {
        int[][] pairs = [[Rung.Lowest, Rung.Lowest], [Rung.Lowest, Rung.LowestQpsk],
            [Rung.LowestQpsk, Rung.Lowest], [Rung.Lowest + 1, Rung.LowestQpsk]];
        double[] differencesDb = [0, 3, 5, 10, 15, 25];
        return Array.ConvertAll(differencesDb, differenceDb => Array.ConvertAll(pairs, rungs =>
        {
            SuperpositionMode mode = TrialChannel.Mode(rungs, differenceDb);
            double savingDb = Decibels(TimeDivision.LeastWatts(mode) / mode.Watts.Sum());
            return new PowerSaving(differenceDb, mode.Name, savingDb, frames, Errors(TrialChannel.Settings, mode));
        }));
    }

    private static double Decibels(double ratio) => 10 * Math.Log10(ratio);

    private int[] Errors(byte[] settings, SuperpositionMode mode) =>
        LinkTrial.FrameErrors(settings, mode, frames, snrOffsetDb, firstSeed + (mode.Setting * MostFrames));
}
