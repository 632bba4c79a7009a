using HarvestNode.Node.Lines;
using HarvestNode.Node.Planning;
using HarvestNode.Radios.SingleChip;
using HarvestNode.Scenarios.Boards;
using HarvestNode.Scenarios.Keys;
using HarvestNode.Scenarios.Radios;
using HarvestNode.Weather;

namespace HarvestNode.Scenarios.Plans;

/// <summary>The plan settings that follow from a scenario's board, pins, radio and traffic.</summary>
internal sealed class NodeDesign
{
    // The solver's usual window is a day of quarter hours. A classic ESP32 has less heap, and gets a third of that.
    private const int DayEpochs = 96;
    private const int ClassicEpochs = 32;

    /// <summary>Listed rows are solved in one window up to this many, as <c>solve</c> would.</summary>
    private const int MostListedEpochs = 2000;

    // The usual reserve pays for a long night or, where nights do not matter to it, for some wakes.
    private const double NightSeconds = 16 * Harvest.HourSeconds;
    private const int ReserveWakes = 10;

    // The least reserve for a night: a share of the store or, where the store has no limit, a token amount.
    private const int StoresPerLeastReserve = 100;
    private const double TokenReserveJoules = 1e-3;

    /// <summary>A store without a limit never comes near this.</summary>
    private const double UnreachedVolts = 1000;

    /// <summary>A wake with a message commits before its burst and at its end, and may need a second burst.</summary>
    private const int CommitsPerMessage = 3;
    private const int MostCommitsPerDay = 86_400;

    /// <param name="keys">For the single-chip radio. Without them it uses the well-known ones.</param>
    public NodeDesign(Scenario scenario, bool harvestFlows, IReadOnlyList<NodeKeys>? keys = null)
    {
        Radio = scenario.Radio switch
        {
            SingleChipDesign direct => direct with { Traffic = LinkTraffic.Of(scenario), Keys = keys ?? [] },
            LoRaWanDesign network => network with { Traffic = LinkTraffic.Of(scenario), Keys = keys ?? [] },
            _ when keys is [_, ..] => throw new InputException("--keys", "only the single-chip radio's frames have keys"),
            var other => other,
        };
        (Scenario, HarvestFlows, Traffic) = (scenario, harvestFlows, scenario.Traffic);
        if (harvestFlows && !scenario.HasMessages && scenario.Section("traffic") is null && scenario.Arrivals.LastDataRow() < 0)
        {
            Traffic = Traffic.Usual;
            Warn($"has no data, so each receiver is offered {Units.Bits(Traffic.BitsPerDay[0])} a day. Add a \"traffic\" section");
        }

        this.WarnOfLateRestart();
        this.WarnOfUnconfirmed();
    }

    public Scenario Scenario { get; }

    /// <summary>Whether the energy flows in from weather, and does not come in the scenario's listed rows.</summary>
    public bool HarvestFlows { get; }

    public BoardSettings Board => Scenario.Board;

    public PinSettings Pins => Scenario.Pins;

    public IRadioDesign? Radio { get; }

    public bool IsAcknowledged => Radio is SingleChipDesign { Feedback: not Feedback.None } or LoRaWanDesign;

    public Traffic Traffic { get; }

    public List<string> Warnings { get; } = [];

    public string File => Scenario.Root.File;

    /// <summary>The node is the paper's: listed energy, which pays for radiated power alone.</summary>
    public bool IsPaperProfile => !HarvestFlows && ChargesOnlyRadiation;

    /// <summary>On a bench supply the energy is a budget for radiated power alone, as in the paper, even under weather.</summary>
    public bool ChargesOnlyRadiation =>
        !Scenario.UsesSky && !Board.HasStore && !Board.HasCosts && Traffic.IsEmpty && Board.ReserveJoules is null
        && Board.Gauge is null or GaugeKind.None;

    private bool HasSensorBus => Pins.IsWired(Pin.SensorSda) && !IsPaperProfile;

    private GaugeKind Gauge => Board.Gauge ?? (HasSensorBus ? GaugeKind.Ina228 : GaugeKind.None);

    /// <summary>
    /// Whether the node gets no solver. An SX1262's fastest mode is nearly always its cheapest, so with messages a solver earns nothing.
    /// A board without PSRAM has better uses for that heap.
    /// </summary>
    public bool SparesTheSolver => Scenario.HasMessages && (Radio is SingleChipDesign or LoRaWanDesign) && !Pins.Preset.HasPsram;

    private int UsualWindowEpochs => this switch
    {
        { SparesTheSolver: true } => 0,
        { HarvestFlows: false, Traffic.IsEmpty: true } => Math.Clamp(Scenario.Arrivals.Count, 2, MostListedEpochs),
        _ => Pins.Preset.Chip == Chip.Esp32 ? ClassicEpochs : DayEpochs,
    };

