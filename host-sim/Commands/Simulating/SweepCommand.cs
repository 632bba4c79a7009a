using HarvestNode.Reports;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Sizing;

namespace HarvestNode.Tool.Commands.Simulating;

internal sealed class SweepCommand : Subcommand
{
    private const string Help = """
        Find the smallest panel and store that meet a target.
        It simulates every combination of some scenario values and seeds. The --min and --max options set the target.
        With a target and no --vary, it tries panels and stores from a quarter to four times the scenario's.
        A sweep that is stopped keeps its finished runs, and the same command goes on from them.

        Examples:
          harvestnode sweep node.json --harvest site.epw --forecast yesterday --min-delivered 0.95 --max-brown-outs 0
          harvestnode sweep node.json --vary harvester.panel_area_cm2=0.5:3:0.5 --min-on-time 0.99 --stream alarm --stream reading
          harvestnode sweep node.json --vary harvester.panel_area_cm2=5:20:5 --vary node.storage_j=70,140 --seeds 10 --csv sweep.csv
          harvestnode sweep node.json --vary policy=replan,greedy --vary "channel.path_loss_db[0]=120:140:5" --shard 1/4 --json
        """;

    private readonly SimulationOptions simulation = new();
    private readonly TargetOptions targets = new();
    private readonly Option<string> policy = SimulationOptions.PolicyOption();
    private readonly Option<string[]> vary = NewOption.Repeated(
        "--vary",
        "KEY=VALUES",
        "A scenario key, and the values to try. The key may be policy, or a path such as streams[1].period_s, whose list must be in the "
        + "file and counts from 0. The values are a list A,B,C, whose items may be ranges FROM:TO:STEP. null leaves the key out.");

    private readonly Option<int?> seeds = NewOption.Number(
        "--seeds",
        "Runs at each point. The default is 1. Every point gets the same seeds, which count up from --seed or the scenario's.",
        1,
        100_000);

    private readonly Option<int?> threads =
        NewOption.Number("--threads", "Runs at a time. The default is one for each core. It changes no result.", 1, 1024);

    private readonly Option<string> shard = NewOption.Text("--shard", "i/n", "Run only part i of n. Parts count from 1.");
    private readonly Option<string[]> merge = new("--merge")
    {
        Description = "Join the JSON results of such parts. Nothing is run.",
        HelpName = "FILES",
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly OutputOption progressFile = new(
        "--progress", "Keep finished runs here, to resume from. The default is a file that lasts until the sweep ends.")
    { Appends = _ => true };

    private readonly Option<bool> json = CommonOptions.Json();
    private readonly OutputOption csv = CommonOptions.Csv("point");
    private readonly OutputOption report = CommonOptions.Report();

    public SweepCommand(Terminal terminal)
        : base("sweep", Help, terminal)
    {
        Add(simulation.ScenarioFile);
        AddOptions(policy, vary, seeds, threads, shard, merge, progressFile, json, csv, report);
        AddGroups([targets, .. simulation.Groups]);
    }

    protected override int Run(ParseResult given)
    {
        Axis[] axes = [.. (given.GetValue(vary) ?? []).Select(Axis.Parse)];
        Target target = targets.Read(given);
        (Scenario scenario, RunOptions options) = simulation.Read(given, Terminal);
        options = options with { Policy = SimulationOptions.PolicyNamed(given.GetValue(policy)) };
        Sweep sweep = SweepSetup.Of(scenario, options, axes, given.GetValue(seeds) ?? 1, target);
        if (given.GetValue(merge) is [_, ..] shards)
        {
            if (given.FirstOf(shard, progressFile) is { } other)
            {
                throw new InputException(merge.Name, $"cannot go with {other}");
            }

            Deliver(given, scenario, SweepResult.Merge(sweep, shards), target);
            return ExitCode.Done;
        }

        int[] points = sweep.PointsOf(given.GetValue(shard));
        using SweepProgress progress = given.GetValue(progressFile) is { } path
            ? SweepProgress.Open(path, sweep, Terminal.Warn)
            : SweepProgress.OpenUsual(sweep, given.GetValue(shard), Terminal.Warn);
        Deliver(given, scenario, Simulate(given, sweep, points, progress, target), target);
        progress.Finish();
        return ExitCode.Done;
    }

    private SweepResult Simulate(ParseResult given, Sweep sweep, int[] points, SweepProgress progress, Target target)
    {
        int all = points.Length * sweep.Seeds, done = progress.RunsOf(points);
        if (done > 0)
        {
            Terminal.Note($"Going on from {progress.Path}, which holds {done:N0} of the {all:N0} runs.");
        }

        // The output files wait for the whole sweep, since a part of it must not replace an earlier whole.
        using var interruption = new Interruption(() =>
        {
            int kept = progress.Stop(points);
            if (sweep.Finished(points, progress) is { Points.Length: > 0 } finished)
            {
                Show(given, finished, target);
            }

            Terminal.Note($"Stopped after {kept:N0} of {all:N0} runs."
                + (progress.Path is { } path ? $" They are kept in {path}, and the same command goes on from there." : ""));
        });
        int atATime = given.GetValue(threads) ?? Environment.ProcessorCount;
        return ProgressBar.While(Terminal, "Simulating", all - done, advance => sweep.Run(points, atATime, progress, advance));
    }

    // The results are printed first, so that a full disk does not hide them.
    private void Deliver(ParseResult given, Scenario scenario, SweepResult result, Target target)
    {
        Show(given, result, target);
        if (given.GetValue(csv) is { } csvPath)
        {
            OutputFile.WriteText(csvPath, output => SweepCsv.Write(output, result, target));
        }

        if (given.GetValue(report) is { } reportPath)
        {
            SweepReport.Write(reportPath, scenario.Name, result, target);
        }
    }

    private void Show(ParseResult given, SweepResult result, Target target)
    {
        Terminal.WarnOfAll(result.Warnings);
        if (given.GetValue(json))
        {
            SweepPoint[] smallest = SmallestDesigns.Of(result, target);
            Terminal.Json(new
            {
                result.Version,
                result.Fingerprint,
                result.Inputs,
                result.Axes,
                result.Seeds,
                result.Points,
                result.Warnings,
                smallest,
            });
            return;
        }

        var table = new SweepTable(result, target);
        Terminal.Table(table.Header, table.Rows);
        Terminal.Line();
        Terminal.Lines([table.Method, .. SweepVerdict.Of(result, target)]);
    }
}
