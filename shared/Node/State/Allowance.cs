using System;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.State;

/// <summary>What the node has lately used of something that a network allows only so much of in any 24 hours.</summary>
/// <param name="unit">Amounts are stored as whole numbers of this, rounded up.</param>
internal sealed class Allowance(double unit)
{
    /// <summary>Any 24 hours lie within this many hours of the clock.</summary>
    public const int Hours = 25;

    /// <summary>How far the node's use is ahead of an even pace.</summary>
    public double Lead;

    // The present hour's use comes first.
    private readonly int[] used = new int[Hours];
    private double lookedSeconds;

    public double Used
    {
        get
        {
            long sum = 0;
            foreach (int amount in used)
            {
                sum += amount;
            }

            return sum * unit;
        }
    }

    /// <summary>Lets time pass. A clock that goes back frees nothing.</summary>
    public void CatchUp(double nowSeconds, double pacePerSecond)
    {
        int hours = (int)Real.Clamp((long)(nowSeconds / NodeTime.HourSeconds) - (long)(lookedSeconds / NodeTime.HourSeconds), 0, Hours);
        for (int hour = Hours - 1; hour >= hours && hours > 0; hour--)
        {
            used[hour] = used[hour - hours];
        }

        Array.Clear(used, 0, hours);
        Lead = Real.Max(0, Lead - pacePerSecond * Real.Max(0, nowSeconds - lookedSeconds));
        lookedSeconds = nowSeconds;
    }

    public void Skip(double seconds) => lookedSeconds += seconds;

    /// <summary>Replaces what was booked for an uplink with another amount.</summary>
    public void Book(double amount, double bookedBefore)
    {
        used[0] += Units(amount) - Units(bookedBefore);
        Lead += amount - bookedBefore;
    }

    public void Pack(ByteWriter writer)
    {
        writer.ShortDouble(Lead, 4);
        writer.Finite(lookedSeconds);
        foreach (int amount in used)
        {
            writer.Varint(amount);
        }
    }

    public void Unpack(ByteReader reader)
    {
        Lead = reader.ShortDouble(4);
        lookedSeconds = reader.Double();
        for (int hour = 0; hour < Hours; hour++)
        {
            used[hour] = (int)reader.Varint();
        }
    }

    private int Units(double amount) => (int)(amount / unit + 0.999);
}
