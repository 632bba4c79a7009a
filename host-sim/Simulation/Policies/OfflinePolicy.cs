using HarvestNode.Node.Planning;
using HarvestNode.Node.Planning.Listed;
using HarvestNode.Scenarios.Plans;
using HarvestNode.Weather;

namespace HarvestNode.Simulation.Policies;

/// <summary>
/// Follows one schedule, made beforehand from the whole forecast, by the clock. It sends only in the schedule's slots, and never
/// more than is due by then. So energy that the forecast did not promise is spilled, and what it misses is lost unless a later slot has
/// time to spare.
/// </summary>
internal sealed class OfflinePolicy : Planner, IScheduleStore
{
    /// <summary>The forecast becomes rows, each with at most this share of the store.</summary>
    private const double LumpShareOfStore = 0.5;

    private readonly Plan plan;
    private readonly Arrivals rows;
    private readonly Schedule schedule;
    private readonly SetPoints setPoints;
    private readonly Timetable timetable;
    private readonly double[] offeredBytes;
    private readonly double[] scheduledBytes;
    private readonly List<double[]> table = [];
    private Situation? view;

    public OfflinePolicy(World world)
    {
        plan = world.Plan;
        var costs = new Costs(plan);
        double reserve = plan.Board.ReserveJoules;
        double storage = world.Design.Board.HasStore ? costs.CapacityJoules - reserve : NodeLimits.Unlimited;
        rows = world.Weather is { } weather ? RowsOf(world, weather.Told, storage) : world.Forecast.Rows;
        rows.Joules[0] = Math.Max(0, rows.Joules[0] + world.NewStore().Joules - reserve);
        var run = new WholeRun(world, rows, storage, costs.IdleWatts);
        world.Design.Warnings.AddRange(run.Warnings);
        setPoints = new SetPoints(plan);
        (schedule, timetable) = (run.Schedule, new Timetable(plan, setPoints));
        offeredBytes = BytesByReceiver(rows.Count, rows.Bits);
        scheduledBytes = BytesByReceiver(schedule.Count, (at, receiver) => schedule.RateBps(at, receiver) * schedule.DurationSeconds(at));
    }

    int IScheduleStore.Count => table.Count;

    public override void Decide(Situation now, Decision decision)
    {
        // The node's own timetable does the work, over a table that is too long for its flash.
        if (view is null)
        {
            view = new Situation(plan, now.Forecast, now.Payloads, this, now.AirTime);
            timetable.Write(view, schedule, rows);
        }

        (view.NowSeconds, view.FollowsBurst) = (now.NowSeconds, now.FollowsBurst);
        if (now.Interrupted)
        {
            timetable.SkipTo(view, now.NowSeconds - plan.EpochSeconds);
        }

        decision.Sends = timetable.TrySend(view, now.StoreJoules - plan.Board.ReserveJoules, decision.Burst);
        if (decision.Sends && plan.HarvestFlows && setPoints.HasModes)
        {
            PassOnSpareSlot(view, decision.Burst);
            if (now.AirTime is not null)
            {
                // A mode under a duty limit is mostly silence, so its slot has time for arrears. One burst pays one fixed part for them.
                Load(view, decision.Burst, decision.Burst.DurationSeconds / now.AirTime.Limit);
            }
        }

        decision.WakeSeconds = Math.Min(timetable.NextStartSeconds(view), now.NowSeconds + NodeTime.LongestSleepSeconds);
    }

    void IScheduleStore.Clear() => table.Clear();

    bool IScheduleStore.Add(double[] row)
    {
        table.Add([.. row]);
        return true;
    }

    bool IScheduleStore.TryRead(int index, double[] row)
    {
        table.ElementAtOrDefault(index)?.CopyTo(row, 0);
        return index >= 0 && index < table.Count;
    }

    private static Arrivals RowsOf(World world, Harvest forecast, double storageJoules)
    {
        (double seconds, double epochSeconds) = (world.DurationSeconds, world.Plan.EpochSeconds);
        Harvest told = forecast.Lasting(seconds);
        Inflow inflow = Inflow.Of(world.Design.Scenario, told, world.Design.Traffic.Expected(epochSeconds));
        inflow = inflow with { Data = inflow.Data.TakeWhile(data => data.TimeSeconds < seconds) };
        return inflow.Rows(Lumps.Split(told, 0, seconds, epochSeconds, storageJoules, LumpShareOfStore), world.Design.File);
    }

    private static double[] BytesByReceiver(int count, Func<int, int, double> bits) =>
        [.. Enumerable.Range(0, 2).Select(receiver => Enumerable.Range(0, count).Sum(at => bits(at, receiver)) / 8)];

    // Equally good schedules differ in whose slots fall on the days that turn out dark. A receiver that already has a larger share than
    // the other's remaining slots can bring it to has no use for more.
    private void PassOnSpareSlot(Situation now, SetPoint burst)
    {
        int owner = burst.RateBps[0] > 0 ? 0 : 1, other = 1 - owner;
        double ownShare = now.Payloads.SentBytes(owner) / offeredBytes[owner];
        double otherShare = (scheduledBytes[other] - timetable.OwedByRow(now, other)) / offeredBytes[other];
        if (burst.RateBps[other] == 0 && BytesToSend(now, other) > 0 && otherShare < ownShare)
        {
            setPoints.UseCheapest(other, burst);
            Load(now, burst, burst.DurationSeconds);
        }
    }

    private long BytesToSend(Situation now, int receiver) =>
        (long)Math.Clamp(timetable.OwedByRow(now, receiver), 0, now.Payloads.QueuedBytes(receiver));

    // Fills the burst with what is owed, as far as that fits this much of its mode's time.
    private void Load(Situation now, SetPoint burst, double seconds)
    {
        burst.DurationSeconds = 0;
        for (int receiver = 0; receiver < burst.Bytes.Length; receiver++)
        {
            double bytesPerSecond = burst.RateBps[receiver] / 8;
            long bytes = burst.Bytes[receiver] = Math.Min(BytesToSend(now, receiver), (long)Math.Ceiling(bytesPerSecond * seconds));
            burst.DurationSeconds = Math.Max(burst.DurationSeconds, bytes > 0 ? bytes / bytesPerSecond : 0);
        }
    }
}
