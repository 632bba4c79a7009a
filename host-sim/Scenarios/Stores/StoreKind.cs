namespace HarvestNode.Scenarios.Stores;

/// <summary>A chemistry, with typical figures at room temperature.</summary>
/// <param name="Name">The value of <c>store.kind</c> in a scenario.</param>
/// <param name="EmptyVolts">It is harmed below this.</param>
/// <param name="FullVolts">Its resting voltage when full.</param>
/// <param name="SelfDischarge">The share of its charge that it loses in 30 days.</param>
/// <param name="RestingVolts">A battery's voltage at equal steps of charge, from empty to full. Null for a capacitor.</param>
internal sealed record StoreKind(string Name, double EmptyVolts, double FullVolts, double SelfDischarge, double[]? RestingVolts = null)
{
    /// <summary>It takes no charge below this. Null for a store that takes it in any weather.</summary>
    public double? ColdestChargeCelsius { get; init; }

    public bool IsBattery => RestingVolts is not null;

    /// <summary>
    /// As many cells in series as the board's full voltage needs. Its self-discharge is the reference node's leakage, which is unconfirmed.
    /// </summary>
    public static StoreKind Supercapacitor { get; } = new("supercapacitor", 0, double.PositiveInfinity, 0.8);

    /// <summary>Usual datasheet figures, unconfirmed. The cold is the lowest at which Eaton's HS1020-3R8506-R operates.</summary>
    public static StoreKind LithiumIonCapacitor { get; } = new("lithium-ion-capacitor", 2.5, 3.8, 0.02) { ColdestChargeCelsius = -15 };

    /// <summary>The curve is Ampow's chart, as others quote it. A cell loses about 2% a month, and its protection circuit 3%.</summary>
    public static StoreKind LiPo { get; } = Battery("lipo", 0.05,
    [
        3.27, 3.61, 3.69, 3.71, 3.73, 3.75, 3.77, 3.79, 3.80, 3.82, 3.84, 3.85, 3.87, 3.91, 3.95, 3.98, 4.02, 4.08, 4.11, 4.15, 4.20,
    ]);

    /// <summary>The curve is Meshtastic's table of resting voltages. Vendors give a self-discharge of 2 to 3%.</summary>
    public static StoreKind LiFePO4 { get; } = Battery("lifepo4", 0.03, [3.00, 3.12, 3.20, 3.23, 3.25, 3.26, 3.27, 3.29, 3.32, 3.35, 3.40]);

    public static IReadOnlyList<StoreKind> All { get; } = [Supercapacitor, LithiumIonCapacitor, LiPo, LiFePO4];

    public static StoreKind Battery(string name, double selfDischarge, double[] restingVolts) =>
        new(name, restingVolts[0], restingVolts[^1], selfDischarge, restingVolts) { ColdestChargeCelsius = 0 };
}
