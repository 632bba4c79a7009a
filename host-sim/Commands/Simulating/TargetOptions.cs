using HarvestNode.Simulation.Sizing;

namespace HarvestNode.Tool.Commands.Simulating;

/// <summary>The options that say what a node must achieve: <c>simulate</c>'s thresholds and <c>sweep</c>'s target.</summary>
internal sealed class TargetOptions() : OptionGroup("Target")
{
    private readonly Option<double?> share = NewOption.Number(
        Target.ShareOption,
        "The least delivered share of the worth. For bulk data it is the worse-served receiver's share of its bits.",
        0,
        1.0,
        "SHARE");

    private readonly Option<double?> onTime =
        NewOption.Number(Target.OnTimeOption, "Each stream's least share on time. Shares go from 0 to 1.", 0, 1.0, "SHARE");

    private readonly Option<string[]> streams =
        NewOption.Repeated(Target.StreamOption, "NAME", $"Apply {Target.OnTimeOption} to this stream only.");

    private readonly Option<int?> brownOuts = NewOption.Number(Target.BrownOutsOption, "The most brown-outs in any run.", 0, int.MaxValue);

    private readonly Option<double?> delay =
        NewOption.Number(Target.DelayOption, "The highest 95th percentile of delay. A bound on messages has none.", 0, 1e12, "S");

    public override Option[] Options => [share, onTime, streams, brownOuts, delay];

    public Target Read(ParseResult given) => new(given.GetValue(share), given.GetValue(brownOuts), given.GetValue(delay))
    {
        LeastOnTime = given.GetValue(onTime),
        Streams = given.GetValue(streams) ?? [],
    };
}
