using HarvestNode.Core.Numerics;

namespace HarvestNode.Scenarios.Solving;

/// <summary>
/// The pairs of bits that two receivers with endless data can get by a time. Each point of the edge is the best delivered share
/// of an offer along one ray from the origin. Weighted sums would find only the corners of a flat face.
/// </summary>
/// <param name="TimeSeconds">Nothing is sent after it.</param>
/// <param name="Edge">Points from the first receiver's axis to the second's.</param>
public sealed record DepartureRegion(double TimeSeconds, IReadOnlyList<RegionPoint> Edge)
{
    // An offer is kept this many times beyond the edge, so that it can never be delivered whole.
    private const double Surplus = 1.25;

    // A share is exact to a fixed amount, so a small one has few digits. Its offer is then cut, and solved again.
    private const double SmallShare = 0.25;
    private const int MostCuts = 3;

    /// <summary>The region of the scenario's energy, channel and node. Null when idle power alone empties the store by then.</summary>
    public static DepartureRegion? Of(Scenario scenario, double timeSeconds, int points, bool onRadio)
    {
        if (scenario.Channel.ReceiverCount != 2)
        {
            throw scenario.Root.Required("channel").Required("path_loss_db")
                .Fault($"a region is for two receivers, and this lists {scenario.Channel.ReceiverCount}");
        }

        return Of(PosedProblem.Of(scenario, SolverChoice.Exact, onRadio), timeSeconds, points);
    }

    internal static DepartureRegion? Of(Problem problem, double timeSeconds, int points)
    {
        Problem silent = WithOffer(problem, timeSeconds, 0, 0);
        if (silent.StarvedSeconds() is not null)
        {
            return null;
        }

        RegionPoint first = Furthest(silent, MostBits(silent, 0), 0);
        RegionPoint second = Furthest(silent, 0, MostBits(silent, 1));
        IEnumerable<RegionPoint> between =
            OrderedWork.Select(Enumerable.Range(1, points - 2), point => Between(silent, first, second, point / (points - 1.0)));
        return new DepartureRegion(timeSeconds, [first, .. between, second]);
    }

    // The rays have equal angles between them in a picture whose axes end at the two ends of the edge.
    // So a flat face gets its share of the points, and a corner may fall between two.
    private static RegionPoint Between(Problem problem, RegionPoint first, RegionPoint second, double part)
    {
        if (first.FirstBits == 0 || second.SecondBits == 0)
        {
            // The region is a line along one axis.
            return new RegionPoint((1 - part) * first.FirstBits, part * second.SecondBits, first.IsProven && second.IsProven);
        }

        (double sine, double cosine) = double.SinCosPi(part / 2);
        double toFrame = 1 / Math.Max(sine, cosine);
        return Furthest(problem, toFrame * cosine * first.FirstBits, toFrame * sine * second.SecondBits);
    }

    // The edge's point on the ray through a pair of amounts that does not lie inside it.
    private static RegionPoint Furthest(Problem problem, double firstBits, double secondBits)
    {
        if (firstBits + secondBits == 0)
        {
            return new RegionPoint(0, 0, IsProven: true);
        }

        double offer = Surplus;
        for (int cuts = 0; ; cuts++)
        {
            Solution best = Solvers.Exact(WithOffer(problem, problem.DeadlineSeconds, offer * firstBits, offer * secondBits));
            if (best.DeliveredShare >= SmallShare || cuts == MostCuts)
            {
                double reached = offer * best.DeliveredShare;
                return new RegionPoint(reached * firstBits, reached * secondBits, best.IsProven);
            }

            offer *= Surplus * (best.DeliveredShare + Solution.Tolerance);
        }
    }

    // A bound from above: the fastest mode all the time, or all the energy spread evenly over the best channel that ever holds.
    private static double MostBits(Problem problem, int receiver)
    {
        double seconds = problem.DeadlineSeconds;
        if (problem.Limits.Modes is { } modes)
        {
            return seconds * modes.Max(mode => mode.RateBps(receiver));
        }

        double noiseWatts = problem.Channels().Min(channel => channel.NoiseWatts(receiver));
        double watts = seconds > 0 ? problem.Arrivals.TotalEnergyJoules() / seconds : 0;
        return seconds * problem.Channel.BpsPerNat * Real.Log1p(watts / noiseWatts);
    }

    // The problem's energy and channel before a time, with only this data, all there from the start.
    private static Problem WithOffer(Problem problem, double timeSeconds, double firstBits, double secondBits)
    {
        Arrivals rows = problem.Arrivals, offered = new(rows.Count + 1);
        offered.Add(0, 0, firstBits, secondBits);
        for (int row = 0; row < rows.Count && rows.TimeSeconds(row) < timeSeconds; row++)
        {
            offered.Add(rows.TimeSeconds(row), rows.EnergyJoules(row), 0, 0);
            if (rows.ChannelChange(row) is { } channel)
            {
                offered.ChangeChannel(rows.TimeSeconds(row), channel);
            }
        }

        // Idle power is owed until the last row.
        offered.Add(timeSeconds, 0, 0, 0);
        return new Problem(problem.Channel, offered) { Limits = problem.Limits, DeadlineSeconds = timeSeconds };
    }
}
