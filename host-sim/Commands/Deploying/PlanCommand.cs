using HarvestNode.Scenarios.Plans;

namespace HarvestNode.Tool.Commands.Deploying;

internal sealed class PlanCommand : Subcommand
{
    private const string UsualOutput = "plan.bin";

    private const string Help = """
        Pack a scenario into the file that a board runs.
        The file holds the forecast too. The scenario's preset says which board it must fit.

        Examples:
          harvestnode plan node.json --forecast none
          harvestnode plan tuned.json --forecast none --policy threshold
          harvestnode plan paper-node.json --solver duopt
          harvestnode plan field-node.json --forecast site.epw -o site.bin
          harvestnode plan field-node.json --receiver 1 -o receiver-1.bin
        """;

    private readonly Argument<string> scenario = CommonOptions.Scenario();
    private readonly OutputOption output = CommonOptions.Output($"The plan file. The default is {UsualOutput}.", UsualOutput);
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly PackingOptions packing = new();

    public PlanCommand(Terminal terminal)
        : base("plan", Help, terminal)
    {
        Add(scenario);
        AddOptions(output, json);
        AddGroups(packing.Groups);
    }

    protected override int Run(ParseResult given)
    {
        PackedPlan plan = packing.Pack(given.GetRequiredValue(scenario), given, Terminal);
        string path = given.GetValue(output) ?? UsualOutput;
        Action<string, Action<Stream>> write = plan.HasSecrets ? OutputFile.WritePrivate : OutputFile.Write;
        write(path, stream => stream.Write(plan.Bytes));
        if (given.GetValue(json))
        {
            Terminal.Json(Json(plan));
        }
        else
        {
            Terminal.Lines(Sentences(path, plan));
        }

        return ExitCode.Done;
    }

    private static object Json(PackedPlan plan) => new
    {
        Crc = $"{plan.Crc:X8}",
        Role = plan.Receiver is null ? "transmitter" : "receiver",
        FileBytes = plan.Bytes.Length,
        plan.Rows,
        StartUtc = StartUtc(plan),
        RepeatS = plan.RepeatSeconds,
        plan.WindowEpochs,
        plan.HeapBytes,
        plan.TotalHeapBytes,
        plan.BoardHeapBytes,
        plan.FlashBytes,
    };

    private static IEnumerable<string> Sentences(string path, PackedPlan plan)
    {
        string board = plan.Receiver is { } receiver ? $"receiver {receiver + 1}" : "the transmitter";
        yield return $"Wrote {path}: {plan.Bytes.Length:N0} bytes, CRC {plan.Crc:X8}, for {board}.";
        if (plan.Receiver is null)
        {
            string repeats = plan.RepeatSeconds > 0 ? $" and repeats after {Units.Seconds(plan.RepeatSeconds)}" : "";
            yield return plan.HasNoForecast
                ? "The plan has no forecast."
                : $"The forecast has {plan.Rows:N0} rows, starts at {StartUtc(plan) ?? "the first boot"}{repeats}.";
        }

        yield return
            $"The node needs {Units.Kilobytes(plan.TotalHeapBytes)} of the board's {Units.Kilobytes(plan.BoardHeapBytes)} of heap, "
            + $"and {Units.Kilobytes(plan.FlashBytes)} of flash.";
    }

    private static string? StartUtc(PackedPlan plan) => plan.Start is { } start ? $"{start:s}Z" : null;
}
