using HarvestNode.Core;
using HarvestNode.Core.Exact;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning;

/// <summary>Gets a usable schedule for a window of time from the plan's solver, also when the window's data cannot all leave.</summary>
internal sealed class WindowSolver
{
    /// <summary>The exact solver's work for a day, by its speed target. It stands in until the node has solved once.</summary>
    private const long TypicalWork = 800_000;

    /// <summary>An estimate of one of DuOpt's pairs in the exact solver's units of work.</summary>
    private const long WorkPerPair = 2500;

    // DuOpt is run to its end on listed rows, as in the paper. A day of weather is not worth that.
    private const long ListedPairs = 200_000;
    private const long WeatherPairs = TypicalWork / WorkPerPair;

    private const int Bisections = 12;

    /// <summary>Its time 0 is now. The caller sets the arrivals, and for the exact solver the store, idle draw and deadline.</summary>
    public readonly Problem Problem;
    public readonly Schedule Schedule;

    /// <summary>What the last solve cost. Deep sleep does not keep it, so the caller remembers it.</summary>
    public double LastJoules;

    private readonly Plan plan;
    private readonly double joulesPerWork;
    private readonly ExactSolver? exact;
    private readonly DuOptSolver? duOpt;

    /// <param name="blocks">How often the exact solver's prices may change. They take most of its memory.</param>
    public WindowSolver(Plan plan, Costs costs, SetPoints setPoints, int rows, int blocks)
    {
        this.plan = plan;
        joulesPerWork = costs.JoulesPerWork;
        Channel channel = setPoints.KeepsOnlyAmounts ? setPoints.ChannelOfAmounts() : plan.Channel;
        Problem = new Problem(channel, new Arrivals(rows, channel.ReceiverCount));
        Problem.Limits.AmplifierEfficiency = setPoints.KeepsOnlyAmounts ? 1 : plan.Limits.AmplifierEfficiency;
        if (plan.Solver == SolverKind.DuOpt)
        {
            duOpt = new DuOptSolver(rows);
            Schedule = duOpt.Schedule;
            return;
        }

        Problem.Limits.Modes = plan.Limits.Modes;
        Problem.Limits.MaxPowerWatts = plan.Limits.MaxPowerWatts;
        Problem.Limits.CircuitPowerWatts = plan.Limits.CircuitPowerWatts;
        int modes = plan.Limits.Modes == null ? 0 : plan.Limits.Modes.Length;
        exact = new ExactSolver(Sizes.Capped(rows, modes, blocks, plan.Channel.ReceiverCount));
        Schedule = exact.Schedule;
    }

    public double ExpectedJoules => 0 < LastJoules ? LastJoules : TypicalWork * joulesPerWork;

    /// <summary>Solves the problem, for no more energy than lies above the board's reserve, and reports that in the decision.</summary>
    /// <param name="seconds">By when data that cannot all leave is to get its best share.</param>
    /// <param name="isPartial">Whether more arrives after the window.</param>
    public void Solve(Situation now, double seconds, bool isPartial, Decision decision)
    {
        const double mostWork = 1e18;
        double spareJoules = now.StoreJoules - plan.Board.ReserveJoules;
        long affordableWork = (long)(0 < joulesPerWork ? Real.Clamp(spareJoules / joulesPerWork, 0, mostWork) : mostWork);
        long work = exact != null
            ? SolveExactly(exact, seconds, affordableWork, decision)
            : SolveByDuOpt(duOpt!, seconds, isPartial, affordableWork, decision);
        decision.Solved = true;
        decision.Work += work;
        LastJoules = work * joulesPerWork;
    }

    private long SolveExactly(ExactSolver solver, double seconds, long affordableWork, Decision decision)
    {
        solver.WorkLimit = affordableWork;
        decision.Status = solver.Solve(Problem);
        long work = solver.Work;
        if (decision.Status == SolveStatus.Undeliverable && !Problem.HasDeadline)
        {
            Problem.DeadlineSeconds = seconds;
            decision.Status = solver.Solve(Problem);
            work += solver.Work;
        }

        return work;
    }

    // DuOpt knows no deadline and no best effort, so it is given only the share of the data that the energy can carry in the time.
    private long SolveByDuOpt(DuOptSolver solver, double seconds, bool isPartial, long affordableWork, Decision decision)
    {
        Arrivals arrivals = Problem.Arrivals;
        double joules = arrivals.TotalEnergyJoules() * Problem.Limits.AmplifierEfficiency;
        bool isWhole = !isPartial && Problem.LeastEnergyJoules() < joules;
        double share = isWhole || seconds <= 0 ? 1 : ShareCarried(joules / seconds, seconds);
        for (int row = 0; row < arrivals.Count; row++)
        {
            arrivals.BitColumns[0][row] *= share;
            arrivals.BitColumns[1][row] *= share;
        }

        long pairs = plan.HarvestFlows ? WeatherPairs : ListedPairs;
        solver.MaxPairs = affordableWork / WorkPerPair < pairs ? affordableWork / WorkPerPair : pairs;
        decision.Status = solver.Solve(Problem);
        return solver.Pairs * WorkPerPair;
    }

    private double ShareCarried(double watts, double seconds)
    {
        Channel channel = Problem.Channel;
        double strongBps = Problem.Arrivals.TotalBits(channel.Strong) / seconds;
        double weakBps = Problem.Arrivals.TotalBits(channel.Weak) / seconds;

        // Neither receiver gets more than it would with all of the power.
        double low = 0, high = 1;
        high = channel.StrongRateBps(watts) < high * strongBps ? channel.StrongRateBps(watts) / strongBps : high;
        high = channel.WeakRateBps(0, watts) < high * weakBps ? channel.WeakRateBps(0, watts) / weakBps : high;
        for (int step = 0; step < Bisections && low < high; step++)
        {
            double share = step == 0 ? high : (low + high) / 2;
            bool fits = channel.TotalWatts(share * strongBps, share * weakBps) <= watts;
            low = fits ? share : low;
            high = fits ? high : share;
        }

        return low;
    }
}
