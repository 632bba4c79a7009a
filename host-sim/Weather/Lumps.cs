namespace HarvestNode.Weather;

/// <summary>
/// Turns a flowing harvest into the arrivals that the solvers take. Energy is credited only once it has all fallen. A lump larger than
/// the room in the store would spill where the flow does not, so large ones are split.
/// </summary>
public static class Lumps
{
    /// <summary>A plan must leave room for each lump before it arrives, so this is the share of the store that lumping can hide.</summary>
    public const double DefaultShareOfStore = 0.25;

    // Beyond this the store fills many times over in one step, and the spill is real.
    private const int MostPartsOfAStep = 64;

    /// <summary>
    /// One lump at the end of each step in which energy falls, and at the end of the span. A step that brings more than
    /// a share of the store is cut into parts of equal energy, each credited at the instant by which it has fallen.
    /// </summary>
    public static IEnumerable<(double TimeSeconds, double EnergyJoules)> Split(
        Harvest harvest, double fromSeconds, double toSeconds, double stepSeconds, double storageJoules,
        double shareOfStore = DefaultShareOfStore)
    {
        double start = fromSeconds;
        for (long step = 1; start < toSeconds; step++)
        {
            double end = Math.Min(fromSeconds + step * stepSeconds, toSeconds);
            double joules = harvest.EnergyJoules(start, end);
            if (joules > 0)
            {
                int parts = (int)Math.Clamp(Math.Ceiling(joules / (shareOfStore * storageJoules)), 1, MostPartsOfAStep);
                for (int part = 1; part <= parts; part++)
                {
                    yield return (part == parts ? end : TimeToGather(harvest, start, end, joules * part / parts), joules / parts);
                }
            }

            start = end;
        }
    }

    private static double TimeToGather(Harvest harvest, double fromSeconds, double toSeconds, double joules)
    {
        foreach ((double start, double end, double watts) in harvest.Pieces(fromSeconds, toSeconds))
        {
            if (watts * (end - start) >= joules)
            {
                return start + joules / watts;
            }

            joules -= watts * (end - start);
        }

        return toSeconds;
    }
}
