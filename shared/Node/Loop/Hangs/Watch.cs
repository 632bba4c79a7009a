using System;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop.Hangs;

/// <summary>Tells the watchdog how long each step of a wake may take, and remembers whose code the step is.</summary>
internal sealed class Watch(IWatchdog? watchdog)
{
    /// <summary>For a call of an application's code. Most sensors warm up within it.</summary>
    public const double CallSeconds = 30;

    /// <summary>For the firmware's usual steps. The slowest goes through a full queue, with a read of flash for each message.</summary>
    public const double StepSeconds = 120;

    /// <summary>For a solve, the check of a new plan, a dump and the self-test, each on the slowest board.</summary>
    public const double LongSeconds = 3600;

    public Activity Activity { get; private set; } = Activity.Firmware;

    /// <summary>A slow sensor costs energy, and so gets twice the time that its stream's sample pays for.</summary>
    public static double SourceSeconds(Plan plan)
    {
        double joules = 0;
        foreach (MessageStream stream in plan.Streams)
        {
            joules = Real.Max(joules, stream.SampleJoules);
        }

        return CallSeconds + (0 < plan.Board.AwakeWatts ? Real.Min(2 * joules / plan.Board.AwakeWatts, LongSeconds) : 0);
    }

    /// <summary>For the console. Streams count from 1 there.</summary>
    public static string DescribeHang(Activity activity) => "the watchdog ended a hang in " + activity switch
    {
        Activity.Source => "the source",
        Activity.Planner => "the policy",
        Activity.Firmware => "the firmware",
        _ => "the source's sample of stream " + ((int)activity + 1).ToString(),
    };

    public void Begin(Activity activity, double seconds)
    {
        Activity = activity;
        watchdog?.Allow(seconds);
    }

    /// <summary>Begins one of the firmware's own steps, which may take this much longer than a usual one.</summary>
    public void Step(double moreSeconds = 0) => Begin(Activity.Firmware, StepSeconds + moreSeconds);

    /// <summary>Makes one call of the source, and returns what it threw, if anything.</summary>
    public Exception? Call(ISourceCaller caller, Activity call, double seconds, double allowedSeconds)
    {
        Exception? failure = null;
        Begin(call, allowedSeconds);
        try
        {
            caller.CallSource(call, seconds);
        }
        catch (Exception exception)
        {
            failure = exception;
        }

        Step();
        return failure;
    }
}
