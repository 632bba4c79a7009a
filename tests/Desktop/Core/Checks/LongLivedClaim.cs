using HarvestNode.Core;
using HarvestNode.DeviceTests.Core.Exact.Fixtures;

namespace HarvestNode.Tests.Core.Checks;

/// <summary>
/// A schedule and prices that are hard work for the checks. Rising prices and a stream that never expires are the worst case for a search
/// of each row's life.
/// </summary>
internal sealed record LongLivedClaim(Problem Problem, Schedule Schedule, Prices Prices)
{
    public static LongLivedClaim Over(int epochs)
    {
        Problem problem = MessageDays.Modes(epochs, 1);
        problem.Streams![3] = new DataStream("weather", 2, 2, NodeLimits.Unlimited);
        var prices = new Prices(epochs, MessageDays.StreamCount);
        var schedule = new Schedule(epochs, MessageDays.ReceiverCount, MessageDays.StreamCount);
        for (int row = 0; row < epochs; row++)
        {
            prices.Add(problem.Arrivals.Times[row], 1, [.. Enumerable.Repeat(1e-5 * row, MessageDays.StreamCount)]);
            schedule.AddMode(problem.Arrivals.Times[row], 0.001, 4, [500, 0, 0], [0, 0, 500, 0, 0]);
        }

        return new LongLivedClaim(problem, schedule, prices);
    }
}
