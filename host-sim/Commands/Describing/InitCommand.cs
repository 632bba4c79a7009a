using HarvestNode.Scenarios;

namespace HarvestNode.Tool.Commands.Describing;

internal sealed class InitCommand : Subcommand
{
    private const string Help = """
        Write a starter scenario.
        Beside it goes the JSON Schema that lets an editor complete and check it.

        Examples:
          harvestnode init node.json
          harvestnode init node.json --region us915
          harvestnode init node.json --example lorawan-node
          harvestnode init bench.json --example paper-node
        """;

    private readonly Argument<string> path = new("scenario")
    {
        Description = "The file to write. It must not exist yet.",
        DefaultValueFactory = _ => "scenario.json",
    };

    private readonly Option<string> example =
        NewOption.Choice("--example", "What to start from.", "sensor-node", "lorawan-node", "field-node", "paper-node");

    private readonly Option<string> region =
        NewOption.Choice("--region", "Whose radio rules the node keeps. The default is eu868.", [.. StarterScenario.Regions]);

    public InitCommand(Terminal terminal)
        : base("init", Help, terminal)
    {
        example.DefaultValueFactory = _ => "sensor-node";
        Add(path);
        AddOptions(example, region);
    }

    protected override int Run(ParseResult given)
    {
        string file = given.GetRequiredValue(path);
        string? keptRegion = StarterScenario.Write(file, given.GetRequiredValue(example), given.GetValue(region));
        Terminal.Line($"Wrote {file} and {StarterScenario.SchemaFile}. Next, run harvestnode compare on it.");
        if (keptRegion is not null && !given.Has(region))
        {
            Terminal.Line($"Its radio keeps the rules of {keptRegion}. Elsewhere, start with --region.");
        }

        if (StarterScenario.Complaint(file) is { } complaint)
        {
            Terminal.Warn(complaint);
        }

        return ExitCode.Done;
    }
}
