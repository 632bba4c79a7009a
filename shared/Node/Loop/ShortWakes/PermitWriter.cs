using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop.ShortWakes;

/// <summary>Turns a planner's <see cref="Lull"/> into a <see cref="Permit"/>, with as many short wakes as the log has room for.</summary>
internal sealed class PermitWriter(Plan plan, NodeState state, Situation situation, WakeLog log)
{
    /// <summary>A short wake may miss its time by this share of a sleep. That is twice the estimated error of an ESP32's clock.</summary>
    private const double SlackShare = 0.1;

    /// <summary>A reading must be this many standard deviations of the gauge's noise beyond a level to have crossed it.</summary>
    private const double NoiseMargin = 2;

    /// <summary>A node time before any sample.</summary>
    private const double Start = -1;

    private BoardFigures Board => plan.Board;

    /// <summary>To be called after the commit before a deep sleep.</summary>
    /// <param name="lull">What the last decision allows.</param>
    /// <param name="flatJoules">Below this the loop takes no samples.</param>
    public void Grant(Lull lull, double flatJoules)
    {
        double leastJoules = Real.Max(lull.LeastJoules, flatJoules);
        if (!MayFollow(lull) || situation.StoreJoules < leastJoules)
        {
            return;
        }

        int wakes = CountWakes(lull, leastJoules, out double shortestSeconds);
        if (wakes > 0)
        {
            log.Permit.SlackSeconds = Real.Min(
                SlackShare * shortestSeconds + Board.BootSeconds + Board.WakeSeconds, MessageIntake.Grace * shortestSeconds);
            Write(lull, leastJoules, wakes);
        }
    }

    private bool MayFollow(Lull lull)
    {
        if (lull.Streams == 0 || plan.IsPaperProfile || state.HangBackoff.HoldsAny(situation.NowSeconds))
        {
            return false;
        }

        // The next wake may be for something other than a sample.
        return Real.Abs(NextWake(lull, Start, out _) - state.WakeSeconds) <= MessageIntake.EarlySeconds;
    }

    private int CountWakes(Lull lull, double leastJoules, out double shortestSeconds)
    {
        int wakes = 0, queuedBytes = 0;
        int logBytes = WakeLog.HeadBytes + Permit.MaxBytes(plan.Streams.Length);
        double seconds = NextWake(lull, Start, out int streams);
        double spareJoules = situation.StoreJoules - leastJoules;
        shortestSeconds = NodeTime.LongestSleepSeconds;
        for (; ; wakes++)
        {
            logBytes += Permit.WakeBytes + WakeLog.EntryBytes;
            for (int stream = 0; streams >> stream != 0; stream++)
            {
                if ((streams >> stream & 1) != 0)
                {
                    logBytes += WakeLog.SampleBytes + plan.Streams[stream].Bytes;
                    queuedBytes += MessageQueue.HeaderBytes + plan.Streams[stream].Bytes;
                    spareJoules -= plan.Streams[stream].SampleJoules;
                }
            }

            // Without a gauge a short wake cannot see the floor, so the store must last even in the dark.
            double gapSeconds = NextWake(lull, seconds, out streams) - seconds;
            spareJoules -= Board.GapJoules(gapSeconds) + Board.SleepingWatts * gapSeconds;
            seconds += gapSeconds;
            bool fits = logBytes <= WakeLog.MaxBytes && (Board.HasGauge || 0 <= spareJoules);
            bool outlastsLull = lull.EndSeconds + MessageIntake.EarlySeconds < seconds;
            if (!fits || outlastsLull || !Board.DeepSleepPays(gapSeconds))
            {
                break;
            }

            shortestSeconds = Real.Min(shortestSeconds, gapSeconds);
        }

        return wakes > 0 && situation.Messages!.WouldTake(lull.Streams, queuedBytes, WakeLog.MaxBytes) ? wakes : 0;
    }

    private void Write(Lull lull, double leastJoules, int wakes)
    {
        Permit permit = log.Permit;
        permit.Run = state.Record[JournalField.Run];
        permit.Boots = state.Record[JournalField.Boots];
        permit.LayoutCrc = state.Messages.LayoutCrc;
        permit.ClockOffsetMicroseconds = state.ClockOffsetMicroseconds;
        permit.OriginUnixMicroseconds = state.OriginUnixMicroseconds;
        permit.BootSeconds = Board.BootSeconds;
        permit.SourceSeconds = Watch.SourceSeconds(plan);
        double noiseVolts = NoiseMargin * Board.GaugeNoiseVolts;
        permit.LeastVolts = Board.HasGauge ? Board.StoreVolts(leastJoules) - noiseVolts : 0;
        permit.MostVolts = Board.HasGauge && lull.MostJoules < Real.Huge ? Board.StoreVolts(lull.MostJoules) + noiseVolts : Real.Huge;
        ByteWriter writer = log.BeginPermit();
        permit.Pack(writer, plan);
        double seconds = Start;
        for (int wake = 0; wake <= wakes; wake++)
        {
            seconds = NextWake(lull, seconds, out int streams);
            Permit.PackWake(writer, seconds, streams);
        }

        log.SavePermit();
    }

    // The first time after the given one at which any of the lull's streams is due, and those that are.
    private double NextWake(Lull lull, double afterSeconds, out int streams)
    {
        double wakeSeconds = Real.Huge;
        streams = 0;
        for (int stream = 0; lull.Streams >> stream != 0; stream++)
        {
            if ((lull.Streams >> stream & 1) != 0)
            {
                double period = plan.Streams[stream].PeriodSeconds;
                long next = afterSeconds < 0 ? 0 : (long)((afterSeconds + MessageIntake.EarlySeconds) / period) + 1;
                double dueSeconds = Real.Max(next, state.Messages.Queues[stream].NextSample) * period;

                // Samples that are due within a moment of each other share a wake.
                streams = dueSeconds + MessageIntake.EarlySeconds < wakeSeconds ? 0 : streams;
                streams |= dueSeconds <= wakeSeconds + MessageIntake.EarlySeconds ? 1 << stream : 0;
                wakeSeconds = Real.Min(wakeSeconds, dueSeconds);
            }
        }

        return wakeSeconds;
    }
}
