namespace HarvestNode.Simulation.Channels;

/// <summary>Draws how many of a row of full frames are lost, in a time that does not grow with their number.</summary>
internal sealed class LostCounts(TrueChannel channel)
{
    /// <summary>The points over which a chance is averaged. Fewer frames than this are drawn one by one.</summary>
    private const int Points = 64;

    /// <summary>Above this mean, a binomial count is as good as normal.</summary>
    private const double ManyFrames = 50;

    /// <summary>The frames are spread evenly over a time in which the drift barely moves.</summary>
    public long Draw(FrameCurve curve, int receiver, long frames, double startSeconds, double durationSeconds)
    {
        double ChanceAt(double share) =>
            curve.Chance(channel.DrawLossDb(receiver, startSeconds + share * durationSeconds), curve.FrameBytes);

        if (channel.IsSteady)
        {
            return Binomial(frames, ChanceAt(0));
        }

        if (frames <= Points)
        {
            return Enumerable.Range(0, (int)frames).Count(frame => channel.Happens(ChanceAt((frame + 0.5) / frames)));
        }

        double meanChance = channel.FrameDeviationDb > 0
            ? OverFading(curve, channel.MeanLossDb(receiver, startSeconds + durationSeconds / 2))
            : Enumerable.Range(0, Points).Average(point => ChanceAt((point + 0.5) / Points));
        return Binomial(frames, meanChance);
    }

    // The points are shifted at random, so that a curve which is a cliff is right on average too.
    private double OverFading(FrameCurve curve, double meanLossDb)
    {
        double shift = channel.Draws.Uniform(), lost = 0, all = 0;
        for (int point = 0; point < Points; point++)
        {
            double deviations = TrueChannel.MostDeviations * (2 * (point + shift) / Points - 1);
            double weight = Math.Exp(-deviations * deviations / 2);
            lost += weight * curve.Chance(meanLossDb + deviations * channel.FrameDeviationDb, curve.FrameBytes);
            all += weight;
        }

        return lost / all;
    }

    private long Binomial(long frames, double chance)
    {
        if (chance > 0.5)
        {
            return frames - Binomial(frames, 1 - chance);
        }

        double mean = frames * chance;
        if (mean > ManyFrames)
        {
            return (long)Math.Clamp(Math.Round(mean + Math.Sqrt(mean * (1 - chance)) * channel.Draws.Normal()), 0, frames);
        }

        // The runs of frames between two losses are geometric. A chance too small for a double's digits loses nothing.
        double logOfArriving = Math.Log(1 - chance);
        long lost = 0;
        for (double frame = 0; logOfArriving < 0; lost++)
        {
            frame += Math.Floor(Math.Log(channel.Draws.Uniform()) / logOfArriving) + 1;
            if (frame > frames)
            {
                break;
            }
        }

        return lost;
    }
}
