namespace HarvestNode.Simulation.Network;

/// <summary>The application's queue of downlinks: a scenario's orders, each from its time on and until it is acknowledged.</summary>
internal sealed class OrderQueue(IEnumerable<ScriptedOrder> script)
{
    /// <summary>An order is its stream, its kind and a value of four bytes.</summary>
    public const int OrderBytes = 6;

    private const byte Reset = 0, SetPeriod = 1, SetWorth = 2;

    private readonly List<(double Seconds, byte[] Bytes)> waiting = [.. script.SelectMany(Encode)];

    /// <summary>How many have not been acknowledged.</summary>
    public int Count => waiting.Count;

    public int DueAt(double seconds) => waiting.TakeWhile(order => order.Seconds <= seconds).Count();

    public byte[] First(int count) => [.. waiting.Take(count).SelectMany(order => order.Bytes)];

    public void Remove(int count) => waiting.RemoveRange(0, count);

    private static IEnumerable<(double, byte[])> Encode(ScriptedOrder order)
    {
        if (order.Resets)
        {
            yield return (order.Seconds, [(byte)order.Stream, Reset, .. Wire.Bytes(0, 4)]);
        }

        if (order.PeriodSeconds is { } period)
        {
            yield return (order.Seconds, [(byte)order.Stream, SetPeriod, .. Wire.Bytes(period, 4)]);
        }

        if (order.Worth is { } worth)
        {
            yield return (order.Seconds, [(byte)order.Stream, SetWorth, .. Wire.Bytes(BitConverter.SingleToInt32Bits((float)worth), 4)]);
        }
    }
}
