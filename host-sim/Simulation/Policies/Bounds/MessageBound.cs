using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>
/// The clairvoyant for messages: a worth that no policy exceeds on the true weather, messages and hardware. It assumes only what the node's
/// loop enforces, and is the smaller of two bounds. <see cref="EnergyBound"/> has what the energy allows, and <see cref="AirTimeBound"/>
/// what the time on air allows.
/// <para>
/// Only that worth is proven, and it counts parts of messages. The counts and the energy show one way to share it out, and follow the
/// solver's schedule.
/// </para>
/// <para>
/// It ignores a LoRaWAN network's daily allowances, so it is loose when they are short.
/// </para>
/// </summary>
internal static class MessageBound
{
    /// <summary>The proof adds up many rounded terms, and must not fall short by that.</summary>
    private const double RoundingShare = 1e-9;

    public static RunResult Run(World world, RunOptions options)
    {
        var costs = new LeastCosts(world);
        var grid = new StepGrid(world);
        OfferedStream[] streams = OfferedStream.All(world, costs);
        var energy = new EnergyBound(costs, grid, streams);
        double proven = Math.Min(energy.MostWorth, AirTimeBound.MostWorth(costs, grid, streams));
        double offered = streams.Sum(stream => stream.Planned.Worth * stream.Times.Length);
        double worth = Math.Clamp(proven * (1 + RoundingShare), 0, offered);

        double[] delivered = ShareOut(worth, streams, [.. energy.Sent.Select(sent => sent.Sum())]);
        StreamResult[] results = [.. streams.Zip(delivered, Result)];
        var spending = new BoundSpending(costs, grid, streams, energy.Sent, delivered, options.Trace);
        RunResult bound = new RunResult
        {
            Policy = Policy.Clairvoyant,
            DurationSeconds = world.DurationSeconds,
            DeliveredWorth = worth,
            Energy = spending.Account,
            Trace = spending.Trace,
        }.WithStreams(results, world.Plan);
        return bound with { SentBits = bound.DeliveredBits };
    }

    // The schedule's worth is near the proven one. The difference goes to the best streams that have room, or comes from the worst.
    private static double[] ShareOut(double worth, OfferedStream[] streams, double[] scheduled)
    {
        double[] messages = [.. streams.Zip(scheduled, (stream, count) => Math.Min(count, stream.Times.Length))];
        double missing = worth - streams.Zip(messages, (stream, count) => stream.Planned.Worth * count).Sum();
        double JoulesPerWorth(int index) => streams[index].Joules / streams[index].Planned.Worth;
        IEnumerable<int> worthAnything = Enumerable.Range(0, streams.Length).Where(index => streams[index].Planned.Worth > 0);
        IEnumerable<int> worstFirst = worthAnything.OrderByDescending(JoulesPerWorth);
        foreach (int index in missing < 0 ? worstFirst : worstFirst.Reverse())
        {
            OfferedStream stream = streams[index];
            double count = Math.Clamp(messages[index] + missing / stream.Planned.Worth, 0, stream.Times.Length);
            missing -= (count - messages[index]) * stream.Planned.Worth;
            messages[index] = count;
        }

        return messages;
    }

    private static StreamResult Result(OfferedStream stream, double delivered)
    {
        long onTime = (long)(delivered * (1 + RoundingShare)), missed = stream.Times.Length - onTime;
        return new StreamResult
        {
            Name = stream.Planned.Name,
            Worth = stream.Planned.Worth,
            Offered = stream.Times.Length,
            OnTime = onTime,
            Skipped = stream.Planned.IsPeriodic ? missed : 0,
            Expired = stream.Planned.IsPeriodic ? 0 : missed,
        };
    }
}
