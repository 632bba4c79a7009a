using HarvestNode.Node.Planning;
using HarvestNode.Weather;

namespace HarvestNode.Scenarios.Plans;

/// <summary>What a node is told will arrive, as the rows of its plan.</summary>
/// <param name="Seconds">For weather, the time after which it repeats. For listed rows, the time by which the node gives up.</param>
internal sealed record PlanForecast(Arrivals Rows, double Seconds)
{
    /// <summary>Listed rows get this many times the best completion time, so that a slower solver or policy can finish too.</summary>
    private const double Patience = 2;

    /// <summary>A real node also needs time to boot and to start each burst. It gets that for so many bursts.</summary>
    private const int AllowedBursts = 10;

    private const double WholeShare = 1 - 1e-6;

    public double LastRowSeconds => Rows.Times[Rows.Count - 1];

    public static PlanForecast OfWeather(NodeDesign design, Harvest harvest)
    {
        // A plan repeats after a second at the soonest, so a shorter harvest must fill that second.
        double seconds = Math.Max(harvest.DurationSeconds, 1);
        harvest = harvest.Lasting(seconds);

        // The test pattern arrives with the rows. Otherwise an hour is fine enough, and leaves the flash to the queues.
        bool isPattern = design.Traffic.Source == SourceKind.TestPattern && !design.Scenario.HasMessages;
        double stepSeconds = isPattern ? design.Board.EpochSeconds : Harvest.HourSeconds;
        Inflow inflow = Inflow.Of(design.Scenario, harvest, design.Traffic.Expected(stepSeconds));
        inflow = inflow with { Lumps = [], Data = inflow.Data.TakeWhile(data => data.TimeSeconds < seconds) };
        var lumps = Lumps.Split(harvest, 0, seconds, stepSeconds, NodeLimits.Unlimited);
        return new PlanForecast(inflow.Rows(lumps, design.File), seconds);
    }

    /// <param name="trafficSeconds">How long any synthetic traffic goes on.</param>
    public static PlanForecast OfListed(NodeDesign design, Plan plan, double trafficSeconds)
    {
        var traffic = design.Traffic.Expected(design.Board.EpochSeconds).TakeWhile(data => data.TimeSeconds < trafficSeconds);
        Arrivals rows = Inflow.Of(design.Scenario, null, traffic).Rows([], design.File);
        double last = Math.Max(rows.Times[rows.Count - 1], trafficSeconds);
        if (design.Scenario.DeadlineSeconds is { } deadline)
        {
            return new PlanForecast(rows, Math.Max(deadline, last));
        }

        var solver = new ExactSolver(rows.Count, plan.Limits.Modes?.Length ?? 0);
        solver.Solve(new Problem(plan.Channel, rows) { Limits = LimitsOf(plan, plan.Limits.StorageJoules, new Costs(plan).IdleWatts) });

        // A node with no data, or with more than can leave, still needs time to boot and to try.
        bool completes = solver.DeliveredShare > WholeShare && solver.Schedule.CompletionTimeSeconds > 0;
        double trySeconds = last > 0 ? last : Harvest.HourSeconds;
        double best = completes ? solver.Schedule.CompletionTimeSeconds : trySeconds;
        double overheadSeconds = (plan.Board.BootSeconds + plan.Board.WakeSeconds + plan.Board.BurstSeconds) * AllowedBursts;
        return new PlanForecast(rows, Math.Max(last, Math.Min(Patience * best + overheadSeconds, PlanRules.MaxSeconds / 4)));
    }

    /// <summary>A plan's transmitter with another store and idle draw.</summary>
    public static NodeLimits LimitsOf(Plan plan, double storageJoules, double idleWatts) => new()
    {
        StorageJoules = storageJoules,
        IdlePowerWatts = idleWatts,
        MaxPowerWatts = plan.Limits.MaxPowerWatts,
        AmplifierEfficiency = plan.Limits.AmplifierEfficiency,
        CircuitPowerWatts = plan.Limits.CircuitPowerWatts,
        Modes = plan.Limits.Modes,
    };

    /// <summary>The plan file. It sets the plan's repeat time and CRC.</summary>
    public byte[] Pack(Plan plan, string file)
    {
        plan.RepeatSeconds = plan.HarvestFlows ? Math.Ceiling(Seconds * 1e6) / 1e6 : 0;
        plan.GiveUpSeconds = plan.HarvestFlows ? 0 : Seconds;
        try
        {
            return PlanWriter.Write(plan, Rows);
        }
        catch (PlanException error)
        {
            throw new InputException(file, error.Message);
        }
    }
}
