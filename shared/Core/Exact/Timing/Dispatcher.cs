using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Timing;

/// <summary>
/// Walks through a block's epochs, and runs each part of a mix as early as the reservoirs allow.
/// So a block that only has to wait for energy or data stays whole.
/// </summary>
/// <remarks>
/// Take one part, and one queue for each tap. Every reservoir then drains at a fixed rate while the transmitter is on. By induction over
/// the epochs, no timing is ever ahead of the earliest one. That one sends the most and spills the least, so it fits if any timing does.
/// With several parts, or several streams on a tap, the walk may miss a timing that fits. That costs only a needless cut.
/// </remarks>
internal sealed class Dispatcher
{
    private const double Rounding = Ledger.Rounding;

    /// <summary>No block is ever cut at epoch 0, so that number can stand for none.</summary>
    private const int NoEpoch = 0;

    private readonly Workspace workspace;
    private readonly BlockPlan plan;
    private readonly Ledger ledger;

    // By tap: the share of what the parts could drain that the quotas need.
    private readonly double[] usedShare;

    // A trial may list the epochs at which a reservoir is at a limit. Only a walk that sends writes to the ledger.
    private CutList? limits;
    private bool sends;

    public Dispatcher(Workspace workspace, BlockPlan plan, Ledger ledger)
    {
        this.workspace = workspace;
        this.plan = plan;
        this.ledger = ledger;
        usedShare = new double[plan.Bits.Length];
    }

    /// <summary>How many separate stretches of sending the last walk took.</summary>
    public int Runs { get; private set; }

    /// <summary>Tries a mix from this time on, and returns the share of the goal that this timing loses.</summary>
    /// <param name="tolerance">Each quota is cut by this share of the goal, so that no part waits for a negligible amount.</param>
    /// <param name="limitEpochs">Gets the epochs at which the block should be cut if this timing loses too much.</param>
    public double Try(Mix mix, int firstPart, double fromSeconds, double tolerance, CutList? limitEpochs = null)
    {
        limits = limitEpochs;
        sends = false;
        Walk(mix, firstPart, fromSeconds, tolerance);
        double loss = 0;
        for (int index = 0; index < workspace.Layout.ReservoirCount; index++)
        {
            // Bits may stay unsent, and anything may spill that was to be handed on.
            Allotment allotment = plan.Allotments[index];
            double unsent = index == BlockLayout.Store ? 0 : allotment.QuotaLeft;
            double notHandedOn = Real.Min(allotment.Spilled, allotment.End - allotment.Level) - Rounding * allotment.End;
            double lost = Real.Max(unsent, notHandedOn) - Ledger.RoundingsInASum * Rounding * allotment.Quota;
            if (loss * allotment.Unit < lost)
            {
                loss = lost < allotment.Unit ? lost / allotment.Unit : 1;
            }

            EndSpell(allotment);
        }

        return loss;
    }

    public void Send(Mix mix, int firstPart, double fromSeconds, double tolerance)
    {
        limits = null;
        sends = true;
        Walk(mix, firstPart, fromSeconds, tolerance);
    }

    private void Walk(Mix mix, int firstPart, double fromSeconds, double tolerance)
    {
        Begin(mix, tolerance);
        if (mix.Count == 1 && workspace.Layout.MultiplexerCount == 0)
        {
            WalkAlone(mix.Parts[0], fromSeconds);
        }
        else
        {
            WalkInTurn(mix, firstPart, fromSeconds);
        }
    }

    private void Begin(Mix mix, double tolerance)
    {
        BlockLayout layout = workspace.Layout;
        Runs = 0;
        for (int tap = 0; tap < layout.TapCount; tap++)
        {
            int first = layout.FirstReservoir[tap], end = layout.FirstReservoir[tap + 1];
            double capacity = 0, needed = 0;
            for (int index = 0; index < mix.Count; index++)
            {
                Part part = mix.Parts[index];
                part.SecondsLeft = part.Seconds;
                capacity += part.Drain[tap] * part.Seconds;
            }

            for (int index = first; index < end; index++)
            {
                Allotment allotment = plan.Allotments[index];
                double negligible = tolerance * (tap == BlockLayout.Store ? allotment.Quota : allotment.Unit);
                allotment.QuotaLeft = negligible < allotment.Quota ? allotment.Quota - negligible : 0;
                allotment.Level = allotment.Start;
                allotment.Spilled = 0;
                allotment.LimitEpoch = NoEpoch;
                needed += allotment.QuotaLeft;
            }

            usedShare[tap] = needed < capacity ? needed / capacity : 1;
            plan.Allotments[first].Rate = usedShare[tap] * mix.Parts[0].Drain[tap];
            for (int index = first; index < end && capacity < needed; index++)
            {
                plan.Allotments[index].QuotaLeft *= capacity / needed;
            }
        }
    }

