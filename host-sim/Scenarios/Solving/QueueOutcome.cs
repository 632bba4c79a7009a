namespace HarvestNode.Scenarios.Solving;

/// <summary>What a schedule does with the data of one stream or, without streams, of one receiver.</summary>
/// <param name="Name">The stream's name, or "Receiver 1" and so on.</param>
/// <param name="Receiver">Counted from 0.</param>
/// <param name="WorthPerBit">It is 0 without streams.</param>
/// <param name="OfferedBits">All that arrives.</param>
/// <param name="DeliveredBits">What is sent in time.</param>
/// <param name="ExpiredBits">What is still unsent when its lifetime ends.</param>
public sealed record QueueOutcome(
    string Name, int Receiver, double WorthPerBit, double OfferedBits, double DeliveredBits, double ExpiredBits)
{
    /// <summary>What is neither sent nor expired at the deadline.</summary>
    public double WaitingBits => Math.Max(0, OfferedBits - DeliveredBits - ExpiredBits);

    /// <summary>The same without the traces that a solver's tolerance leaves, which would only confuse a reader.</summary>
    public QueueOutcome Rounded()
    {
        double negligible = Solution.Tolerance * OfferedBits;
        double delivered = DeliveredBits > negligible ? DeliveredBits : 0, expired = ExpiredBits > negligible ? ExpiredBits : 0;
        if (WaitingBits > negligible)
        {
            return this with { DeliveredBits = delivered, ExpiredBits = expired };
        }

        // Nothing waits, so the delivered and the expired bits must add up to the offer.
        return expired > 0
            ? this with { DeliveredBits = delivered, ExpiredBits = OfferedBits - delivered }
            : this with { DeliveredBits = OfferedBits, ExpiredBits = 0 };
    }

    internal static QueueOutcome Of(Problem problem, ScheduleCheck replay, int queue)
    {
        double offered = problem.Rows().Sum(row => problem.Arrivals.Bits(row, queue));
        return problem.Streams?[queue] is { } stream
            ? new(stream.Name, stream.Receiver, stream.WorthPerBit, offered, replay.DeliveredStreamBits(queue), replay.ExpiredBits(queue))
            : new($"Receiver {queue + 1}", queue, 0, offered, replay.DeliveredBits(queue), 0);
    }
}
