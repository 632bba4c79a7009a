using HarvestNode.Simulation.Board;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>A run cut into equal steps, with the true harvest of each.</summary>
internal sealed class StepGrid
{
    /// <summary>The solver's memory grows with the steps, so a run of over a year gets longer ones.</summary>
    private const int MostSteps = 36_000;

    private const double ShortestStepSeconds = 900;

    private readonly World world;

    public StepGrid(World world)
    {
        this.world = world;
        StepSeconds = ShortestStepSeconds * Math.Ceiling(world.DurationSeconds / MostSteps / ShortestStepSeconds);
        Count = (int)Math.Ceiling(world.DurationSeconds / StepSeconds);
        HarvestJoules = [.. Steps.Select(step => world.Inflow.Harvest?.EnergyJoules(StartSeconds(step), StartSeconds(step + 1)) ?? 0)];

        // With messages the only listed energy is the first charge.
        Start = world.NewStore();
        Start.Add(world.Inflow.Lumps.Sum(lump => lump.EnergyJoules));
    }

    public double StepSeconds { get; }

    public int Count { get; }

    public IEnumerable<int> Steps => Enumerable.Range(0, Count);

    public double[] HarvestJoules { get; }

    /// <summary>The true store at time 0.</summary>
    public Store Start { get; }

    public double StartSeconds(int step) => Math.Min(step * StepSeconds, world.DurationSeconds);

    public double Seconds(int step) => StartSeconds(step + 1) - StartSeconds(step);

    public int StepAt(double seconds) => (int)Math.Clamp(seconds / StepSeconds, 0, Count - 1);

    /// <summary>
    /// The streams as fluid bits, with no energy yet. Each message arrives at the start of its step, and lives at least until it really
    /// expires.
    /// </summary>
    /// <param name="bits">What one of a stream's messages counts as.</param>
    /// <param name="extraSeconds">Added to every lifetime and to the run.</param>
    public Problem Pose(OfferedStream[] streams, Func<OfferedStream, double> bits, RadioMode[] modes, double extraSeconds = 0)
    {
        var rows = new Arrivals(Count, streams.Length);
        double[] noBits = new double[streams.Length];
        foreach (int step in Steps)
        {
            rows.Add(StartSeconds(step), 0, noBits);
        }

        foreach ((OfferedStream stream, double[] column) in streams.Zip(rows.BitColumns))
        {
            double messageBits = bits(stream);
            foreach (double seconds in stream.Times)
            {
                column[StepAt(stream.EarliestSeconds(seconds))] += messageBits;
            }
        }

        DataStream Fluid(OfferedStream stream) => new(
            stream.Planned.Name, stream.Planned.Receiver, stream.Planned.Worth / bits(stream),
            StepSeconds * (1 + Math.Ceiling((stream.LongestLifeSeconds + extraSeconds) / StepSeconds)));
        return new Problem(world.Plan.Channel, rows)
        {
            Streams = [.. streams.Select(Fluid)],
            Limits = new NodeLimits { Modes = modes },
            DeadlineSeconds = world.DurationSeconds + extraSeconds,
        };
    }
}
