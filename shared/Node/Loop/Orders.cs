using System;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>
/// An owner's changes to the streams' periods and worths, which come by downlink. They hold until the node gets a new plan.
/// docs/reference/formats.md has their layout.
/// </summary>
internal sealed class Orders
{
    public const int Port = 2;

    private const int OrderBytes = 6;
    private const int ValueAt = 2;

    // What an order changes.
    private const int Reset = 0;
    private const int Period = 1;
    private const int Worth = 2;

    private const uint LongestPeriodSeconds = 1_000_000_000;

    /// <summary>The bits of the float 10⁹. Those of every smaller one that is not negative are less.</summary>
    private const uint LargestWorthBits = 0x4E6E6B28;

    private readonly MessageStream[] streams;
    private readonly MessageState state;
    private readonly double[] plannedPeriods;
    private readonly double[] plannedWorths;
    private readonly ByteReader order = new(new byte[OrderBytes]);

    public Orders(MessageStream[] streams, MessageState state)
    {
        this.streams = streams;
        this.state = state;
        plannedPeriods = new double[streams.Length];
        plannedWorths = new double[streams.Length];
        for (int stream = 0; stream < streams.Length; stream++)
        {
            plannedPeriods[stream] = streams[stream].PeriodSeconds;
            plannedWorths[stream] = streams[stream].Worth;
        }
    }

    /// <summary>Gives the plan's streams the values in the state.</summary>
    public void Apply()
    {
        NetworkState network = state.Network!;
        for (int stream = 0; stream < streams.Length; stream++)
        {
            uint period = network.PeriodSeconds[stream], code = network.WorthCodes[stream];
            streams[stream].PeriodSeconds = period == 0 ? plannedPeriods[stream] : period;
            streams[stream].Worth = code == 0 || code - 1 > LargestWorthBits ? plannedWorths[stream] : FromFloatBits(code - 1);
        }
    }

    /// <summary>Obeys a downlink's orders, or none of them if any is unsound.</summary>
    public bool TryObey(byte[] payload, int count, double nowSeconds)
    {
        bool areSound = count > 0 && count % OrderBytes == 0;
        for (int at = 0; at < count && areSound; at += OrderBytes)
        {
            areSound = payload[at] < streams.Length && IsSound(payload[at + 1], Value(payload, at));
        }

        for (int at = 0; at < count && areSound; at += OrderBytes)
        {
            Obey(payload[at], payload[at + 1], Value(payload, at), nowSeconds);
        }

        return areSound;
    }

    private static bool IsSound(int what, uint value) => what switch
    {
        Reset => true,
        Period => value is >= 1 and <= LongestPeriodSeconds,
        Worth => value <= LargestWorthBits,
        _ => false,
    };

    // A float that is not negative. One too small to be normal counts as zero.
    private static double FromFloatBits(uint bits) =>
        bits >> 23 == 0 ? 0 : BitConverter.Int64BitsToDouble(((long)bits << 29) + ((1023L - 127) << 52));

    private uint Value(byte[] payload, int at)
    {
        Array.Copy(payload, at, order.Buffer, 0, OrderBytes);
        order.Open(ValueAt, OrderBytes);
        return order.UInt32();
    }

    private void Obey(int stream, int what, uint value, double nowSeconds)
    {
        NetworkState network = state.Network!;
        double periodBefore = streams[stream].PeriodSeconds;
        switch (what)
        {
            case Period:
                network.PeriodSeconds[stream] = value;
                break;
            case Worth:
                // The state keeps a worth's bits plus one, so that zero can mean the plan's.
                network.WorthCodes[stream] = value + 1;
                break;
            default:
                network.PeriodSeconds[stream] = network.WorthCodes[stream] = 0;
                break;
        }

        Apply();
        if (streams[stream].PeriodSeconds != periodBefore)
        {
            state.Queues[stream].NextSample = (long)(nowSeconds / streams[stream].PeriodSeconds) + 1;
        }
    }
}
