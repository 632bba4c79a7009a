using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning.Learning;

/// <summary>
/// Everything that the node could spend on, at the costs that it has learned. There is a demand for each stream, or one for all bulk
/// traffic, whose joule is worth 1. Then comes staying alive, and last sending everything the moment that it is taken.
/// </summary>
internal sealed class Demands
{
    /// <summary>A harvest that falls short is taken to stay so for this long.</summary>
    private const double ShortfallSeconds = 30 * NodeTime.DaySeconds;

    /// <summary>Sending at once adds no worth. It is ranked as if it brought this share of what the least demand does.</summary>
    private const double PromptnessShare = 0.01;

    /// <summary>In the paper's model staying alive is free. A picowatt keeps its worth for each joule finite.</summary>
    private const double LeastWatts = 1e-12;

    public readonly Demand[] All;
    public readonly Demand Alive;
    public readonly Demand Promptness;

    private readonly Plan plan;
    private readonly Costs costs;
    private readonly SetPoints setPoints;
    private readonly int streamCount;

    public Demands(Plan plan, Costs costs, SetPoints setPoints)
    {
        this.plan = plan;
        this.costs = costs;
        this.setPoints = setPoints;
        All = new Demand[CountFor(plan)];
        streamCount = All.Length - 2;
        for (int index = 0; index < All.Length; index++)
        {
            All[index] = new Demand();
        }

        Alive = All[streamCount];
        Promptness = All[streamCount + 1];
    }

    public static int CountFor(Plan plan) => (plan.HasMessages ? plan.Streams.Length : 1) + 2;

    /// <summary>All the demands that bring at least this much for each joule.</summary>
    public double WattsFrom(double worthPerJoule)
    {
        double watts = 0;
        foreach (Demand demand in All)
        {
            watts += worthPerJoule <= demand.WorthPerJoule ? demand.Watts : 0;
        }

        return watts;
    }

    /// <summary>What the streams among those bring in a second.</summary>
    public double WorthFrom(double worthPerJoule)
    {
        double worth = 0;
        for (int stream = 0; stream < streamCount; stream++)
        {
            worth += worthPerJoule <= All[stream].WorthPerJoule ? All[stream].WorthPerSecond : 0;
        }

        return worth;
    }

    public void UpdateCosts(Situation now, CostFit fit)
    {
        Alive.Watts = Real.Max(fit.WakeScale * costs.WakingWatts + fit.SleepScale * costs.SleepingWatts, LeastWatts);
        Promptness.Watts = 0;
        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            UpdateStream(plan.Streams[stream], All[stream], fit);
        }

        if (!plan.HasMessages)
        {
            double watts = now.Forecast.MeanBps(0) * setPoints.JoulesPerByte(0) + now.Forecast.MeanBps(1) * setPoints.JoulesPerByte(1);
            All[0].Watts = fit.RadioScale * watts / 8;
            All[0].WorthPerJoule = 1;
        }
    }

    /// <summary>Ranks staying alive and promptness among the streams.</summary>
    public void UpdateWorths(double harvestWatts, double nightSeconds)
    {
        // While a node with bulk data is off, it loses the data that the harvest could have paid for.
        Alive.WorthPerJoule = plan.HasMessages
            ? WorthOfStayingAlive(harvestWatts, nightSeconds)
            : Real.Min(All[0].Watts, harvestWatts) / Alive.Watts;
        Promptness.WorthPerJoule = PromptnessShare * Alive.WorthPerJoule;
        for (int index = 0; index < streamCount; index++)
        {
            Promptness.WorthPerJoule = Real.Min(Promptness.WorthPerJoule, PromptnessShare * All[index].WorthPerJoule);
        }
    }

    /// <summary>
    /// What a brown-out loses, over what staying alive costs. While the store climbs back to the restart voltage, everything is lost.
    /// But the night may be too long for the main streams, or the season too dark. For the time that the energy falls short of them,
    /// staying alive would save only the streams that are too good ever to be held back. See docs/reference/planner.md.
    /// </summary>
    private double WorthOfStayingAlive(double harvestWatts, double nightSeconds)
    {
        double allWorth = 0, allWatts = Alive.Watts;
        for (int stream = 0; stream < streamCount; stream++)
        {
            allWorth += All[stream].WorthPerSecond;
            allWatts += All[stream].Watts;
        }

        // A main stream brings more for a joule than the node does on average. One of the best brings more than staying alive ever can.
        double mainWorth = 0, mainWatts = Alive.Watts, bestWorth = 0;
        for (int stream = 0; stream < streamCount; stream++)
        {
            Demand demand = All[stream];
            if (allWorth < demand.WorthPerJoule * allWatts)
            {
                mainWorth += demand.WorthPerSecond;
                mainWatts += demand.Watts;
            }

            if (allWorth < demand.WorthPerJoule * Alive.Watts)
            {
                bestWorth += demand.WorthPerSecond;
            }
        }

        double shortJoules = Real.Max(nightSeconds * mainWatts - costs.CapacityJoules, ShortfallSeconds * (mainWatts - harvestWatts));
        if (shortJoules <= 0 || harvestWatts <= 0)
        {
            return allWorth / Alive.Watts;
        }

        // A joule is never worth less than it brings to a node that serves the main streams until it stops.
        double shortSeconds = shortJoules / mainWatts;
        double restartSeconds = plan.Board.StoreJoules(plan.Board.RestartVolts) / harvestWatts;
        double lostWorth = (bestWorth * shortSeconds + allWorth * restartSeconds) / (shortSeconds + restartSeconds);
        return Real.Max(lostWorth / Alive.Watts, mainWorth / mainWatts);
    }

    private void UpdateStream(MessageStream stream, Demand demand, CostFit fit)
    {
        AirMode? mode = setPoints.Fastest(stream.Receiver);
        double airBytes = mode == null ? 0 : Piece.AirBytes(stream.Bytes, mode.FrameBytes);
        double burstJoules = fit.RadioScale * plan.Board.BurstJoules;
        double sharedJoules = burstJoules / stream.MessagesPerBurst;
        demand.DataJoules = fit.RadioScale * airBytes * setPoints.JoulesPerByte(stream.Receiver);
        demand.SendJoules = demand.DataJoules + sharedJoules;
        Promptness.Watts += (burstJoules - sharedJoules) / stream.PeriodSeconds;

        // An event is taken whatever the planner thinks, so that is part of staying alive.
        demand.SampleJoules = stream.IsPeriodic ? fit.WakeScale * stream.SampleJoules : 0;
        demand.WakeJoules = stream.IsPeriodic && !SharesItsWakes(stream) ? fit.WakeScale * plan.Board.GapJoules(stream.PeriodSeconds) : 0;
        double joules = Real.Max(demand.WakeJoules + demand.SampleJoules + demand.SendJoules, 1 / Real.Huge);

        // One wake an hour is part of staying alive too.
        demand.Watts = joules / stream.PeriodSeconds - demand.WakeJoules / Real.Max(stream.PeriodSeconds, NodeTime.LongestSleepSeconds);
        demand.WorthPerJoule = mode == null ? 0 : stream.Worth / joules;
    }

    // Whether each of a stream's samples falls on a wake that an earlier or more frequent stream needs anyway.
    private bool SharesItsWakes(MessageStream stream)
    {
        bool isEarlier = true;
        foreach (MessageStream other in plan.Streams)
        {
            isEarlier &= other != stream;
            double multiple = stream.PeriodSeconds / other.PeriodSeconds;
            if (other.IsPeriodic && multiple == (long)multiple && (1 < multiple || isEarlier))
            {
                return true;
            }
        }

        return false;
    }
}
