using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>Plays the clairvoyant's schedule for bulk data against its own rows, for the accounts and the trace.</summary>
internal sealed class BoundReplay
{
    /// <summary>The solver is exact to a part in a million, and a bound must not fall short by that.</summary>
    private const double SolverTolerance = 1e-6;

    private const double RoundingBits = 1e-3;
    private const double HalfAByte = 4;

    private readonly World world;
    private readonly RelaxedRun relaxed;
    private readonly Arrivals rows;
    private readonly Schedule schedule;
    private readonly bool traces;
    private readonly double endSeconds;
    private readonly Store real;
    private readonly DelayMeter delays;
    private readonly TraceRecorder trace = new();
    private readonly double[] queuedBits = new double[2];
    private readonly double[] sentBits = new double[2];
    private double storeJoules;
    private double harvestedJoules;
    private double spilledJoules;
    private double radioJoules;
    private double idleJoules;
    private double lastSentSeconds;
    private long bursts;
    private int segment;

    private BoundReplay(World world, RelaxedRun relaxed, Schedule schedule, RunOptions options)
    {
        (this.world, this.relaxed, this.schedule) = (world, relaxed, schedule);
        (rows, traces) = (relaxed.Rows, options.Trace);
        endSeconds = world.EndsWhenAllIsSent ? Math.Max(rows.Times[rows.Count - 1], schedule.CompletionTimeSeconds) : world.DurationSeconds;
        delays = new DelayMeter(_ => DataArrival.InWholeBytes(world.Inflow.Data));
        real = world.NewStore();
        storeJoules = real.InitialJoules;
    }

    /// <summary>Sends each segment at its own time.</summary>
    public static RunResult AsScheduled(World world, RelaxedRun relaxed, Schedule schedule, RunOptions options)
    {
        var replay = new BoundReplay(world, relaxed, schedule, options);
        return replay.Play(replay.SendSegments);
    }

    /// <summary>Sends the schedule's mix of modes as early as energy and data allow. A radio without modes sends nothing.</summary>
    public static RunResult Eagerly(World world, RelaxedRun relaxed, Schedule schedule, RunOptions options)
    {
        var replay = new BoundReplay(world, relaxed, schedule, options);
        TimedSetPoint[] unsent = replay.TimeInEachMode();
        (double, double)[] lumps = [.. relaxed.Rows.Times.Zip(relaxed.Rows.Joules).Take(relaxed.Rows.Count)];
        double[] reserveJoules = DarkReserve.Joules(lumps, replay.endSeconds, relaxed.IdleWatts, relaxed.StorageJoules);
        return replay.Play(row => replay.SendMix(unsent, row, reserveJoules[row]));
    }

