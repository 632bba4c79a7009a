using HarvestNode.Radios.SingleChip;
using HarvestNode.Scenarios.Radios;
using HarvestNode.Weather;
using HarvestNode.Weather.Panels;

namespace HarvestNode.Scenarios.Plans;

/// <summary>Turns a scenario into the file that a board runs.</summary>
public static class PlanBuilder
{
    /// <summary>
    /// A typical year names some old year. It repeats every 365 days, so it is moved to this one to keep its seasons in place.
    /// </summary>
    private const int RecentYear = 2025;

    /// <summary>Whole days that rounding has made a hair longer must not count as one more.</summary>
    private const double RoundingDays = 1e-9;

    public static PackedPlan Build(Scenario scenario, PlanOptions options)
    {
        AntennaRules.Require(scenario.Radio);
        RequireUsableKeys(options);
        var design = NodeDesign.Of(scenario, options.Weather, options.Keys);
        Plan plan = options.UsesThresholds ? ByThresholds(design, options) : design.NewPlan(options.Solver);
        CheckWiring(design, plan, options);
        design.WarnOfLargePanel(options.Harvester ?? scenario.Harvester);
        PlanForecast forecast = Forecast(design, plan, options);
        design.WarnOfWellKnownKeys(plan, options.Keys);

        byte[] bytes = forecast.Pack(plan, design.File);
        PlanFit.Require(plan, bytes.Length, forecast.Seconds, design);
        return new PackedPlan(bytes, plan, forecast.Rows.Count, design.Warnings)
        {
            HasNoForecast = options.HasNoForecast,
            HasSecrets = options.Keys.Any(keys => !keys.IsWellKnown),
            BoardHeapBytes = RuntimeHeap.BytesOn(design.Pins.Preset),
        };
    }

    private static void RequireUsableKeys(PlanOptions options)
    {
        if (options.Receiver is null && options.Keys.Count > 1)
        {
            throw new InputException("--keys", "a node has one file of keys. Only a receiver's plan takes several");
        }

        if (options.Keys.Count > SingleChipSettings.MaxSessions)
        {
            throw new InputException("--keys", $"a receiver answers at most {SingleChipSettings.MaxSessions} nodes");
        }

        if (options.Keys.GroupBy(keys => keys.ToString()).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InputException("--keys", $"two of the files have the address {twice.Key}");
        }
    }

    private static void CheckWiring(NodeDesign design, Plan plan, PlanOptions options)
    {
        design.Pins.Require(options.Receiver is null ? plan.Radio : RadioKind.SingleChip, design.File);
        design.Pins.RequireGauge(plan.Board, design.File);
        design.Warnings.AddRange(design.Pins.SensorBusWarnings(plan.Board, design.File));
        design.Warnings.AddRange(design.Pins.EventWarnings(plan.Streams, design.File));
    }

    /// <summary>What the node is told will arrive. It also sets the plan's start or, for a receiver, its role.</summary>
    private static PlanForecast Forecast(NodeDesign design, Plan plan, PlanOptions options) => options switch
    {
        { Receiver: int receiver } => ForReceiver(design, plan, receiver),
        { HasNoForecast: true } => OfNothing(design, plan, options),
        _ => design.HarvestFlows ? OfWeather(design, plan, options) : OfListed(design, plan, options),
    };

    private static Plan ByThresholds(NodeDesign design, PlanOptions options)
    {
        if (design.Scenario.HasMessages && !design.Scenario.HasThresholds)
        {
            design.Warn("no stream has a floor or hold_s, so threshold sends everything at once. `harvestnode tune` finds them");
        }

        return options.Solver == SolverChoice.Exact
            ? design.NewPlan(SolverChoice.Exact, PolicyKind.Threshold)
            : throw new InputException("--solver", "the threshold policy runs no solver, so leave this out");
    }

