namespace HarvestNode.Node.Payloads;

/// <summary>An application's bulk data. Deep sleep is a reboot, so a source cannot keep anything in its fields from call to call.</summary>
public interface IPayloadSource
{
    /// <summary>
    /// Called once in each sample period of the plan. Measure, queue the result, and return: the node is awake meanwhile.
    /// Periods that the node was off through are not made up.
    /// </summary>
    /// <param name="timeSeconds">Seconds since the start of the plan's forecast.</param>
    /// <param name="outbox">The two receivers' queues.</param>
    void Sample(double timeSeconds, IOutbox outbox);
}

/// <summary>
/// A queue of bytes for each of the receivers 0 and 1. Each receiver gets its bytes in order, as one stream, so a message should carry
/// its own length or have a fixed one.
/// </summary>
public interface IOutbox
{
    /// <summary>The longest message that would be queued now.</summary>
    int FreeBytes(int receiver);

    /// <summary>Queues the whole message. When it does not fit, the queue stays as it is and the message is counted as dropped.</summary>
    /// <returns>Whether the message was queued.</returns>
    bool TryQueue(int receiver, byte[] message, int offset, int count);
}
