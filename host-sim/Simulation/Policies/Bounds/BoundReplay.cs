using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>Plays the clairvoyant's schedule against its own rows, for the accounts and the delays. Use an instance once.</summary>
/// <param name="roomJoules">The store, with room for one lump that has been credited early.</param>
/// <param name="mayBeOff">The rows after which no idle draw is due.</param>
internal sealed class BoundReplay(
    World world, BulkRadio boundRadio, Arrivals rows, double roomJoules, IdleDraw idle, bool[] mayBeOff, bool traces)
{
    private readonly Plan plan = world.Plan;
    private readonly Store real = world.NewStore();
    private readonly DelayMeter delays = new(_ => DataArrival.InWholeBytes(world.Truth.Data));
    private readonly TraceRecorder trace = new();
    private readonly double[] queuedBits = new double[2];
    private readonly double[] sentBits = new double[2];
    private double store;
    private double harvested;
    private double spilled;
    private double radio;
    private double idled;
    private double lastSentSeconds;
    private long bursts;

    /// <param name="isEager">Whether to send the schedule's mix of set-points as early as energy and data allow, and not at its
    /// own times.</param>
    public RunResult Run(Schedule schedule, bool isEager)
    {
        double[] times = rows.Times;
        double end = world.EndsWhenAllIsSent ? Math.Max(times[rows.Count - 1], schedule.CompletionTimeSeconds) : world.DurationSeconds;
        TimedSetPoint[] pool = isEager ? Pool(schedule) : [];
        double[] keptJoules = DarkReserve.Joules([.. times.Zip(rows.Joules).Take(rows.Count)], end, IdleWatts, roomJoules);
        store = real.InitialJoules;
        for (int row = 0, segment = 0; row < rows.Count; row++)
        {
            double from = times[row], to = row + 1 < rows.Count ? times[row + 1] : end;
            double sendsUntil = row + 1 < rows.Count ? to : end + boundRadio.DelaySeconds;
            Arrive(row);
            SendPool(pool, from, Math.Min(sendsUntil, plan.DeadlineSeconds + boundRadio.DelaySeconds), store - keptJoules[row]);
            for (; !isEager && segment < schedule.Count && schedule.StartSeconds(segment) < sendsUntil; segment++)
            {
                double start = Math.Max(from, schedule.StartSeconds(segment)),
                    stop = schedule.StartSeconds(segment) + schedule.DurationSeconds(segment);
                Send(TurnOf(schedule, segment) with { Seconds = Math.Min(stop, sendsUntil) - start }, start);
                if (stop > sendsUntil)
                {
                    break;
                }
            }

            // Below its brown-out level a node is off, and takes nothing.
            double idleJoules = Math.Clamp(store, 0, IdleWatts(row) * Math.Max(0, to - from));
            (store, idled) = (store - idleJoules, idled + idleJoules);
            Sample(to, always: row + 1 == rows.Count);
        }

        return Result(end);
    }

    private double IdleWatts(int row) => mayBeOff[row] ? 0 : idle.Watts;

    private TimedSetPoint TurnOf(Schedule schedule, int segment)
    {
        (int mode, double first, double second) = (schedule.Mode(segment), schedule.RateBps(segment, 0), schedule.RateBps(segment, 1));
        double seconds = schedule.DurationSeconds(segment);
        return mode == Schedule.NoMode ? TimedSetPoint.OfRates(plan, first, second, seconds)
            : new TimedSetPoint(mode, first, second, boundRadio.Modes![mode].DrawWatts, seconds);
    }

    private TimedSetPoint[] Pool(Schedule schedule) => boundRadio.Modes is not { } modes ? [] :
    [
        .. Enumerable.Range(0, schedule.Count).GroupBy(schedule.Mode).Select(group => new TimedSetPoint(
            group.Key, modes[group.Key].FirstRateBps, modes[group.Key].SecondRateBps, modes[group.Key].DrawWatts,
                group.Sum(schedule.DurationSeconds))),
    ];

    private void Arrive(int row)
    {
        harvested += rows.Joules[row];
        spilled += Math.Max(0, store + rows.Joules[row] - roomJoules);
        store = Math.Min(store + rows.Joules[row], roomJoules);
        queuedBits[0] += rows.BitColumns[0][row];
        queuedBits[1] += rows.BitColumns[1][row];
        Sample(rows.Times[row], always: false);
    }

    private void SendPool(TimedSetPoint[] pool, double fromSeconds, double toSeconds, double spareJoules)
    {
        double share = 1, seconds = 0, joules = 0, first = 0, second = 0;
        foreach (TimedSetPoint turn in pool)
        {
            (seconds, joules) = (seconds + turn.Seconds, joules + turn.Seconds * turn.Watts * world.Settings.RadioScale);
            (first, second) = (first + turn.Seconds * turn.FirstBps, second + turn.Seconds * turn.SecondBps);
        }

        foreach ((double has, double needs) in (ReadOnlySpan<(double, double)>)
            [(toSeconds - fromSeconds, seconds), (spareJoules, joules), (queuedBits[0] + 1e-3, first), (queuedBits[1] + 1e-3, second)])
        {
            share = has < needs * share ? has / needs : share;
        }

        for (int index = 0; index < pool.Length && share > 0; index++)
        {
            TimedSetPoint part = pool[index] with { Seconds = pool[index].Seconds * share };
            pool[index] = part with { Seconds = pool[index].Seconds - part.Seconds };
            Send(part, fromSeconds);
            fromSeconds += part.Seconds;
        }
    }

    private void Send(TimedSetPoint turn, double startSeconds)
    {
        double[] bits = [Math.Min(turn.FirstBps * turn.Seconds, queuedBits[0]), Math.Min(turn.SecondBps * turn.Seconds, queuedBits[1])];
        double joules = Math.Min(store, turn.Watts * turn.Seconds * world.Settings.RadioScale);
        (store, radio) = (store - joules, radio + joules);
        for (int receiver = 0; receiver < 2; receiver++)
        {
            delays.Send(receiver, bits[receiver] / 8, startSeconds, turn.Seconds);
            (queuedBits[receiver], sentBits[receiver]) = (queuedBits[receiver] - bits[receiver], sentBits[receiver] + bits[receiver]);
        }

        if (bits[0] + bits[1] >= 1)
        {
            (bursts, lastSentSeconds) = (bursts + 1, startSeconds + turn.Seconds);
            string? name = turn.Mode == Schedule.NoMode ? null : plan.AirModes[turn.Mode].Mode.Name;
            trace.Add(new AppliedBurst(startSeconds, turn.Seconds, name, turn.LayerWatts(plan), [turn.FirstBps, turn.SecondBps], bits));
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
        Harvested = harvested,
        Spilled = spilled + Math.Max(0, store - real.CapacityJoules),
        Final = Math.Min(store, real.CapacityJoules),
        Radio = radio,
        Waking = idled > 0 ? idled * idle.WakingWatts / idle.Watts : 0,
        Sleeping = idled > 0 ? idled * idle.SleepingWatts / idle.Watts : 0,
        Leaked = idled > 0 ? idled * idle.LeakageWatts / idle.Watts : 0,
    };

    private RunResult Result(double endSeconds) => new()
    {
        Policy = Policy.Clairvoyant,
        DurationSeconds = endSeconds,
        OfferedBits = world.Truth.OfferedBits(),

        // The solver is exact to a part in a million, and a bound must not fall short by that.
        SentBits = [.. sentBits.Select((bits, receiver) =>
            8 * Math.Round(Math.Min(bits * (1 + 1e-6) + 4, bits + queuedBits[receiver]) / 8))],
        Balances = [.. sentBits.Zip(queuedBits, (sent, queued) => new BulkBalance(sent, RewoundBits: 0, queued))],
        Energy = Account(),
        MeanDelaySeconds = delays.MeanSeconds,
        P95DelaySeconds = delays.PercentileSeconds(0.95),
        LastSentSeconds = lastSentSeconds,
        Bursts = bursts,
        Trace = trace.ToTrace(),
    };
}
