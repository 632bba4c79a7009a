using System;
using HarvestNode.Core;
using HarvestNode.Node.Bytes;

namespace HarvestNode.Node.Plans;

/// <summary>
/// The byte layout of a <see cref="Plan"/>. Each Pack method has its Unpack method below it, with the fields in the same order.
/// </summary>
/// <remarks>
/// A limit, lifetime or deadline that does not apply is the largest f64. The radio's own settings are a block that only its driver reads,
/// and they hold its keys. Version 1 always has two receivers. It lacks their number, the modes' frame sizes, the policy and the streams.
/// </remarks>
internal static class PlanSettings
{
    public static void Pack(Plan plan, ByteWriter writer)
    {
        writer.Double(plan.Channel.BandwidthHz);
        writer.Double(plan.Channel.NoiseWattsPerHz);
        writer.Byte(plan.Channel.ReceiverCount);
        writer.Doubles(plan.Channel.LossesDb);
        writer.Byte((int)plan.Role);
        writer.Byte(plan.ReceiverIndex);
        writer.Byte((int)plan.Solver);
        writer.Flag(plan.IsPaperProfile);
        writer.UInt16(plan.WindowEpochs);
        writer.Double(plan.EpochSeconds);
        writer.Flag(plan.HarvestFlows);
        writer.Byte((int)plan.Source);
        writer.Int32(plan.QueueBytes);
        writer.Double(plan.SampleSeconds);
        writer.Int64(plan.StartUnixSeconds);
        writer.Double(plan.RepeatSeconds);
        writer.Double(plan.DeadlineSeconds);
        PlanFigures.Pack(plan, writer);
        PlanRadio.Pack(plan, writer);
        PackBoard(plan.Board, writer);
        writer.Byte((int)plan.Policy);
        PlanStreams.Pack(plan.Streams, writer);
        if (plan.AcknowledgedFrames > 0)
        {
            writer.Byte(plan.AcknowledgedFrames);
        }

        if (plan.DailyLimits != null)
        {
            writer.Double(plan.DailyLimits.UplinkSeconds);
            writer.Double(plan.DailyLimits.Downlinks);
        }
    }

    /// <summary>Version 1 has two receivers, and neither a choice of policy nor messages.</summary>
    public static Plan Unpack(ByteReader reader, bool isVersion1)
    {
        try
        {
            Plan plan = new(new Channel(reader.Double(), reader.Double(), reader.Doubles(isVersion1 ? 2 : reader.Byte())))
            {
                Role = (NodeRole)reader.Byte(),
                ReceiverIndex = reader.Byte(),
                Solver = (SolverKind)reader.Byte(),
                IsPaperProfile = reader.Flag(),
                WindowEpochs = reader.UInt16(),
                EpochSeconds = reader.Double(),
                HarvestFlows = reader.Flag(),
                Source = (SourceKind)reader.Byte(),
                QueueBytes = reader.Int32(),
                SampleSeconds = reader.Double(),
                StartUnixSeconds = reader.Int64(),
                RepeatSeconds = reader.Double(),
                DeadlineSeconds = reader.Double(),
                HasThreeQueueFiles = isVersion1,
            };
            PlanFigures.Unpack(reader, plan);
            PlanRadio.Unpack(reader, plan, isVersion1);
            UnpackBoard(reader, plan.Board);
            if (!isVersion1)
            {
                plan.Policy = (PolicyKind)reader.Byte();
                plan.Streams = PlanStreams.Unpack(reader);
                plan.AcknowledgedFrames = reader.Position < reader.End ? reader.Byte() : 0;
                plan.DailyLimits = reader.Position < reader.End ? new DailyLimits(reader.Double(), reader.Double()) : null;
            }

            if (reader.Failed || reader.Position != reader.End)
            {
                throw new PlanException("the plan is damaged in its header");
            }

            PlanRules.Check(plan);
            return plan;
        }
        catch (ArgumentException)
        {
            throw new PlanException("the plan is damaged: its channel, limits or modes are out of range");
        }
    }

    private static void PackBoard(BoardFigures board, ByteWriter writer)
    {
        writer.Double(board.CapacitanceFarads);
        writer.Double(board.FullVolts);
        writer.Double(board.BrownOutVolts);
        writer.Double(board.RestartVolts);
        writer.Double(board.ReserveJoules);
        writer.Double(board.AwakeWatts);
        writer.Double(board.LightSleepWatts);
        writer.Double(board.DeepSleepWatts);
        writer.Double(board.BootSeconds);
        writer.Double(board.BootJoules);
        writer.Double(board.SecondsPerWork);
        writer.Double(board.BurstJoules);
        writer.Double(board.BurstSeconds);
        writer.Double(board.WakeSeconds);
        writer.Double(board.LeakageWatts);
        writer.Double(board.ShuntOhms);
        writer.Double(board.TestLoadOhms);
        writer.Int32(board.CommitsPerDay);
        writer.Byte((int)board.Gauge);
        writer.Flag(board.HasRealTimeClock);
    }

    private static void UnpackBoard(ByteReader reader, BoardFigures board)
    {
        board.CapacitanceFarads = reader.Double();
        board.FullVolts = reader.Double();
        board.BrownOutVolts = reader.Double();
        board.RestartVolts = reader.Double();
        board.ReserveJoules = reader.Double();
        board.AwakeWatts = reader.Double();
        board.LightSleepWatts = reader.Double();
        board.DeepSleepWatts = reader.Double();
        board.BootSeconds = reader.Double();
        board.BootJoules = reader.Double();
        board.SecondsPerWork = reader.Double();
        board.BurstJoules = reader.Double();
        board.BurstSeconds = reader.Double();
        board.WakeSeconds = reader.Double();
        board.LeakageWatts = reader.Double();
        board.ShuntOhms = reader.Double();
        board.TestLoadOhms = reader.Double();
        board.CommitsPerDay = reader.Int32();
        board.Gauge = (GaugeKind)reader.Byte();
        board.HasRealTimeClock = reader.Flag();
    }
}