    // One part drains each reservoir at a rate of its own, so an epoch needs only one look at each. Most walks are of this kind.
    private void WalkAlone(Part part, double fromSeconds)
    {
        Allotment[] allotments = plan.Allotments;
        double[] times = workspace.Timeline.Times;
        int first = workspace.Blocks.FirstEpoch[plan.Block], last = workspace.Blocks.FirstEpoch[plan.Block + 1] - 1;
        int count = workspace.Layout.ReservoirCount;
        double secondsLeft = part.Seconds, rounding = Rounding * secondsLeft, seconds = 0, lastEnd = -1, scale = workspace.ArrivalScale;
        for (int epoch = first; epoch <= last; epoch++)
        {
            double previousSeconds = seconds;
            double now = times[epoch] < fromSeconds ? fromSeconds : times[epoch];
            double end = epoch < last ? times[epoch + 1] : workspace.Blocks.StartSeconds[plan.Block + 1];

            // Each reservoir pays for the last epoch's run and takes its inflow. One that then holds too little shortens this run.
            seconds = secondsLeft < end - now - rounding ? secondsLeft : end - now;
            for (int index = 0; index < count; index++)
            {
                Allotment allotment = allotments[index];
                Reservoir reservoir = allotment.Reservoir;
                double rate = allotment.Rate, level = allotment.Level - previousSeconds * rate;
                if (reservoir.Cap != null && reservoir.Cap[epoch] < level && epoch > first)
                {
                    level = Spill(allotment, level, epoch);
                }

                level += index == BlockLayout.Store ? reservoir.Inflow[epoch] : scale * reservoir.Inflow[epoch];
                allotment.Level = level;
                if (level < (seconds - rounding) * rate && 0 < rate)
                {
                    seconds = level / rate;
                    if (epoch < last)
                    {
                        NoteEmpty(allotment, epoch + 1);
                    }
                }
            }

            seconds = rounding < seconds ? seconds : 0;
            if (sends)
            {
                ledger.Arrive(epoch, now, end);
                SendPlaced(part, seconds);
            }

            if (0 < seconds)
            {
                Runs += now == lastEnd ? 0 : 1;
                lastEnd = seconds == end - now ? end : now + seconds;
                secondsLeft -= seconds;
            }
        }

        for (int index = 0; index < count; index++)
        {
            allotments[index].Level -= seconds * allotments[index].Rate;
            allotments[index].QuotaLeft = secondsLeft * allotments[index].Rate;
        }

        workspace.Meter.Done += 100 * count + (last + 1 - first) * (sends ? 30 + 45 * count : 15 + 15 * count);
    }

    // Stays with one part until it is done or has to wait.
    private void WalkInTurn(Mix mix, int current, double fromSeconds)
    {
        double[] times = workspace.Timeline.Times;
        int first = workspace.Blocks.FirstEpoch[plan.Block], last = workspace.Blocks.FirstEpoch[plan.Block + 1] - 1, lastPart = -1;
        double lastEnd = 0, scale = workspace.ArrivalScale;
        for (int epoch = first; epoch <= last; epoch++)
        {
            double now = times[epoch] < fromSeconds ? fromSeconds : times[epoch];
            double end = epoch < last ? times[epoch + 1] : workspace.Blocks.StartSeconds[plan.Block + 1];
            Arrive(epoch, first, scale);
            if (sends)
            {
                ledger.Arrive(epoch, now, end);
            }

            int nextEpoch = epoch < last ? epoch + 1 : NoEpoch;
            for (int turn = 0, next = current; turn < mix.Count && now < end; turn++, next = (next + 1) % mix.Count)
            {
                Part part = mix.Parts[next];
                double seconds = part.SecondsLeft <= 0 ? 0 : LongestRun(part, end - now, nextEpoch);
                if (Rounding * part.Seconds < seconds)
                {
                    Drain(part, seconds);
                    if (sends)
                    {
                        SendPlaced(part, seconds);
                    }

                    Runs += next == lastPart && now == lastEnd ? 0 : 1;
                    lastPart = current = next;
                    now = end - now <= seconds ? end : now + seconds;
                    lastEnd = now;
                }
            }
        }

        workspace.Meter.Done += workspace.Layout.ReservoirCount * (100 + (last + 1 - first) * ((sends ? 45 : 15) + 25 * mix.Count));
    }

    // Nothing spills into the block's first epoch, since the point has set that level.
    private void Arrive(int epoch, int firstEpoch, double scale)
    {
        for (int index = 0, count = workspace.Layout.ReservoirCount; index < count; index++)
        {
            Allotment allotment = plan.Allotments[index];
            Reservoir reservoir = allotment.Reservoir;
            double level = allotment.Level;
            if (reservoir.Cap != null && reservoir.Cap[epoch] < level && epoch > firstEpoch)
            {
                level = Spill(allotment, level, epoch);
            }

            allotment.Level = level + (index == BlockLayout.Store ? reservoir.Inflow[epoch] : scale * reservoir.Inflow[epoch]);
        }
    }

