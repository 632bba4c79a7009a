using System;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Loop.ShortWakes;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;
using HarvestNode.Node.Storage;

namespace HarvestNode.Node.Loop;

/// <summary>
/// The node, from a boot to its next deep sleep. A simulator reboots it by calling <see cref="Run"/> again: the state is then read
/// from flash anew, and only what follows from the plan file is reused. So a different plan needs a new loop.
/// </summary>
internal sealed class NodeLoop
{
    /// <summary>The least sleep after a failure.</summary>
    public const double FaultSeconds = 600;

    /// <summary>The sleep after a hang that the next boot will not meet. Only a reboot stops the code that hangs.</summary>
    private const double RebootSeconds = 1;

    private readonly IBoard board;
    private readonly PlannerFactory planners;
    private readonly Sources sources;
    private readonly LineWriter lines;
    private readonly StateStore stateStore;
    private readonly NodeState state;
    private readonly Requests requests;
    private readonly Watch watch;
    private readonly PlanLoader planLoader;
    private ShortWake? shortWake;
    private IChips? chips;
    private StartUp? startUp;
    private WakeCycle? cycle;
    private long loadedSequence;

    // How far this boot has come: to a full wake, and through its start-up. What a failure can still save depends on that.
    private bool isFullBoot;
    private bool isResumed;

    public NodeLoop(IBoard board, PlannerFactory planners, Sources? sources = null)
    {
        this.board = board;
        this.planners = planners;
        this.sources = sources ?? new Sources();
        lines = new LineWriter(board.Console);
        stateStore = new StateStore(board.Storage, lines);
        state = stateStore.State;
        watch = new Watch(board.Watchdog);
        planLoader = new PlanLoader(stateStore);
        requests = new Requests(board.Storage, stateStore, lines, watch);
        shortWake = new ShortWake(board, this.sources.Messages, watch);
    }

    /// <summary>The journal's next record as it stands, committed or not.</summary>
    public JournalRecord Totals => state.Record;

    /// <summary>The queues of messages as they stand, committed or not.</summary>
    public MessageState Messages => state.Messages;

    /// <summary>Whether short wakes have been logged after the state that was loaded.</summary>
    private bool HasPendingLog => shortWake != null && shortWake.Log.Follows(state.Record);

    private int LoggedBoots => HasPendingLog ? shortWake!.Log.Entries : 0;

    /// <summary>The number that a stream's next message gets. Those that short wakes have logged are not yet in the queue.</summary>
    public long NextNumber(int stream)
    {
        QueueState queue = state.Messages.Queues[stream];
        return queue.HeadNumber + queue.Count + (HasPendingLog ? shortWake!.Log.CountMessages(stream) : 0);
    }

    /// <summary>Runs one boot. Whatever goes wrong, it ends in deep sleep: a board left awake would drain its store.</summary>
    public void Run()
    {
        watch.Step();
        board.Watchdog?.Start(() => EndInSleep(isRescue: true));
        EndInSleep(isRescue: false);
        board.Watchdog?.Stop();
    }

    private void EndInSleep(bool isRescue)
    {
        long sleepMicroseconds = 0;
        try
        {
            sleepMicroseconds = BootAndReport(isRescue);
        }
        catch (Exception)
        {
            // Reporting a failure has failed too, and nothing is left to do but sleep.
        }

        // A failure that lasts commits at each boot, which must not outrun the plan's bound on writes.
        double commitSeconds = planLoader.Plan == null ? 0 : NodeTime.DaySeconds / planLoader.Plan.Board.CommitsPerDay;
        board.Sleep.Deep(sleepMicroseconds > 0 ? sleepMicroseconds : Sleeper.Microseconds(Real.Max(FaultSeconds, commitSeconds)));
    }

    /// <summary>Returns the length of the deep sleep, or 0 after a failure.</summary>
    private long BootAndReport(bool isRescue)
    {
        try
        {
            return isRescue ? Sleeper.Microseconds(ReportHang()) : Boot();
        }
        catch (Exception exception)
        {
            ReportException(exception);
            return 0;
        }
        finally
        {
            if (isFullBoot)
            {
                chips?.PowerDown();
                DiscardCommittedLog();
            }
        }
    }

    private long Boot()
    {
        isFullBoot = isResumed = false;
        long sleepMicroseconds = shortWake != null && shortWake.TryOpen() ? shortWake.Run() : 0;
        return sleepMicroseconds > 0 ? sleepMicroseconds : BootFully();
    }

    private long BootFully()
    {
        isFullBoot = true;
        stateStore.Load();
        loadedSequence = state.Record[JournalField.Sequence];
        lines.StartBoot(state.EarlierBoots + state.Record[JournalField.Boots] + LoggedBoots + 1);
        PrintShortWakesFailure();
        long unixMilliseconds = requests.TakeTime();
        NodeCommands commands = requests.TakeCommands();
        if (TryOpenPlan() is not { } plan)
        {
            // Only a new deployment helps, and checking a long plan again takes seconds. So the node takes its longest sleep.
            requests.Obey(commands, planLoader.Plan, chips);
            return Sleeper.Microseconds(NodeTime.LongestSleepSeconds);
        }

        Banner.PrintBoot(lines, plan);
        chips ??= board.Open(plan, lines);
        return plan.Role == NodeRole.Receiver ? Receive(plan, commands) : Transmit(plan, commands, unixMilliseconds);
    }

