namespace HarvestNode.Scenarios.Solving;

/// <summary>The shortfalls that no energy can mend, because the radio cannot carry the data.</summary>
internal static class OutOfReach
{
    /// <summary>Null when enough energy would deliver everything.</summary>
    public static Shortfall? Of(Problem problem, AlteredSolves trial)
    {
        int[] receivers = [.. Enumerable.Range(0, problem.Channel.ReceiverCount).Where(one => problem.Arrivals.TotalBits(one) > 0)];
        if (problem.Limits.Modes is not { } modes)
        {
            bool isMute = problem.Limits.MaxPowerWatts == 0 && receivers.Length > 0;
            return isMute ? BeyondEnergy("max_power_w", "With max_power_w at 0 nothing can be sent.") : null;
        }

        foreach (int receiver in receivers)
        {
            if (NeverReached(problem, modes, receiver) is { } never)
            {
                return never;
            }
        }

        // The last epoch has no end, so air time can only be short for a receiver that is then out of reach.
        Channel last = problem.Channels().Last();
        int[] fading = [.. receivers.Where(receiver => !Reaches(modes, last, receiver))];
        if (fading.Length == 0 || trial.Works(0, MakeFree))
        {
            return null;
        }

        string whom = string.Join(" and ", fading.Select(receiver => $"receiver {receiver + 1}"));
        return BeyondEnergy("max_loss_db", $"No energy would do: the modes reach {whom} for too short a time to carry the data.");
    }

    /// <summary>Lets every mode reach every receiver that it has a rate for.</summary>
    public static void LiftReach(NodeLimits limits) =>
        limits.Modes = limits.Modes?.Select(mode => new RadioMode(mode.Name, mode.DrawWatts, mode.Rates, null)).ToArray();

    private static Shortfall BeyondEnergy(string key, string reason) => new([key], LackingJoules: null, NeededStorageJoules: null, reason);

    private static void MakeFree(NodeLimits limits)
    {
        limits.IdlePowerWatts = 0;
        limits.Modes = limits.Modes?.Select(mode => new RadioMode(mode.Name, 0, mode.Rates, mode.MaxLossesDb)).ToArray();
    }

    private static Shortfall? NeverReached(Problem problem, RadioMode[] modes, int receiver)
    {
        RadioMode[] serving = [.. modes.Where(mode => mode.RateBps(receiver) > 0)];
        if (serving.Length == 0)
        {
            return BeyondEnergy("modes", $"None of the modes carries data to receiver {receiver + 1}.");
        }

        int lastData = problem.Rows().Last(row => problem.Arrivals.Bits(row, receiver) > 0);
        double leastLossDb = problem.Channels().Skip(lastData).Min(channel => channel.PathLossDb(receiver));
        double reachDb = serving.Max(mode => mode.MaxLossDb(receiver));
        string when = Units.Instant(problem.Arrivals.TimeSeconds(lastData));
        return leastLossDb <= reachDb ? null : BeyondEnergy(
            "max_loss_db",
            $"No mode reaches receiver {receiver + 1} once its last data has arrived, at {when}: "
            + $"its path loss is then {leastLossDb} dB or more, and max_loss_db is at most {reachDb} dB.");
    }

    private static bool Reaches(RadioMode[] modes, Channel channel, int receiver) =>
        modes.Any(mode => mode.RateBps(receiver) > 0 && channel.PathLossDb(receiver) <= mode.MaxLossDb(receiver));
}
