using HarvestNode.Reports;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Tool.Commands.Simulating;

internal sealed class CompareCommand : Subcommand
{
    private const string Help = """
        Compare every policy on the same weather and traffic.

        Examples:
          harvestnode compare node.json
          harvestnode compare node.json --harvest site.epw --forecast yesterday --report compare.html
        """;

    private readonly SimulationOptions simulation = new();
    private readonly OutputOption csv = CommonOptions.Csv("policy");
    private readonly OutputOption report = CommonOptions.Report();
    private readonly Option<bool> json = CommonOptions.Json();

    public CompareCommand(Terminal terminal)
        : base("compare", Help, terminal)
    {
        Add(simulation.ScenarioFile);
        AddOptions(csv, report, json);
        AddGroups(simulation.Groups);
    }

    protected override int Run(ParseResult given)
    {
        (Scenario scenario, RunOptions options) = simulation.Read(given, Terminal);
        RunResult[] runs = Comparison.Run(scenario, options with { Trace = given.Has(report) });
        Terminal.WarnOfAll(runs.SelectMany(run => run.Warnings).Distinct());
        if (given.GetValue(csv) is { } path)
        {
            ComparisonCsv.Write(path, runs);
        }

        if (given.GetValue(report) is { } page)
        {
            SimulationReport.Write(page, scenario, runs);
        }

        if (given.GetValue(json))
        {
            Terminal.Json(new { Policies = runs.Select(RunOutput.Json) });
        }
        else
        {
            Print(scenario, runs);
        }

        return ExitCode.Done;
    }

    private void Print(Scenario scenario, RunResult[] runs)
    {
        RunResult replan = runs.First(run => run.Policy == Policy.Replan);
        Terminal.Line($"{scenario.Name}: {Units.Seconds(replan.DurationSeconds)}");
        Terminal.Line();
        Terminal.Table(RunTables.Policies(runs));
        Terminal.Line();
        if (scenario.HasMessages)
        {
            string[][] streams = [.. RunTables.Streams(replan)];
            Terminal.Table(["Under replan", .. streams[0][1..]], streams[1..]);
            Terminal.Line();
            Terminal.Line(Comparison.BoundNote);
        }

        Terminal.Lines(Comparison.Verdict(scenario, runs));
    }
}
