using HarvestNode.Node.Bytes;

namespace HarvestNode.Node.Plans;

/// <summary>The GPIO number behind each <see cref="Pin"/>.</summary>
internal sealed class PinMap
{
    public const int Count = (int)Pin.StoreAdcEnable + 1;
    public const int NotWired = -1;

    // Stored plus one, so that a new map has nothing wired.
    private readonly byte[] numbers = new byte[Count];

    public int this[Pin pin]
    {
        get => numbers[(int)pin] - 1;
        set => numbers[(int)pin] = (byte)(value + 1);
    }

    public bool IsWired(Pin pin) => this[pin] != NotWired;

    /// <summary>The number of pins, and then each GPIO plus one in the order of <see cref="Pin"/>. All are single bytes.</summary>
    public void Pack(ByteWriter writer)
    {
        writer.Byte(Count);
        writer.Bytes(numbers, 0, Count);
    }

    /// <summary>An older file has fewer pins. One with more makes the reader fail.</summary>
    public void Unpack(ByteReader reader)
    {
        int count = reader.Byte();
        reader.Failed |= Count < count;
        for (int pin = 0; pin < count && pin < Count; pin++)
        {
            numbers[pin] = (byte)reader.Byte();
        }
    }
}
