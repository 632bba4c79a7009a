using HarvestNode.Field.Reading;
using HarvestNode.Node.Plans;

namespace HarvestNode.Field.Fitting;

/// <summary>The fit for a capacitor whose harvest is metered. It sets up the <see cref="BalanceFit"/>, and reads the figures off.</summary>
internal sealed class CapacitorFit
{
    /// <summary>Fewer steps cannot tell the noise from the figures.</summary>
    private const int FewestSteps = 8;

    /// <summary>How far the plan's cost of a wake, and the metered harvest, are trusted where the log says nothing of them.</summary>
    private const double WakingShare = 0.3, HarvestShare = 0.1;

    /// <summary>This keeps a prior's standard error above zero for a plan without idle draw.</summary>
    private const double LeastSigmaWatts = 1e-9;

    private const string VaryTheWakes = "Regular wakes look like idle draw. Log more nights, and some with frequent wakes.";

    private readonly bool restsOnLabel;

    // The standard error of the capacitance as a share of it. Every energy inherits it.
    private readonly double faradsShare;
    private readonly List<StoreStep> steps;
    private readonly BalanceFit? fit;

    private CapacitorFit(JournalRun run, BoardFigures board, FittedFigure capacitance)
    {
        double farads = capacitance.Usable ?? board.CapacitanceFarads;
        restsOnLabel = capacitance.Usable is null;
        faradsShare = capacitance.Sigma / capacitance.Usable ?? NodeFit.LabelShare;
        steps = new StoreSteps(board, farads, run.Streams).Of(run);
        fit = steps.Count >= FewestSteps ? BalanceFit.Of(steps, farads, Priors(StoreSteps.IdleWattsOf(board))) : null;
    }

    public static NodeFit Of(JournalRun run, BoardFigures board, FittedFigure capacitance)
    {
        var fit = new CapacitorFit(run, board, capacitance);
        double burstJoules = run.Last.Bursts > 0 ? run.Last.RadioJoules / run.Last.Bursts : 0;
        double wakeJoules = board.BootJoules + board.WakeSeconds * board.AwakeWatts;

        // A night shows only the sum of idle draw and regular wakes. So the plan's cost of a wake stands unless the log contradicts it,
        // and the idle draw is the one that goes with that cost. Its margin still allows for a wrong one.
        FittedFigure wake = fit.Figure(Term.Waking, wakeJoules, step => step.WakeJoules, VaryTheWakes, wakingFactor: null);
        double waking = wake.SignificantFactor;
        FittedFigure idle = fit.Figure(Term.IdleWatts, StoreSteps.IdleWattsOf(board), step => step.IdleSeconds, VaryTheWakes, waking);
        FittedFigure burst = fit.Figure(Term.Radio, burstJoules, step => step.RadioJoules, "Log more or longer bursts.", waking);
        return new NodeFit(capacitance, idle, HarvestFit.Of(run), burst, wake);
    }

    // A standard error of a watt, or of a hundred times the plan's figure, leaves that term to the log alone.
    private Prior[] Priors(double idleWatts)
    {
        var priors = new Prior[Enum.GetValues<Term>().Length];
        priors[(int)Term.IdleWatts] = new Prior(idleWatts, Sigma: 1);
        priors[(int)Term.LeakSlopeWatts] = new Prior(0, idleWatts + LeastSigmaWatts);
        priors[(int)Term.Radio] = new Prior(1, Sigma: 100);
        priors[(int)Term.Waking] = new Prior(1, WakingShare + faradsShare);
        priors[(int)Term.LightSleep] = new Prior(1, Sigma: 1);
        priors[(int)Term.Harvest] = new Prior(1, HarvestShare + faradsShare);
        return priors;
    }

    /// <param name="evidence">How much of the term a step holds.</param>
    /// <param name="wakingFactor">What to hold <see cref="Term.Waking"/> at, or null to leave it free.</param>
    private FittedFigure Figure(Term term, double planned, Func<StoreStep, double> evidence, string advice, double? wakingFactor)
    {
        if (fit is null)
        {
            return FittedFigure.Unknown(planned, "The log has too few readings of a store that is not full.");
        }

        // The idle draw is fitted in watts, and the other terms as factors on the plan's figure.
        double unit = term == Term.IdleWatts ? 1 : planned;
        if (unit <= 0 || steps.Sum(evidence) <= 0)
        {
            return FittedFigure.Unknown(planned, advice);
        }

        (double value, double sigma) = fit[term];
        value = wakingFactor is double held ? fit.Given(term, Term.Waking, held) : value;
        bool labelDominates = restsOnLabel && faradsShare * value > sigma;
        return FittedFigure.Of(
            planned, unit * value, labelDominates ? NodeFit.RunSelfTest : advice, unit * sigma, unit * value * faradsShare);
    }
}