    private double Spill(Allotment allotment, double level, int epoch)
    {
        double cap = allotment.Reservoir.Cap![epoch];
        allotment.Spilled += level - cap;
        NoteFull(allotment, epoch);
        return cap;
    }

    // How long a part can run before it is done, the free time ends, or a tap has nothing more to give.
    private double LongestRun(Part part, double freeSeconds, int nextEpoch)
    {
        Allotment[] allotments = plan.Allotments;
        int[] firsts = workspace.Layout.FirstReservoir;
        double seconds = part.SecondsLeft < freeSeconds - Rounding * part.Seconds ? part.SecondsLeft : freeSeconds;
        for (int tap = 0, taps = workspace.Layout.TapCount; tap < taps; tap++)
        {
            double rate = part.Drain[tap] * usedShare[tap], available = 0;
            for (int index = firsts[tap], end = firsts[tap + 1]; index < end && 0 < rate; index++)
            {
                Allotment allotment = allotments[index];
                available += allotment.Level < allotment.QuotaLeft ? allotment.Level : allotment.QuotaLeft;
            }

            if (available < seconds * rate * (1 - Rounding))
            {
                seconds = 0 < available ? available / rate : 0;
                for (int index = firsts[tap]; limits != null && nextEpoch != NoEpoch && index < firsts[tap + 1]; index++)
                {
                    Allotment allotment = allotments[index];
                    if (allotment.Level < allotment.QuotaLeft)
                    {
                        NoteEmpty(allotment, nextEpoch);
                    }
                }
            }
        }

        return seconds;
    }

    // A receiver's streams are served in order of lifetime.
    private void Drain(Part part, double seconds)
    {
        Allotment[] allotments = plan.Allotments;
        int[] firsts = workspace.Layout.FirstReservoir;
        part.SecondsLeft -= seconds;
        for (int tap = 0, taps = workspace.Layout.TapCount; tap < taps; tap++)
        {
            double wanted = seconds * part.Drain[tap] * usedShare[tap], left = wanted;
            for (int index = firsts[tap], end = firsts[tap + 1]; index < end; index++)
            {
                Allotment allotment = allotments[index];
                double taken = allotment.Level < allotment.QuotaLeft ? allotment.Level : allotment.QuotaLeft;
                if (left * (1 - Rounding) <= taken)
                {
                    taken = left;
                }
                else if (taken <= Rounding * wanted)
                {
                    taken = 0;
                }

                allotment.Share = 0 < taken ? taken / wanted : 0;
                allotment.Level -= taken;
                allotment.QuotaLeft -= taken;
                left -= taken;
            }
        }
    }

    // Sends what the walk has placed. If that is the blend, each part of the mix runs for its share of the time.
    private void SendPlaced(Part placed, double seconds)
    {
        if (seconds <= 0)
        {
            return;
        }

        if (placed != plan.Blend.Parts[0])
        {
            SendPart(placed, seconds);
            return;
        }

        Mix mix = plan.Mix;
        for (int turn = 0, first = mix.FirstPart(ledger.Mode); turn < mix.Count; turn++)
        {
            Part part = mix.Parts[(first + turn) % mix.Count];
            SendPart(part, seconds * (part.Seconds / placed.Seconds));
        }
    }

    private void SendPart(Part part, double seconds)
    {
        BlockLayout layout = workspace.Layout;
        for (int index = 1; index < layout.ReservoirCount; index++)
        {
            int tap = layout.Reservoirs[index].Tap;
            bool isShared = layout.FirstReservoir[tap] + 1 < layout.FirstReservoir[tap + 1];
            ledger.Queues[index].RateBps = isShared ? part.Drain[tap] * plan.Allotments[index].Share : part.Drain[tap];
        }

        ledger.Send(part.Mode, part.Drain[BlockLayout.Store], seconds);
    }

    // A spell is a series of epochs that a reservoir enters at the same limit. Meeting the other limit ends it.
    // The sign of LimitEpoch tells which limit that is: plus for empty, and minus for full.
    private void NoteEmpty(Allotment allotment, int epoch)
    {
        bool wasFull = allotment.LimitEpoch < 0;
        if (wasFull)
        {
            EndSpell(allotment);
        }

        allotment.LimitEpoch = epoch;
    }

    private void NoteFull(Allotment allotment, int epoch)
    {
        bool wasEmpty = allotment.LimitEpoch > 0;
        if (wasEmpty)
        {
            EndSpell(allotment);
        }

        allotment.LimitEpoch = -epoch;
    }

    // A spell's last epoch is the one that held the block back most, so that is where to cut.
    private void EndSpell(Allotment allotment)
    {
        int epoch = allotment.LimitEpoch;
        if (limits != null && epoch != NoEpoch)
        {
            limits.Add(epoch < 0 ? -epoch : epoch);
        }
    }
}