    private RunResult Play(Action<int> sendAfterRow)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            Arrive(row);
            sendAfterRow(row);
            Idle(row);
        }

        return Result();
    }

    private bool IsLast(int row) => row + 1 == rows.Count;

    private double SendsUntilSeconds(int row) => IsLast(row) ? endSeconds + relaxed.Radio.DelaySeconds : rows.Times[row + 1];

    private TimedSetPoint[] TimeInEachMode()
    {
        if (relaxed.Radio.Modes is not { } modes)
        {
            return [];
        }

        IEnumerable<IGrouping<int, int>> segmentsByMode = Enumerable.Range(0, schedule.Count).GroupBy(schedule.Mode);
        return [.. segmentsByMode.Select(segments => TimedSetPoint.OfMode(modes, segments.Key, segments.Sum(schedule.DurationSeconds)))];
    }

    private void Arrive(int row)
    {
        harvestedJoules += rows.Joules[row];
        spilledJoules += Math.Max(0, storeJoules + rows.Joules[row] - relaxed.StorageJoules);
        storeJoules = Math.Min(storeJoules + rows.Joules[row], relaxed.StorageJoules);
        queuedBits[0] += rows.BitColumns[0][row];
        queuedBits[1] += rows.BitColumns[1][row];
        Sample(rows.Times[row], always: false);
    }

    // Below its brown-out level a node is off, and takes nothing.
    private void Idle(int row)
    {
        double untilSeconds = IsLast(row) ? endSeconds : rows.Times[row + 1];
        double joules = Math.Clamp(storeJoules, 0, relaxed.IdleWatts(row) * Math.Max(0, untilSeconds - rows.Times[row]));
        storeJoules -= joules;
        idleJoules += joules;
        Sample(untilSeconds, always: IsLast(row));
    }

    private void SendSegments(int row)
    {
        double untilSeconds = SendsUntilSeconds(row);
        for (; segment < schedule.Count && schedule.StartSeconds(segment) < untilSeconds; segment++)
        {
            double start = Math.Max(rows.Times[row], schedule.StartSeconds(segment));
            double stop = schedule.StartSeconds(segment) + schedule.DurationSeconds(segment);
            Send(SetPointOfSegment(Math.Min(stop, untilSeconds) - start), start);
            if (stop > untilSeconds)
            {
                return;
            }
        }
    }

    private TimedSetPoint SetPointOfSegment(double seconds)
    {
        int mode = schedule.Mode(segment);
        (double firstBps, double secondBps) = (schedule.RateBps(segment, 0), schedule.RateBps(segment, 1));
        return mode == Schedule.NoMode
            ? TimedSetPoint.OfRates(world.Plan, firstBps, secondBps, seconds)
            : new TimedSetPoint(mode, firstBps, secondBps, relaxed.Radio.Modes![mode].DrawWatts, seconds);
    }

    // Sends the same share of each mode's unsent time: the largest that the time, the energy and both queues allow.
    private void SendMix(TimedSetPoint[] unsent, int row, double reserveJoules)
    {
        double startSeconds = rows.Times[row];
        double untilSeconds = Math.Min(SendsUntilSeconds(row), world.Plan.DeadlineSeconds + relaxed.Radio.DelaySeconds);
        double share = 1;
        void Limit(double available, double needed) => share = available < needed * share ? available / needed : share;
        Limit(untilSeconds - startSeconds, unsent.Sum(mode => mode.Seconds));
        Limit(storeJoules - reserveJoules, unsent.Sum(mode => mode.Seconds * mode.Watts * world.Truth.RadioScale));
        Limit(queuedBits[0] + RoundingBits, unsent.Sum(mode => mode.Seconds * mode.FirstBps));
        Limit(queuedBits[1] + RoundingBits, unsent.Sum(mode => mode.Seconds * mode.SecondBps));
        for (int index = 0; index < unsent.Length && share > 0; index++)
        {
            TimedSetPoint part = unsent[index].Times(share);
            unsent[index] = part with { Seconds = unsent[index].Seconds - part.Seconds };
            Send(part, startSeconds);
            startSeconds += part.Seconds;
        }
    }

    private void Send(TimedSetPoint burst, double startSeconds)
    {
        double joules = Math.Min(storeJoules, burst.Watts * burst.Seconds * world.Truth.RadioScale);
        storeJoules -= joules;
        radioJoules += joules;
        double[] bits = new double[2];
        for (int receiver = 0; receiver < 2; receiver++)
        {
            bits[receiver] = Math.Min(burst.Bps(receiver) * burst.Seconds, queuedBits[receiver]);
            queuedBits[receiver] -= bits[receiver];
            sentBits[receiver] += bits[receiver];
            delays.Send(receiver, bits[receiver] / 8, startSeconds, burst.Seconds);
        }

        if (bits[0] + bits[1] >= 1)
        {
            bursts++;
            lastSentSeconds = startSeconds + burst.Seconds;
            string? name = burst.Mode == Schedule.NoMode ? null : world.Plan.AirModes[burst.Mode].Mode.Name;
            double[] layerWatts = burst.LayerWatts(world.Plan);
            trace.Add(new AppliedBurst(startSeconds, burst.Seconds, name, layerWatts, [burst.FirstBps, burst.SecondBps], bits));
        }
    }

    private void Sample(double seconds, bool always)
    {
        if (traces && (always || trace.WantsSample(seconds)))
        {
            trace.Add(seconds, Account(), queuedBits[0], queuedBits[1]);
        }
    }

    // What the larger store holds beyond the real one would be lost if nothing more were sent.
    private EnergyAccount Account() => new()
    {
        Initial = real.InitialJoules,
        Harvested = harvestedJoules,
        Spilled = spilledJoules + Math.Max(0, storeJoules - real.CapacityJoules),
        Final = Math.Min(storeJoules, real.CapacityJoules),
        Radio = radioJoules,
        Waking = IdleJoulesOf(relaxed.Idle.WakingWatts),
        Sleeping = IdleJoulesOf(relaxed.Idle.SleepingWatts),
        Leaked = IdleJoulesOf(relaxed.Idle.LeakageWatts),
    };

    private double IdleJoulesOf(double watts) => idleJoules > 0 ? idleJoules * watts / relaxed.Idle.Watts : 0;

    private static double RoundedUpBits(double sent, double queued) =>
        8 * Math.Round(Math.Min(sent * (1 + SolverTolerance) + HalfAByte, sent + queued) / 8);

    private RunResult Result() => new()
    {
        Policy = Policy.Clairvoyant,
        DurationSeconds = endSeconds,
        OfferedBits = world.Inflow.OfferedBits(),
        SentBits = [.. sentBits.Zip(queuedBits, RoundedUpBits)],
        Balances = [.. sentBits.Zip(queuedBits, (sent, queued) => new BulkBalance(sent, RewoundBits: 0, queued))],

        // These are the delays of one best schedule, and bound nothing. Release 1 gave them, so they stay.
        MeanDelaySeconds = delays.MeanSeconds,
        P95DelaySeconds = delays.P95Seconds,
        Energy = Account(),
        LastSentSeconds = lastSentSeconds,
        Bursts = bursts,
        Trace = trace.ToTrace(),
    };
}
