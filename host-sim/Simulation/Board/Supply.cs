using HarvestNode.Simulation.Results;
using HarvestNode.Weather;

namespace HarvestNode.Simulation.Board;

/// <summary>What a joule was spent on.</summary>
internal enum Use
{
    Radio,
    Solving,
    Waking,
    Sleeping,
}

/// <summary>
/// The board's power path through time: harvest into the store, loads out of it, the supervisor, and injected power cuts.
/// </summary>
internal sealed class Supply
{
    /// <summary>The node's clock rounds to microseconds, so an arrival this near counts as having come.</summary>
    public const double TickSeconds = 0.5e-6;

    // A bench has no supervisor, and would restart and fail again in no time. So a board stays off for a second after a brown-out, and
    // until it has gathered a minute's power or a hundredth of its store.
    private const double LeastOffSeconds = 1;
    private const double HysteresisSeconds = 60;
    private const double StoresPerHysteresis = 100;

    private readonly World world;
    private readonly Harvest harvest;
    private readonly IEnumerator<(double TimeSeconds, double EnergyJoules)> lumps;
    private readonly SeededRandom random;
    private readonly double idleWatts;
    private readonly double[] spent = new double[Enum.GetValues<Use>().Length];
    private (double Seconds, EnergyAccount? Account) beforeLump;
    private double nextLumpSeconds;
    private double nextCutSeconds;
    private double cutEndsSeconds;
    private double restartJoules;

    public Supply(World world)
    {
        this.world = world;
        Store = world.NewStore();
        EndSeconds = world.DurationSeconds;
        harvest = world.Inflow.Harvest ?? Harvest.Constant(0, 1);
        lumps = world.Inflow.Lumps.GetEnumerator();
        FindNextLump();
        random = RandomStreams.PowerCuts(world.Seed);
        idleWatts = world.Design.Board.IdleWatts * world.Truth.IdleScale;
        restartJoules = Store.RestartJoules;
        DrawNextCut();
        TakeLumps();
    }

    /// <summary>Raised after each stretch of steady power.</summary>
    public event Action? Moved;

    public event Action? BrownedOut;

    public Store Store { get; }

    public double Seconds { get; private set; }

    /// <summary>From here on time still passes, so that the node can finish its wake, but nothing is harvested or spent.</summary>
    public double EndSeconds { get; private set; }

    public bool HasEnded => Seconds >= EndSeconds;

    public bool IsOn { get; private set; }

    public int BrownOuts { get; private set; }

    public int PowerCuts { get; private set; }

    public double HarvestWatts => harvest.WattsAt(Seconds);

    public EnergyAccount Account => new()
    {
        Initial = Store.InitialJoules,
        Harvested = Store.HarvestedJoules,
        Spilled = Store.SpilledJoules,
        Final = Store.Joules,
        Leaked = Store.LeakedJoules,
        Radio = spent[(int)Use.Radio],
        Solving = spent[(int)Use.Solving],
        Waking = spent[(int)Use.Waking],
        Sleeping = spent[(int)Use.Sleeping],
    };

    /// <summary>The account without a lump that has come at this very instant, or null when none has.</summary>
    public EnergyAccount? AccountBeforeLump => beforeLump.Seconds == Seconds ? beforeLump.Account : null;

    /// <summary>Ends the run as soon as no listed energy is still to come.</summary>
    public void EndAtLastLump() => EndSeconds = Math.Min(EndSeconds, Math.Max(Seconds, world.Forecast.LastRowSeconds));

    /// <summary>Runs a load for a time, or until the power goes.</summary>
    public void Run(double seconds, double watts, Use use)
    {
        double end = Seconds + seconds;
        while (IsOn && Seconds < Math.Min(end, EndSeconds))
        {
            (double harvestWatts, double until) = NextStretch(Math.Min(end, nextCutSeconds));
            (double ran, double joules) = Store.Drain(until - Seconds, harvestWatts, watts + idleWatts);
            double idleJoules = idleWatts > 0 ? joules * idleWatts / (watts + idleWatts) : 0;
            spent[(int)use] += joules - idleJoules;
            spent[(int)Use.Sleeping] += idleJoules;
            if (!Pass(ran, until))
            {
                BrownOut();
            }
            else if (Seconds >= nextCutSeconds)
            {
                CutPower();
            }
        }

        Seconds = IsOn ? Math.Max(Seconds, end) : Seconds;
    }

    /// <summary>Lets the store charge until the supervisor starts the board, or the run ends.</summary>
    public void WaitForPower()
    {
        while (!IsOn && !HasEnded)
        {
            bool isCut = Seconds < cutEndsSeconds;
            (double harvestWatts, double until) = NextStretch(isCut ? cutEndsSeconds : EndSeconds);
            double chargedSeconds = Store.Charge(until - Seconds, harvestWatts, isCut ? double.PositiveInfinity : restartJoules);

            // Charging stops short of the stretch's end only at the restart level.
            IsOn = !Pass(chargedSeconds, until);
            if (IsOn && nextCutSeconds <= Seconds)
            {
                DrawNextCut();
            }
        }
    }

    private (double HarvestWatts, double UntilSeconds) NextStretch(double latestSeconds)
    {
        (double watts, double until) = harvest.PieceAt(Seconds);
        return (watts, Math.Min(Math.Min(until, nextLumpSeconds), Math.Min(latestSeconds, EndSeconds)));
    }

    // Returns whether the stretch was run to its end.
    private bool Pass(double seconds, double untilSeconds)
    {
        bool isWhole = seconds >= untilSeconds - Seconds;
        Seconds = isWhole ? untilSeconds : Seconds + seconds;
        Moved?.Invoke();
        TakeLumps();
        return isWhole;
    }

    private void TakeLumps()
    {
        while (nextLumpSeconds <= Seconds + TickSeconds)
        {
            beforeLump = (Seconds, Account);
            Store.Add(lumps.Current.EnergyJoules);
            FindNextLump();
            Moved?.Invoke();
        }
    }

    private void FindNextLump() => nextLumpSeconds = lumps.MoveNext() ? lumps.Current.TimeSeconds : double.PositiveInfinity;

    private void CutPower()
    {
        IsOn = false;
        restartJoules = Store.RestartJoules;
        cutEndsSeconds = Seconds + world.Truth.PowerCutSeconds;
        PowerCuts++;
    }

    private void BrownOut()
    {
        double hysteresis = Math.Min(Store.CapacityJoules / StoresPerHysteresis, Math.Max(idleWatts, HarvestWatts) * HysteresisSeconds);
        IsOn = false;
        restartJoules = Math.Max(Store.RestartJoules, Math.Max(hysteresis, double.Epsilon));
        cutEndsSeconds = Seconds + LeastOffSeconds;
        BrownOuts++;
        BrownedOut?.Invoke();
    }

    private void DrawNextCut() =>
        nextCutSeconds = Seconds - Math.Log(random.Uniform()) * Harvest.DaySeconds / world.Truth.PowerCutsPerDay;
}
