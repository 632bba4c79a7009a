namespace HarvestNode.Simulation.Board;

/// <summary>
/// A capacitor with a leakage resistor across it and a clamp at its full voltage. With steady harvest and load its energy
/// follows dE/dt = harvest − load − 2E/RC, which is solved exactly, so no result depends on a time step.
/// A battery differs only in the voltage that it shows. Neither has a series resistance.
/// </summary>
internal sealed class Store
{
    // An optimal schedule empties the store exactly, so it may come up short by rounding or by the clock's ticks.
    private const double RoundingShare = 1e-7;
    private const double RoundingSeconds = 2e-6;

    private readonly VoltageCurve? curve;
    private readonly double scale;
    private readonly double farads;
    private readonly double leakPerSecond;

    // The charge below the brown-out voltage, which leaks but cannot be used.
    private readonly double unusableJoules;

    // Above the brown-out level, and so negative after a long dark spell.
    private double level;
    private double leaked;

    public Store(BoardSettings board, TruthSettings truth, double initialCharge)
    {
        (curve, scale) = (board.Curve, truth.CapacitanceScale);
        farads = board.CapacitanceFarads * scale;
        unusableJoules = farads / 2 * board.BrownOutVolts * board.BrownOutVolts;
        leakPerSecond = 2 * truth.IdleScale / (board.LeakageOhms * farads);
        CapacityJoules = board.HasStore ? board.StorageJoules * scale : board.StorageJoules;
        RestartJoules = board.RestartJoules * scale;
        level = InitialJoules = board.HasStore ? CapacityJoules * initialCharge : 0;
    }

    public double CapacityJoules { get; }

    public double RestartJoules { get; }

    public double InitialJoules { get; }

    public double HarvestedJoules { get; private set; }

    public double SpilledJoules { get; private set; }

    /// <summary>
    /// What leaks away below the brown-out level is counted when the harvest makes it good, so <see cref="Joules"/> balances.
    /// </summary>
    public double LeakedJoules => Math.Max(0, leaked + Math.Min(0, level));

    public double Joules => Math.Max(0, level);

    public double Volts => curve?.VoltsAt(Joules / scale) ?? Math.Sqrt(2 * Math.Max(0, level + unusableJoules) / farads);

    /// <summary>The leakage just above the brown-out level, which is the least that a running node has.</summary>
    public double LeastLeakageWatts => leakPerSecond * unusableJoules;

    /// <summary>A lump of harvest.</summary>
    public void Add(double joules)
    {
        HarvestedJoules += joules;
        SpilledJoules += Math.Max(0, level + joules - CapacityJoules);
        level = Math.Min(level + joules, CapacityJoules);
    }

    /// <summary>
    /// Runs a load, and returns for how long and at what cost: less than asked if the store falls to the brown-out level.
    /// </summary>
    public (double Seconds, double Joules) Drain(double seconds, double harvestWatts, double loadWatts)
    {
        double netWatts = NetWatts(harvestWatts, loadWatts);
        double lasts = netWatts < 0 ? SecondsToMove(-Joules, netWatts) : seconds;

        // A load that falls short by only a hair is eased by that much. Nothing is ever spent that was not there.
        bool suffices = seconds * (1 - RoundingShare) - RoundingSeconds <= lasts;
        double paid = Flow(Math.Min(seconds, lasts), harvestWatts, loadWatts);
        Flow(suffices ? seconds - paid : 0, harvestWatts, 0);
        return (suffices ? seconds : paid, paid * loadWatts);
    }

    /// <summary>Runs with no load, and returns for how long: less than asked if the store rises to this level.</summary>
    public double Charge(double seconds, double harvestWatts, double untilJoules)
    {
        double netWatts = NetWatts(harvestWatts, 0);
        double needed = 0;
        if (level < untilJoules)
        {
            needed = netWatts > 0 ? SecondsToMove(untilJoules - level, netWatts) : seconds;
        }

        return Flow(Math.Min(seconds, needed), harvestWatts, 0);
    }

    private double NetWatts(double harvestWatts, double loadWatts) => harvestWatts - loadWatts - leakPerSecond * (level + unusableJoules);

    // The level nears its equilibrium exponentially, and never gets beyond it.
    private double SecondsToMove(double joules, double netWatts)
    {
        double linearSeconds = joules / netWatts;
        double shareOfTheWay = leakPerSecond > 0 ? leakPerSecond * linearSeconds : 0;
        return shareOfTheWay switch
        {
            >= 1 => double.PositiveInfinity,
            < 1e-6 => linearSeconds * (1 + shareOfTheWay / 2),
            _ => -Math.Log(1 - shareOfTheWay) / leakPerSecond,
        };
    }

    // The level moves until it meets the clamp, and the surplus spills from then on.
    private double Flow(double seconds, double harvestWatts, double loadWatts)
    {
        double netWatts = NetWatts(harvestWatts, loadWatts);
        double moving = netWatts > 0 ? Math.Min(seconds, SecondsToMove(CapacityJoules - level, netWatts)) : seconds;

        // The share of a straight line's change that the growing leak takes back: 1 − (1 − e⁻ˣ)/x, as a series where that would cancel.
        double x = leakPerSecond * moving;
        double taken = x < 1e-3 ? x * (0.5 - x * (1.0 / 6 - x / 24)) : 1 - (1 - Math.Exp(-x)) / x;
        leaked += moving * (leakPerSecond * (level + unusableJoules) + netWatts * taken);
        level = Math.Min(CapacityJoules, level + netWatts * moving * (1 - taken));
        leaked += (seconds - moving) * leakPerSecond * (level + unusableJoules);
        SpilledJoules += (seconds - moving) * Math.Max(0, NetWatts(harvestWatts, loadWatts));
        HarvestedJoules += seconds * harvestWatts;
        return seconds;
    }
}
