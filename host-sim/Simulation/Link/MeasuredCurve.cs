using HarvestNode.Radios.Coding;
using HarvestNode.Radios.Superposition;
using HarvestNode.Scenarios.Radios;
using MathNet.Numerics.Distributions;

namespace HarvestNode.Simulation.Link;

/// <summary>The frames that one rung lost with the real decoder at each of <see cref="OffsetsDb"/>.</summary>
internal sealed record MeasuredCurve(string Name, int Frames, int[] Lost)
{
    /// <summary>From the design SNR.</summary>
    public static double[] OffsetsDb { get; } = [-0.6, -1, -1.4, -1.8, -2.4, -3];

    public static IEnumerable<MeasuredCurve> All(int frames) =>
        from layer in (int[])[Slot.Outer, Slot.Inner]
        from rung in Enumerable.Range(Rung.Lowest, Rung.Highest)
        select Measure(layer, rung, frames);

    /// <summary>The normal curve under which these losses are likeliest: where half are lost, and its standard deviation.</summary>
    public (double HalfDb, double WidthDb) Fit()
    {
        IEnumerable<(double HalfDb, double WidthDb)> hundredths =
            from half in Enumerable.Range(0, 400) from width in Enumerable.Range(5, 200) select (-half / 100.0, width / 100.0);
        return hundredths.MaxBy(curve => LogLikelihood(curve.HalfDb, curve.WidthDb));
    }

    private double LogLikelihood(double halfDb, double widthDb) =>
        OffsetsDb.Zip(Lost, (offsetDb, lost) => Binomial.PMFLn(Normal.CDF(offsetDb, widthDb, halfDb), Frames, lost)).Sum();

    private static MeasuredCurve Measure(int layer, int rung, int frames)
    {
        (SuperpositionMode mode, int receiver) = TrialChannel.ForLayer(layer, rung);
        bool[][] delivered = [.. ParallelEnumerable.Range(0, frames).Select(frame =>
        {
            var trial = new LinkTrial(TrialChannel.Settings, mode, mode.Setting * frames + frame);
            return Array.ConvertAll(OffsetsDb, offsetDb => trial.Delivers(receiver, offsetDb));
        })];
        int[] lost = [.. OffsetsDb.Select((_, at) => delivered.Count(frame => !frame[at]))];
        return new MeasuredCurve($"{(layer == Slot.Outer ? "outer" : "inner")} {SuperpositionMode.NameOf(rung)}", frames, lost);
    }
}
