using HarvestNode.Core;
using HarvestNode.Core.Numerics;

namespace HarvestNode.Node.Plans;

/// <summary>The ranges that the loop relies on. Writer and reader both apply them, so a plan that is written can be run.</summary>
internal static class PlanRules
{
    public const int MaxModes = 16;
    public const int MaxModeNameLength = 32;
    public const int MaxRadioSettingsBytes = 1024;
    public const int MaxStreamNameLength = 32;
    public const int MaxQueueBytes = 1 << 20;
    public const int MaxMessageQueueBytes = 160 << 10;

    /// <summary>About 300 years, which keeps every time within 64 bits of microseconds.</summary>
    public const double MaxSeconds = 1e10;

    public const double MaxFigure = 1e9;

    private const int MaxAcknowledgedFrames = 16;

    public static void Check(Plan plan)
    {
        Within((int)plan.Role, 0, (int)NodeRole.Receiver, "role");
        Within(plan.ReceiverIndex, 0, plan.Channel.ReceiverCount - 1, "receiver");
        Within((int)plan.Solver, 0, (int)SolverKind.DuOpt, "solver");
        Within((int)plan.Source, 0, (int)SourceKind.Application, "source");
        bool mayLackSolver = plan.Role == NodeRole.Receiver || (plan.HasMessages && plan.HarvestFlows);
        Within(plan.WindowEpochs, mayLackSolver ? 0 : 1, ushort.MaxValue, "window");
        Within(plan.EpochSeconds, 0.001, MaxSeconds, "epoch");
        Within((int)plan.Policy, 0, (int)PolicyKind.Threshold, "policy");
        Within(plan.QueueBytes, plan.Source == SourceKind.TestPattern ? 0 : 1, MaxQueueBytes, "queue size");
        Within(plan.SampleSeconds, plan.Source == SourceKind.TestPattern ? 0 : 1, MaxSeconds, "time between samples");
        Within(plan.StartUnixSeconds == Plan.StartsAtFirstBoot ? 0 : plan.StartUnixSeconds, -MaxSeconds, MaxSeconds, "start time");
        Within(plan.RepeatSeconds, plan.RepeatSeconds == 0 ? 0 : 1, MaxSeconds, "repeat time");
        Within(plan.DeadlineSeconds, 0, double.MaxValue, "deadline");
        Within(plan.AcknowledgedFrames, 0, plan.HasMessages ? MaxAcknowledgedFrames : 0, "number of frames to an acknowledgement");
        if (plan.DailyLimits != null)
        {
            Within(plan.AcknowledgedFrames, 1, 1, "number of frames in an uplink");
            Within(plan.DailyLimits.UplinkSeconds, 0.001, double.MaxValue, "daily time on air");
            Within(plan.DailyLimits.Downlinks, 0, double.MaxValue, "number of downlinks a day");
        }

        CheckRadio(plan);
        CheckBoard(plan.Board);
        if (plan.HasMessages)
        {
            CheckStreams(plan);
        }
        else
        {
            Within(plan.Channel.ReceiverCount, 2, 2, "number of receivers (two for bulk data)");
        }
    }

    private static void CheckStreams(Plan plan)
    {
        Within(plan.Streams.Length, 1, DataStream.MaxCount, "number of streams (at most 16)");
        Within(plan.AirModes.Length, 1, MaxModes, "number of modes (messages need one)");
        Within((int)plan.Solver, 0, (int)SolverKind.Exact, "solver (DuOpt knows no messages)");
        Within((int)plan.Source, 0, (int)SourceKind.TestPattern, "source of bulk data (messages leave room for none)");
        Within(plan.QueueBytes, 1, MaxMessageQueueBytes, "queue size");
        foreach (MessageStream stream in plan.Streams)
        {
            Within(stream.Name.Length, 0, MaxStreamNameLength, "length of a stream's name (at most 32)");
            Within(stream.Receiver, 0, plan.Channel.ReceiverCount - 1, "receiver of a stream");
            Within(stream.Bytes, 1, MessageStream.MaxBytes, "size of a message");
            Within(stream.PeriodSeconds, 1, MaxSeconds, "period of a stream");
            Within(stream.Worth, 0, MaxFigure, "worth of a message");
            Within(stream.LifetimeSeconds, 1, double.MaxValue, "lifetime of a message");
            Within(stream.SampleJoules, 0, MaxFigure, "energy of a sample");
            Within(stream.IsConfirmed ? 1 : 0, 0, plan.AcknowledgedFrames, "confirmed stream (its radio has no acknowledgements)");
            Within(stream.FloorShare, 0, 1, "floor of a stream");
            Within(stream.HoldSeconds, 0, MaxSeconds, "time for which a message is held");
        }
    }

