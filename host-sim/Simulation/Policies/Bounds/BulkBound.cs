using HarvestNode.Node.Planning;
using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Results;
using HarvestNode.Weather;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>
/// The clairvoyant for bulk data: the exact solver's best delivered share on the true weather, traffic and hardware.
/// <para>
/// Each departure from the true run can only help. The harvest comes up to an epoch early, in lumps, and the store is larger by one lump.
/// No frame is lost, and no burst has a fixed cost. <see cref="BulkRadio"/> spreads a duty limit over an hour. The bound pays only what
/// every policy must: sleep, the hourly wake and the leakage of an empty store. <see cref="OffRows"/> excuses even those where a node
/// could be lying browned out. Its brown-outs are those of a node that never sends.
/// </para>
/// </summary>
internal static class BulkBound
{
    /// <summary>A lump of harvest holds at most this share of the store.</summary>
    private const double LumpShareOfStore = 0.1;

    /// <summary>Stands in for a radio that draws nothing.</summary>
    private const double LeastRadioScale = 1e-6;

    private const double RoundingShare = 1e-9;

    public static RunResult Run(World world, RunOptions options)
    {
        RelaxedRun relaxed = Relax(world);
        WholeRun solved = Solve(world, relaxed);

        // Many schedules reach the best share. The one that sends soonest is taken if it is among them.
        RunResult eager = BoundReplay.Eagerly(world, relaxed, solved.Schedule, options);
        RunResult timed = BoundReplay.AsScheduled(world, relaxed, solved.Schedule, options);
        bool deliversAsMuch = eager.DeliveredShare >= Math.Min(timed.DeliveredShare, solved.Share);
        bool endsLater = world.EndsWhenAllIsSent && eager.LastSentSeconds > timed.LastSentSeconds * (1 + RoundingShare);
        RunResult best = deliversAsMuch && !endsLater ? eager : timed;
        return WithUnavoidableOutages(best, world, options) with { Warnings = solved.Warnings };
    }

    private static RelaxedRun Relax(World world)
    {
        Store store = world.NewStore();
        var radio = BulkRadio.Of(world);
        var idle = IdleDraw.Of(world, store);
        (double, double)[] endOfWeather = world.Design.HarvestFlows ? [(world.DurationSeconds, 0)] : [];
        Arrivals rows = world.Inflow.Rows(EarlyLumps(world, store).Concat(endOfWeather), world.Design.File);
        if (!world.Design.Board.HasStore)
        {
            return new RelaxedRun(rows, radio, store.CapacityJoules, idle, MayBeOff: new bool[rows.Count]);
        }

        double slackJoules = EarlyLumps(world, store).Select(lump => lump.EnergyJoules).DefaultIfEmpty().Max() + radio.DelayedJoules;
        bool[] mayBeOff = world.Design.HarvestFlows ? OffRows.Find(world, rows, idle.Watts) : new bool[rows.Count];
        return new RelaxedRun(rows, radio, store.CapacityJoules + slackJoules, idle, mayBeOff);
    }

    // The solver knows only the plan's draws, so a radio that draws more is given less energy instead.
    // It charges the idle draw all the time, so a row that is excused brings that much more.
    private static WholeRun Solve(World world, RelaxedRun relaxed)
    {
        Arrivals rows = relaxed.Rows;
        double scale = Math.Max(world.Truth.RadioScale, LeastRadioScale), firstChargeJoules = world.NewStore().Joules;
        double[] harvestJoules = rows.Joules[..rows.Count];
        for (int row = 0; row < rows.Count; row++)
        {
            double seconds = row + 1 < rows.Count ? rows.Times[row + 1] - rows.Times[row] : relaxed.Radio.DelaySeconds;
            double excusedJoules = relaxed.MayBeOff[row] ? relaxed.Idle.Watts * seconds : 0;
            rows.Joules[row] = (harvestJoules[row] + excusedJoules + (row == 0 ? firstChargeJoules : 0)) / scale;
        }

        double storageJoules = world.Design.Board.HasStore ? relaxed.StorageJoules / scale : NodeLimits.Unlimited;
        var solved = new WholeRun(world, rows, storageJoules, relaxed.Idle.Watts / scale, relaxed.Radio);
        harvestJoules.CopyTo(rows.Joules, 0);
        return solved;
    }

    private static RunResult WithUnavoidableOutages(RunResult bound, World world, RunOptions options)
    {
        RunResult silent = NodeRun.Run(world, new RunOptions { Trace = options.Trace }, _ => new SilentPolicy());
        bool endsEarly = world.EndsWhenAllIsSent && bound.DeliveredShare >= 1;
        return bound with
        {
            BrownOuts = endsEarly ? 0 : silent.BrownOuts,
            PowerCuts = silent.PowerCuts,
            Trace = bound.Trace with { BrownOutSeconds = endsEarly ? [] : silent.Trace.BrownOutSeconds },
        };
    }

    // Each lump comes at the start of the span in which it is really harvested.
    private static IEnumerable<(double TimeSeconds, double EnergyJoules)> EarlyLumps(World world, Store store)
    {
        double lastEnd = 0, epoch = world.Plan.EpochSeconds;
        Harvest harvest = world.Inflow.Harvest ?? Harvest.Constant(0, 1);
        var lumps = Lumps.Split(harvest, 0, harvest.DurationSeconds, epoch, store.CapacityJoules, LumpShareOfStore);
        foreach ((double end, double joules) in lumps)
        {
            yield return (Math.Max(lastEnd, (Math.Ceiling(end / epoch) - 1) * epoch), joules);
            lastEnd = end;
        }
    }

    private sealed class SilentPolicy : Planner
    {
        public override void Decide(Situation now, Decision decision) =>
            decision.WakeSeconds = now.NowSeconds + NodeTime.LongestSleepSeconds;
    }
}
