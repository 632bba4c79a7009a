using HarvestNode.Node.Loop;
using HarvestNode.Node.Messages;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>A stream as a bound sees it: when each message can be taken and sent, and the least that one costs.</summary>
internal sealed class OfferedStream
{
    /// <summary>The node leaves a smaller difference from its real-time clock uncorrected.</summary>
    private const double ClockToleranceSeconds = 2;

    private readonly World world;
    private readonly LeastCosts costs;

    private OfferedStream(World world, LeastCosts costs, int index)
    {
        (this.world, this.costs) = (world, costs);
        (Planned, Times) = (world.Plan.Streams[index], world.MessageTimes[index]);
        int frameBytes = costs.Radio.Modes.Select(mode => mode.FrameBytes).DefaultIfEmpty(byte.MaxValue).Max();
        double beyondFirstPiece = Math.Max(0, Planned.Bytes - (frameBytes - Piece.FirstHeaderBytes));
        double laterPieces = Math.Ceiling(beyondFirstPiece / (frameBytes - Piece.LaterHeaderBytes));
        AirBits = 8 * (Planned.Bytes + Piece.FirstHeaderBytes + Piece.LaterHeaderBytes * laterPieces);
    }

    public MessageStream Planned { get; }

    public double[] Times { get; }

    /// <summary>Of one message, with the headers of the fewest pieces that hold it.</summary>
    public double AirBits { get; }

    /// <summary>The share of a burst's fixed part that one message pays.</summary>
    public double BurstShare { get; private set; }

    public double WakeJoules => Planned == costs.WakingStream ? costs.SampleWakeJoules : 0;

    public double TakingJoules => WakeJoules + Planned.SampleJoules;

    public double SendingJoules => BurstShare * costs.BurstJoules + AirBits * costs.JoulesPerBit(Planned.Receiver);

    public double Joules => TakingJoules + SendingJoules;

    /// <summary>The longest that a message can be in the node and still be on time.</summary>
    public double LongestLifeSeconds => Math.Min(Planned.LifetimeSeconds + AheadSeconds(world.DurationSeconds), world.DurationSeconds);

    private bool HasTrueTime => world.Plan.Board.HasRealTimeClock;

    private double DriftSeconds => Math.Abs(costs.ClockRate - 1) * NodeTime.LongestSleepSeconds + ClockToleranceSeconds;

    /// <summary>
    /// A burst can carry only messages that are alive together. Among the streams that can share a burst, the one that needs the most
    /// bursts pays for them, and the others ride along.
    /// </summary>
    public static OfferedStream[] All(World world, LeastCosts costs)
    {
        OfferedStream[] streams = [.. world.Plan.Streams.Select((_, index) => new OfferedStream(world, costs, index))];
        bool receiversShareBursts = costs.Radio.Modes.Any(air => air.Mode.Rates.Count(rate => rate > 0) > 1);
        foreach (var sharing in streams.GroupBy(stream => receiversShareBursts ? 0 : stream.Planned.Receiver))
        {
            OfferedStream payer = sharing.MaxBy(stream => stream.Times.Length / (double)stream.MostAlive())!;
            payer.BurstShare = 1.0 / payer.MostAlive();
        }

        return streams;
    }

    /// <summary>The first instant at which the node can hold the message that is offered at this time.</summary>
    public double EarliestSeconds(double offeredSeconds) => Math.Max(0, offeredSeconds - AheadSeconds(offeredSeconds));

    /// <summary>An event waits to be taken, and so does a sample whose node has lost the time.</summary>
    public double LatestTakingSeconds(double offeredSeconds) => Planned.IsPeriodic && HasTrueTime
        ? Math.Min(offeredSeconds + MessageIntake.Grace * Planned.PeriodSeconds + DriftSeconds, ExpirySeconds(offeredSeconds))
        : ExpirySeconds(offeredSeconds);

    public double ExpirySeconds(double offeredSeconds) => Math.Min(offeredSeconds + Planned.LifetimeSeconds, world.DurationSeconds);

    // A fast clock makes the node take its samples early.
    private double AheadSeconds(double seconds)
    {
        if (!Planned.IsPeriodic || costs.ClockRate <= 1)
        {
            return 0;
        }

        return HasTrueTime ? DriftSeconds : seconds * (1 - 1 / costs.ClockRate);
    }

    private int MostAlive()
    {
        int most = 1;
        for (int newest = 0, oldest = 0; newest < Times.Length; newest++)
        {
            while (Times[oldest] + Planned.LifetimeSeconds <= EarliestSeconds(Times[newest]))
            {
                oldest++;
            }

            most = Math.Max(most, newest + 1 - oldest);
        }

        return most;
    }
}
