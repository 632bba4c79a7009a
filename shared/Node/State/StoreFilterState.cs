using HarvestNode.Node.Bytes;

namespace HarvestNode.Node.State;

/// <summary>What the node needs to weigh a noisy reading of the store against its reckoning, and to infer the harvest from both.</summary>
internal sealed class StoreFilterState
{
    public const int PackedBytes = 4 * sizeof(double);

    /// <summary>Of the reckoned store. It is zero until the first noisy reading since power came.</summary>
    public double Variance;

    /// <summary>The covariance of the reckoned store with the first of those readings. It fades as others follow.</summary>
    public double FirstCovariance;

    /// <summary>The harvest over about the last day.</summary>
    public double MeanWatts;

    /// <summary>By how much the readings have fallen short of the harvest that was counted. The next gains make that good first.</summary>
    public double OwedJoules;

    public void Pack(ByteWriter writer)
    {
        writer.Finite(Variance);
        writer.Finite(FirstCovariance);
        writer.Finite(MeanWatts);
        writer.Finite(OwedJoules);
    }

    /// <param name="reader">At the packed values.</param>
    /// <param name="isStored">False for an older state, which has none.</param>
    public void Unpack(ByteReader reader, bool isStored)
    {
        Variance = isStored ? reader.Double() : 0;
        FirstCovariance = isStored ? reader.Double() : 0;
        MeanWatts = isStored ? reader.Double() : 0;
        OwedJoules = isStored ? reader.Double() : 0;
    }
}
