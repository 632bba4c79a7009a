using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Checks;

/// <summary>The rules that one segment must keep by itself, whatever is in the store and the queues.</summary>
internal static class SegmentRules
{
    private const double Slack = ScheduleCheck.Slack;

    public static bool IsWellFormed(Problem problem, Schedule schedule, int segment)
    {
        RadioMode[]? modes = problem.Limits.Modes;
        double start = schedule.StartSeconds(segment), seconds = schedule.DurationSeconds(segment);
        int mode = schedule.Mode(segment);
        bool fitsTheProblem = schedule.ReceiverCount == problem.Channel.ReceiverCount && schedule.StreamCount == problem.StreamCount;
        bool hasTimes = Guard.IsAmount(start) && Guard.IsAmount(seconds) && Real.IsFinite(start + seconds);
        bool namesAMode = modes == null || (mode >= 0 && mode < modes.Length);
        bool holds = fitsTheProblem && hasTimes && namesAMode;
        for (int receiver = 0; receiver < schedule.ReceiverCount; receiver++)
        {
            holds &= Guard.IsAmount(schedule.RateBps(segment, receiver)) && Guard.IsAmount(schedule.LayerPowerWatts(segment, receiver));
        }

        for (int stream = 0; stream < schedule.StreamCount; stream++)
        {
            holds &= Guard.IsAmount(schedule.StreamBps(segment, stream));
        }

        return holds;
    }

    /// <summary>Whether the segment's mode or layer powers carry its rates on this channel.</summary>
    public static bool CarriesItsRates(NodeLimits limits, Channel channel, Schedule schedule, int segment) =>
        limits.Modes == null
            ? LayersCarry(channel, schedule, segment)
            : ModeCarries(limits.Modes[schedule.Mode(segment)], channel, schedule, segment);

    public static bool KeepsThePeakPower(NodeLimits limits, Schedule schedule, int segment) =>
        RadiatedWatts(schedule, segment) * (1 - Slack) <= limits.MaxPowerWatts;

    /// <summary>Whether each receiver's rate covers the rates of its streams.</summary>
    public static bool CarriesItsStreams(DataStream[] streams, Schedule schedule, int segment)
    {
        for (int receiver = 0; receiver < schedule.ReceiverCount; receiver++)
        {
            double carriedBps = 0;
            for (int stream = 0; stream < streams.Length; stream++)
            {
                carriedBps += streams[stream].Receiver == receiver ? schedule.StreamBps(segment, stream) : 0;
            }

            if (schedule.RateBps(segment, receiver) * (1 + Slack) < carriedBps)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>What the segment takes from the store, beyond the idle power.</summary>
    public static double DrawWatts(NodeLimits limits, Schedule schedule, int segment) =>
        limits.Modes == null
            ? RadiatedWatts(schedule, segment) / limits.AmplifierEfficiency + limits.CircuitPowerWatts
            : limits.Modes[schedule.Mode(segment)].DrawWatts;

    private static double RadiatedWatts(Schedule schedule, int segment)
    {
        double watts = 0;
        for (int receiver = 0; receiver < schedule.ReceiverCount; receiver++)
        {
            watts += schedule.LayerPowerWatts(segment, receiver);
        }

        return watts;
    }

    // A receiver cancels the layers of the weaker ones, and hears those of the stronger ones as noise.
    private static bool LayersCarry(Channel channel, Schedule schedule, int segment)
    {
        double strongerWatts = 0;
        foreach (int receiver in channel.ByStrength)
        {
            double watts = schedule.LayerPowerWatts(segment, receiver);
            double capacityBps = channel.BpsPerNat * Real.Log1p(watts / (strongerWatts + channel.Noises[receiver]));
            if (capacityBps * (1 + Slack) < schedule.RateBps(segment, receiver))
            {
                return false;
            }

            strongerWatts += watts;
        }

        return true;
    }

    private static bool ModeCarries(RadioMode mode, Channel channel, Schedule schedule, int segment)
    {
        for (int receiver = 0; receiver < schedule.ReceiverCount; receiver++)
        {
            double topBps = channel.PathLossDb(receiver) <= mode.MaxLossDb(receiver) ? mode.RateBps(receiver) : 0;
            if (topBps * (1 + Slack) < schedule.RateBps(segment, receiver))
            {
                return false;
            }
        }

        return true;
    }
}
