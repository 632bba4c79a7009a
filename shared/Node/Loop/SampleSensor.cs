using HarvestNode.Node.Bytes;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Planning;

namespace HarvestNode.Node.Loop;

/// <summary>A source that needs no extra part: it sends the node's own gauge reading to both receivers.</summary>
/// <remarks>
/// A message is the node time in seconds (u32), the store in mV (u16) and in mJ (u32), the harvest in µW (u32), and the
/// CRC-16/CCITT-FALSE of those (u16). All are little-endian.
/// </remarks>
internal sealed class SampleSensor(Situation situation) : IPayloadSource
{
    public const int MessageBytes = 16;

    private readonly ByteWriter writer = new(new byte[MessageBytes]);

    public void Sample(double timeSeconds, IOutbox outbox)
    {
        writer.Position = 0;
        writer.Integer((long)timeSeconds, 4);
        writer.Integer((long)(situation.StoreVolts * 1e3 + 0.5), 2);
        writer.Integer((long)(situation.StoreJoules * 1e3 + 0.5), 4);
        writer.Integer((long)(situation.HarvestWatts * 1e6 + 0.5), 4);
        writer.UInt16(Crc.Of16(writer.Buffer, 0, writer.Position));
        outbox.TryQueue(0, writer.Buffer, 0, MessageBytes);
        outbox.TryQueue(1, writer.Buffer, 0, MessageBytes);
    }
}
