using HarvestNode.Core;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Plans;

/// <summary>Everything in a plan file but the forecast's rows, which <see cref="Forecast"/> reads a window at a time.</summary>
internal sealed class Plan(Channel channel)
{
    public const long StartsAtFirstBoot = long.MinValue;

    private const double NearlyFullShare = 0.9;

    /// <summary>The channel that the solver plans on.</summary>
    public readonly Channel Channel = channel;

    /// <summary>Its modes are either null, to plan over the capacity region, or those of <see cref="AirModes"/>.</summary>
    public NodeLimits Limits = new();

    public BoardFigures Board = new();
    public PinMap Pins = new();

    public NodeRole Role;

    /// <summary>Which receiver, counted from 0, a board in the receiver role is.</summary>
    public int ReceiverIndex;

    public RadioKind Radio;
    public AirMode[] AirModes = new AirMode[0];

    /// <summary>Only the radio's driver reads this.</summary>
    public byte[] RadioSettings = new byte[0];

    public SolverKind Solver;

    /// <summary>The most epochs in one solve.</summary>
    public int WindowEpochs = 96;

    /// <summary>The usual length of an epoch, and the time between wakes when nothing says otherwise.</summary>
    public double EpochSeconds = 900;

    /// <summary>Whether the rows' energy was cut from a continuous harvest, or really comes in lumps.</summary>
    public bool HarvestFlows;

    public PolicyKind Policy;

    /// <summary>The time by which listed data that cannot all leave gets its best share.</summary>
    public double GiveUpSeconds;

    /// <summary>How long the node must be able to idle when the sun fails without warning, as under snow.</summary>
    public double OutageSeconds;

    /// <summary>Empty for bulk data, which is one stream of bytes for each of two receivers.</summary>
    public MessageStream[] Streams = new MessageStream[0];

    /// <summary>The most frames that one acknowledgement covers. Zero when bursts are not acknowledged.</summary>
    public int AcknowledgedFrames;

    /// <summary>What a network allows in any 24 hours. Null for any other radio.</summary>
    public DailyLimits? DailyLimits;

    /// <summary>
    /// The paper's model on a bench supply: the forecast is the budget, only bursts cost energy, and there is no reserve.
    /// </summary>
    public bool IsPaperProfile;

    public SourceKind Source;

    /// <summary>What all the streams of messages share, or the size of each receiver's bulk queue. The test pattern needs none.</summary>
    public int QueueBytes = 4096;

    /// <summary>Version 1 keeps a bulk queue in three files, however large it is.</summary>
    public bool HasThreeQueueFiles;

    /// <summary>The time between calls of the sensor or the application.</summary>
    public double SampleSeconds = 900;

    /// <summary>The UTC time of the forecast's time 0, or <see cref="StartsAtFirstBoot"/>.</summary>
    public long StartUnixSeconds = StartsAtFirstBoot;

    /// <summary>The forecast starts again after this long, or never when it is zero.</summary>
    public double RepeatSeconds;

    /// <summary>Nothing is sent after this node time.</summary>
    public double DeadlineSeconds = NodeLimits.Unlimited;

    /// <summary>Identifies the whole file. Writing or reading the plan sets it.</summary>
    public uint Crc;

    /// <summary>The buffer that the forecast is read through. Writing or reading the plan sets it.</summary>
    public int LongestWindowBytes;

    public bool HasMessages => Streams.Length > 0;

    /// <summary>How many links the node learns: one for each receiver if bursts are acknowledged, and otherwise none.</summary>
    public int LinkCount => AcknowledgedFrames > 0 ? Channel.ReceiverCount : 0;

    /// <summary>From this level on, the store is about to spill, and waiting for more energy gains little.</summary>
    public double NearlyFullJoules => NearlyFullShare * Limits.StorageJoules;

    /// <summary>False for the test pattern, which a receiver can make for itself.</summary>
    public bool HasPayload => HasMessages || Source != SourceKind.TestPattern;

    /// <summary>What a burst takes from the store, by the plan's modes or limits.</summary>
    public double DrawWatts(SetPoint burst) =>
        burst.Mode == Schedule.NoMode
            ? (burst.LayerPowerWatts[0] + burst.LayerPowerWatts[1]) / Limits.AmplifierEfficiency + Limits.CircuitPowerWatts
            : AirModes[burst.Mode].Mode.DrawWatts;
}

/// <summary>Who decides on the node. Plan files store these numbers.</summary>
internal enum PolicyKind
{
    Replan = 0,
    Threshold = 1,
}

/// <summary>Plan files store these numbers.</summary>
internal enum NodeRole
{
    Transmitter = 0,
    Receiver = 1,
}

/// <summary>The solver that plans on the node. Plan files store these numbers.</summary>
internal enum SolverKind
{
    /// <summary>The exact solver, which knows the store's size and a real radio's modes.</summary>
    Exact = 0,

    /// <summary>The paper's algorithm, for two receivers and an ideal transmitter.</summary>
    DuOpt = 1,
}

/// <summary>Where bulk data comes from. Plan files store these numbers.</summary>
internal enum SourceKind
{
    /// <summary>Known bytes that arrive as the forecast's bits do. Only counters are stored, so there is no limit.</summary>
    TestPattern = 0,

    /// <summary>A reading of the node's own gauge for each receiver.</summary>
    Sensor = 1,

    /// <summary>The payload source that the firmware hands to the loop.</summary>
    Application = 2,
}
