using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Checks;

/// <summary>How the checks allow for rounding, and keep their own small.</summary>
internal static class Rounding
{
    // Four to eight units in the last place. More would hide whole bursts at Unix times, where one unit is 0.24 µs.
    private const double TimeShare = 4 * Real.Epsilon;

    /// <summary>How far from this time another may be, and still count as the same instant.</summary>
    public static double OfTime(double seconds) => TimeShare * Real.Abs(seconds);

    /// <summary>How late rounding alone can make a schedule end. Each receiver may need a segment, whose end is rounded up.</summary>
    public static double OfCompletion(double seconds, int receivers) => OfTime(seconds) * Real.Max(1, receivers / 2.0);

    /// <summary>Adds a term to a sum, and keeps what the addition loses (Neumaier). The total is the sum plus what was lost.</summary>
    public static void Add(ref double sum, ref double lost, double term)
    {
        double next = sum + term;
        lost += Real.Abs(sum) < Real.Abs(term) ? term - next + sum : sum - next + term;
        sum = next;
    }
}
