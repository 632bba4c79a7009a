using HarvestNode.Node.Planning;
using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Results;
using HarvestNode.Weather;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>
/// The clairvoyant for bulk traffic: the best delivered share on the true weather, traffic and hardware. It pays only what all policies
/// must pay: sleep, the wakes that cannot be avoided and the leakage of an empty store, and not even those where it would pay to lie
/// browned out. Its brown-outs are those of a node that never sends.
/// </summary>
internal static class BulkBound
{
    /// <summary>Harvest is credited early, in lumps of at most this share of the store, which is then larger by one lump.</summary>
    private const double LumpShareOfStore = 0.1;

    public static RunResult Run(World world, RunOptions options)
    {
        Store store = world.NewStore();
        Plan plan = world.Plan;
        var radio = BulkRadio.Of(world);
        (double, double)[] endOfWeather = world.Design.Flows ? [(world.DurationSeconds, 0)] : [];
        Arrivals rows = world.Truth.Rows(EarlyLumps(world, store).Concat(endOfWeather), world.Design.File);
        double slackJoules = world.Design.Board.HasStore
            ? EarlyLumps(world, store).Select(lump => lump.EnergyJoules).DefaultIfEmpty().Max() + radio.DelayedJoules
            : 0;

        // The solver knows the plan's draws, so a radio that draws more is given less energy instead.
        double scale = Math.Max(world.Settings.RadioScale, 1e-6);
        var costs = new Costs(plan);
        var idle = new IdleDraw(
            costs.WakingWatts * world.Settings.WakeScale,
            (costs.IdleWatts - costs.WakingWatts - plan.Board.LeakageWatts) * world.Settings.IdleScale,
            store.LeastLeakageWatts);
        double[] joules = rows.Joules[..rows.Count];
        double roomJoules = store.CapacityJoules + slackJoules;
        bool[] mayBeOff = world.Design.Flows && world.Design.Board.HasStore
            ? OffRows.Find(world, rows, idle.Watts)
            : new bool[rows.Count];
        for (int row = 0; row < rows.Count; row++)
        {
            double seconds = row + 1 < rows.Count ? rows.Times[row + 1] - rows.Times[row] : radio.DelaySeconds;
            double excused = mayBeOff[row] ? idle.Watts * seconds : 0;
            rows.Joules[row] = (joules[row] + excused + (row == 0 ? store.Joules : 0)) / scale;
        }

        double storageJoules = world.Design.Board.HasStore ? roomJoules / scale : NodeLimits.Unlimited;
        var run = new WholeRun(world, rows, storageJoules, idle.Watts / scale, radio);
        joules.CopyTo(rows.Joules, 0);

        // Many schedules reach the best share. The one that sends soonest is taken if it is among them.
        RunResult Replay(bool isEager) =>
            new BoundReplay(world, radio, rows, roomJoules, idle, mayBeOff, options.Trace).Run(run.Schedule, isEager);
        RunResult eager = Replay(isEager: true), timed = Replay(isEager: false);
        bool endsLater = world.EndsWhenAllIsSent && eager.LastSentSeconds > timed.LastSentSeconds * (1 + 1e-9);
        RunResult best = eager.DeliveredShare >= Math.Min(timed.DeliveredShare, run.Share) && !endsLater ? eager : timed;
        RunResult silent = NodeRun.Run(world, new RunOptions { Trace = options.Trace }, _ => new SilentPolicy());
        bool isAsLong = !world.EndsWhenAllIsSent || best.DeliveredShare < 1;
        return best with
        {
            BrownOuts = isAsLong ? silent.BrownOuts : 0,
            PowerCuts = silent.PowerCuts,
            Trace = best.Trace with { BrownOutSeconds = isAsLong ? silent.Trace.BrownOutSeconds : [] },
            Warnings = run.Warnings,
        };
    }

    private static IEnumerable<(double TimeSeconds, double EnergyJoules)> EarlyLumps(World world, Store store)
    {
        double before = 0, step = world.Plan.EpochSeconds;
        Harvest harvest = world.Truth.Harvest ?? Harvest.Constant(0, 1);
        foreach ((double end, double joules) in Lumps.Split(harvest, 0, harvest.DurationSeconds, step,
            store.CapacityJoules, LumpShareOfStore))
        {
            yield return (Math.Max(before, (Math.Ceiling(end / step) - 1) * step), joules);
            before = end;
        }
    }

    private sealed class SilentPolicy : Planner
    {
        public override void Decide(Situation now, Decision decision) =>
            decision.WakeSeconds = now.NowSeconds + NodeTime.LongestSleepSeconds;
    }
}

/// <summary>What a node takes all the time, by account.</summary>
internal readonly record struct IdleDraw(double WakingWatts, double SleepingWatts, double LeakageWatts)
{
    public double Watts => WakingWatts + SleepingWatts + LeakageWatts;
}
