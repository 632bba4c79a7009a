namespace HarvestNode.Simulation.Board;

/// <summary>What drives the event pin.</summary>
internal interface IDataLine
{
    /// <summary>The true time at which it next goes high.</summary>
    double NextSeconds { get; }

    /// <summary>Whether it is high until the node has taken what it announces.</summary>
    bool IsLatched { get; }
}

/// <summary>The event pin of a simulated board.</summary>
internal sealed class SimulatedPin(IDataLine line) : IEventPin
{
    private bool isArmed;
    private bool hasWoken;

    public bool IsHigh => hasWoken || line.IsLatched;

    public void Acknowledge() => hasWoken = false;

    public void Arm(bool wakes) => isArmed = wakes;

    /// <summary>How long a sleep really lasts that starts at this time.</summary>
    public double SleepSeconds(double startSeconds, double seconds)
    {
        hasWoken = isArmed && line.NextSeconds < startSeconds + seconds;
        return hasWoken ? Math.Max(0, line.NextSeconds - startSeconds) : seconds;
    }
}
