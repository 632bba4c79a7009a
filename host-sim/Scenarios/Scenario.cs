using HarvestNode.Scenarios.Boards;
using HarvestNode.Scenarios.Plans;
using HarvestNode.Scenarios.Radios;
using HarvestNode.Weather;

namespace HarvestNode.Scenarios;

/// <summary>A user's scenario file: the problem itself, and the sections that describe the node around it.</summary>
public sealed record Scenario
{
    public const int FormatVersion = 2;
    public const double LatestSeconds = ArrivalsSection.LatestSeconds;

    private Scenario(JsonPlace root)
    {
        // A newer format may have keys that this one lacks, so its version is the better message.
        root.Optional("version")?.RequireVersion(FormatVersion, "scenarios");
        Root = root.Only(
            "$schema", "version", "name", "channel", "node", "streams", "arrivals", "deadline_s",
            "radio", "pins", "board", "store", "harvester", "traffic", "simulation");
        Name = root.Optional("name")?.Text() ?? Path.GetFileNameWithoutExtension(root.File);
        Channel = ChannelSection.Read(root.Required("channel"));
        Fading = ChannelSection.ReadFading(root.Required("channel"));
        Limits = NodeSection.Read(root.Optional("node"), Channel.ReceiverCount);
        Messages = StreamsSection.ReadMessages(root.Optional("streams"), Channel.ReceiverCount);
        Streams = !HasMessages && root.Optional("streams") is { } streams ? StreamsSection.ReadBits(streams, Channel.ReceiverCount) : null;
        Arrivals = InTimeOrder(ArrivalsSection.Read(root.Optional("arrivals"), Shape));
        ListsArrivals = root.Optional("arrivals") is not null;
        DeadlineSeconds = root.Optional("deadline_s")?.Number(0, ArrivalsSection.LatestSeconds);

        var board = new BoardSection(Section("board"));
        Board = board.Read(root, Limits);
        Pins = PinSettings.Read(Section("pins"), board.StockName, Board.Gauge);
        Radio = ReadRadio(StockBoards.SupplyOf(board.StockName, Board));
        Limits.StorageJoules = Board.Store is null ? Limits.StorageJoules : Board.StorageJoules;
        Harvester = Harvester.Read(Section("harvester")) with { ColdestChargeCelsius = Board.Store?.Kind.ColdestChargeCelsius };
        Traffic = HasMessages ? Traffic.ReadForMessages(Section("traffic"), Messages) : Traffic.Read(Section("traffic"));
        Truth = TruthSettings.Read(Section("simulation"), Board.GaugeNoiseVolts);

        // These weigh one section against the others, so they come last.
        Radio = RadioForFading();
        (Radio as LoRaWanDesign)?.RequireMessagesToOneReceiver(this);
        Orders = ScriptedOrder.ReadAll(Section("simulation")?.Optional("downlinks"), Messages, Radio);
    }

    public JsonPlace Root { get; }

    /// <summary>The user's own text, or the file's name.</summary>
    public string Name { get; }

    public Channel Channel { get; }

    /// <summary>How the true losses stray from the channel's. The solvers know nothing of it.</summary>
    internal Fading Fading { get; }

    /// <summary>The <c>node</c> section. Shared by every problem made from this scenario, so copy it before changing it.</summary>
    public NodeLimits Limits { get; }

    /// <summary>The streams whose data the rows bring, or null when they bring each receiver's.</summary>
    public IReadOnlyList<DataStream>? Streams { get; }

    /// <summary>The streams of whole messages. Empty when the data is bulk data or the rows' bits.</summary>
    internal IReadOnlyList<StreamSettings> Messages { get; }

    public bool HasMessages => Messages.Count > 0;

    /// <summary>The names of the streams of whole messages.</summary>
    public IEnumerable<string> MessageNames => Messages.Select(stream => stream.Planned.Name);

    public IEnumerable<StreamThreshold> Thresholds =>
        Messages.Select(stream => new StreamThreshold(stream.Planned.Name, stream.Planned.FloorShare, stream.Planned.HoldSeconds));

    /// <summary>Whether any stream has a floor or a hold for the threshold policy.</summary>
    public bool HasThresholds => Thresholds.Any(stream => stream.Floor > 0 || stream.HoldSeconds > 0);

    public Arrivals Arrivals { get; private init; }

    /// <summary>The table that the rows came from, or null when they are the file's own.</summary>
    internal string? ArrivalsPath { get; private init; }

    /// <summary>False when neither the file nor a table gave rows, not even an empty list.</summary>
    public bool ListsArrivals { get; private init; }

