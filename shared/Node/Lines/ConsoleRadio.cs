using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Lines;

/// <summary>
/// Prints each set-point for an external modem and counts its bytes as sent. It returns at once: the modem keeps the time,
/// and the loop does not start the next burst before this one has ended.
/// </summary>
/// <remarks>
/// A "setpoint" line has the mode or −1, the total power, the first receiver's share of it as "split", and each receiver's rate, offset and
/// bytes. With messages those bytes count every frame but the last as full. Each "payload" line after it has up to 64 bytes in hex.
/// </remarks>
/// <param name="lines">Where the set-points go.</param>
/// <param name="printsPayload">Whether the bytes follow each set-point. A modem can make the test pattern from the offsets alone.</param>
internal sealed class ConsoleRadio(LineWriter lines, bool printsPayload) : IRadio
{
    /// <summary>The bytes in one line. With messages each line is a frame.</summary>
    public const int FrameBytes = 64;

    private readonly byte[] frame = new byte[printsPayload ? FrameBytes : 0];

    public void Send(SetPoint setPoint, IPayloads payloads, BurstResult result)
    {
        result.Clear();
        int receivers = setPoint.Bytes.Length;
        double watts = setPoint.LayerPowerWatts[0] + setPoint.LayerPowerWatts[1];
        lines.Begin("setpoint").AddReal("start_s", setPoint.StartSeconds).AddReal("duration_s", setPoint.DurationSeconds)
            .Add("mode", setPoint.Mode).AddReal("power_w", watts).AddReal("split", 0 < watts ? setPoint.LayerPowerWatts[0] / watts : 0);
        for (int receiver = 0; receiver < receivers; receiver++)
        {
            lines.AddReal("rate_", receiver + 1, "_bps", setPoint.RateBps[receiver]);
        }

        for (int receiver = 0; receiver < receivers; receiver++)
        {
            lines.Add("offset_", receiver + 1, payloads.SentBytes(receiver))
                .Add("bytes_", receiver + 1, Bytes(setPoint, payloads, receiver));
        }

        lines.End();
        for (int receiver = 0; receiver < receivers; receiver++)
        {
            result.SentBytes[receiver] = HandOver(receiver, payloads, Bytes(setPoint, payloads, receiver));
        }

        result.AirSeconds = setPoint.DurationSeconds;
    }

    public void PowerDown()
    {
        // The modem falls silent by itself at the end of each set-point.
    }

    private static long Bytes(SetPoint setPoint, IPayloads payloads, int receiver) =>
        payloads.QueuedBytes(receiver) < setPoint.Bytes[receiver] ? payloads.QueuedBytes(receiver) : setPoint.Bytes[receiver];

    private long HandOver(int receiver, IPayloads payloads, long bytes)
    {
        if (!printsPayload)
        {
            payloads.Consume(receiver, bytes);
            return bytes;
        }

        long sent = 0;
        for (int count = 1; bytes > 0 && count > 0; bytes -= FrameBytes, sent += count)
        {
            count = payloads.Peek(receiver, frame, 0, bytes < FrameBytes ? (int)bytes : FrameBytes);
            if (count > 0)
            {
                lines.Begin("payload").Add("receiver", receiver + 1).Add("offset", payloads.SentBytes(receiver))
                    .AddBytes("hex", frame, 0, count).End();
                payloads.Consume(receiver, count);
            }
        }

        return sent;
    }
}
