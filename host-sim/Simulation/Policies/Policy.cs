namespace HarvestNode.Simulation.Policies;

/// <summary>Who decides when and how the node sends.</summary>
public enum Policy
{
    /// <summary>The firmware's own planner.</summary>
    Replan,

    /// <summary>One schedule for the whole forecast, followed by the clock whatever happens.</summary>
    Offline,

    /// <summary>Whatever is queued, as soon and as fast as possible.</summary>
    Greedy,

    /// <summary>Every epoch, the smoothed harvest's worth, as cheaply as possible.</summary>
    Ewma,

    /// <summary>The optimum given the true weather and traffic: a bound on the others.</summary>
    Clairvoyant,

    /// <summary>A fixed floor and a fixed time to wait for each stream. The firmware can run it too.</summary>
    Threshold,
}

/// <summary>The policies as users name them.</summary>
public static class PolicyNames
{
    public static IReadOnlyList<Policy> All { get; } = Enum.GetValues<Policy>();

    /// <summary>Those that can run a scenario. Offline and ewma know only bulk data.</summary>
    public static IReadOnlyList<Policy> For(Scenario scenario) =>
        scenario.HasMessages ? [Policy.Replan, Policy.Threshold, Policy.Greedy, Policy.Clairvoyant] : All;

    /// <summary>The policy's name on the command line and in output.</summary>
    public static string Name(Policy policy) => policy.ToString().ToLowerInvariant();

    public static Policy? Find(string? name) => All.Where(policy => Name(policy) == name).Cast<Policy?>().FirstOrDefault();
}
