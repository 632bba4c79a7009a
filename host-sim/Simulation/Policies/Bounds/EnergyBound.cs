using HarvestNode.Node.Planning.Listed;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>
/// The most worth that the energy allows. The exact solver finds prices for a fluid likeness of the run, in which each message has as
/// many bits as cost its least joules. <see cref="EnergyProof"/> turns those prices into a bound on the run itself.
/// </summary>
internal sealed class EnergyBound
{
    /// <summary>Each ceiling on the price of a joule is this share of the one before. Together they span five decades.</summary>
    private const double CeilingStep = 0.75;

    private const int MostCeilings = 40;

    private readonly LeastCosts costs;
    private readonly StepGrid grid;
    private readonly OfferedStream[] streams;

    public EnergyBound(LeastCosts costs, StepGrid grid, OfferedStream[] streams)
    {
        (this.costs, this.grid, this.streams) = (costs, grid, streams);
        Problem problem = PoseFluid();
        var solver = ExactSolver.For(problem);
        solver.Solve(problem);
        Sent = [.. streams.Select((stream, index) => SentMessages(solver.Schedule, index, Bits(stream)))];

        var proof = new EnergyProof(costs, grid, streams);
        double Prove(Prices prices) => proof.MostWorth(problem, prices);
        MostWorth = solver.Prices.Count == 0
            ? NodeLimits.Unlimited
            : Tightest(GridPrices.Of(solver.Prices, grid, streams, problem.Limits.IdlePowerWatts), Prove);
    }

    public double MostWorth { get; }

    /// <summary>By stream and step: the messages that the solver's schedule sends, parts of them included.</summary>
    public double[][] Sent { get; }

    private Problem PoseFluid()
    {
        // The radio sends at its full speed on the air, and so much faster again that the added bits take no time from the real ones.
        double speed = streams.Max(stream => Bits(stream) / stream.AirBits) / costs.Duty;
        RadioMode[] modes = [.. costs.Radio.Modes.Select(air => air.Mode.SpedUp(speed, costs.DrawWatts(air.Mode)))];
        Problem problem = grid.Pose(streams, Bits, modes);
        problem.Limits.StorageJoules = grid.Start.CapacityJoules;
        problem.Limits.IdlePowerWatts = costs.OwesIdle ? costs.IdleWatts + costs.HourlyWakeWatts : 0;
        grid.HarvestJoules.CopyTo(problem.Arrivals.Joules, 0);
        problem.Arrivals.Joules[0] += grid.Start.Joules;
        IdleCover.Lend(problem, 0, repays: false);
        return problem;
    }

    private double Bits(OfferedStream stream) =>
        costs.JoulesPerBit(stream.Planned.Receiver) is > 0 and var joulesPerBit ? stream.Joules / joulesPerBit : stream.AirBits;

    // The solver's node never browns out, so in a dark spell it would pay any price for a joule. A true one would sooner lie off.
    // So a ceiling on the price comes down, past the worth of every stream and then for as long as that helps.
    private double Tightest(Prices solved, Func<Prices, double> prove)
    {
        (Prices Prices, double Worth) best = (solved, prove(solved));
        double[] worthsPerJoule = [.. streams.Select(stream => stream.Joules > 0 ? stream.Planned.Worth / stream.Joules : 0)];
        double ceiling = Math.Min(worthsPerJoule.Max(), grid.Steps.Max(solved.PerJoule));
        for (int tries = 0; tries < MostCeilings && ceiling > 0; tries++, ceiling *= CeilingStep)
        {
            Prices capped = GridPrices.Capped(solved, ceiling);
            double worth = prove(capped);
            if (worth > best.Worth && ceiling < worthsPerJoule.Min())
            {
                break;
            }

            best = worth < best.Worth ? (capped, worth) : best;
        }

        return Math.Min(best.Worth, prove(GridPrices.RisingWithLeakage(best.Prices, grid, costs.LeakedSharePerSecond)));
    }

    private double[] SentMessages(Schedule schedule, int stream, double messageBits)
    {
        double[] sent = new double[grid.Count];
        for (int segment = 0; segment < schedule.Count; segment++)
        {
            double start = schedule.StartSeconds(segment), end = start + schedule.DurationSeconds(segment);
            for (int step = grid.StepAt(start); step <= grid.StepAt(end); step++)
            {
                double seconds = Math.Min(end, grid.StartSeconds(step + 1)) - Math.Max(start, grid.StartSeconds(step));
                sent[step] += Math.Max(0, seconds) * schedule.StreamBps(segment, stream) / messageBits;
            }
        }

        return sent;
    }
}
