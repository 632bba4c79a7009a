using HarvestNode.Field.Reading;
using HarvestNode.Node.Plans;

namespace HarvestNode.Field.Fitting;

/// <summary>The node's real figures, from its self-test and its journal.</summary>
/// <param name="IdleW">Deep sleep and leakage, with the store half full.</param>
/// <param name="HarvestScale">The harvest over the forecast.</param>
/// <param name="BurstJ">The mean cost of the bursts that were sent.</param>
/// <param name="WakeJ">A boot and a wake that neither solves nor sends.</param>
public sealed record NodeFit(
    FittedFigure CapacitanceF, FittedFigure IdleW, FittedFigure HarvestScale, FittedFigure BurstJ, FittedFigure WakeJ)
{
    /// <summary>A standard error for a capacitor that may be 10% below its label or 30% above.</summary>
    internal const double LabelShare = 0.13;

    /// <summary>The test load's tolerance, and a capacitance that varies with its voltage.</summary>
    private const double SelfTestShare = 0.015;

    internal const string RunSelfTest = "Run the self-test: without it, every energy rests on the capacitor's label.";

    public static NodeFit Of(JournalRun run, SelfTestResults selfTest)
    {
        BoardFigures? board = run.Figures;
        if (board is { HasGauge: false })
        {
            FittedFigure unmetered = FittedFigure.Unknown(null, "This plan does not measure its store.");
            return new NodeFit(unmetered, unmetered, unmetered, unmetered, unmetered);
        }

        FittedFigure capacitance = selfTest.Farads is double farads
            ? FittedFigure.Of(
                board?.CapacitanceFarads ?? farads, farads, "Run the self-test again.", selfTest.SigmaFarads, SelfTestShare * farads)
            : FittedFigure.Unknown(board?.CapacitanceFarads, RunSelfTest);
        if (board is { CapacitanceFarads: > 0, FullVolts: > 0 })
        {
            return board.InfersHarvest || run.HasBattery ? OfNights(run, board) : CapacitorFit.Of(run, board, capacitance);
        }

        FittedFigure none =
            FittedFigure.Unknown(null, "The log lacks the plan's figures. The node prints them before its journal: hold the button.");
        return new NodeFit(capacitance, none, none, none, none);
    }

    private static NodeFit OfNights(JournalRun run, BoardFigures board)
    {
        var nights = new NightFit(run, board);
        FittedFigure unknown = FittedFigure.Unknown(null, "Only an INA228 on a capacitor can tell this apart.");
        FittedFigure harvest = board.MetersHarvest ? HarvestFit.Of(run) : nights.HarvestScale(LabelShare);
        return new NodeFit(unknown, nights.IdleWatts, harvest, unknown, unknown);
    }
}
