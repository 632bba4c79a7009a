using CsCheck;
using HarvestNode.Core;

namespace HarvestNode.Tests.Core;

/// <summary>Small problems for the tests of the core.</summary>
internal static class Problems
{
    /// <summary>The channel of the paper's example: 10 mW and 31.6 mW of noise, referred to the transmitter.</summary>
    public static Channel PaperChannel => new(1000, 1e-12, 70, 75);

    /// <summary>Up to ten epochs of the paper's model, with enough energy to deliver everything.</summary>
    public static Gen<Problem> Deliverable { get; } = Gen.Select(
        Gen.Select(Gen.Double[0.5, 20], Sometimes(0.5), Sometimes(20_000), Sometimes(10_000)).Array[1, 10],
        Gen.Int[-2, 3].Select(steps => 5.0 * steps),
        Gen.Double[1.05, 8],
        WithSurplus);

    public static Problem Of(Channel channel, params (double Seconds, double Joules, double FirstBits, double SecondBits)[] rows)
    {
        var arrivals = new Arrivals(rows.Length + 1);
        foreach ((double seconds, double joules, double first, double second) in rows)
        {
            arrivals.Add(seconds, joules, first, second);
        }

        return new Problem(channel, arrivals);
    }

    /// <summary>Any receivers and queues, in the paper's band: 70 dB of loss gives 10 mW of noise. One spare row is left.</summary>
    public static Problem Wide(double[] lossesDb, params (double Seconds, double Joules, double[] Bits)[] rows)
    {
        var arrivals = new Arrivals(rows.Length + 2, rows[0].Bits.Length);
        foreach ((double seconds, double joules, double[] bits) in rows)
        {
            arrivals.Add(seconds, joules, bits);
        }

        return new Problem(PaperChannel.WithPathLoss(lossesDb), arrivals);
    }

    public static IEnumerable<(double Seconds, double Joules, double FirstBits, double SecondBits)> Rows(this Problem problem) =>
        Enumerable.Range(0, problem.Arrivals.Count).Select(row =>
            (problem.Arrivals.Times[row], problem.Arrivals.Joules[row],
                problem.Arrivals.BitColumns[0][row], problem.Arrivals.BitColumns[1][row]));

    /// <summary>The same values on every run, which CsCheck's own seed gives only for the first.</summary>
    public static IEnumerable<T> Seeded<T>(this Gen<T> generator, int count)
    {
        var random = new PCG(1, 2026);
        return Enumerable.Range(0, count).Select(index => generator.Generate(random, null, out _));
    }

    public static DuOptSolver SolveByDuOpt(this Problem problem, FlagStart flag = FlagStart.FarEnd)
    {
        var solver = new DuOptSolver(problem.Arrivals.Count) { FlagStart = flag };
        Assert.Equal(SolveStatus.Converged, solver.Solve(problem));
        Assert.Equal(ScheduleFault.None, new ScheduleCheck().Run(problem, solver.Schedule));
        return solver;
    }

    /// <summary>The problem of a node that has sent nothing for so long.</summary>
    public static Problem Later(this Problem problem, double seconds)
    {
        Arrivals rows = problem.Arrivals, later = new(rows.Count, rows.QueueCount);
        for (int row = 0; row < rows.Count; row++)
        {
            double time = Math.Max(0, rows.Times[row] - seconds);
            later.Add(time, rows.Joules[row], [.. rows.BitColumns.Select(column => column[row])]);
            if (rows.ChannelChange(row) is { } channel)
            {
                later.ChangeChannel(time, channel);
            }
        }

        return new Problem(problem.Channel, later)
        {
            Limits = problem.Limits,
            Streams = problem.Streams,
            DeadlineSeconds = problem.HasDeadline ? Math.Max(0, problem.DeadlineSeconds - seconds) : NodeLimits.Unlimited,
        };
    }

    // The first row is at 0 and brings both energy and data. The energy is scaled to this multiple of the least that would do.
    private static Problem WithSurplus(
        (double GapSeconds, double Joules, double FirstBits, double SecondBits)[] rows, double lossDifferenceDb, double surplus)
    {
        var channel = new Channel(1000, 1e-12, 70, 70 + lossDifferenceDb);
        rows[0] = (0, rows[0].Joules + 0.01, rows[0].FirstBits + 100, rows[0].SecondBits);
        double leastJoules = Of(channel, (0, 0, rows.Sum(row => row.FirstBits), rows.Sum(row => row.SecondBits))).LeastEnergyJoules();
        double scale = surplus * leastJoules / rows.Sum(row => row.Joules), seconds = 0;
        return Of(channel, [.. rows.Select(row => (seconds += row.GapSeconds, row.Joules * scale, row.FirstBits, row.SecondBits))]);
    }

    private static Gen<double> Sometimes(double most) =>
        Gen.Select(Gen.Bool, Gen.Int[1, 1000], (present, part) => present ? most * part / 1000 : 0);
}
