using HarvestNode.Node.Messages;

namespace Firmware;

internal delegate double ReadCelsius();

/// <summary>What the node measures. This file runs on the board, and in the tests with a fake thermometer.</summary>
internal sealed class Sensor(ReadCelsius thermometer) : IMessageSource
{
    // A sample of one of the streams in node.json is due, and the node can afford it.
    public void Sample(int stream, double timeSeconds, IMessageOutbox outbox)
    {
        int hundredths = (int)(100 * thermometer());
        byte[] message = [(byte)hundredths, (byte)(hundredths >> 8)];
        outbox.TryQueue(stream, timeSeconds, message, 0, message.Length);
    }

    // Queue alarms here, once node.json has a stream of the kind "poisson" for them, and names the pin as pins.event.
    // While that pin stays high, this is called again at each wake.
    public void TakeEvents(double timeSeconds, IMessageOutbox outbox)
    {
    }
}
