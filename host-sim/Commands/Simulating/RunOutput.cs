using HarvestNode.Reports;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Tool.Commands.Simulating;

/// <summary>A run's result, for people and for programs.</summary>
internal static class RunOutput
{
    private const int BurstsShown = 24;

    public static object Json(RunResult run) => new
    {
        run.Policy,
        DurationS = run.DurationSeconds,
        run.OfferedBits,
        run.DeliveredBits,
        run.SentBits,
        run.LostBits,
        run.DroppedBits,
        run.QueuedBits,
        FramesSent = run.Frames?.Sent,
        FramesLost = run.Frames?.Lost,
        Network = run.Network is not { } network ? null : new
        {
            network.Joins,
            network.JoinRequests,
            network.Uplinks,
            network.UplinksHeard,
            network.Downlinks,
            network.DownlinksHeard,
            MostUplinkSPerDay = network.MostUplinkSecondsInADay,
            MostDownlinksPerDay = network.MostDownlinksInADay,
            network.OrdersWaiting,
        },
        run.DeliveredShare,
        OfferedWorth = run.HasMessages ? run.OfferedWorth : (double?)null,
        DeliveredWorth = run.HasMessages ? run.DeliveredWorth : (double?)null,
        Streams = run.Streams.Select(stream => new
        {
            stream.Name,
            stream.Offered,
            stream.OnTime,
            stream.Skipped,
            stream.Dropped,
            stream.Expired,
            stream.Lost,
            stream.Queued,
            stream.OnTimeShare,
            LongestSilenceS = stream.LongestSilenceSeconds,
        }),
        DelayS = new { Mean = run.MeanDelaySeconds, P95 = run.P95DelaySeconds },
        LastSentS = run.LastSentSeconds,
        run.BrownOuts,
        run.PowerCuts,
        run.Boots,
        run.Solves,
        run.Bursts,
        EnergyJ = new { run.Energy.Initial, run.Energy.Harvested, run.Energy.Spilled, run.Energy.Spent, run.Energy.Final },
        SpentJ = new { run.Energy.Radio, run.Energy.Solving, run.Energy.Waking, run.Energy.Sleeping, run.Energy.Leaked },
        LostJ = new { run.Losses.Shade, run.Losses.Snow, run.Losses.Cold },
    };

    public static void Print(Terminal terminal, string name, RunResult run)
    {
        terminal.Line($"{name}: {Units.Seconds(run.DurationSeconds)} under {PolicyNames.Name(run.Policy)}");
        if (run.HasMessages)
        {
            PrintMessages(terminal, run);
        }
        else
        {
            PrintBits(terminal, run);
        }

        if (!run.IsBound)
        {
            terminal.Line($"Frames: {RunTables.Frames(run)}");
            terminal.Line($"Delay:  mean {RunTables.Delay(run.MeanDelaySeconds)}, 95th percentile {RunTables.Delay(run.P95DelaySeconds)}");
        }

        if (run.Network is { } network)
        {
            PrintNetwork(terminal, network);
        }

        PrintEnergy(terminal, run);
        terminal.Line(
            $"Counts: brown-outs {run.BrownOuts}, power cuts {run.PowerCuts}, boots {run.Boots}, solves {run.Solves}, bursts {run.Bursts}");
    }

    private static void PrintEnergy(Terminal terminal, RunResult run)
    {
        EnergyAccount energy = run.Energy;
        terminal.Line($"Energy: {Units.Joules(energy.Initial)} initial + {Units.Joules(energy.Harvested)} harvested"
            + $" = {Units.Joules(energy.Spent)} spent + {Units.Joules(energy.Spilled)} spilled + {Units.Joules(energy.Final)} final");
        terminal.Line(
            $"Spent:  {Units.Joules(energy.Radio)} radio, {Units.Joules(energy.Solving)} solving, {Units.Joules(energy.Waking)} waking,"
            + $" {Units.Joules(energy.Sleeping)} sleeping, {Units.Joules(energy.Leaked)} leaked");
        if (run.Losses is { Total: > 0 } lost)
        {
            terminal.Line(
                $"Lost:   {Units.Joules(lost.Shade)} to shade, {Units.Joules(lost.Snow)} to snow, {Units.Joules(lost.Cold)} to cold,"
                + " before the harvest");
        }
    }

    private static void PrintNetwork(Terminal terminal, NetworkResult network)
    {
        terminal.Line(
            $"Network: joins {network.Joins:N0}, join requests {network.JoinRequests:N0},"
            + $" uplinks {network.Uplinks:N0} ({network.UplinksHeard:N0} heard),"
            + $" downlinks {network.Downlinks:N0} ({network.DownlinksHeard:N0} heard)"
            + (network.OrdersWaiting > 0 ? $", orders not acknowledged {network.OrdersWaiting:N0}" : ""));
        terminal.Line(
            $"Most in 24 hours: {network.MostUplinkSecondsInADay:N1} s of uplink, downlinks {network.MostDownlinksInADay:N0}");
    }

    private static void PrintMessages(Terminal terminal, RunResult run)
    {
        terminal.Line();
        terminal.Table(RunTables.Streams(run));
        terminal.Line();
        terminal.Line(
            $"Worth:  {Units.Worth(run.DeliveredWorth)} delivered of {Units.Worth(run.OfferedWorth)}, {Units.Percent(run.DeliveredShare)}"
            + (run.IsBound ? $". {Comparison.BoundNote}" : ""));
    }

    private static void PrintBits(Terminal terminal, RunResult run)
    {
        PrintBursts(terminal, run);
        terminal.Line();
        terminal.Table(RunTables.Receivers(run));
        terminal.Line();
    }

    private static void PrintBursts(Terminal terminal, RunResult run)
    {
        terminal.Line();
        if (run.Trace.Bursts.Count == 0)
        {
            terminal.Line("Nothing was sent.");
            return;
        }

        static string OrDash(double value, Func<double, string> format) => value > 0 ? format(value) : "-";
        terminal.Table(
            ["Start", "Lasts", "Mode", "Power 1", "Power 2", "Rate 1", "Rate 2", "Sent 1", "Sent 2"],
            run.Trace.Bursts.Take(BurstsShown).Select(burst => (string[])
            [
                Units.Seconds(burst.StartSeconds),
                Units.Seconds(burst.DurationSeconds),
                burst.Mode ?? "-",
                .. burst.LayerPowerWatts.Select(watts => OrDash(watts, Units.Watts)),
                .. burst.RateBps.Select(bps => OrDash(bps, Units.Rate)),
                .. burst.SentBits.Select(bits => OrDash(bits, Units.Bits)),
            ]));
        if (run.Bursts > BurstsShown)
        {
            terminal.Line(
                $"These are the first {BurstsShown} of {run.Bursts:N0} bursts. The last ended at {Units.Seconds(run.LastSentSeconds)}.");
        }
    }
}