    /// <summary>How many frames one acknowledgement covers.</summary>
    private int AcknowledgedFrames => Radio switch
    {
        LoRaWanDesign => 1,
        _ => IsAcknowledged ? Confirmer.MostFrames : 0,
    };

    /// <summary>Beside listed energy, synthetic traffic goes on until the last row.</summary>
    public double ListedTrafficSeconds => Traffic.IsEmpty ? 0 : Math.Max(Scenario.Arrivals.Times[Scenario.Arrivals.Count - 1], 1);

    /// <summary>The design for a run or a plan. Its harvest flows if there is a weather file, or if the scenario uses its sky.</summary>
    public static NodeDesign Of(Scenario scenario, WeatherSeries? weather, IReadOnlyList<NodeKeys> keys) =>
        new(scenario, harvestFlows: weather is not null || scenario.UsesSky, keys);

    /// <summary>Adds a warning that names the scenario's file.</summary>
    public void Warn(string text) => Warnings.Add($"{File}: {text}");

    /// <summary>A plan that lacks only its forecast, start and role.</summary>
    public Plan NewPlan(SolverChoice solver, PolicyKind policy = PolicyKind.Replan)
    {
        if (solver == SolverChoice.DuOpt && Scenario.HasMessages)
        {
            throw Scenario.Root.Required("streams").Fault("DuOpt cannot honour streams. Use --solver exact");
        }

        Channel channel = Scenario.Channel;
        var plan = new Plan(solver == SolverChoice.DuOpt ? Radio?.PlanningChannel(channel) ?? channel : channel)
        {
            Solver = solver == SolverChoice.DuOpt ? SolverKind.DuOpt : SolverKind.Exact,
            Pins = Pins.Map,
            Radio = Radio?.Kind ?? RadioKind.Console,
            RadioSettings = Radio?.PackSettings(channel) ?? [],
            AirModes = AirModes(),
            Board = Figures(),
            EpochSeconds = Board.EpochSeconds,
            WindowEpochs = Board.WindowEpochs ?? UsualWindowEpochs,
            HarvestFlows = HarvestFlows,
            Policy = policy,
            OutageSeconds = Board.OutageSeconds,
            Streams = [.. Scenario.Messages.Select(stream => stream.For(IsAcknowledged))],
            AcknowledgedFrames = AcknowledgedFrames,
            DailyLimits = (Radio as LoRaWanDesign)?.DailyLimits,
            IsPaperProfile = IsPaperProfile,
            Source = Traffic.Source,
            QueueBytes = Traffic.QueueBytes,
            SampleSeconds = Traffic.PeriodSeconds,
            DeadlineSeconds = Scenario.DeadlineSeconds ?? NodeLimits.Unlimited,
        };
        if (solver == SolverChoice.DuOpt)
        {
            CheckForDuOpt();
        }

        plan.Limits = Limits(plan);
        NodeRanges.Require(this, plan);
        plan.Board.ReserveJoules = Board.ReserveJoules ?? UsualReserveJoules(plan);
        this.WarnOfShortLifetimes(plan);
        return plan;
    }

    /// <summary>Refuses to leave a node without a forecast when it has no way to learn one.</summary>
    public void RequireLearning()
    {
        if (Gauge == GaugeKind.None)
        {
            throw new InputException(
                "--forecast none",
                $"the node learns its harvest from its gauge, and the board of {File} has none. "
                + "Give a forecast, or fit one: see board.gauge");
        }
    }

    private double UsualReserveJoules(Plan plan)
    {
        var costs = new Costs(plan);

        // Messages are held back by floors of their own, and a night's reserve would stop the alarms too.
        double joules = HarvestFlows && !plan.HasMessages ? NightJoules(costs) : ReserveWakes * costs.WakeJoules;
        return Math.Min(joules, Math.Min(Board.StorageJoules / 2, PlanRules.MaxFigure));
    }

    /// <summary>A long night's idle draw. It is never zero, because a node with a reserve also checks its store between bursts.</summary>
    private double NightJoules(Costs costs) =>
        Math.Max(costs.IdleWatts * NightSeconds, Board.HasStore ? Board.StorageJoules / StoresPerLeastReserve : TokenReserveJoules);

    private AirMode[] AirModes()
    {
        RadioMode[] listed = Scenario.Limits.Modes ?? (Scenario.HasMessages && Radio is null ? PowerLadder.Of(Scenario) : []);
        if (listed.Length > PlanRules.MaxModes)
        {
            Warn($"a node holds {PlanRules.MaxModes} modes, so it keeps the most useful of these {listed.Length}");
            listed = ModeChoice.Best(Scenario, listed, PlanRules.MaxModes);
        }

        IEnumerable<AirMode> modes =
            Radio?.Modes(Scenario.Channel) ?? listed.Select(mode => new AirMode(mode, 0, 0, 0) { FrameBytes = ConsoleRadio.FrameBytes });
        return [.. modes.Select(AsCharged)];
    }

