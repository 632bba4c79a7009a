using System;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning;

/// <summary>What the node knows when it decides. Totals count from the plan's first boot.</summary>
internal sealed class Situation(Plan plan, Forecast forecast, IPayloads payloads, IScheduleStore schedule, IAirTime? airTime)
{
    /// <summary>The standard deviation of a metered harvest, as a share of it. The meter only samples it at each wake.</summary>
    public const double HarvestSigmaShare = 0.5;

    /// <summary>Its cursor stands at the first row after <see cref="NowSeconds"/>. The planner may move it.</summary>
    public readonly Forecast Forecast = forecast;

    public readonly IPayloads Payloads = payloads;

    /// <summary>Empty under a new plan.</summary>
    public readonly IScheduleStore Schedule = schedule;

    /// <summary>Null for bulk data.</summary>
    public readonly MessageQueues? Messages = payloads as MessageQueues;

    /// <summary>Null when the radio has no duty limit.</summary>
    public readonly IAirTime? AirTime = airTime;

    public readonly SendingTime SendingTime = new(plan, airTime);

    /// <summary>Null when bursts are not acknowledged.</summary>
    public Links? Links;

    /// <summary>Whether new data can wake the node.</summary>
    public bool HasEventPin;

    /// <summary>Node time: seconds on the forecast's axis.</summary>
    public double NowSeconds;

    /// <summary>False once time has been lost, until it is set again. The forecast's day and night may then be anywhere.</summary>
    public bool TimeIsKnown;

    /// <summary>Since the last decision the plan is new, power was lost, or time has jumped.</summary>
    public bool Interrupted;

    /// <summary>False for the first decision of a wake. After a burst, the harvest sample is still that of the wake.</summary>
    public bool FollowsBurst;

    /// <summary>The wait if the next burst should fail. It doubles with each failure, so that a broken radio drains nothing.</summary>
    public double RetrySeconds;

    /// <summary>Energy above the brown-out voltage. It is reckoned from harvest and costs, and corrected by any gauge.</summary>
    public double StoreJoules;

    /// <summary>The standard deviation of that, as far as it stems from the gauge's noise.</summary>
    public double StoreSigmaJoules;

    /// <summary>Zero without a gauge.</summary>
    public double StoreVolts;

    /// <summary>A sample of the harvester, or what the store's last readings imply. Zero without a gauge.</summary>
    public double HarvestWatts;

    /// <summary>The total of that over time. Without a gauge it follows the forecast.</summary>
    public double HarvestedJoules;

    /// <summary>The total of the forecast's rows up to now.</summary>
    public double ForecastJoules;

    /// <summary>The total that the bursts sent so far should have cost.</summary>
    public double RadioJoules;

    /// <summary>What the messages taken since the last reading of the store should have cost.</summary>
    public double SampleJoules;

    /// <summary>What the short wakes since the planner's last reading should have cost, with their samples.</summary>
    public double ShortWakeJoules;

    /// <summary>What an application's policy has just thrown. Its planner leaves that here for the loop to journal.</summary>
    public Exception? PolicyFailure;

    /// <summary>The share of the time for which the radio may send.</summary>
    public double Duty => AirTime == null ? 1 : AirTime.Limit;

    /// <summary>Only for bulk data.</summary>
    public bool HasBulkBacklog => 0 < Payloads.QueuedBytes(0) + Payloads.QueuedBytes(1);

    /// <summary>Until then the stream's receiver is not to be called.</summary>
    public double ReadySeconds(int stream) => Links == null ? 0 : Links.ReadySeconds(this, stream);

    /// <summary>For the message at a queue's cursor: until its lifetime ends, or the plan does.</summary>
    public double SecondsLeft(int stream) =>
        Real.Min(Messages!.TakenSeconds(stream) + plan.Streams[stream].LifetimeSeconds, plan.DeadlineSeconds) - NowSeconds;
}
