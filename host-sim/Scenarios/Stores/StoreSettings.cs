namespace HarvestNode.Scenarios.Stores;

/// <summary>The <c>store</c> section: a kind of store, and its size as its label gives it.</summary>
/// <param name="Farads">Of a capacitor.</param>
/// <param name="Coulombs">From the kind's empty voltage to its full one.</param>
internal sealed record StoreSettings(StoreKind Kind, double? Farads = null, double? Coulombs = null)
{
    public const double CoulombsPerMilliampHour = 3.6;

    private const double MonthSeconds = 30 * 86_400;
    private const double LargestSize = 1e6;

    /// <summary>Points of a curve that lie closer together than this are one.</summary>
    private const double SameVolts = 1e-4;

    public bool HasSize => Farads is not null || Coulombs is not null;

    /// <param name="section">The section.</param>
    /// <param name="usual">The kind that the board is made for.</param>
    public static StoreSettings Read(JsonPlace section, StoreKind usual)
    {
        section.Only("kind", "farads", "mah", "self_discharge", "curve_v", "min_charge_c");
        StoreKind kind = section.Optional("kind")?.Choice(StoreKind.All, known => known.Name) ?? usual;
        if (section.Optional("farads") is { } farads && (kind.IsBattery || section.Optional("mah") is not null))
        {
            throw farads.Fault(kind.IsBattery ? $"a {kind.Name} cell has none. Give its \"mah\"" : "give either this or \"mah\"");
        }

        kind = section.Optional("curve_v") is { } curve ? StoreKind.Battery(kind.Name, kind.SelfDischarge, ReadCurve(curve, kind)) : kind;
        return new StoreSettings(
            kind with
            {
                SelfDischarge = section.Optional("self_discharge")?.Number(0, 0.999) ?? kind.SelfDischarge,
                ColdestChargeCelsius = section.Optional("min_charge_c")?.Number(-100, 100) ?? kind.ColdestChargeCelsius,
            },
            section.Optional("farads")?.Number(1e-6, LargestSize),
            section.Optional("mah")?.Number(1e-3, LargestSize) * CoulombsPerMilliampHour);
    }

    /// <summary>Puts this store on a board, whose voltages say how much of it can be used.</summary>
    /// <param name="board">Its <see cref="BoardSettings.StorageJoules"/> give the size, if the section does not.</param>
    public BoardSettings Fit(BoardSettings board) =>
        Kind.RestingVolts is { } restingVolts ? FitBattery(board, restingVolts) : FitCapacitor(board);

    private static double[] ReadCurve(JsonPlace curve, StoreKind kind)
    {
        double[] volts = [.. curve.Items(VoltageCurve.MaxPoints, "voltages").Select(point => point.Number(0.1, 1000))];
        if (!kind.IsBattery)
        {
            throw curve.Fault($"a {kind.Name} has no curve: its voltage follows from its farads");
        }

        bool rises = volts.Length > 1 && volts.Zip(volts.Skip(1)).All(pair => pair.First + SameVolts <= pair.Second);
        return rises ? volts : throw curve.Fault("needs two voltages or more, from empty to full, each above the one before");
    }

    // The energy up to a voltage, for each coulomb of the battery's size. Each step of the curve holds the same charge.
    private static double JoulesPerCoulomb(double[] restingVolts, double volts)
    {
        return restingVolts.Zip(restingVolts.Skip(1), InStep).Average();

        // Within a step the voltage rises evenly with the charge, as a capacitor's does.
        double InStep(double low, double high) => (Math.Pow(Math.Clamp(volts, low, high), 2) - low * low) / (2 * (high - low));
    }

    private BoardSettings FitCapacitor(BoardSettings board)
    {
        double ratedVolts = double.IsFinite(Kind.FullVolts) ? Kind.FullVolts : board.FullVolts;
        double farads = Farads ?? Coulombs / (ratedVolts - Kind.EmptyVolts) ?? board.CapacitanceFarads;
        return board with
        {
            StorageJoules = HasSize ? farads / 2 * (Math.Pow(board.FullVolts, 2) - Math.Pow(board.BrownOutVolts, 2)) : board.StorageJoules,

            // Across a resistor the charge decays as exp(−t / RC).
            LeakageOhms = MonthSeconds / (farads * Math.Log(1 / (1 - Kind.SelfDischarge))),
        };
    }

    private BoardSettings FitBattery(BoardSettings board, double[] restingVolts)
    {
        (double low, double high) = (board.BrownOutVolts, board.FullVolts);
        double Usable(double volts) => JoulesPerCoulomb(restingVolts, volts) - JoulesPerCoulomb(restingVolts, low);
        double coulombs = Coulombs ?? board.StorageJoules / Usable(high);
        double[] points = [low, .. restingVolts.Where(volts => low + SameVolts <= volts && volts <= high - SameVolts), high];
        double leakageAmps = Kind.SelfDischarge * coulombs / MonthSeconds;
        return board with
        {
            StorageJoules = coulombs * Usable(high),
            Curve = new VoltageCurve(points, [.. points.Select(volts => coulombs * Usable(volts))]),
            LeakageOhms = (low + high) / 2 / leakageAmps,
        };
    }
}
