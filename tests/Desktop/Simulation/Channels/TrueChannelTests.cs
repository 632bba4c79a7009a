using HarvestNode.Core;
using HarvestNode.Scenarios;
using HarvestNode.Simulation.Channels;
using HarvestNode.Weather.Links;
using MathNet.Numerics.Statistics;

namespace HarvestNode.Tests.Simulation.Channels;

public class TrueChannelTests
{
    private static readonly Channel Stated = new(125_000, 2e-20, 130, 140);

    [Fact]
    public void LossesHaveTheStatedMeanAndDeviations()
    {
        var channel = new TrueChannel(Stated, new Fading(4, 3), trace: null, seed: 1);
        double[] times = [.. Enumerable.Range(0, 100_000).Select(frame => frame * 600.0)];
        double[] means = [.. times.Select(time => channel.MeanLossDb(1, time))];
        double[] drawn = [.. times.Select(time => channel.DrawLossDb(1, time))];

        Assert.Equal(140, drawn.Mean(), tolerance: 0.25);
        Assert.Equal(3, means.StandardDeviation(), tolerance: 0.15);
        Assert.Equal(4, drawn.Zip(means, (loss, mean) => loss - mean).StandardDeviation(), tolerance: 0.05);
        Assert.InRange(drawn.Min(), 140 - TrueChannel.MostDeviations * 5, 125);
        Assert.InRange(Correlation.Pearson(means[6..], means[..^6]), 0.9, 1);
        Assert.InRange(Correlation.Pearson(means[144..], means[..^144]), -0.1, 0.1);
        Assert.InRange(Correlation.Pearson(means, times.Select(time => channel.MeanLossDb(0, time))), -0.1, 0.1);
    }

    [Fact]
    public void TheDriftFollowsTheSeedAndNotWhatWasSent()
    {
        static TrueChannel With(int seed) => new(Stated, new Fading(4, 3), trace: null, seed);
        TrueChannel busy = With(1);
        Enumerable.Range(0, 500).ToList().ForEach(frame => busy.Happens(busy.DrawLossDb(0, 1e4 * frame) / 200));

        Assert.Equal(With(1).MeanLossDb(1, 2e6), busy.MeanLossDb(1, 2e6));
        Assert.NotEqual(With(2).MeanLossDb(1, 2e6), busy.MeanLossDb(1, 2e6));
    }

    [Fact]
    public void ATraceIsTheWholeTruth()
    {
        var trace = new LinkTrace([[new(0, 101), new(10, 99)], [new(0, 120)]]);
        var channel = new TrueChannel(Stated, new Fading(4, 3), trace, seed: 1);

        Assert.Equal([101, 99, 120], [channel.DrawLossDb(0, 5), channel.MeanLossDb(0, 35), channel.DrawLossDb(1, 15)]);
    }

    // The count's mean and variance are the binomial's, whichever way it is drawn.
    [Theory]
    [InlineData(20, 0.3)]
    [InlineData(1000, 0.002)]
    [InlineData(1000, 0.99)]
    [InlineData(1_000_000_000_000, 0.4)]
    public void CountsOfLostFramesAreBinomial(long frames, double chance)
    {
        foreach (Fading fading in (Fading[])[new(0, 0), new(5, 0), new(0, 5)])
        {
            var counts = new LostCounts(new TrueChannel(Stated, fading, trace: null, seed: 3));
            double[] lost = [.. Enumerable.Range(0, 4000).Select(_ => (double)counts.Draw(new(64, (_, _) => chance), 0, frames, 0, 1))];
            double variance = frames * chance * (1 - chance);

            Assert.Equal(frames * chance, lost.Mean(), tolerance: 4 * Math.Sqrt(variance / lost.Length));
            Assert.Equal(variance, lost.Variance(), tolerance: 0.1 * variance);
        }
    }
}
