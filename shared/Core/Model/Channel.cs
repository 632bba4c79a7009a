using HarvestNode.Core.Numerics;

namespace HarvestNode.Core;

/// <summary>
/// The AWGN broadcast channel of the paper's equation 1, in physical units, for one to eight receivers.
/// Receivers are numbered from 0 in the order given, whatever their strength.
/// </summary>
/// <remarks>
/// The paper gives rates per real dimension. Over a band of W hertz, with each receiver's noise referred to the transmitter as
/// n = N₀·W·10^(loss/10), two receivers with n₁ ≤ n₂ get r₁ = W·log₂(1 + P₁/n₁) and r₂ = W·log₂(1 + P₂/(P₁ + n₂)).
/// </remarks>
public sealed class Channel
{
    /// <summary>The most receivers that a channel can have.</summary>
    public const int MaxReceivers = 8;

    internal readonly double[] LossesDb;

    /// <summary>The noise at each receiver in watts, referred to the transmitter: N₀·W·10^(loss/10).</summary>
    internal readonly double[] Noises;

    /// <summary>The receivers in order of rising noise. Equal ones keep their order. Each cancels the layers of those after it.</summary>
    internal readonly int[] ByStrength;

    /// <summary>The bit rate of one nat per second per hertz: W / ln 2.</summary>
    internal readonly double BpsPerNat;

    // Fields, because DuOpt reads them in its inner loops and a call is dear on nanoCLR.
    internal readonly double StrongNoiseWatts;
    internal readonly double WeakNoiseWatts;

    /// <summary>Describes a channel to two receivers by its band, its noise density and the path loss to each.</summary>
    public Channel(double bandwidthHz, double noiseWattsPerHz, double firstPathLossDb, double secondPathLossDb)
        : this(bandwidthHz, noiseWattsPerHz, new[]
        {
            Guard.Finite(firstPathLossDb, nameof(firstPathLossDb)),
            Guard.Finite(secondPathLossDb, nameof(secondPathLossDb)),
        })
    {
    }

    /// <summary>Describes a channel by its band, its noise density and the path loss to each receiver.</summary>
    public Channel(double bandwidthHz, double noiseWattsPerHz, double[] pathLossDb)
    {
        BandwidthHz = Guard.Positive(bandwidthHz, nameof(bandwidthHz));
        NoiseWattsPerHz = Guard.Positive(noiseWattsPerHz, nameof(noiseWattsPerHz));
        BpsPerNat = bandwidthHz / Real.Ln2;
        int count = Guard.Count(pathLossDb.Length, MaxReceivers, nameof(pathLossDb));
        LossesDb = new double[count];
        Noises = new double[count];
        for (int receiver = 0; receiver < count; receiver++)
        {
            LossesDb[receiver] = Guard.Finite(pathLossDb[receiver], nameof(pathLossDb));
            double noiseWatts = noiseWattsPerHz * bandwidthHz * Real.FromDecibels(pathLossDb[receiver]);
            Noises[receiver] = Guard.Positive(noiseWatts, nameof(noiseWattsPerHz));
        }

        ByStrength = InRisingOrder(Noises);
        StrongNoiseWatts = Noises[Strong];
        WeakNoiseWatts = Noises[Weak];
    }

    /// <summary>The width of the band.</summary>
    public double BandwidthHz { get; }

    /// <summary>The noise density at every receiver.</summary>
    public double NoiseWattsPerHz { get; }

    /// <summary>The number of receivers.</summary>
    public int ReceiverCount => LossesDb.Length;

    /// <summary>The receiver with the least noise. It and the other members named strong or weak serve channels of two receivers.</summary>
    internal int Strong => ByStrength[0];

    internal int Weak => ByStrength[ByStrength.Length - 1];

    /// <summary>The path loss to a receiver.</summary>
    public double PathLossDb(int receiver) => LossesDb[Guard.Index(receiver, LossesDb.Length)];

    /// <summary>A channel with the same band and noise density, and these path losses.</summary>
    public Channel WithPathLoss(double[] pathLossDb) => new(BandwidthHz, NoiseWattsPerHz, pathLossDb);

    internal double NoiseWatts(int receiver) => Noises[receiver];

    /// <summary>The stronger receiver cancels the other layer first, so it sees only noise.</summary>
    internal double StrongRateBps(double strongWatts) => BpsPerNat * Real.Log1p(strongWatts / StrongNoiseWatts);

    /// <summary>The weaker receiver sees the stronger one's layer as more noise.</summary>
    internal double WeakRateBps(double strongWatts, double weakWatts) => BpsPerNat * Real.Log1p(weakWatts / (strongWatts + WeakNoiseWatts));

    /// <summary>The least power of the stronger receiver's layer that carries this rate.</summary>
    internal double StrongLayerWatts(double strongRateBps) => StrongNoiseWatts * Real.Expm1(strongRateBps / BpsPerNat);

    /// <summary>The least power of the weaker receiver's layer that carries this rate on top of the other layer.</summary>
    internal double WeakLayerWatts(double strongWatts, double weakRateBps) =>
        (strongWatts + WeakNoiseWatts) * Real.Expm1(weakRateBps / BpsPerNat);

    /// <summary>The least power of both layers together that carries these rates.</summary>
    internal double TotalWatts(double strongRateBps, double weakRateBps)
    {
        double strongWatts = StrongLayerWatts(strongRateBps);
        return strongWatts + WeakLayerWatts(strongWatts, weakRateBps);
    }

    // An insertion sort, which is stable.
    private static int[] InRisingOrder(double[] noises)
    {
        int[] order = new int[noises.Length];
        for (int receiver = 0; receiver < noises.Length; receiver++)
        {
            int place = receiver;
            for (; place > 0 && noises[receiver] < noises[order[place - 1]]; place--)
            {
                order[place] = order[place - 1];
            }

            order[place] = receiver;
        }

        return order;
    }
}
