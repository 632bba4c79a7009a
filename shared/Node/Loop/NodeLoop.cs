using System;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Loop.ShortWakes;
using HarvestNode.Node.Payloads;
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
    private ShortWake? shortWake;
    private Plan? plan;
    private Forecast? forecast;
    private IChips? chips;
    private StartUp? startUp;
    private WakeCycle? cycle;
    private long loadedSequence;
    private bool isFull;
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
        requests = new Requests(board.Storage, stateStore, lines, watch);
        shortWake = new ShortWake(board, this.sources.Messages, watch);
    }

    /// <summary>The journal's next record as it stands, committed or not.</summary>
    public JournalRecord Totals => state.Record;

    /// <summary>The queues of messages as they stand, committed or not.</summary>
    public MessageState Messages => state.Messages;

    /// <summary>The number that a stream's next message gets. Those that short wakes have logged are not yet in the queue.</summary>
    public long NextNumber(int stream)
    {
        QueueState queue = state.Messages.Queues[stream];
        return queue.HeadNumber + queue.Count + (shortWake?.Log is { } log && log.Follows(state.Record) ? log.CountMessages(stream) : 0);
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

        double faultSeconds = plan == null ? FaultSeconds : Real.Max(FaultSeconds, NodeTime.DaySeconds / plan.Board.CommitsPerDay);
        board.Sleep.Deep(sleepMicroseconds > 0 ? sleepMicroseconds : Sleeper.Microseconds(faultSeconds));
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
            Report(exception);
            return 0;
        }
        finally
        {
            if (isFull)
            {
                chips?.PowerDown();
                DiscardCommittedLog();
            }
        }
    }

    private long Boot()
    {
        isFull = isResumed = false;
        long sleepMicroseconds = shortWake != null && shortWake.TryOpen() ? shortWake.Run() : 0;
        return sleepMicroseconds > 0 ? sleepMicroseconds : BootFully();
    }

    private long BootFully()
    {
        isFull = true;
        stateStore.Load();
        loadedSequence = state.Record[JournalField.Sequence];
        lines.StartBoot(state.EarlierBoots + state.Record[JournalField.Boots] + LoggedBoots() + 1);
        PrintShortWakesFailure();
        long unixMilliseconds = requests.TakeTime();
        NodeCommands commands = requests.TakeCommands();
        if (!TryOpenPlan())
        {
            // Only a new deployment helps, and checking a long plan again takes seconds: so the longest sleep.
            requests.Obey(commands, plan, chips);
            return Sleeper.Microseconds(NodeTime.LongestSleepSeconds);
        }

        Banner.PrintBoot(lines, plan);
        chips ??= board.Open(plan!, lines);
        return plan!.Role == NodeRole.Receiver ? Receive(commands) : Transmit(commands, unixMilliseconds);
    }

    private int LoggedBoots() => shortWake != null && shortWake.Log.Follows(state.Record) ? shortWake.Log.Entries : 0;

    // The journal learns of it from the log.
    private void PrintShortWakesFailure()
    {
        if (shortWake?.Failure != null)
        {
            lines.Error(shortWake.Failure.Message);
        }
        else if (LoggedBoots() > 0 && shortWake!.Log.EndsInHang(out Culprit culprit))
        {
            lines.Error(Watch.DescribeHang(culprit));
        }
    }

    private bool TryOpenPlan()
    {
        try
        {
            if (plan == null)
            {
                PlanFile file = new(board.Storage);
                forecast = new Forecast(file);
                plan = file.Plan;
                KeepThreeQueueFiles(plan, file.Length);
                stateStore.JournalPages = Footprint.JournalPages(plan, file.Length);
            }

            if (IsNewPlan() || state.PlanIsSuspect)
            {
                watch.Step(Watch.LongSeconds);
                forecast!.Verify();
            }

            if (plan.Source == SourceKind.Application && plan.Role == NodeRole.Transmitter && sources.Payloads == null)
            {
                throw new PlanException("the plan needs an application's payload source and this firmware has none");
            }

            return true;
        }
        catch (PlanException refusal)
        {
            Banner.PrintBoot(lines, null);
            lines.Error(refusal.Message);
            return false;
        }
    }

    // Queues that a version 1 plan has left in three files carry on in them, if the flash has room for that beside this plan.
    private void KeepThreeQueueFiles(Plan opened, int fileBytes)
    {
        if (!opened.HasThreeQueueFiles && state.QueueFileCount == QueueFiles.LeastCount && state.QueueBytes == Outbox.StoredBytes(opened))
        {
            opened.HasThreeQueueFiles = true;
            bool hasRoom = Footprint.FlashBytes(opened, fileBytes) <= Footprint.LeastFlashBytes;
            opened.HasThreeQueueFiles = hasRoom;
        }
    }

    // A blank state has no boots, which also covers a plan whose CRC happens to be zero.
    private bool IsNewPlan() => state.Record[JournalField.PlanCrc] != plan!.Crc || state.Record[JournalField.Boots] == 0;

    private long Transmit(NodeCommands commands, long unixMilliseconds)
    {
        if (cycle == null)
        {
            WakeParts parts = NewParts();
            startUp = new StartUp(parts);
            cycle = new WakeCycle(parts);
        }

        state.PlanIsSuspect = false;
        bool beginsRun = IsNewPlan() || (commands & NodeCommands.Restart) != 0;
        if (beginsRun)
        {
            stateStore.TrimJournal();
            state.EarlierBoots += state.Record[JournalField.Boots] + LoggedBoots();
        }

        long loggedUnixMicroseconds = startUp!.OpenQueues(beginsRun);
        BootNews news = startUp.Resume(beginsRun, loggedUnixMicroseconds, unixMilliseconds);
        isResumed = true;
        if (state.Record.Has(NodeEvents.NewPlan | NodeEvents.PowerLost))
        {
            Banner.PrintFigures(lines, plan!);
        }

        long sleepMicroseconds = 0;
        for (; sleepMicroseconds == 0; commands = NodeCommands.None, news = BootNews.None)
        {
            requests.Obey(commands | requests.ReadButton(chips!.Button), plan, chips);
            sleepMicroseconds = cycle.Wake(news);
        }

        return sleepMicroseconds;
    }

    private WakeParts NewParts()
    {
        stateStore.FitTo(plan!.Streams.Length, Footprint.StateBytes(plan));
        IEventPin? eventPin = shortWake!.Sensors != null ? shortWake.EventPin : board.OpenEventPin(plan.Pins);
        shortWake.Sensors = chips;
        shortWake.EventPin = eventPin;

        // Bulk data has no short wakes, and is spared their heap once the log of an earlier plan is gone.
        WakeLog? log = plan.HasMessages || shortWake.Log.IsOpen ? shortWake.Log : null;
        WakeParts opened = new(board, chips!, eventPin, plan, forecast!, planners(plan), sources, stateStore, log, watch, lines);
        shortWake = log == null ? null : shortWake;
        return opened;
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
    private long Receive(NodeCommands commands)
    {
        state.EarlierBoots += LoggedBoots();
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
            state.Record.Fault(NodeEvents.Hang, Watch.DescribeHang(watch.Culprit), lines);
            double restSeconds = cycle!.CommitAfterHang(watch.Culprit);

            // The firmware's own hang may lie where no rest avoids it, as in the gauge's driver.
            return watch.Culprit == Culprit.Node ? restSeconds : RebootSeconds;
        }

        // Start-up has left the state half way. The one in flash is whole, and takes a record without the clock or the queues.
        stateStore.Load();
        state.Record.Fault(NodeEvents.Hang, Watch.DescribeHang(watch.Culprit), lines);
        if (plan is not { Role: NodeRole.Receiver })
        {
            stateStore.Commit();
        }

        return NodeTime.LongestSleepSeconds;
    }

    private void Report(Exception exception)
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