    public double? DeadlineSeconds { get; }

    /// <summary>The radio that sends the schedule, or null when set-points go to the console.</summary>
    internal IRadioDesign? Radio { get; private init; }

    public bool HasRadio => Radio is not null;

    internal PinSettings Pins { get; }

    internal BoardSettings Board { get; }

    public Harvester Harvester { get; }

    internal Traffic Traffic { get; }

    public TruthSettings Truth { get; }

    /// <summary>What a simulated network tells the node, in order of time.</summary>
    internal IReadOnlyList<ScriptedOrder> Orders { get; }

    /// <summary>Whether without a weather file it runs under its synthetic sky, and not on listed energy.</summary>
    public bool UsesSky => Section("harvester") is not null || HasMessages || LeavesEnergyOpen;

    /// <summary>Whether the rows bring any energy after the first charge.</summary>
    public bool ListsHarvest => Arrivals.Joules.Take(Arrivals.Count).Skip(1).Any(joules => joules > 0);

    // Rows without energy mean that there is none, unless a traffic section shows that they are not the whole story.
    private bool LeavesEnergyOpen => Arrivals.TotalEnergyJoules() <= 0 && (Section("traffic") is not null || !ListsArrivals);

    private RowShape Shape => new(Channel.ReceiverCount, Streams?.Count ?? 0);

    /// <summary>Loads a scenario for a node, and refuses what only the exact solver knows.</summary>
    /// <param name="path">The scenario file.</param>
    /// <param name="arrivalsPath">A table whose rows replace the file's own.</param>
    /// <param name="warn">Takes a warning for each of the table's columns of bits or path loss that is ignored.</param>
    public static Scenario Load(string path, string? arrivalsPath = null, Action<string>? warn = null) =>
        ForNode(LoadAny(path, arrivalsPath, warn));

    /// <summary>The same for JSON that is parsed already.</summary>
    public static Scenario Read(JsonPlace root) => ForNode(ReadAny(root));

    /// <summary>Loads a scenario with any receivers, changes of the channel and streams.</summary>
    public static Scenario LoadAny(string path, string? arrivalsPath = null, Action<string>? warn = null)
    {
        Scenario scenario = ReadAny(JsonPlace.Load(path));
        AntennaRules.Warn(scenario.Radio, warn);
        if (arrivalsPath is null)
        {
            return scenario;
        }

        Arrivals rows = scenario.InTimeOrder(ArrivalsTable.Read(arrivalsPath, scenario.Shape, warn));
        return scenario.WithArrivals(rows) with { ArrivalsPath = arrivalsPath };
    }

    /// <summary>The same for JSON that is parsed already.</summary>
    public static Scenario ReadAny(JsonPlace root) => new(root);

    /// <summary>A top-level section, for its own reader.</summary>
    public JsonPlace? Section(string name) => Root.Optional(name);

    /// <summary>The same scenario with these rows in place of its own.</summary>
    public Scenario WithArrivals(Arrivals arrivals)
    {
        Scenario listed = this with { Arrivals = arrivals, ListsArrivals = true };
        return listed with { Radio = listed.RadioForFading() };
    }

    public Problem ToProblem() => new(Channel, Arrivals)
    {
        Limits = Limits,
        DeadlineSeconds = DeadlineSeconds ?? NodeLimits.Unlimited,
        Streams = Streams?.ToArray(),
    };

    private static Scenario ForNode(Scenario scenario)
    {
        if (scenario.HasMessages)
        {
            MessageModel.Require(scenario);
        }
        else
        {
            TwoReceiverModel.Require(
                scenario,
                "the node with bulk data",
                "`harvestnode solve` takes such a scenario. With streams that have \"bytes\", the node takes one to eight receivers");
        }

        return scenario;
    }

    private Arrivals InTimeOrder(ArrivalRow[] rows) => ArrivalsSection.InTimeOrder(rows, Shape.Queues, Channel);

    // What a margin costs depends on what the energy pays for, and that on the board and the rows.
    private IRadioDesign? RadioForFading() => Radio is SuperpositionDesign design
        ? design.ForFading(Channel, Fading, paysOnlyRadiation: new NodeDesign(this, harvestFlows: false).IsPaperProfile)
        : Radio;

    private IRadioDesign? ReadRadio(RadioSupply supply)
    {
        IRadioDesign? radio = RadioSection.Read(Section("radio"), Limits.MaxPowerWatts, supply);
        return radio is not null && Section("node")?.Optional("modes") is { } modes
            ? throw modes.Fault("the radio makes its own table of modes. Leave out either this or the \"radio\" section")
            : radio;
    }
}
