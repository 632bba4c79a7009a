using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning.Listed;

/// <summary>A schedule for two receivers in flash, and how far the node has got with it.</summary>
internal sealed class Timetable(Plan plan, SetPoints setPoints)
{
    /// <summary>The clock counts microseconds, so times nearer than this are the same.</summary>
    private const double TickSeconds = 1e-7;

    /// <summary>The rest of a burst is worth sending when the spare energy is this many times a burst's fixed cost.</summary>
    private const double OverheadsPerRest = 10;

    /// <summary>On top of that comes the board's reserve divided by this.</summary>
    private const double RestsPerReserve = 10;

    private readonly BurstRow row = new(plan);
    private readonly double[] sentBytesAtSolve = new double[2];
    private int nextRow;

    public void Remember(ByteWriter notes)
    {
        notes.Int32(nextRow);
        notes.Doubles(sentBytesAtSolve);
    }

    public void Recall(ByteReader notes)
    {
        nextRow = notes.Int32();
        notes.Fill(sentBytesAtSolve);
    }

    /// <summary>Stores a schedule whose time 0 is now. Returns the node time up to which it fitted.</summary>
    public double Write(Situation now, Schedule schedule, Arrivals arrivals)
    {
        now.Schedule.Clear();
        row.BeginTable();
        nextRow = 0;
        sentBytesAtSolve[0] = now.Payloads.SentBytes(0);
        sentBytesAtSolve[1] = now.Payloads.SentBytes(1);
        for (int segment = 0, next = 1; segment < schedule.Count; segment++)
        {
            row.Take(schedule, segment, limitsPower: plan.Solver == SolverKind.DuOpt && !setPoints.KeepsOnlyAmounts);
            double start = schedule.StartSeconds(segment), end = start + schedule.DurationSeconds(segment);
            while (start < end)
            {
                // A burst can use only what has arrived by its start, so it ends at the next arrival.
                while (next < arrivals.Count && arrivals.Times[next] <= start + TickSeconds)
                {
                    next++;
                }

                double until = next < arrivals.Count && arrivals.Times[next] < end - TickSeconds ? arrivals.Times[next] : end;
                row.Place(now.NowSeconds + start, until - start);
                if (!now.Schedule.Add(row.Values))
                {
                    return now.NowSeconds + start;
                }

                start = until;
            }
        }

        return NodeLimits.Unlimited;
    }

    /// <summary>When the next burst is due, or unlimited when none is left.</summary>
    public double NextStartSeconds(Situation now) => now.Schedule.TryRead(nextRow, row.Values) ? row.StartSeconds : NodeLimits.Unlimited;

    /// <summary>Leaves behind the rows that start before this time.</summary>
    public void SkipTo(Situation now, double seconds)
    {
        while (NextStartSeconds(now) < seconds)
        {
            nextRow++;
        }
    }

    /// <summary>What the rows that have begun ask for, less what has been sent.</summary>
    public double BytesOwed(Situation now, int receiver)
    {
        SkipTo(now, now.NowSeconds + TickSeconds);
        return now.Schedule.TryRead(nextRow - 1, row.Values) ? Real.Max(0, OwedByRow(now, receiver)) : 0;
    }

    /// <summary>Asks for the burst that is due, if any. Bytes that an earlier one left over go with it as far as they fit.</summary>
    public bool TrySend(Situation now, double spareJoules, SetPoint burst)
    {
        bool isWorthIt = OverheadsPerRest * plan.Board.BurstJoules + plan.Board.ReserveJoules / RestsPerReserve <= spareJoules;
        if (setPoints.KeepsOnlyAmounts)
        {
            return (isWorthIt || !now.FollowsBurst) && (TrySendAmount(now, 0, burst) || TrySendAmount(now, 1, burst));
        }

        // The loop cuts a burst that is large for the store, to measure it again. The rest may follow while the segment lasts.
        bool mayGoOn = now.FollowsBurst && isWorthIt && now.Schedule.TryRead(nextRow - 1, row.Values);
        if (mayGoOn && TryFill(now, row.StartSeconds + row.DurationSeconds - now.NowSeconds, roundingBytes: 0, burst))
        {
            return true;
        }

        while (NextStartSeconds(now) <= now.NowSeconds + TickSeconds)
        {
            nextRow++;
            if (TryFill(now, row.DurationSeconds, roundingBytes: 1, burst))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// What is owed by the end of the row in hand, which after <see cref="TrySend"/> is that of its burst. It holds half a byte more, so
    /// that a cast rounds it.
    /// </summary>
    public double OwedByRow(Situation now, int receiver) =>
        row.BytesDue(receiver) + 0.5 - (now.Payloads.SentBytes(receiver) - sentBytesAtSolve[receiver]);

    private bool TrySendAmount(Situation now, int receiver, SetPoint burst)
    {
        setPoints.UseCheapest(receiver, burst);
        double bps = burst.RateBps[receiver];
        burst.Bytes[1 - receiver] = 0;
        burst.Bytes[receiver] = 0 < bps ? (long)Real.Min(BytesOwed(now, receiver), now.Payloads.QueuedBytes(receiver)) : 0;
        burst.DurationSeconds = 0 < bps ? 8 * burst.Bytes[receiver] / bps : 0;
        return burst.Bytes[receiver] > 0;
    }

    private bool TryFill(Situation now, double durationSeconds, int roundingBytes, SetPoint burst)
    {
        setPoints.UseRates(row.RateBps(0), row.RateBps(1), burst);
        burst.Mode = row.Mode;
        double neededSeconds = 0;
        for (int receiver = 0; receiver < 2; receiver++)
        {
            double bytesPerSecond = row.RateBps(receiver) / 8;
            double fits = 0 < bytesPerSecond ? bytesPerSecond * durationSeconds + roundingBytes : 0;
            long bytes = (long)Real.Clamp(Real.Min(OwedByRow(now, receiver), fits), 0, now.Payloads.QueuedBytes(receiver));
            burst.Bytes[receiver] = bytes;
            neededSeconds = 0 < bytes ? Real.Max(neededSeconds, (bytes + 1) / bytesPerSecond) : neededSeconds;
        }

        burst.DurationSeconds = Real.Min(durationSeconds, neededSeconds);
        return 0 < neededSeconds;
    }
}
