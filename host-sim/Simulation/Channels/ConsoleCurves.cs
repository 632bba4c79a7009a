using HarvestNode.Node.Lines;

namespace HarvestNode.Simulation.Channels;

/// <summary>
/// An external modem's frames. A listed mode reaches as far as its <c>max_loss_db</c>. Any other set-point has just the power that its
/// rate needs at the stated loss, so it reaches no further than that. Under fading it thus loses half of its frames.
/// </summary>
internal sealed class ConsoleCurves(Scenario scenario, Plan plan) : IFrameCurves
{
    // The plan may have left out some modes, and cut the names of the others.
    private readonly RadioMode?[] listed =
    [
        .. plan.AirModes.Select(air => scenario.Limits.Modes?
            .Where(mode => mode.Name.StartsWith(air.Mode.Name, StringComparison.Ordinal) && mode.Rates.SequenceEqual(air.Mode.Rates))
            .MinBy(mode => mode.Name.Length)),
    ];

    public static FrameCurve Cliff(double reachDb) => new(ConsoleRadio.FrameBytes, (lossDb, _) => lossDb > reachDb ? 1 : 0);

    public FrameCurve For(SetPoint setPoint, int receiver) =>
        Cliff(listed.ElementAtOrDefault(setPoint.Mode)?.MaxLossesDb?[receiver] ?? scenario.Channel.PathLossDb(receiver));
}
