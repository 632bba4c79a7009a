namespace HarvestNode.Node.Messages;

/// <summary>
/// An application's messages. Streams are numbered from 0, in the order of the scenario's list. The node is awake during each call, so
/// measure, queue the result, and return. Deep sleep is a reboot, so a source cannot keep anything in its fields from call to call.
/// A call that throws or hangs is journalled, and the node carries on. Nothing guards a constructor, so open hardware inside the calls.
/// </summary>
public interface IMessageSource
{
    /// <summary>Called when a periodic stream's sample is due, and the node can afford it.</summary>
    /// <param name="stream">The stream to queue a message for.</param>
    /// <param name="timeSeconds">When the sample was due, in seconds since the start of the plan's forecast.</param>
    /// <param name="outbox">The queues. Use them only during this call.</param>
    void Sample(int stream, double timeSeconds, IMessageOutbox outbox);

    /// <summary>
    /// Called when the event pin is high or has woken the node, and at every wake of a node without that pin.
    /// Queue what has happened, if anything, and let the pin go low.
    /// </summary>
    /// <param name="timeSeconds">Now, in seconds since the start of the plan's forecast.</param>
    /// <param name="outbox">The queues. Use them only during this call.</param>
    void TakeEvents(double timeSeconds, IMessageOutbox outbox);
}

/// <summary>The node's queues of messages. They are in flash, and outlast deep sleep and a loss of power.</summary>
public interface IMessageOutbox
{
    /// <summary>
    /// Queues a message of 1 to 65,536 bytes. If there is no room, the oldest messages of the least worth a byte make way for it,
    /// unless it is worth less than they are. A message that is partly sent gives way only to a better one. Nothing is dropped for a
    /// message that would not fit even then. Each message takes its length and 6 bytes more of <c>traffic.queue_bytes</c>.
    /// </summary>
    /// <param name="stream">Its stream.</param>
    /// <param name="takenSeconds">When it was taken, on the clock that the source is called with. Its lifetime runs from then.</param>
    /// <param name="message">Holds its bytes.</param>
    /// <param name="offset">Where they start.</param>
    /// <param name="count">How many they are.</param>
    /// <returns>
    /// False if the message was dropped. A wake that only samples has not opened the queues, and always answers true. The node has then
    /// made sure of room for one message of the due stream's <c>bytes</c>. Any more is weighed once the call has returned, and may be
    /// dropped then. Either way, the journal counts what is dropped.
    /// </returns>
    /// <exception cref="System.ArgumentOutOfRangeException">The stream, the time, the offset or the count is out of range.</exception>
    bool TryQueue(int stream, double takenSeconds, byte[] message, int offset, int count);
}