    private static PlanForecast ForReceiver(NodeDesign design, Plan plan, int receiver)
    {
        if (plan.Radio == RadioKind.LoRaWan)
        {
            throw new InputException("--receiver", "a LoRaWAN node is heard by the network's gateways, so there is no receiver to plan");
        }

        if (receiver >= plan.Channel.ReceiverCount)
        {
            throw new InputException(
                "--receiver", $"there is no receiver {receiver + 1}: {design.File} lists {plan.Channel.ReceiverCount}");
        }

        (plan.Role, plan.ReceiverIndex, plan.HarvestFlows) = (NodeRole.Receiver, receiver, false);
        design.Warnings.Clear();
        return plan.Radio == RadioKind.SingleChip
            ? new PlanForecast(new Arrivals(1), 0)
            : throw new InputException(
                "--receiver", "only the single-chip radio has a receiver role. `harvestnode receive` decodes the superposition radio");
    }

    private static PlanForecast OfListed(NodeDesign design, Plan plan, PlanOptions options)
    {
        plan.StartUnixSeconds = options.Start?.ToUnixTimeSeconds() ?? Plan.StartsAtFirstBoot;
        return options.Days is null && options.StartDay == 0
            ? PlanForecast.OfListed(design, plan, design.ListedTrafficSeconds)
            : throw new InputException(
                options.Days is null ? "--start-day" : "--days", "picks a part of the weather, and this scenario lists its energy");
    }

    // The rows are still needed for the bulk data that is expected, so they span whole periods of it.
    private static PlanForecast OfNothing(NodeDesign design, Plan plan, PlanOptions options)
    {
        if (!design.HarvestFlows)
        {
            throw new InputException("--forecast", "needs weather, and this scenario lists its energy. Add a \"harvester\" section");
        }

        design.RequireLearning();
        design.WarnOfFreeBoard();
        plan.StartUnixSeconds = (options.Start ?? new DateTimeOffset(RecentYear, 1, 1, 0, 0, 0, TimeSpan.Zero)).ToUnixTimeSeconds();
        double days = Math.Ceiling(options.Days ?? design.Traffic.PeriodSeconds / Harvest.DaySeconds);
        return PlanForecast.OfWeather(design, Harvest.Constant(0, days * Harvest.DaySeconds));
    }

    private static PlanForecast OfWeather(NodeDesign design, Plan plan, PlanOptions options)
    {
        Scenario scenario = design.Scenario;
        Harvester harvester = options.Harvester ?? scenario.Harvester;
        SyntheticSky sky = harvester.Sky with { Days = options.StartDay + (options.Days ?? harvester.Sky.Days) };
        WeatherSeries weather = options.Weather ?? sky.Generate(scenario.Truth.Seed);
        double start = Inflow.StartSeconds(weather, options.StartDay);
        double left = weather.DurationSeconds - start;
        double seconds = options.Days is { } asked ? Math.Min(left, asked * Harvest.DaySeconds) : left;
        var charging = new Charging(harvester, weather, start, seconds);
        design.Warnings.AddRange(charging.Warnings);

        // A forecast that repeats must be whole days long, or its nights would wander. What it lacks of its last day is dark.
        double days = Math.Ceiling(seconds / Harvest.DaySeconds - RoundingDays);
        plan.StartUnixSeconds = (options.Start ?? Anniversary(weather, design).AddSeconds(start)).ToUnixTimeSeconds();
        design.WarnOfFreeBoard();
        return PlanForecast.OfWeather(design, charging.ToHarvest().Lasting(start + seconds).Slice(start, days * Harvest.DaySeconds));
    }

    private static DateTimeOffset Anniversary(WeatherSeries weather, NodeDesign design)
    {
        DateTime start = weather.Start ?? new DateTime(RecentYear, 1, 1);
        start = start.AddYears(Math.Max(0, RecentYear - start.Year));
        if (weather.UtcOffset is null)
        {
            design.Warn("the forecast has no time zone, so this computer's is used. --start sets its time 0 exactly");
        }

        return new DateTimeOffset(DateTime.SpecifyKind(start - (weather.UtcOffset ?? TimeZoneInfo.Local.BaseUtcOffset), DateTimeKind.Utc));
    }
}
