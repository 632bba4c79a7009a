using HarvestNode.Reports;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Tuning;

namespace HarvestNode.Tool.Commands.Simulating;

internal sealed class TuneCommand : Subcommand
{
    private const string Help = """
        Find the best settings for the threshold policy.
        It searches, in hindsight, for the floor and hold_s of each stream, and writes the scenario with them.

        Examples:
          harvestnode tune node.json -o tuned.json
          harvestnode tune node.json --harvest site.epw -o tuned.json
        """;

    private readonly SimulationOptions simulation = new();
    private readonly OutputOption output = CommonOptions.Output("The tuned scenario. Comments are not kept.");
    private readonly Option<bool> json = CommonOptions.Json();

    public TuneCommand(Terminal terminal)
        : base("tune", Help, terminal)
    {
        output.Required = true;
        Add(simulation.ScenarioFile);
        AddOptions(output, json);
        AddGroups(simulation.Groups);
    }

    protected override int Run(ParseResult given)
    {
        (Scenario scenario, RunOptions options) = simulation.Read(given, Terminal);
        TunedThresholds tuned = ThresholdTuner.Tune(scenario, options);
        Terminal.WarnOfAll(tuned.After.Warnings);
        string path = given.GetRequiredValue(output);
        OutputFile.WriteText(path, writer => writer.Write(tuned.Json));
        if (given.GetValue(json))
        {
            Terminal.Json(new
            {
                tuned.Runs,
                Streams = tuned.Streams.Select(stream => new { stream.Name, stream.Floor, HoldS = stream.HoldSeconds }),
                Before = RunOutput.Json(tuned.Before),
                After = RunOutput.Json(tuned.After),
            });
        }
        else
        {
            Print(path, tuned);
        }

        return ExitCode.Done;
    }

    private void Print(string path, TunedThresholds tuned)
    {
        Terminal.Table(["Stream", "Floor", "Hold", "On time before", "On time after"], tuned.Streams.Select((stream, at) => new[]
        {
            stream.Name, Units.Percent(stream.Floor), Units.Seconds(stream.HoldSeconds),
            RunTables.OnTime(tuned.Before.Streams[at]), RunTables.OnTime(tuned.After.Streams[at]),
        }));
        Terminal.Line();
        Terminal.Line($"Wrote {path} after {tuned.Runs} runs of {Units.Seconds(tuned.After.DurationSeconds)}.");
        Terminal.Line($"threshold now delivers {Units.Percent(tuned.After.DeliveredShare)} of the offered worth, "
            + $"and delivered {Units.Percent(tuned.Before.DeliveredShare)} before.");
    }
}
