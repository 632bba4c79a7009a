using System;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Timing;

/// <summary>
/// The real store and queues while a schedule is written. Every segment passes through here and is cut to what they hold,
/// so the schedule is feasible whatever the plan was. Neighbours with one setting become one segment.
/// </summary>
internal sealed class Ledger
{
    /// <summary>A shortage below this share of a segment's need is rounding, and does not split the segment.</summary>
    public const double Rounding = 1e-12;

    /// <summary>How many such roundings may add up over the segments of a block or a schedule.</summary>
    public const double RoundingsInASum = 10;

    /// <summary>A segment that would leave less than this share of a tick of its epoch runs to the epoch's end.</summary>
    private const double NegligibleTick = 0.4;

    public readonly Schedule Schedule;

    /// <summary>By reservoir. The store's place is unused.</summary>
    public readonly LedgerQueue[] Queues;

    public double StoreJoules;
    public double SpentJoules;

    /// <summary>Where the next segment starts, and where the epoch ends.</summary>
    public double NowSeconds;
    public double EndSeconds;

    /// <summary>The mode of the last segment, and the present epoch's channel.</summary>
    public int Mode;
    public int Channel;

    private readonly Workspace workspace;
    private readonly BlockLayout layout;
    private readonly double[]? powers;
    private readonly double[]? streamRates;
    private bool writes;

    // The segment that is not yet written.
    private double openSeconds;
    private double closeSeconds;

    public Ledger(Sizes sizes, Workspace workspace, Schedule schedule)
    {
        layout = workspace.Layout;
        this.workspace = workspace;
        Schedule = schedule;
        powers = sizes.HasLayers ? new double[sizes.Receivers] : null;
        streamRates = sizes.Streams > 0 ? new double[sizes.Streams] : null;
        Queues = new LedgerQueue[sizes.Reservoirs];
        for (int index = 1; index < Queues.Length; index++)
        {
            Queues[index] = new LedgerQueue();
        }
    }

    /// <summary>With streams the worth that has been sent, and otherwise the smallest of the receivers' shares.</summary>
    public double Achieved()
    {
        double worth = 0, share = 1;
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            LedgerQueue queue = Queues[index];
            double total = layout.Reservoirs[index].Total;
            worth += queue.SentBits * layout.Worth[layout.Reservoirs[index].Balance];

            // Only a queue that is done counts as a whole share, however little is left in another.
            bool isEmpty = queue.Bits <= RoundingsInASum * queue.RoundingBits;
            bool isDone = isEmpty && total * (1 - 2 * RoundingsInASum * Rounding) <= queue.SentBits;
            if (!isDone)
            {
                share = Real.Min(share, Real.Min(queue.SentBits / total, 1 - Rounding));
            }
        }

