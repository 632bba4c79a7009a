using HarvestNode.Radios.Coding;

namespace HarvestNode.Scenarios.Radios;

/// <summary>Chooses the superposition radio's margin under fading. More margin loses fewer frames, and costs power or rate.</summary>
/// <param name="design">The radio without a margin.</param>
/// <param name="fadingDb">The standard deviation of a frame's loss.</param>
/// <param name="paysOnlyRadiation">Whether the energy is the paper's budget for radiated power, and not a store's.</param>
internal sealed class SuperpositionMargin(SuperpositionDesign design, Channel channel, double fadingDb, bool paysOnlyRadiation)
{
    private const double StepDb = 0.25;
    private const double MostDb = 60;

    /// <summary>The margin at which a joule brings the most received bits, if each receiver in reach gets as many.</summary>
    public double BestDb()
    {
        double[] noiseWatts = design.DesignNoiseWatts(channel);
        Candidate[] all = [.. SuperpositionTable.InReach(channel.Weak, noiseWatts, design.Range).Select(mode => new Candidate(mode))];
        bool reachesBoth = all.Any(each => each.Mode.Rungs[channel.Weak] != Rung.Silent);
        IEnumerable<double> marginsDb = Enumerable.Range(0, (int)(MostDb / StepDb) + 1).Select(step => step * StepDb);
        return marginsDb.MaxBy(BestYield);

        double BestYield(double marginDb)
        {
            double[][] yields = [.. all.Select(each => BitsPerJoule(each, Math.Pow(10, marginDb / 10))).OfType<double[]>()];
            IEnumerable<double> mixes = reachesBoth
                ? from one in yields from other in yields select EvenMix(one, other)
                : yields.Select(each => each[channel.Strong]);
            return mixes.DefaultIfEmpty().Max();
        }
    }

    // What each receiver gets when a joule is shared between two modes, of which each favours another receiver.
    private static double EvenMix(double[] one, double[] other)
    {
        (double surplus, double lack) = (one[0] - one[1], other[1] - other[0]);
        return surplus > 0 && lack > 0 ? (lack * one[0] + surplus * other[0]) / (surplus + lack) : Math.Min(one[0], one[1]);
    }

    // By receiver, or null if the radio lacks the power. Power grows with the margin, and the modulator's least output may add to both.
    private double[]? BitsPerJoule(Candidate candidate, double margin)
    {
        SuperpositionMode bare = candidate.Mode;
        if (margin * candidate.PeakWatts > design.Range.MostPeakWatts)
        {
            return null;
        }

        SuperpositionMode mode = bare.AtLeast(Math.Max(margin * candidate.PeakWatts, design.Range.LeastPeakWatts));
        RadioMode planned = design.ToAirMode(mode).Mode;
        double watts = paysOnlyRadiation ? mode.Watts.Sum() : planned.DrawWatts;
        double gain = mode.PeakWatts / candidate.PeakWatts;

        // One fade strikes both layers, so the frame fares as the worse of them.
        double LostShare(int receiver) =>
            candidate.Curves[receiver].Select(curve => curve.Chance(bare.NoiseWatts[receiver] / gain, fadingDb)).DefaultIfEmpty().Max();

        return [.. Enumerable.Range(0, 2).Select(receiver => planned.RateBps(receiver) / watts * (1 - LostShare(receiver)))];
    }

    private sealed record Candidate(SuperpositionMode Mode)
    {
        public double PeakWatts { get; } = Mode.PeakWatts;

        /// <summary>By receiver.</summary>
        public SuperpositionCurve[][] Curves { get; } =
            [.. Mode.Rungs.Select((rung, receiver) => rung == Rung.Silent ? [] : SuperpositionCurve.For(Mode.ToLayers(), receiver))];
    }
}
