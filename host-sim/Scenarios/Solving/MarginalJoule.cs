namespace HarvestNode.Scenarios.Solving;

/// <summary>What one more joule would bring, and when, as the prices of a solution tell it.</summary>
public static class MarginalJoule
{
    private const int MostListed = 5;

    // A price below this share of the highest is no price, and a change below the next is no change.
    private const double Negligible = 1e-5;
    private const double SmallestChange = 1e-3;

    /// <summary>The price of a joule from each instant on, over the time that the clock shows.</summary>
    public static IEnumerable<(double Seconds, double Price)> Steps(Prices prices, ScenarioClock clock)
    {
        for (int step = 0; step < prices.Count && prices.StartSeconds(step) < clock.EndSeconds; step++)
        {
            bool isOver = step + 1 < prices.Count && prices.StartSeconds(step + 1) <= clock.OriginSeconds;
            if (!isOver)
            {
                yield return (Math.Max(prices.StartSeconds(step), clock.OriginSeconds), prices.PerJoule(step));
            }
        }
    }

    internal static string Describe(Solution solution, ScenarioClock clock)
    {
        PricedGoal goal = GoalOf(solution, clock);
        (double Seconds, double Price)[] steps = [.. Steps(solution.Prices!, clock)];
        (double dearestSeconds, double highest) = steps.DefaultIfEmpty().MaxBy(step => step.Price);
        if (highest * solution.Problem.HarvestJoules() <= Negligible * goal.Achieved)
        {
            return $"More energy would not help: {WhyEnergyIsFree(solution)}.";
        }

        string Gain(double price) => price < Negligible * highest ? "nothing" : goal.Text(price);
        bool IsChange(int step) => step == 0 || Math.Abs(steps[step].Price - steps[step - 1].Price) > SmallestChange * highest;
        int[] changes = [.. Enumerable.Range(0, steps.Length).Where(IsChange)];
        string atFirst = Gain(steps[0].Price);
        string later = atFirst == Gain(highest) ? "never by more" : $"at most {Gain(highest)}, from {clock.Text(dearestSeconds)}";
        string gains = changes.Length <= MostListed
            ? string.Join(", ", changes.Select(step => $"{Gain(steps[step].Price)} from {clock.Text(steps[step].Seconds)}"))
            : $"{atFirst} at the start, and {later}";
        return $"At the margin, one more joule would {goal.Verb} {gains}.";
    }

    private static PricedGoal GoalOf(Solution solution, ScenarioClock clock) => solution switch
    {
        { HasStreams: true } => new("raise the worth by", solution.DeliveredWorth, Units.Worth),
        { DeliversEverything: true } => new("shorten the optimum by", clock.EndSeconds - clock.OriginSeconds, Units.Seconds),
        _ => new("raise the share by", solution.DeliveredShare, share => $"{100 * share:G3}%"),
    };

    private static string WhyEnergyIsFree(Solution solution) => solution switch
    {
        { HasStreams: false } => "the data's arrival or the radio's top rate sets the pace",
        _ when solution.DeliveredWorth >= (1 - Solution.Tolerance) * solution.OfferedWorth => "all that has a worth is delivered",
        _ => "the radio's top rate or its reach sets the limit",
    };

    /// <summary>What the prices measure: what a joule does to it, how much of it the solution has, and how an amount is written.</summary>
    private sealed record PricedGoal(string Verb, double Achieved, Func<double, string> Text);
}
