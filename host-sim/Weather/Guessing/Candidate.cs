using HarvestNode.Weather.Rows;

namespace HarvestNode.Weather.Guessing;

/// <summary>A column or a series that might be the one to read, with what its words say of it.</summary>
/// <param name="Index">Its place among the others.</param>
/// <param name="Text">All that the file says of it.</param>
/// <param name="Role">What it holds.</param>
/// <param name="Stated">The unit that the file gives it.</param>
/// <param name="Implied">The unit that its name suggests.</param>
internal sealed record Candidate(int Index, string Text, Role Role, Unit? Stated, Unit? Implied)
{
    public Unit? Unit => Stated ?? Implied;

    public bool IsLight => Role is Role.Global or Role.Tilted or Role.Light;

    public bool IsPartOfLight => Role is Role.DirectNormal or Role.Diffuse or Role.Part;

    /// <param name="index">Its place among the others.</param>
    /// <param name="texts">What the file says of it, with the name first. The first text that answers a question settles it.</param>
    public static Candidate Of(int index, params string[] texts)
    {
        Unit? stated = texts.Select(UnitText.StatedIn).FirstOrDefault(unit => unit is not null);
        Role role = texts.Select(text => Vocabulary.RoleOf(text, stated?.Quantity)).FirstOrDefault(role => role != Role.Unknown);
        string all = string.Join(' ', texts).Trim();
        var candidate = new Candidate(index, all, role, stated, UnitText.ImpliedBy(all));

        // Light in watts has lost the rest of its unit.
        return candidate.IsLight && stated?.Quantity == Quantity.Power ? candidate with { Stated = null, Implied = null } : candidate;
    }

    /// <summary>
    /// Those that have the best claim to be what a node harvests. Light comes before a panel's output, and the light on level ground first.
    /// </summary>
    /// <param name="all">The candidates.</param>
    /// <param name="wanted">What the user's unit measures.</param>
    public static Candidate[] Best(Candidate[] all, Quantity? wanted)
    {
        Candidate[] fitting = [.. all.Where(one => wanted is null || (one.Unit?.Quantity ?? wanted) == wanted)];
        bool wantsLight = wanted != Quantity.Power;
        bool wantsPower = wanted == Quantity.Power || (wanted is null && !all.Any(one => one.IsPartOfLight || one.Role == Role.ClearSky));
        Func<Candidate, bool>[] claims =
        [
            one => wantsLight && one.Role == Role.Global,
            one => wantsLight && one.IsLight,
            one => wantsLight && one is { Role: Role.Unknown, Unit: not null },
            one => wantsPower && one.Role == Role.Power,
        ];
        Candidate[] first = claims.Select(claim => fitting.Where(claim).ToArray()).FirstOrDefault(found => found.Length > 0, []);
        return [.. first.Where(one => one.Rank == first.Min(other => other.Rank))];
    }

    // A station often logs one sensor both as a rate and as an amount, or both in W/m² and in lux.
    private int Rank => Unit switch
    {
        null => 3,
        { Quantity: Quantity.Illuminance } => 2,
        { IsAmount: true } => 1,
        _ => 0,
    };
}
