using HarvestNode.Simulation.Board;

namespace HarvestNode.Simulation.Results;

/// <summary>Counts the bursts that carried data, and tells a trace of each.</summary>
internal sealed class BurstLog(Plan plan, Supply supply)
{
    public event Action<AppliedBurst>? Sent;

    public long Count { get; private set; }

    public double LastEndSeconds { get; private set; }

    /// <summary>True from a burst's start until it is accounted for. The queues' figures are stale in between.</summary>
    public bool IsSending { get; set; }

    /// <summary>Adds a burst that has just ended.</summary>
    /// <param name="sentBits">By receiver.</param>
    public void Add(SetPoint setPoint, double startSeconds, double[] sentBits)
    {
        double durationSeconds = supply.Seconds - startSeconds;
        Count++;
        LastEndSeconds = Math.Min(startSeconds + durationSeconds, supply.EndSeconds);
        string? mode = setPoint.Mode == Schedule.NoMode ? null : plan.AirModes[setPoint.Mode].Mode.Name;
        Sent?.Invoke(new AppliedBurst(startSeconds, durationSeconds, mode, [.. setPoint.LayerPowerWatts], [.. setPoint.RateBps], sentBits));
    }
}
