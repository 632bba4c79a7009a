namespace HarvestNode.Simulation.Policies.Bounds;

internal static class ModeScaling
{
    /// <summary>A mode that sends so many times as fast and has no limit on its reach. The given draw grows as much.</summary>
    public static RadioMode SpedUp(this RadioMode mode, double speed, double drawWatts) =>
        new(mode.Name, drawWatts * speed, [.. mode.Rates.Select(bps => bps * speed)], null);
}