    /// <summary>A mode with the draw that this node pays for it, and a name that fits a plan.</summary>
    private AirMode AsCharged(AirMode air)
    {
        double radiatedWatts = air.FirstLayerWatts + air.SecondLayerWatts;
        double watts = ChargesOnlyRadiation && Radio is not null ? radiatedWatts : air.Mode.DrawWatts * Board.DrawScale;
        string name = air.Mode.Name[..Math.Min(air.Mode.Name.Length, PlanRules.MaxModeNameLength)];
        return new AirMode(new RadioMode(name, watts, air.Mode.Rates, null), air.FirstLayerWatts, air.SecondLayerWatts, air.Setting)
        {
            FrameBytes = air.FrameBytes,
        };
    }

    private void CheckForDuOpt()
    {
        if (Scenario.Limits.Modes is not null)
        {
            throw Scenario.Root.Required("node").Required("modes").Fault("DuOpt cannot honour modes. Use --solver exact");
        }

        string? ignored = DuOptModel.UnsupportedKey(Scenario.ToProblem()) ?? (Board.HasCosts ? "board" : null);
        if (ignored is not null)
        {
            Warn($"DuOpt plans for the paper's ideal node and leaves out \"{ignored}\". "
                + "The node cuts its bursts to fit; --solver exact plans for it");
        }
    }

    private NodeLimits Limits(Plan plan)
    {
        NodeLimits given = Scenario.Limits;
        bool hasRealDraw = Radio is not null && !ChargesOnlyRadiation && plan.AirModes.Length > 0;
        return new NodeLimits
        {
            StorageJoules = Board.StorageJoules,
            MaxPowerWatts = Math.Min(given.MaxPowerWatts, Radio?.Setup.MaxWatts ?? NodeLimits.Unlimited),
            AmplifierEfficiency = Radio is null ? Math.Min(1, given.AmplifierEfficiency / Board.DrawScale) : 1,
            CircuitPowerWatts = hasRealDraw ? plan.AirModes.Max(air => air.Mode.DrawWatts) : given.CircuitPowerWatts * Board.DrawScale,
            Modes = plan.Solver == SolverKind.Exact && plan.AirModes.Length > 0 ? [.. plan.AirModes.Select(air => air.Mode)] : null,
        };
    }

    private BoardFigures Figures()
    {
        BurstOverhead overhead = Radio?.Overhead(Scenario.Channel) ?? default;
        double messagesPerDay = Scenario.Messages.Sum(stream => NodeTime.DaySeconds / stream.Planned.PeriodSeconds);
        double commitsPerDay = new BoardFigures().CommitsPerDay + CommitsPerMessage * messagesPerDay;
        return new BoardFigures
        {
            CapacitanceFarads = Board.CapacitanceFarads,
            Curve = Board.Curve,
            FullVolts = Board.HasStore ? Board.FullVolts : UnreachedVolts,
            RestartVolts = Board.RestartVolts,
            BrownOutVolts = Board.BrownOutVolts,
            AwakeWatts = Board.AwakeWatts + Board.IdleWatts,
            LightSleepWatts = Board.LightSleepWatts + Board.IdleWatts,
            DeepSleepWatts = Board.DeepSleepWatts + Board.IdleWatts,
            LeakageWatts = Board.LeakageWatts,
            BootSeconds = Board.BootSeconds,
            BootJoules = Board.BootSeconds * (Board.BootWatts + Board.IdleWatts),
            WakeSeconds = Board.WakeSeconds,
            SecondsPerWork = Board.SecondsPerWork,
            BurstJoules = ChargesOnlyRadiation ? 0 : Board.BurstJoules ?? overhead.Joules * Board.DrawScale,
            BurstSeconds = overhead.Seconds,
            BurstQuietSeconds = overhead.QuietSeconds,
            ShuntOhms = ReferenceNode.ShuntOhms,
            TestLoadOhms = Pins.IsWired(Pin.TestLoad) ? ReferenceNode.TestLoadOhms : 0,

            // Listed rows may come seconds apart, and there are only so many of them to wear the flash.
            CommitsPerDay = HarvestFlows ? (int)Math.Min(commitsPerDay, MostCommitsPerDay) : MostCommitsPerDay,
            Gauge = Gauge,
            GaugeNoiseVolts = Board.GaugeNoiseVolts,
            DividerRatio = Board.DividerRatio,
            HasRealTimeClock = Board.HasRealTimeClock ?? HasSensorBus,
        };
    }
}
