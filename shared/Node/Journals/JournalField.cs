using System;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Journals;

/// <summary>
/// The whole numbers of a journal record, in stored order. From <see cref="ForecastMicrojoules"/> on they are totals since the plan's
/// first boot, so the last record gives a run's totals and a lost record loses nothing. Receiver 1's field follows receiver 0's.
/// <see cref="JournalKeys"/> has their names on the console.
/// </summary>
internal enum JournalField
{
    /// <summary>Counts up from 1 for the life of the flash, across plans.</summary>
    Sequence,

    /// <summary>Counts up with each new or restarted plan. The totals start again with it.</summary>
    Run,
    PlanCrc,

    /// <summary>Node time at the end of the wake.</summary>
    TimeMilliseconds,

    /// <summary>The <see cref="NodeEvents"/> since the record before.</summary>
    Events,

    /// <summary>The last <see cref="Ports.RadioFault"/> since the record before.</summary>
    RadioFault,

    /// <summary>At the start of the wake, before solving and sending. Zero without a gauge, or when it failed.</summary>
    StoreBeforeMicrovolts,

    /// <summary>After the wake's last burst, or as before when there was none. Zero after a burst if the gauge lags.</summary>
    StoreAfterMicrovolts,

    /// <summary>The store above brown-out at the start of the wake. It is the gauge's, unless that may predate the last burst.</summary>
    StoreMicrojoules,

    /// <summary>What the planner expected it to be.</summary>
    PlannedStoreMicrojoules,
    ReserveMicrojoules,

    /// <summary>The harvest at this wake.</summary>
    HarvestMicrowatts,

    /// <summary>The plan's forecast, uncorrected.</summary>
    ForecastMicrojoules,

    /// <summary>The harvest. Metered samples are integrated by the trapezoid rule.</summary>
    HarvestedMicrojoules,

    /// <summary>The bursts' planned draw over their real time, and their fixed costs.</summary>
    RadioMicrojoules,

    /// <summary>Bulk bytes that the source offered, dropped ones included.</summary>
    OfferedBytes,

    /// <summary>Those that met a full queue. The first receiver's two fields also count messages that a new plan dropped.</summary>
    DroppedBytes = OfferedBytes + 2,

    /// <summary>How far into each stream the planner has asked to send.</summary>
    PlannedBytes = DroppedBytes + 2,
    SentBytes = PlannedBytes + 2,
    Bursts = SentBytes + 2,
    AirMilliseconds,

    /// <summary>Time awake, apart from booting and bursts.</summary>
    AwakeMilliseconds,
    LightSleepMilliseconds,

    /// <summary>Short wakes count too.</summary>
    Boots,
    Replans,

    /// <summary>Boots that followed a loss of power: a brown-out, a cut or a hard reset.</summary>
    PowerLosses,
    Faults,

    /// <summary>The <see cref="Core.SolveStatus"/> of the run's last solve, plus one, or 0 before the first. Version 1 lacks it.</summary>
    SolveStatus,
}

/// <summary>What a record counts for each stream of messages since the run began, in stored order.</summary>
internal enum MessageCount
{
    /// <summary>Handed to the node by its source. Each is later dropped, expired or sent.</summary>
    Taken,

    /// <summary>Periodic samples that the node did not take.</summary>
    Skipped,

    /// <summary>For want of room, or because the flash went bad.</summary>
    Dropped,

    /// <summary>Thrown away once they could no longer arrive within their lifetime.</summary>
    Expired,
    Sent,

    /// <summary>On the air, with the headers of their pieces.</summary>
    SentBytes,
}

/// <summary>Journals store these numbers.</summary>
[Flags]
internal enum NodeEvents
{
    None = 0,

    /// <summary>The plan is new, or was restarted.</summary>
    NewPlan = 1,
    PowerLost = 2,

    /// <summary>By a time file or by a network.</summary>
    TimeSet = 4,

    /// <summary>In every record for as long as the time is not known.</summary>
    TimeUnknown = 8,
    TimeJumped = 16,
    Replanned = 32,

    /// <summary>A burst was cut short or left out to keep the reserve.</summary>
    HeldAtReserve = 64,
    StoreFlat = 128,
    GaugeFailed = 256,
    ClockFailed = 512,
    RadioFailed = 1024,
    Exception = 2048,
    StorageDamaged = 4096,
    SelfTest = 8192,

    /// <summary>A downlink has changed a stream.</summary>
    Ordered = 16384,

    /// <summary>A network has accepted a join-request.</summary>
    Joined = 32768,

    /// <summary>A join-request went out, and the node heard no accept.</summary>
    JoinUnanswered = 65536,

    /// <summary>The watchdog ended a wake.</summary>
    Hang = 131072,
}