    private static void CheckRadio(Plan plan)
    {
        Within((int)plan.Radio, 0, (int)RadioKind.LoRaWan, "radio");
        Within(plan.RadioSettings.Length, 0, MaxRadioSettingsBytes, "block of radio settings");
        Within(plan.AirModes.Length, 0, MaxModes, "number of modes (at most 16)");
        if (plan.Limits.Modes != null)
        {
            Within(plan.Limits.Modes.Length, plan.AirModes.Length, plan.AirModes.Length, "number of modes to plan over");
        }

        foreach (AirMode mode in plan.AirModes)
        {
            Within(mode.Mode.Name.Length, 0, MaxModeNameLength, "length of a mode's name (at most 32)");
            Within(mode.Mode.ReceiverCount, plan.Channel.ReceiverCount, plan.Channel.ReceiverCount, "number of a mode's rates");
            Within(mode.FrameBytes, AirMode.LeastFrameBytes, byte.MaxValue, "size of a frame");
            Within(mode.FirstLayerWatts, 0, MaxFigure, "layer power");
            Within(mode.SecondLayerWatts, 0, MaxFigure, "layer power");
        }
    }

    private static void CheckBoard(BoardFigures board)
    {
        Within(board.CapacitanceFarads, 1e-12, MaxFigure, "capacitance");
        Within(board.FullVolts, 0, 1000, "full voltage");
        Within(board.BrownOutVolts, 0, board.FullVolts, "brown-out voltage");
        Within(board.RestartVolts, board.BrownOutVolts, board.FullVolts, "restart voltage");
        Within(board.ReserveJoules, 0, MaxFigure, "reserve");
        Within(board.AwakeWatts, 0, MaxFigure, "awake power");
        Within(board.LightSleepWatts, 0, MaxFigure, "light-sleep power");
        Within(board.DeepSleepWatts, 0, MaxFigure, "deep-sleep power");
        Within(board.BootSeconds, 0, 600, "boot time");
        Within(board.BootJoules, 0, MaxFigure, "boot energy");
        Within(board.SecondsPerWork, 0, MaxFigure, "solve time");
        Within(board.BurstJoules, 0, MaxFigure, "burst energy");
        Within(board.BurstSeconds, 0, MaxFigure, "burst time");
        Within(board.BurstQuietSeconds, 0, board.BurstSeconds, "quiet time of a burst");
        Within(board.WakeSeconds, 0, 600, "time awake at each wake");
        Within(board.LeakageWatts, 0, MaxFigure, "leakage");
        Within(board.ShuntOhms, 0, MaxFigure, "shunt");
        Within(board.TestLoadOhms, 0, MaxFigure, "test load");
        Within(board.CommitsPerDay, 24, 86400, "number of commits a day (24 to 86,400)");
        Within((int)board.Gauge, 0, (int)GaugeKind.Max17048, "gauge");
        Within(board.GaugeNoiseVolts, 0, 1000, "noise of the gauge");
        Within(board.DividerRatio, 1, 1000, "divider");
        if (board.Curve != null)
        {
            CheckRises(board.Curve.Volts);
            CheckRises(board.Curve.Joules);
        }
    }

    private static void CheckRises(double[] points)
    {
        Within(points.Length, 2, VoltageCurve.MaxPoints, "number of points on the store's curve");
        for (int point = 0; point < points.Length; point++)
        {
            Within(points[point], point == 0 ? 0 : Real.Next(points[point - 1]), MaxFigure, "curve of the store");
        }
    }

    private static void Within(double value, double least, double most, string what)
    {
        if (!Real.IsFinite(value) || value < least || most < value)
        {
            throw new PlanException("the plan's " + what + " is out of range");
        }
    }
}
