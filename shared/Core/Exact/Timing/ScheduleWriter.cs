using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Timing;

/// <summary>
/// Turns the point into segments, block by block, against the real store and queues. It tidies where the goal has something to spare:
/// it drops the traces that an interior point leaves in unused settings, and orders each block's parts so that they switch seldom.
/// </summary>
internal sealed class ScheduleWriter
{
    /// <summary>The range of what a block may drop as negligible, as shares of the goal.</summary>
    private const double LeastTolerance = 1e-14;
    private const double MostTolerance = 2e-6;

    /// <summary>A part may overdraw a reservoir by this share of the tolerance without waiting for it.</summary>
    private const double Overdraft = 0.01;

    /// <summary>A quota that exceeds the real queue by no more than this share is cut to it.</summary>
    private const double SlightExcess = 1e-4;

    /// <summary>A block that is on for more than this share of its time has no silence to gather its bursts in.</summary>
    private const double Busy = 0.999;

    public readonly Ledger Ledger;

    private readonly Workspace workspace;
    private readonly BlockPlan plan;
    private readonly Dispatcher dispatcher;

    public ScheduleWriter(Workspace workspace, BlockPlan plan, Dispatcher dispatcher, Ledger ledger)
    {
        this.workspace = workspace;
        this.plan = plan;
        this.dispatcher = dispatcher;
        Ledger = ledger;
    }

    /// <summary>Whether data may never wait just to make one burst out of several.</summary>
    public bool SendsEarly { get; set; }

    /// <summary>The worth, or else the smallest delivered share, of the schedule as last written.</summary>
    public double Written { get; private set; }

    /// <summary>Writes the schedule, tidied if what is to spare pays for it, and tells whether it achieves this much.</summary>
    public bool Write(double wanted, double spare) => wanted <= WriteWith(Tolerance(spare)) || wanted <= WriteWith(tolerance: 0);

    /// <summary>
    /// Writes the schedule with every block shortened by this share, which loses at most that share. An overdraft falls on the last
    /// blocks before the store is empty, and those may make far more of a joule than the block that took it. This leaves them enough.
    /// </summary>
    public bool WriteSparingly(double wanted, double spared) => wanted <= WriteWith(Tolerance(spared), spared);

    /// <summary>Like <see cref="Write"/>, but the old schedule stays unless the new one achieves this much.</summary>
    public bool TryWrite(double wanted, double spare)
    {
        double tolerance = Tolerance(spare);
        if (wanted <= TrialWith(tolerance))
        {
            return wanted <= WriteWith(tolerance);
        }

        return wanted <= TrialWith(tolerance: 0) && wanted <= WriteWith(tolerance: 0);
    }

    /// <summary>Writes a schedule that sends nothing.</summary>
    public void WriteSilence()
    {
        Ledger.Open();
        Written = Ledger.Achieved();
    }

    /// <summary>Writes what an unfinished plan can do, then sends the rest frugally while there is time and energy.</summary>
    public void WriteBestEffort()
    {
        Blocks blocks = workspace.Blocks;
        Ledger.Open();
        RunBlocks(tolerance: 0, spared: 0);
        SendRest(blocks.FirstEpoch[blocks.Count] - 1, blocks.HorizonSeconds);
        FinishFrugally(blocks.FirstEpoch[blocks.Count]);
    }

    /// <summary>Writes a schedule that needs no plan: everything is sent frugally, as soon as there is energy for it.</summary>
    public void WriteFrugally()
    {
        Ledger.Open();
        FinishFrugally(0);
    }

    private void FinishFrugally(int firstEpoch)
    {
        Timeline timeline = workspace.Timeline;
        for (int epoch = firstEpoch; epoch < timeline.Count && timeline.Times[epoch] < timeline.DeadlineSeconds; epoch++)
        {
            Ledger.Arrive(epoch, timeline.Times[epoch], 0);
            SendRest(epoch, timeline.Times[epoch]);
        }

        Ledger.Close();
        Written = Ledger.Achieved();
    }

    // Most blocks drop far less than they may, so among many blocks each is allowed nearly twice its even part of what is to spare.
    // Among fewer than four that is no safe bet, and each is allowed less than its even part.
    private double Tolerance(double spare) => Real.Clamp(2 * spare / (workspace.Blocks.Count + 4), LeastTolerance, MostTolerance);

    private double WriteWith(double tolerance, double spared = 0)
    {
        Ledger.Open();
        RunBlocks(tolerance, spared);
        Ledger.Close();
        Written = Ledger.Achieved();
        return Written;
    }

    private double TrialWith(double tolerance)
    {
        Ledger.OpenTrial();
        RunBlocks(tolerance, spared: 0);
        Ledger.Close();
        return Ledger.Achieved();
    }

    private void RunBlocks(double tolerance, double spared)
    {
        Blocks blocks = workspace.Blocks;
        Allotment store = plan.Allotments[BlockLayout.Store];
        Part blend = plan.Blend.Parts[0];
        plan.Rewind();
        for (int block = 0; block < blocks.Count; block++)
        {
            plan.Load(block);
            FitToQueues(block, tolerance);
            plan.Choose(tolerance);
            for (int part = 0; part < plan.Mix.Count; part++)
            {
                plan.Mix.Parts[part].Seconds *= 1 - spared;
            }

            plan.BlendMix();
            store.Start = Real.Min(Ledger.StoreJoules, store.Reservoir.CapAt(blocks.FirstEpoch[block]));
            store.Quota = blend.Drain[BlockLayout.Store] * blend.Seconds;
            SendBlock(block, tolerance);
        }

        workspace.Meter.Done += 200 * blocks.Count * workspace.Layout.ReservoirCount;
    }

