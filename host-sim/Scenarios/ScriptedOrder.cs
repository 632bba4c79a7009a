using HarvestNode.Scenarios.Radios;

namespace HarvestNode.Scenarios;

/// <summary>One of <c>simulation.downlinks</c>: a change to a stream that the simulated network sends from a time on.</summary>
/// <param name="Stream">Counted from 0.</param>
/// <param name="Resets">Whether the stream first goes back to the plan's period and worth.</param>
internal sealed record ScriptedOrder(double Seconds, int Stream, bool Resets, int? PeriodSeconds, double? Worth)
{
    private const int Largest = 1_000_000_000;

    /// <summary>In order of time.</summary>
    public static ScriptedOrder[] ReadAll(JsonPlace? list, IReadOnlyList<StreamSettings> streams, IRadioDesign? radio)
    {
        if (list is null || list.Length() == 0)
        {
            return [];
        }

        return radio is LoRaWanDesign
            ? [.. list.Items().Select(item => Read(item, streams)).OrderBy(order => order.Seconds)]
            : throw list.Fault("needs a network to send them: a radio with \"protocol\": \"lorawan\"");
    }

    /// <summary>
    /// When a periodic stream's messages are offered, without end: at the multiples of the period that was last ordered. That holds from
    /// the order's own time, whenever the node hears of it, so that every policy is offered the same.
    /// </summary>
    /// <param name="orders">The stream's own that give a period, or reset it.</param>
    public static IEnumerable<double> Times(double firstPeriodSeconds, IEnumerable<ScriptedOrder> orders)
    {
        (double fromSeconds, double period) = (0, firstPeriodSeconds);
        foreach (ScriptedOrder? order in orders.Append(null))
        {
            double untilSeconds = order?.Seconds ?? double.PositiveInfinity;
            for (double count = Math.Ceiling(fromSeconds / period); count * period < untilSeconds; count++)
            {
                yield return count * period;
            }

            (fromSeconds, period) = (untilSeconds, order?.PeriodSeconds ?? firstPeriodSeconds);
        }
    }

    private static ScriptedOrder Read(JsonPlace item, IReadOnlyList<StreamSettings> streams)
    {
        item.Only("time_s", "stream", "reset", "period_s", "worth");
        string[] names = [.. streams.Select(stream => stream.Planned.Name)];
        var order = new ScriptedOrder(
            item.Required("time_s").Number(0, ArrivalsSection.LatestSeconds),
            Array.IndexOf(names, item.Required("stream").Choice(names)),
            ReadReset(item.Optional("reset")),
            item.Optional("period_s")?.Integer(1, Largest),
            item.Optional("worth")?.Number(0, Largest));
        if (order is { Resets: false, PeriodSeconds: null, Worth: null })
        {
            throw item.Fault("needs \"period_s\", \"worth\" or \"reset\"");
        }

        if (order.PeriodSeconds is not null && !streams[order.Stream].Planned.IsPeriodic)
        {
            throw item.Required("period_s").Fault("is only for a periodic stream, since a node cannot order its events");
        }

        return order;
    }

    private static bool ReadReset(JsonPlace? reset) =>
        reset?.Boolean() == false ? throw reset.Fault("must be true, or be left out") : reset is not null;
}
