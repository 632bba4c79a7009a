using HarvestNode.Radios.Air;

namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>The most worth that the radio's speed and its duty limit allow, were energy free.</summary>
internal static class AirTimeBound
{
    public static double MostWorth(LeastCosts costs, StepGrid grid, OfferedStream[] streams)
    {
        // A policy may use a whole hour's time on air at once. Spread each of its bursts over the hour that follows, and it never exceeds
        // the limit at any instant. So the modes run at the whole limit, and every message lives an hour longer.
        bool isLimited = costs.Duty < 1;
        double clockRate = isLimited ? Math.Max(1, costs.ClockRate) : 1;
        double speed = isLimited ? clockRate / AirMode.DutyHeadroom : 1;
        RadioMode[] modes = [.. costs.Radio.Modes.Select(air => air.Mode.SpedUp(speed, drawWatts: 0))];

        // A burst's fixed time counts as the bits that the fastest mode would send in it.
        double burstSeconds = costs.Radio.BurstAirSeconds / costs.Duty / clockRate;
        double FastestBps(int receiver) => modes.Select(mode => mode.RateBps(receiver)).DefaultIfEmpty().Max();
        double Bits(OfferedStream stream) => stream.AirBits + stream.BurstShare * burstSeconds * FastestBps(stream.Planned.Receiver);
        Problem problem = grid.Pose(streams, Bits, modes, isLimited ? DutyCycleLimiter.HourSeconds : 0);
        var solver = ExactSolver.For(problem);
        solver.Solve(problem);
        return ProofCheck.MostWorth(problem, solver.Prices);
    }
}
