using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>Plays a bound's messages against the true harvest and store, step by step, for the energy account and the trace.</summary>
internal sealed class BoundSpending
{
    /// <param name="sent">By stream and step: when the solver's schedule sends.</param>
    /// <param name="delivered">By stream: the messages that the bound counts.</param>
    public BoundSpending(LeastCosts costs, StepGrid grid, OfferedStream[] streams, double[][] sent, double[] delivered, bool traces)
    {
        // The schedule says when, and the bound says how many.
        double[] scales = [.. sent.Zip(delivered, (steps, count) => steps.Sum() is > 0 and var all ? count / all : 0)];
        double[] sending = [.. streams.Zip(scales, (stream, scale) => stream.SendingJoules * scale)];
        double[] taking = [.. streams.Zip(scales, (stream, scale) => stream.TakingJoules * scale)];
        var trace = new TraceRecorder();
        Account = new EnergyAccount
        {
            Initial = grid.Start.InitialJoules,
            Harvested = grid.Start.HarvestedJoules,
            Spilled = grid.Start.SpilledJoules,
            Final = grid.Start.Joules,
        };
        foreach (int step in grid.Steps)
        {
            if (traces && trace.WantsSample(grid.StartSeconds(step)))
            {
                trace.Add(grid.StartSeconds(step), Account, 0, 0);
            }

            double Joules(double[] perMessage) => perMessage.Select((joules, stream) => joules * sent[stream][step]).Sum();
            double seconds = grid.Seconds(step), leaked = grid.Start.LeastLeakageWatts * seconds;
            var wanted = new EnergyAccount
            {
                Radio = Joules(sending),
                Waking = Joules(taking) + costs.HourlyWakeWatts * seconds,
                Sleeping = Math.Max(0, costs.IdleWatts * seconds - leaked),
                Leaked = leaked,
            };
            Account = After(Account, grid.HarvestJoules[step], wanted, grid.Start.CapacityJoules);
        }

        if (traces)
        {
            trace.Add(grid.StartSeconds(grid.Count), Account, 0, 0);
        }

        Trace = trace.ToTrace();
    }

    public EnergyAccount Account { get; }

    public RunTrace Trace { get; }

    // What the store cannot pay for is not spent.
    private static EnergyAccount After(EnergyAccount before, double harvestJoules, EnergyAccount wanted, double capacityJoules)
    {
        double available = before.Final + harvestJoules, paid = wanted.Spent > available ? available / wanted.Spent : 1;
        double left = Math.Max(0, available - wanted.Spent);
        return before with
        {
            Harvested = before.Harvested + harvestJoules,
            Spilled = before.Spilled + Math.Max(0, left - capacityJoules),
            Final = Math.Min(left, capacityJoules),
            Radio = before.Radio + paid * wanted.Radio,
            Waking = before.Waking + paid * wanted.Waking,
            Sleeping = before.Sleeping + paid * wanted.Sleeping,
            Leaked = before.Leaked + paid * wanted.Leaked,
        };
    }
}
