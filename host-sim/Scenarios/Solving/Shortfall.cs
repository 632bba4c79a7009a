namespace HarvestNode.Scenarios.Solving;

/// <summary>Why no schedule delivers everything, found by solving again with one thing changed at a time.</summary>
/// <param name="Limits">The scenario keys that prevent delivery.</param>
/// <param name="LackingJoules">The least extra energy at time 0 that would do with an unlimited store. Null when no energy would.</param>
/// <param name="NeededStorageJoules">The store that this takes, when the scenario's is too small.</param>
/// <param name="Reason">The same, as sentences.</param>
public sealed record Shortfall(IReadOnlyList<string> Limits, double? LackingJoules, double? NeededStorageJoules, string Reason)
{
    // The searches find an amount to this share of itself.
    private const double Precision = 1e-4;

    // They first bracket it by so many steps of this factor, which span 48 decades.
    private const int MostBracketSteps = 40;
    private const double BracketFactor = 16;

    private static readonly (string Key, Action<NodeLimits> Lift)[] Liftable =
    [
        ("idle_power_w", limits => limits.IdlePowerWatts = 0),
        ("circuit_power_w", limits => limits.CircuitPowerWatts = 0),
        ("amplifier_efficiency", limits => limits.AmplifierEfficiency = 1),
        ("max_power_w", limits => limits.MaxPowerWatts = NodeLimits.Unlimited),
        ("max_loss_db", OutOfReach.LiftReach),
    ];

    public static Shortfall Of(Problem problem)
    {
        // With a deadline, data may stay behind, so only idle power can leave a problem without a schedule.
        var trial = new AlteredSolves(problem);
        if (!problem.HasDeadline && OutOfReach.Of(problem, trial) is { } unreachable)
        {
            return unreachable;
        }

        double harvest = problem.HarvestJoules();

        // With an ideal store and transmitter, the least energy has a closed form.
        bool isIdeal = problem.Limits is { Modes: null, StorageJoules: NodeLimits.Unlimited, CircuitPowerWatts: 0, IdlePowerWatts: 0 };
        if (isIdeal && problem.Arrivals.Changes is null && !problem.HasDeadline)
        {
            double least = problem.LeastEnergyJoules() / problem.Limits.AmplifierEfficiency;
            return Describe(problem, trial, Math.Max(0, least - harvest), neededStorage: null);
        }

        bool WorksWith(double extraJoules, double storageJoules) =>
            trial.Works(extraJoules, limits => limits.StorageJoules = storageJoules);
        double lacking = Least(extra => WorksWith(extra, NodeLimits.Unlimited), harvest > 0 ? harvest : 1);

        // With nothing to spare, no spill at all is allowed, so the store is sized for a hair more.
        double topUp = lacking * (1 + Precision);
        bool storeWillDo = WorksWith(topUp, problem.Limits.StorageJoules);
        return Describe(problem, trial, lacking, storeWillDo ? null : Least(store => WorksWith(topUp, store), harvest + topUp));
    }

    private static IEnumerable<string> Starvation(Problem problem)
    {
        if (problem.StarvedSeconds() is not double seconds)
        {
            yield break;
        }

        yield return $"Even if nothing is sent, idle_power_w empties the store before {Units.Instant(seconds)}.";
        if (seconds <= problem.FirstArrivalSeconds())
        {
            yield return "The clock starts at 0 with an empty store, so idle power needs a first charge at 0.";
        }
    }

    private static Shortfall Describe(Problem problem, AlteredSolves trial, double lacking, double? neededStorage)
    {
        string[] lifted = [.. Liftable.Where(limit => trial.Works(0, limit.Lift)).Select(limit => limit.Key)];
        string harvest = Units.Joules(problem.HarvestJoules());
        List<string> limits = [], sentences = [.. Starvation(problem)];
        if (lacking > 0 || neededStorage is null)
        {
            limits.Add("energy_j");
            sentences.Add($"It lacks {Units.Joules(lacking)} of energy at the start, on top of the {harvest} that arrives.");
        }

        if (neededStorage is { } store)
        {
            limits.Add("storage_j");
            string cause = lacking > 0
                ? "The store is too small as well"
                : $"The {harvest} that arrives would do, but the store spills energy that it then lacks";
            sentences.Add(
                $"{cause}: storage_j is {Units.Joules(problem.Limits.StorageJoules)}, and would have to be {Units.Joules(store)}.");
        }

        if (lifted.Length > 0)
        {
            sentences.Add($"It could be delivered without the limit of {string.Join(", or without that of ", lifted)}.");
        }

        return new([.. limits, .. lifted], lacking, neededStorage, string.Join(' ', sentences));
    }

    // The least amount that works, from above. The search is geometric, since the scale is unknown.
    private static double Least(Func<double, bool> works, double guess)
    {
        if (works(0))
        {
            return 0;
        }

        double enough = guess;
        for (int step = 0; step < MostBracketSteps && !works(enough); step++)
        {
            enough *= BracketFactor;
        }

        double tooLittle = enough / BracketFactor;
        for (int step = 0; step < MostBracketSteps && works(tooLittle); step++)
        {
            (enough, tooLittle) = (tooLittle, tooLittle / BracketFactor);
        }

        while (enough > tooLittle * (1 + Precision))
        {
            double middle = Math.Sqrt(enough) * Math.Sqrt(tooLittle);
            (tooLittle, enough) = works(middle) ? (tooLittle, middle) : (middle, enough);
        }

        return enough;
    }
}
