using HarvestNode.Radios.Air;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>A radio that can do whatever the true one can under its duty limit, for the bound on bulk data.</summary>
/// <param name="Modes">Null for a radio that has none.</param>
/// <param name="DelaySeconds">How much later than the true radio it may send a bit.</param>
/// <param name="DelayedJoules">The most that it may thus have yet to spend. Its store needs room for that.</param>
internal sealed record BulkRadio(RadioMode[]? Modes, double DelaySeconds, double DelayedJoules)
{
    /// <summary>
    /// The plan's modes keep some way below the limit, while a policy may use a whole hour's time on air at once. Spread each of its
    /// bursts over the hour that follows, and it never exceeds the limit at any instant. Listed rows are judged by when they end, which
    /// must not move, so they get the full speed on the air instead.
    /// </summary>
    public static BulkRadio Of(World world)
    {
        double duty = world.DutyLimit;
        if (duty >= 1 || world.Plan.Limits.Modes is not { } planned)
        {
            return new BulkRadio(world.Plan.Limits.Modes, 0, 0);
        }

        double clockRate = Math.Max(1, world.ClockRate);
        double speed = world.Design.HarvestFlows ? clockRate / AirMode.DutyHeadroom : 1 / (duty * AirMode.DutyHeadroom);
        double delaySeconds = world.Design.HarvestFlows ? DutyCycleLimiter.HourSeconds : 0;
        RadioMode[] modes = [.. planned.Select(mode => mode.SpedUp(speed, mode.DrawWatts))];
        return new BulkRadio(modes, delaySeconds, delaySeconds * modes.Max(mode => mode.DrawWatts) * world.Truth.RadioScale);
    }
}
