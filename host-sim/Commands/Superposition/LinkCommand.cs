using HarvestNode.Scenarios;
using HarvestNode.Simulation.Link;

namespace HarvestNode.Tool.Commands.Superposition;

internal sealed class LinkCommand : Subcommand
{
    private const int UsualFrames = 200, UsualThresholdFrames = 2000;

    private const string Help = """
        Count the frames that the superposition radio loses in noise.
        It sends random payloads in every mode, from the driver's bus bytes through chip models to the receiver.

        Examples:
          harvestnode link --frames 100
          harvestnode link node.json --snr-offset-db -4 --json
          harvestnode link --measure saving
        """;

    private readonly Argument<string> scenario =
        new("scenario") { Description = "Take the channel and the radio from this scenario.", Arity = ArgumentArity.ZeroOrOne };

    private readonly Option<int?> frames = NewOption.Number(
        "--frames",
        $"Frames for each receiver and mode. The default is {UsualFrames}, and {UsualThresholdFrames} for thresholds.",
        1,
        LinkMeasures.MostFrames);

    private readonly Option<double?> offset = NewOption.Number("--snr-offset-db", "Added to each mode's design SNR.", -100.0, 100.0);
    private readonly Option<int?> seed =
        NewOption.Number("--seed", "The random seed. It sets the payloads, the impairments and the noise.", 0, int.MaxValue);

    private readonly Option<string> measure = NewOption.Choice(
        "--measure",
        "What to measure. It is each mode's frame loss (the default), each rung's threshold, or the power saved over time division.",
        "modes",
        "thresholds",
        "saving");

    private readonly Option<bool> json = CommonOptions.Json();

    public LinkCommand(Terminal terminal)
        : base("link", Help, terminal)
    {
        Add(scenario);
        AddOptions(frames, offset, seed, measure, json);
    }

    protected override int Run(ParseResult given)
    {
        Measured measured = given.GetValue(measure) switch
        {
            "thresholds" => Thresholds(given),
            "saving" => Savings(given),
            _ => Modes(given),
        };
        if (given.GetValue(json))
        {
            Terminal.Json(measured.Document);
        }
        else
        {
            Terminal.Table(measured.Header, measured.Rows);
        }

        return ExitCode.Done;
    }

    // A receiver that the mode does not serve gets a dash.
    private static string ForEachReceiver(ModeLoss mode, Func<int, string> cell) =>
        string.Join(", ", mode.RateBps.Select((bps, receiver) => bps > 0 ? cell(receiver) : "-"));

    private static string[] SavingsRow(PowerSaving[] row) =>
    [
        $"{row[0].DifferenceDb} dB apart",
        .. row.Select(cell => $"{cell.SavingDb:+0.00;-0.00} ({cell.FrameErrors[0]}, {cell.FrameErrors[1]})"),
    ];

    private LinkMeasures Measures(ParseResult given, int usualFrames) =>
        new(given.GetValue(frames) ?? usualFrames, given.GetValue(offset) ?? 0, given.GetValue(seed) ?? 0);

    private Measured Modes(ParseResult given)
    {
        LinkMeasures measures = Measures(given, UsualFrames);
        ModeLoss[] modes = measures.Modes(given.GetValue(scenario) is { } path ? Scenario.Load(path) : null);
        return new Measured(
            new { measures.SnrOffsetDb, Modes = modes },
            ["Mode", "Rates, bit/s", "Design SNRs, dB", "Radiated", "Draw", $"Lost of {measures.Frames}"],
            modes.Select(mode => new[]
            {
                mode.Name,
                ForEachReceiver(mode, receiver => $"{mode.RateBps[receiver]:0.#}"),
                ForEachReceiver(mode, receiver => $"{mode.DesignSnrDb[receiver]:0.0}"),
                Units.Watts(mode.LayerPowerW.Sum()),
                Units.Watts(mode.DrawW),
                ForEachReceiver(mode, receiver => $"{mode.FrameErrors[receiver]}"),
            }));
    }

    private Measured Thresholds(ParseResult given)
    {
        if (given.GetValue(scenario) is not null || given.Has(offset))
        {
            throw new InputException("--measure thresholds", "sets its own channel, so it takes no scenario and no offset");
        }

        LinkMeasures measures = Measures(given, UsualThresholdFrames);
        RungThreshold[] rungs = measures.Rungs();
        return new Measured(
            new { measures.Frames, Rungs = rungs },
            ["Es/N0 at 1% loss, dB", "Bare code", "Alone", "Inner layer"],
            rungs.Select(rung => new[] { rung.Name, $"{rung.BareCodeDb:0.00}", $"{rung.AloneDb:0.00}", $"{rung.InnerDb:0.00}" }));
    }

    private Measured Savings(ParseResult given)
    {
        if (given.GetValue(scenario) is not null)
        {
            throw new InputException("--measure saving", "sets its own channel, so it takes no scenario");
        }

        LinkMeasures measures = Measures(given, UsualFrames);
        PowerSaving[][] rows = measures.Savings();
        return new Measured(
            new { Savings = rows.SelectMany(row => row) },
            [$"Saving, dB (lost of {measures.Frames})", .. rows[0].Select(cell => cell.Name)],
            rows.Select(SavingsRow));
    }

    /// <summary>A result, as a JSON document and as a table.</summary>
    private sealed record Measured(object Document, string[] Header, IEnumerable<string[]> Rows);
}
