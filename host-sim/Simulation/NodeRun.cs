using System.Runtime.ExceptionServices;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Storage;
using HarvestNode.Scenarios.Plans;
using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation;

/// <summary>Flashes a simulated board and boots the firmware's own loop on it, again and again, until the run ends.</summary>
internal sealed class NodeRun
{
    private readonly World world;
    private readonly RunOptions options;
    private readonly Supply supply;
    private readonly RunAccounts accounts;
    private readonly SimulatedBoard board;
    private readonly ChargedPlanner planner;

    private NodeRun(World world, RunOptions options, PlannerFactory planners)
    {
        (this.world, this.options) = (world, options);
        supply = new Supply(world);
        accounts = new RunAccounts(world, supply, options.UserCode);
        board = new SimulatedBoard(world, supply, accounts, options);
        planner = new ChargedPlanner(planners, board, world.Plan.Board.SecondsPerWork * world.Truth.SolveScale);
    }

    /// <summary>A defect that the node's loop has logged and slept over.</summary>
    private ExceptionDispatchInfo? Failure => planner.Failure ?? board.Network?.Failure;

    public static RunResult Run(World world, RunOptions options, PlannerFactory planners)
    {
        if (options.Forecast.IsNone)
        {
            world.Design.RequireLearning();
        }

        return new NodeRun(world, options, planners).Run();
    }

    private RunResult Run()
    {
        int planBytes = Flash();
        bool fitsBoard = !options.ChecksFit || CheckFit(planBytes);
        NodeTracer? tracer = options.Trace ? new NodeTracer(world.Plan, supply, accounts, planner) : null;
        BootUntilTheEnd();
        RunResult result = accounts.Messages is { } messages ? WithMessages(CommonResult(), messages) : WithBulk(CommonResult());
        return result with { FitsBoard = fitsBoard, Trace = tracer?.Close() ?? result.Trace };
    }

    // Returns the size of the plan.
    private int Flash()
    {
        byte[] planFile = world.Forecast.Pack(world.Plan, world.Design.File);
        board.Flash.Put(NodeFiles.Plan, planFile);
        if (options.SelfTest)
        {
            board.Flash.Put(NodeFiles.Command, OneShotFile.PackCommands(NodeCommands.SelfTest));
        }

        return planFile.Length;
    }

    // What `plan` would refuse is only a warning here, since the simulated board has room for anything.
    // The flash that is counted holds a forecast as long as the run.
    private bool CheckFit(int planBytes)
    {
        NodeDesign design = world.Design;
        try
        {
            design.Pins.Require(world.Plan.Radio, design.File);
            PlanFit.Require(world.Plan, planBytes, world.Forecast.Seconds, design);
            return true;
        }
        catch (InputException refusal)
        {
            design.Warnings.Add($"this design would not fit its board: {refusal.Message}");
            return false;
        }
    }

    private void BootUntilTheEnd()
    {
        (BulkAccount bulk, MessageAccount? messages) = (accounts.Bulk, accounts.Messages);
        var sources = new Sources { Payloads = bulk, Traffic = bulk, Messages = messages, Discards = messages };
        var loop = new NodeLoop(board, planner.Open, sources);
        bulk.Totals = loop.Totals;
        messages?.Queues = loop.Messages;
        messages?.NextNumber = loop.NextNumber;
        while (Failure is null && board.TryBoot())
        {
            // The clock is set when the node first runs, as flashing does.
            if (loop.Totals[JournalField.Sequence] == 0)
            {
                long unixMilliseconds = 1000 * World.StartUnixSeconds + (long)Math.Ceiling(1000 * board.Seconds);
                board.Flash.Put(NodeFiles.Time, OneShotFile.PackTime(unixMilliseconds));
            }

            if (supply.IsOn)
            {
                options.UserCode?.Boot(supply);
                loop.Run();
            }
        }

        Failure?.Throw();
    }

    private RunResult CommonResult() => new()
    {
        Policy = options.Policy,
        DurationSeconds = supply.EndSeconds,
        Energy = supply.Account,
        Frames = accounts.Frames,
        LastSentSeconds = accounts.Bursts.LastEndSeconds,
        BrownOuts = supply.BrownOuts,
        PowerCuts = supply.PowerCuts,
        Boots = board.Boots,
        Solves = planner.Solves,
        Bursts = accounts.Bursts.Count,
        Warnings = board.Boots > 0 ? [] : [$"{world.Design.File}: the store never reached board.restart_v, so the node never started"],
    };

    private RunResult WithBulk(RunResult run)
    {
        BulkAccount bulk = accounts.Bulk;
        return run with
        {
            OfferedBits = world.Inflow.OfferedBits(),
            SentBits = [bulk.SentBits(0), bulk.SentBits(1)],
            DroppedBits = [bulk.DroppedBits(0), bulk.DroppedBits(1)],
            LostBits = [bulk.LostBits(0), bulk.LostBits(1)],
            Balances = [bulk.Balance(0), bulk.Balance(1)],
            MeanDelaySeconds = bulk.Delays.MeanSeconds,
            P95DelaySeconds = bulk.Delays.P95Seconds,
        };
    }

    private RunResult WithMessages(RunResult run, MessageAccount messages)
    {
        // The node would count the messages of its last short wakes at its next full one.
        JournalRecord totals = accounts.Bulk.Totals;
        foreach ((int stream, long logged) in messages.LoggedCounts().Index())
        {
            totals[stream, MessageCount.Taken] += logged;
        }

        double[] delays = [.. messages.DelaySeconds.Order()];
        return run.WithStreams(messages.Close(), world.Plan) with
        {
            Warnings = [.. run.Warnings, .. messages.Warnings],
            Network = board.Network?.Close(),
            SentBits = messages.AiredBits,
            NodeTotals = totals,
            MeanDelaySeconds = delays.Length > 0 ? delays.Average() : null,
            P95DelaySeconds = delays.Length > 0 ? delays[(int)Math.Ceiling(DelayMeter.ReportedShare * delays.Length) - 1] : null,
        };
    }
}
