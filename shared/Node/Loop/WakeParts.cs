using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Loop.ShortWakes;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>
/// Builds and holds the parts of a transmitting node, which <see cref="StartUp"/> and <see cref="WakeCycle"/> drive. Everything that a
/// full wake needs is allocated here. A part that the plan has no use for is null.
/// </summary>
internal sealed class WakeParts
{
    public readonly Plan Plan;
    public readonly NodeState State;
    public readonly LineWriter Lines;
    public readonly IEventPin? EventPin;
    public readonly PlannerNotes Notes;
    public readonly Timekeeper Time;
    public readonly IQueues Queues;
    public readonly ScheduleStore Schedule;
    public readonly Situation Situation;
    public readonly Committer Committer;
    public readonly LogReplay? Replay;
    public readonly PermitWriter? Permits;
    public readonly EnergyMeter Meter;
    public readonly Intake Intake;
    public readonly MessageIntake? Messages;
    public readonly NetworkClient? Network;
    public readonly BurstSender Sender;
    public readonly DecisionRunner Decisions;
    public readonly Sleeper Sleeper;
    public readonly Timesheet Timesheet;

    public WakeParts(
        IBoard board, IChips chips, IEventPin? eventPin, Plan plan, Forecast forecast, Planner planner, Sources sources,
        StateStore stateStore, WakeLog? log, Watch watch, LineWriter lines)
    {
        EventPin = eventPin;
        Plan = plan;
        Lines = lines;
        State = stateStore.State;
        Notes = new PlannerNotes(planner, State);
        Time = new Timekeeper(board.Clock, chips.RealTimeClock, State, lines);
        Queues = plan.HasMessages
            ? new MessageQueues(board.Storage, stateStore.Buffer, State, plan, sources.Discards, Checkpoint)
            : new BulkQueues(board.Storage, stateStore.Buffer, State, plan);
        Schedule = new ScheduleStore(board.Storage, stateStore.Buffer, State, plan.WindowEpochs);
        Situation = new Situation(plan, forecast, Queues, Schedule, chips.AirTime)
        {
            HasEventPin = eventPin != null,
            Links = plan.AcknowledgedFrames > 0 ? new Links(plan, State.Messages, chips.ModeChooser) : null,
        };
        Committer = new Committer(stateStore, Queues, Schedule, Notes, Time, plan.Board.CommitsPerDay);
        Replay = log == null ? null : new LogReplay(log, chips.Gauge, State);
        Permits = log == null ? null : new PermitWriter(plan, State, Situation, log);
        Meter = new EnergyMeter(plan, chips.Gauge == null ? null : Replay ?? chips.Gauge, State, Situation, lines);
        SourceGuard guard = new(watch, Watch.SourceSeconds(plan), State, lines);
        Intake = new Intake(plan, BulkSource(sources), guard, sources.Traffic, Queues as BulkQueues, State, Situation);
        if (plan.HasMessages)
        {
            Messages = new MessageIntake(plan, sources.Messages ?? new TestMessages(plan), guard, eventPin, planner, Situation, State);
        }

        Network = plan.DailyLimits == null ? null : new NetworkClient(plan, State, Situation, Committer, lines);
        Sender = new BurstSender(plan, chips.Radio, Queues, Network, Time, State, lines);
        Decisions = new DecisionRunner(plan, planner, Situation, Schedule, Sender, Queues, Committer, State, watch, lines);
        Sleeper = new Sleeper(plan.Board, board.Sleep, Time, Committer, State, watch);
        Timesheet = new Timesheet(this);
    }

    private IPayloadSource? BulkSource(Sources sources) => Plan.Source switch
    {
        SourceKind.Sensor => new SampleSensor(Situation),
        SourceKind.Application => sources.Payloads,
        _ => null,
    };

    private void Checkpoint() => Committer.Checkpoint();
}