        return layout.HasStreams ? worth : share;
    }

    /// <summary>Writes the bits that wait at each tap, and tells whether there are any.</summary>
    public bool ListWaitingBits(double[] bitsByTap)
    {
        Array.Clear(bitsByTap, 0, bitsByTap.Length);
        bool any = false;
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            bool waits = Queues[index].RoundingBits < Queues[index].Bits;
            bitsByTap[layout.Reservoirs[index].Tap] += waits ? Queues[index].Bits : 0;
            any |= waits;
        }

        return any;
    }

    /// <summary>Starts the schedule anew.</summary>
    public void Open()
    {
        OpenTrial();
        writes = true;
        Schedule.Clear();
    }

    /// <summary>Starts a trial, which counts what is achieved and leaves the schedule as it is.</summary>
    public void OpenTrial()
    {
        writes = false;
        Mode = Schedule.NoMode;
        Channel = 0;
        StoreJoules = SpentJoules = openSeconds = closeSeconds = 0;
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            Queues[index].Bits = Queues[index].SentBits = Queues[index].RoundingBits = 0;
        }
    }

    /// <summary>Takes in what an epoch brings, and allows sending between these times.</summary>
    public void Arrive(int epoch, double fromSeconds, double endSeconds)
    {
        Timeline timeline = workspace.Timeline;
        if (Channel + 1 < timeline.ChannelCount && timeline.ChannelStarts[Channel + 1] == epoch)
        {
            Close();
            Channel++;
        }

        NowSeconds = fromSeconds;
        EndSeconds = endSeconds;
        for (int index = 0; index < layout.ReservoirCount; index++)
        {
            Reservoir reservoir = layout.Reservoirs[index];
            double inflow = reservoir.Inflow[epoch], cap = reservoir.Cap == null ? NodeLimits.Unlimited : reservoir.Cap[epoch];
            if (index == BlockLayout.Store)
            {
                StoreJoules = (cap < StoreJoules ? cap : StoreJoules) + inflow;
                continue;
            }

            LedgerQueue queue = Queues[index];
            queue.Bits = cap < queue.Bits ? cap : queue.Bits;
            if (0 < inflow)
            {
                bool isEmpty = queue.Bits <= queue.RoundingBits;
                queue.Bits = isEmpty ? inflow : queue.Bits + inflow;
                queue.RoundingBits = (isEmpty ? 0 : queue.RoundingBits) + Rounding * inflow;
            }
        }
    }

    /// <summary>
    /// Sends at the queues' <see cref="LedgerQueue.RateBps"/> for up to this long. It stops when all are done, and slows those that are
    /// done sooner.
    /// </summary>
    public void Send(int mode, double watts, double seconds)
    {
        LedgerQueue[] queues = Queues;
        int count = layout.ReservoirCount;
        double slowestSeconds = 0;
        for (int index = 1; index < count; index++)
        {
            LedgerQueue queue = queues[index];
            queue.RateBps = queue.RoundingBits < queue.Bits ? queue.RateBps : 0;
            if (0 < queue.RateBps && slowestSeconds * queue.RateBps < queue.Bits)
            {
                slowestSeconds = queue.Bits / queue.RateBps;
            }
        }

        bool isFull = writes && Schedule.Count + (openSeconds < closeSeconds ? 1 : 0) == Schedule.Capacity;
        if (slowestSeconds <= 0 || isFull)
        {
            return;
        }

        double end = EndOf(slowestSeconds < seconds * (1 - Rounding) ? slowestSeconds : seconds, watts);
        seconds = end - NowSeconds;
        if (seconds <= 0)
        {
            return;
        }

        bool goesOn = mode == Mode && NowSeconds == closeSeconds && openSeconds < closeSeconds;
        for (int index = 1; index < count; index++)
        {
            LedgerQueue queue = queues[index];
            double rate = queue.RateBps;
            bool runsOut = 0 < rate && queue.Bits + queue.RoundingBits < rate * seconds * (1 - Rounding);
            rate = runsOut ? queue.Bits / seconds : rate;
            queue.RateBps = rate;
            goesOn &= rate == queue.OpenRateBps;
            queue.Bits -= seconds * rate;
            queue.SentBits += seconds * rate;
        }

        if (!goesOn)
        {
            Close();
            Mode = mode;
            openSeconds = NowSeconds;
            for (int index = 1; index < count; index++)
            {
                queues[index].OpenRateBps = queues[index].RateBps;
            }
        }

        NowSeconds = closeSeconds = end;
        StoreJoules -= seconds * watts;
        SpentJoules += seconds * watts;
    }

    /// <summary>Writes the open segment.</summary>
    public void Close()
    {
        if (writes && openSeconds < closeSeconds)
        {
            // Start plus duration must not round past the end, or it takes a tick from a very short segment that follows.
            double seconds = closeSeconds - openSeconds;
            Write(closeSeconds < openSeconds + seconds ? seconds * (1 - 0.5 * Real.Epsilon) : seconds);
        }

        openSeconds = closeSeconds;
    }

    // Late in a long scenario a short burst is only a few ticks of the clock. It is rounded up, unless the store cannot pay.
    private double EndOf(double seconds, double watts)
    {
        double end = NowSeconds + seconds, tick = Real.Epsilon * end;
        if (EndSeconds - end < Rounding * seconds + NegligibleTick * tick)
        {
            end = EndSeconds;
        }
        else if (end - NowSeconds < seconds * (1 - Rounding))
        {
            end = Real.Min(EndSeconds, Real.Next(end));
        }

        if (0 < watts && StoreJoules < (end - NowSeconds) * watts * (1 - Rounding))
        {
            end = NowSeconds + StoreJoules / watts;
            bool stillOverdraws = StoreJoules < (end - NowSeconds) * watts * (1 - Rounding) && NowSeconds < end;
            end = stillOverdraws ? Real.Previous(end) : end;
        }

        return end;
    }

    private void Write(double seconds)
    {
        double[] rates = workspace.Scratch;
        Array.Clear(rates, 0, rates.Length);
        double[]? streams = layout.HasStreams ? streamRates : null;
        if (streams != null)
        {
            Array.Clear(streams, 0, streams.Length);
        }

        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            Reservoir queue = layout.Reservoirs[index];
            rates[layout.TapReceiver[queue.Tap]] += Queues[index].OpenRateBps;
            if (streams != null)
            {
                streams[queue.Queue] = Queues[index].OpenRateBps;
            }
        }

        if (Mode != Schedule.NoMode)
        {
            Schedule.AddMode(openSeconds, seconds, Mode, rates, streams);
            return;
        }

        // Each layer gets the least power that carries its rate on top of the stronger receivers' layers.
        Channel channel = workspace.Timeline.Channels[Channel];
        double below = 0;
        foreach (int receiver in channel.ByStrength)
        {
            powers![receiver] = (below + channel.Noises[receiver]) * Real.Expm1(rates[receiver] / channel.BpsPerNat);
            below += powers[receiver];
        }

        Schedule.AddLayers(openSeconds, seconds, powers!, rates, streams);
    }
}