    // This only prints. The journal learns of the failure when the log is taken in.
    private void PrintShortWakesFailure()
    {
        if (shortWake?.Failure != null)
        {
            lines.Error(shortWake.Failure.Message);
        }
        else if (LoggedBoots > 0 && shortWake!.Log.EndsInHang(out Activity activity))
        {
            lines.Error(Watch.DescribeHang(activity));
        }
    }

    private Plan? TryOpenPlan()
    {
        try
        {
            Plan plan = planLoader.Open(board.Storage, watch);
            if (plan.Source == SourceKind.Application && plan.Role == NodeRole.Transmitter && sources.Payloads == null)
            {
                throw new PlanException("the plan needs an application's payload source and this firmware has none");
            }

            return plan;
        }
        catch (PlanException refusal)
        {
            Banner.PrintBoot(lines, null);
            lines.Error(refusal.Message);
            return null;
        }
    }

    private long Transmit(Plan plan, NodeCommands commands, long unixMilliseconds)
    {
        if (cycle == null)
        {
            WakeParts parts = NewParts(plan);
            startUp = new StartUp(parts);
            cycle = new WakeCycle(parts);
        }

        BootNews news = Resume(plan, commands, unixMilliseconds);
        long deepMicroseconds = Wake(plan, commands, news);
        while (deepMicroseconds == 0)
        {
            // That wake has ended in a light sleep.
            deepMicroseconds = Wake(plan, NodeCommands.None, BootNews.None);
        }

        return deepMicroseconds;
    }

    private BootNews Resume(Plan plan, NodeCommands commands, long unixMilliseconds)
    {
        state.PlanIsSuspect = false;
        bool beginsRun = planLoader.IsNew || (commands & NodeCommands.Restart) != 0;
        if (beginsRun)
        {
            stateStore.TrimJournal();
            state.EarlierBoots += state.Record[JournalField.Boots] + LoggedBoots;
        }

        long loggedUnixMicroseconds = startUp!.OpenQueues(beginsRun);
        BootNews news = startUp.Resume(beginsRun, loggedUnixMicroseconds, unixMilliseconds);
        isResumed = true;
        if (state.Record.Has(NodeEvents.NewPlan | NodeEvents.PowerLost))
        {
            Banner.PrintFigures(lines, plan);
        }

        return news;
    }

    private long Wake(Plan plan, NodeCommands commands, BootNews news)
    {
        requests.Obey(commands | requests.ReadButton(chips!.Button), plan, chips);
        return cycle!.Wake(news);
    }

    private WakeParts NewParts(Plan plan)
    {
        stateStore.FitTo(plan.Streams.Length, Footprint.StateBytes(plan));

        // A short wake that has turned into this one has opened the pin already.
        IEventPin? eventPin = shortWake!.Sensors != null ? shortWake.EventPin : board.OpenEventPin(plan.Pins);
        shortWake.Sensors = chips;
        shortWake.EventPin = eventPin;

        // Bulk data has no short wakes, and is spared their heap once the log of an earlier plan is gone.
        WakeLog? log = plan.HasMessages || shortWake.Log.IsOpen ? shortWake.Log : null;
        WakeParts parts = new(board, chips!, eventPin, plan, planLoader.Forecast!, planners(plan), sources, stateStore, log, watch, lines);
        shortWake = log == null ? null : shortWake;
        return parts;
    }

    // A short wake does not read the state, so it could not tell that its permit was out of date.
    private void DiscardCommittedLog()
    {
        if (isResumed && loadedSequence < state.Record[JournalField.Sequence])
        {
            shortWake?.Log.Discard();
        }
    }

    // A receiver runs on a supply. It commits once a boot, only so that its boots have different numbers.
    private long Receive(Plan plan, NodeCommands commands)
    {
        state.EarlierBoots += LoggedBoots;
        state.Record[JournalField.Boots]++;
        stateStore.Checkpoint();
        requests.Obey(commands, plan, chips);
        while (chips!.Listen())
        {
            watch.Step();
        }

        return 0;
    }

    /// <summary>Runs on the watchdog's thread, while the boot's own stands still. Returns how long to sleep.</summary>
    private double ReportHang()
    {
        if (shortWake != null && shortWake.TrySaveHang())
        {
            return RebootSeconds;
        }

        if (isResumed)
        {
            state.Record.Fault(NodeEvents.Hang, Watch.DescribeHang(watch.Activity), lines);
            double backoffSeconds = cycle!.CommitAfterHang(watch.Activity);

            // The firmware's own hang may lie where no back-off avoids it, as in the gauge's driver.
            return watch.Activity == Activity.Firmware ? backoffSeconds : RebootSeconds;
        }

        // Start-up has left the state half way. The one in flash is whole, and takes a record without the clock or the queues.
        stateStore.Load();
        state.Record.Fault(NodeEvents.Hang, Watch.DescribeHang(watch.Activity), lines);
        if (planLoader.Plan is not { Role: NodeRole.Receiver })
        {
            stateStore.Commit();
        }

        return NodeTime.LongestSleepSeconds;
    }

    private void ReportException(Exception exception)
    {
        state.PlanIsSuspect |= exception is PlanException;
        try
        {
            state.Record.Fault(NodeEvents.Exception, exception.Message, lines);
        }
        finally
        {
            if (isResumed)
            {
                cycle!.CommitAfterFault();
            }
        }
    }
}
