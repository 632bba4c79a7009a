using System.Runtime.InteropServices;
using System.Security.Cryptography;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Links;

/// <summary>One receiver's path loss from one time on.</summary>
/// <param name="Seconds">On any clock that all receivers share.</param>
/// <param name="LossDb">Null where the one before still holds.</param>
public readonly record struct LossSample(double Seconds, double? LossDb);

/// <summary>Each receiver's path loss over time. A value holds until the next, and the whole repeats.</summary>
public sealed class LinkTrace
{
    public const double LargestLossDb = 400;

    private readonly double[] seconds;
    private readonly double[][] lossesDb;

    /// <summary>The earliest sample is at time 0, and the last lasts for the usual step. Samples of one instant are averaged.</summary>
    /// <param name="samples">For each receiver, in any order, and with at least one loss.</param>
    public LinkTrace(IReadOnlyList<IReadOnlyList<LossSample>> samples)
    {
        double[] times = [.. samples.SelectMany(own => own).Select(sample => sample.Seconds).Distinct().Order()];
        seconds = [.. times.Select(time => time - times[0])];
        lossesDb = [.. samples.Select(own => Held(own, times))];
        PeriodSeconds = times.Length > 1 ? seconds[^1] + Steps.Usual(seconds) : double.PositiveInfinity;
    }

    public int ReceiverCount => lossesDb.Length;

    /// <summary>When it starts again. A trace of one instant holds for ever.</summary>
    public double PeriodSeconds { get; }

    public double LossDb(int receiver, double atSeconds) => lossesDb[receiver][RowAt(atSeconds % PeriodSeconds)];

    /// <summary>Tells this trace from another.</summary>
    public byte[] Digest() => SHA256.HashData(MemoryMarshal.AsBytes<double>([.. seconds, .. lossesDb.SelectMany(own => own)]));

    // The trace repeats, so before a receiver's first loss its last one holds.
    private static double[] Held(IReadOnlyList<LossSample> samples, double[] times)
    {
        Dictionary<double, double> known = samples.Where(sample => sample.LossDb is not null).GroupBy(sample => sample.Seconds)
            .ToDictionary(same => same.Key, same => same.Average(sample => sample.LossDb!.Value));
        double held = known[known.Keys.Max()];
        return Array.ConvertAll(times, time => held = known.GetValueOrDefault(time, held));
    }

    private int RowAt(double within) => Array.BinarySearch(seconds, within) is var found && found >= 0 ? found : Math.Max(0, ~found - 1);
}