    // A block of several epochs may have a choice: the order of its parts, or whether to send late.
    private void SendBlock(int block, double tolerance)
    {
        Blocks blocks = workspace.Blocks;
        double onSeconds = plan.Blend.Parts[0].Seconds;
        bool mayWait = !SendsEarly && 0 < tolerance && onSeconds < Busy * blocks.Seconds(block);
        bool hasSeveralEpochs = blocks.FirstEpoch[block] + 1 < blocks.FirstEpoch[block + 1];
        bool hasChoice = hasSeveralEpochs && plan.Mix.Count > (mayWait ? 0 : 1);
        double lateSeconds = mayWait ? blocks.StartSeconds[block + 1] - onSeconds : 0;
        if (!hasChoice || !TrySendInTurn(tolerance, lateSeconds))
        {
            dispatcher.Send(plan.Blend, firstPart: 0, fromSeconds: 0, Overdraft * tolerance);
        }
    }

    // A plan may carry slightly more than there is. Cutting that from the whole block keeps its rates even.
    private void FitToQueues(int block, double tolerance)
    {
        BlockLayout layout = workspace.Layout;
        for (int index = 1; index < layout.ReservoirCount && 0 < tolerance; index++)
        {
            Allotment queue = plan.Allotments[index];
            double bits = Ledger.Queues[index].Bits + workspace.Blocks.Inflow[block * layout.BalancesPerBlock + queue.Reservoir.Balance];
            if (bits <= 0)
            {
                queue.Quota = 0;
            }
            else if (bits < queue.Quota && queue.Quota < bits * (1 + SlightExcess))
            {
                queue.Quota = bits;
            }
        }
    }

    // Parts in turn switch less than a blend, and one late stretch switches least. False when the blend loses less than any order.
    private bool TrySendInTurn(double tolerance, double lateSeconds)
    {
        Mix mix = plan.Mix;
        double overdraft = Overdraft * tolerance, leastLoss = NodeLimits.Unlimited, from = 0;
        int usual = mix.FirstPart(Ledger.Mode), best = usual;
        for (int turn = 0; turn < mix.Count && tolerance < leastLoss; turn++)
        {
            int first = (usual + turn) % mix.Count;
            double loss = dispatcher.Try(mix, first, fromSeconds: 0, overdraft);
            if (turn == 0 && 0 < lateSeconds && IsBetterLate(first, lateSeconds, tolerance, loss))
            {
                loss = 0;
                from = lateSeconds;
            }

            best = loss < leastLoss ? first : best;
            leastLoss = Real.Min(loss, leastLoss);
        }

        bool isBest = leastLoss <= tolerance || leastLoss < dispatcher.Try(plan.Blend, firstPart: 0, fromSeconds: 0, overdraft);
        if (isBest)
        {
            dispatcher.Send(mix, best, from, overdraft);
        }

        return isBest;
    }

    private bool IsBetterLate(int first, double lateSeconds, double tolerance, double earlyLoss)
    {
        int earlyRuns = earlyLoss <= tolerance ? dispatcher.Runs : int.MaxValue;
        return plan.Mix.Count < earlyRuns
            && dispatcher.Try(plan.Mix, first, lateSeconds, Overdraft * tolerance) <= tolerance
            && dispatcher.Runs < earlyRuns;
    }

    private void SendRest(int epoch, double fromSeconds)
    {
        Timeline timeline = workspace.Timeline;
        BlockLayout layout = workspace.Layout;
        Mix mix = plan.Mix;

        // After the last row the node idles only while it sends, so there can be no pause before it goes on.
        Ledger.NowSeconds = 0 < timeline.ExtraWatts(epoch) ? Ledger.NowSeconds : fromSeconds;
        Ledger.EndSeconds = Real.Min(timeline.DeadlineSeconds, epoch + 1 < timeline.Count ? timeline.Times[epoch + 1] : Real.Huge);
        mix.Count = 0;

        // Every later epoch must still find room for a segment for each tap.
        bool hasRoom = Ledger.Schedule.Count <= layout.TapCount * epoch;
        if (Ledger.ListWaitingBits(plan.Bits) && hasRoom)
        {
            workspace.Transmitter.ChooseFrugal(Ledger.Channel, plan.Bits, timeline.ExtraWatts(epoch), mix);
        }

        for (int part = 0; part < mix.Count; part++)
        {
            double[] drain = mix.Parts[part].Drain;
            for (int index = 1; index < layout.ReservoirCount; index++)
            {
                LedgerQueue queue = Ledger.Queues[index];
                int tap = layout.Reservoirs[index].Tap;
                queue.RateBps = 0 < plan.Bits[tap] ? drain[tap] * Real.Clamp(queue.Bits / plan.Bits[tap], 0, 1) : 0;
            }

            Ledger.Send(mix.Parts[part].Mode, drain[BlockLayout.Store], (Ledger.EndSeconds - Ledger.NowSeconds) / (mix.Count - part));
        }

        workspace.Meter.Done += 40 * layout.ReservoirCount;
    }
}
