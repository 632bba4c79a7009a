using HarvestNode.Field;
using HarvestNode.Field.Correcting;
using HarvestNode.Reports;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Keys;
using HarvestNode.Weather;

namespace HarvestNode.Tool.Commands.Collecting;

internal sealed class FieldCommand : Subcommand
{
    private const string Help = """
        Compare a node's log with its plan, and correct the next.
        It reports planned against actual, and fits the node's real figures.

        Examples:
          harvestnode field node.log --report trial.html
          harvestnode field node.log --receiver-log near.log --receiver-log far.log --json
          harvestnode field node.log --scenario site.json -o next.json --forecast site.epw --forecast-output next.csv
        """;

    private readonly Argument<string[]> logs =
        new("log") { Description = "What the node printed, in any number of files.", Arity = ArgumentArity.OneOrMore };

    private readonly Option<string[]> receiverLogs = NewOption.Repeated("--receiver-log", "FILE", "A receiver's log.");
    private readonly Option<string> keys = NewOption.File(
        "--keys", "The node's keys. They let the messages in its receivers' logs be counted. The default is the well-known ones.");

    private readonly Option<long?> run = NewOption.Number(
        "--run",
        "Which of the log's runs to report. The default is the last. They count from 1. "
        + "A new or restarted plan begins a run, and so does an erased node.",
        1,
        long.MaxValue);

    private readonly Option<string> scenario = NewOption.File(
        "--scenario", "The scenario behind the node's plan. It is refused if its board, streams or receivers are not the log's.");

    private readonly OutputOption output = CommonOptions.Output("Write that scenario, corrected. Comments are not kept.");
    private readonly OutputOption forecastOutput = new(
        "--forecast-output",
        "Write a corrected forecast. It is a CSV of the panel's watts. "
        + "By default it is the node's harvest in the log's whole days, with none while the node was off.");

    private readonly Option<string> forecast =
        NewOption.File("--forecast", "The weather file to correct. It is multiplied by the fitted harvest scale.");

    private readonly Option<bool> json = CommonOptions.Json();
    private readonly OutputOption report = CommonOptions.Report();
    private readonly WeatherFileOptions reading = new();

    public FieldCommand(Terminal terminal)
        : base("field", Help, terminal)
    {
        Add(logs);
        AddOptions(receiverLogs, keys, run, scenario, output, forecastOutput, forecast, json, report);
        AddGroups(reading);
    }

    protected override int Run(ParseResult given)
    {
        given.Require(output, scenario);
        given.Require(forecastOutput, scenario);
        given.Require(forecast, forecastOutput);

        string[] logPaths = given.GetRequiredValue(logs);
        NodeKeys? nodeKeys = given.GetValue(keys) is { } keysPath ? KeyFile.Read(keysPath) : null;
        FieldTrial trial = FieldTrial.Read(logPaths, given.GetValue(receiverLogs) ?? [], given.GetValue(run), nodeKeys);
        Terminal.WarnOfAll(trial.Warnings);

        Scenario? planned = given.GetValue(scenario) is { } scenarioPath ? Scenario.Load(scenarioPath) : null;
        CorrectedScenario? corrected = planned is null ? null : Correct(given, planned, trial);
        if (given.GetValue(report) is { } reportPath)
        {
            FieldReport.Write(reportPath, planned?.Name ?? Path.GetFileName(logPaths[0]), trial);
        }

        if (given.GetValue(json))
        {
            Terminal.Json(FieldOutput.Json(trial, corrected));
        }
        else
        {
            FieldOutput.Print(Terminal, trial, corrected);
        }

        return ExitCode.Done;
    }

    /// <summary>Corrects the scenario, and writes it and the forecast where they are asked for.</summary>
    private CorrectedScenario Correct(ParseResult given, Scenario planned, FieldTrial trial)
    {
        var corrected = new CorrectedScenario(planned, trial);
        if (given.GetValue(forecastOutput) is { } forecastPath)
        {
            WeatherSeries? weather = given.GetValue(forecast) is { } path
                ? reading.Read([path], planned.Harvester.Hints, given, Terminal)[0]
                : null;
            CorrectedForecast.Write(forecastPath, trial, weather, planned.Harvester, corrected.Scenario.Harvester, Terminal.Warn);
        }

        if (given.GetValue(output) is { } outputPath)
        {
            corrected.Write(outputPath);
        }

        return corrected;
    }
}
