using HarvestNode.Scenarios.Plans;
using HarvestNode.Scenarios.Radios;
using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Channels;
using HarvestNode.Simulation.Policies;
using HarvestNode.Weather;

namespace HarvestNode.Simulation;

/// <summary>Everything that a run starts from: the node's plan, what it is told, and what will really happen.</summary>
internal sealed class World
{
    /// <summary>Node time 0 in every run: the start of 2025, so that no output depends on today's date.</summary>
    public const long StartUnixSeconds = 1_735_689_600;

    /// <summary>The share of the store that is charged when a run under weather starts.</summary>
    private const double UsualCharge = 0.5;

    private const int MostMessages = 10_000_000;

    public World(Scenario scenario, RunOptions options)
    {
        Truth = scenario.Truth;
        Seed = options.Seed ?? Truth.Seed;
        Channel = new TrueChannel(scenario.Channel, scenario.Fading, options.Link, Seed);
        (Design, Plan) = NodeOf(scenario, options);
        Plan.StartUnixSeconds = StartUnixSeconds;
        double trafficSeconds;
        if (Design.HarvestFlows)
        {
            Weather = RunWeather.Of(Design, options, Seed);
            DurationSeconds = trafficSeconds = Weather.Actual.DurationSeconds;
            Forecast = PlanForecast.OfWeather(Design, Weather.Told);
        }
        else
        {
            RequireNoWeatherOptions(options);
            double? askedSeconds = (options.Days ?? Truth.Days) * Harvest.DaySeconds;
            trafficSeconds = Design.Traffic.IsEmpty ? 0 : askedSeconds ?? Design.ListedTrafficSeconds;
            Forecast = PlanForecast.OfListed(Design, Plan, trafficSeconds);
            DurationSeconds = askedSeconds ?? Forecast.Seconds;
            EndsWhenAllIsSent = askedSeconds is null;
        }

        Inflow = TrueInflow(trafficSeconds);
        MessageTimes = [.. scenario.Messages.Select(TimesOf)];
    }

    /// <summary>How the true board differs from its plan.</summary>
    public TruthSettings Truth { get; }

    public int Seed { get; }

    public TrueChannel Channel { get; }

    /// <summary>The radio's curves of frame errors. They outlast the node's boots, since some are dear to make.</summary>
    public IFrameCurves Curves => field ??= BurstLosses.CurvesOf(this);

    public NodeDesign Design { get; }

    public Plan Plan { get; }

    public PlanForecast Forecast { get; }

    /// <summary>Null when the scenario lists its energy.</summary>
    public RunWeather? Weather { get; }

    /// <summary>The energy and the bulk data that really come.</summary>
    public Inflow Inflow { get; }

    /// <summary>For each stream, when its messages are offered.</summary>
    public double[][] MessageTimes { get; }

    public double DurationSeconds { get; }

    /// <summary>Listed arrivals have no natural end, so their run stops once all have come and gone.</summary>
    public bool EndsWhenAllIsSent { get; }

    /// <summary>The seconds that the processor's clock counts in a true second.</summary>
    public double ClockRate => 1 + Truth.ClockDriftPpm / 1e6;

    /// <summary>The share of the time that may be on the air. It is 1 for LoRaWAN, whose radio limits each sub-band itself.</summary>
    public double DutyLimit => Design.Radio is null or LoRaWanDesign ? 1 : Design.Radio.Setup.Carrier.DutyLimit;

    /// <summary>The node, with a plan that lacks only its start and forecast.</summary>
    public static (NodeDesign Design, Plan Plan) NodeOf(Scenario scenario, RunOptions options)
    {
        var design = NodeDesign.Of(scenario, options.Weather, options.Keys is { } keys ? [keys] : []);
        Plan plan = design.NewPlan(
            options.Policy == Policy.Replan ? options.Solver : SolverChoice.Exact,
            options.Policy == Policy.Threshold ? PolicyKind.Threshold : PolicyKind.Replan);
        return (design, plan);
    }

    /// <summary>Listed arrivals start with an empty store, and so does weather when they give a first charge.</summary>
    public Store NewStore()
    {
        bool startsCharged = Design.HarvestFlows && Design.Scenario.Arrivals.Joules[0] <= 0;
        return new Store(Design.Board, Truth, Truth.InitialCharge ?? (startsCharged ? UsualCharge : 0));
    }

    private static void RequireNoWeatherOptions(RunOptions options)
    {
        string? option = options switch
        {
            _ when options.Forecast != ForecastChoice.Perfect => "--forecast",
            { StartDay: > 0 } => "--start-day",
            { Harvester: not null } => "--panel-area, --panel-efficiency, --tilt, --azimuth or --latitude",
            _ => null,
        };
        if (option is not null)
        {
            throw new InputException(
                option, "needs weather, and this scenario lists its energy. Add --harvest FILE or a \"harvester\" section");
        }
    }

    private Inflow TrueInflow(double trafficSeconds)
    {
        IEnumerable<DataArrival> traffic = Design.Traffic.Generate(Seed).TakeWhile(data => data.TimeSeconds < trafficSeconds);
        Inflow stated = Inflow.Of(Design.Scenario, Weather?.Actual, traffic);
        return new Inflow(
            Weather?.Actual,
            stated.Lumps.Where(lump => lump.TimeSeconds <= DurationSeconds)
                .Select(lump => (lump.TimeSeconds, lump.EnergyJoules * Truth.HarvestScale)),
            stated.Data.TakeWhile(data => data.TimeSeconds <= DurationSeconds));
    }

    // An ordered period holds from the order's time on, whenever the order reaches the node. So every policy is offered the same messages,
    // and a slow order costs some. An ordered worth changes only the node's choices: the results and the bound keep the scenario's.
    private double[] TimesOf(StreamSettings stream, int index)
    {
        string tooMany = $"makes over {MostMessages:N0} messages in this run. Use fewer --days, or a longer period";
        JsonPlace root = Design.Scenario.Root;
        if (DurationSeconds / stream.Planned.PeriodSeconds > MostMessages)
        {
            throw root.Required("streams").Items().ElementAt(index).Required("period_s").Fault(tooMany);
        }

        bool ChangesPeriod(ScriptedOrder order) => order.Stream == index && (order.Resets || order.PeriodSeconds is not null);
        bool IsInTheRun(double seconds) => seconds < DurationSeconds;
        ScriptedOrder[] orders = [.. Design.Scenario.Orders.Where(ChangesPeriod)];
        if (orders.Length == 0 || !stream.Planned.IsPeriodic)
        {
            return [.. stream.Times(Seed, index).TakeWhile(IsInTheRun)];
        }

        IEnumerable<double> times = ScriptedOrder.Times(stream.Planned.PeriodSeconds, orders).TakeWhile(IsInTheRun);
        return times.Skip(MostMessages).Any() ? throw root.Required("simulation").Required("downlinks").Fault(tooMany) : [.. times];
    }
}
