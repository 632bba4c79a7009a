using HarvestNode.Reports;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Keys;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;
using HarvestNode.Simulation.Sizing;

namespace HarvestNode.Tool.Commands.Simulating;

internal sealed class SimulateCommand : Subcommand
{
    private const string Help = """
        Run the firmware's node loop on a simulated board.
        It shows what was delivered, and exits with 3 if a --min or --max option is not met.

        Examples:
          harvestnode simulate node.json --forecast none --min-on-time 0.99 --stream alarm
          harvestnode simulate field-node.json --days 1
          harvestnode simulate paper-node.json --solver duopt
          harvestnode simulate field-node.json --harvest site.epw --forecast yesterday --max-brown-outs 0 --min-delivered 0.5
        """;

    private readonly SimulationOptions simulation = new();
    private readonly TargetOptions targets = new();
    private readonly RecordOptions record = new();
    private readonly Option<string> policy = SimulationOptions.PolicyOption();
    private readonly OutputOption console = new("--console", "Save what the node printed. `harvestnode field` reads that log.");
    private readonly OutputOption frames = new("--frames", "Save each frame on the air. Each is a line of JSON.");
    private readonly Option<string> keys = NewOption.File("--keys", "The node's keys. `harvestnode keys` makes them.");
    private readonly Option<bool> selfTest = NewOption.Flag("--self-test", "Measure the store at the first boot.");
    private readonly OutputOption report = CommonOptions.Report();
    private readonly Option<bool> json = CommonOptions.Json();

    public SimulateCommand(Terminal terminal)
        : base("simulate", Help, terminal)
    {
        Add(simulation.ScenarioFile);
        AddOptions([policy, console, frames, keys, selfTest, report, json, .. record.Options]);
        AddGroups([targets, .. simulation.Groups]);
    }

    protected override int Run(ParseResult given)
    {
        (Scenario scenario, RunOptions options) = simulation.Read(given, Terminal);
        options = options with
        {
            Policy = SimulationOptions.PolicyNamed(given.GetValue(policy)),
            SelfTest = given.GetValue(selfTest),
            Keys = given.GetValue(keys) is { } path ? KeyFile.Read(path) : null,
            Trace = true,
            ChecksFit = true,
        };
        Target target = targets.Read(given);
        target.RequireApplicable(scenario, hasBound: options.Policy == Policy.Clairvoyant);
        RunRecording? recording = record.Read(given, scenario, options);

        RunResult run = Simulate(given, scenario, recording?.Options ?? options);
        recording?.Write(Terminal.Warn);
        Show(given, scenario, run);

        string[] failures = [.. target.Failures(run)];
        Array.ForEach(failures, Terminal.Fail);
        return failures.Length > 0 ? ExitCode.NotMet : ExitCode.Done;
    }

    private RunResult Simulate(ParseResult given, Scenario scenario, RunOptions options)
    {
        RunResult run = Saving(console, log =>
            Saving(frames, air => Simulator.Run(scenario, options with { Console = log, Frames = air })));
        if (given.Has(frames) && options.Keys is null or { IsWellKnown: true })
        {
            Terminal.Warn($"{frames.Name}: the frames use the well-known keys. Give your own as {keys.Name}");
        }

        Terminal.WarnOfAll(run.Warnings);
        return run;

        // Runs with a writer to the option's file, or without one if the option was not given.
        RunResult Saving(OutputOption file, Func<TextWriter?, RunResult> simulate)
        {
            if (given.GetValue(file) is not { } path)
            {
                return simulate(null);
            }

            if (options.Policy == Policy.Clairvoyant)
            {
                Terminal.Warn($"{file.Name}: clairvoyant is a bound that no node runs, so the log is empty");
            }

            RunResult? result = null;
            OutputFile.WriteText(path, writer => result = simulate(writer));
            return result!;
        }
    }

    private void Show(ParseResult given, Scenario scenario, RunResult run)
    {
        if (given.GetValue(report) is { } page)
        {
            SimulationReport.Write(page, scenario, [run]);
        }

        if (given.GetValue(json))
        {
            Terminal.Json(RunOutput.Json(run));
        }
        else
        {
            RunOutput.Print(Terminal, scenario.Name, run);
        }
    }
}
