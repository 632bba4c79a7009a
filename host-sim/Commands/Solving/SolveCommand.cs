using HarvestNode.Core;
using HarvestNode.Reports;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Solving;

namespace HarvestNode.Tool.Commands.Solving;

internal sealed class SolveCommand : Subcommand
{
    private const string Help = """
        Compute a scenario's best schedule, and prove it.
        It is the one that delivers the data soonest, or the most worth of the streams.

        Examples:
          harvestnode solve paper-node.json
          harvestnode solve paper-node.json --solver duopt --trace --json
          harvestnode solve site.json --arrivals week.csv --csv schedule.csv --report schedule.html
          harvestnode solve --batch scenarios.jsonl
        """;

    private readonly Argument<string> path = CommonOptions.Scenario();
    private readonly SolverOptions solver = new();
    private readonly Option<string> arrivals = CommonOptions.Arrivals();
    private readonly Option<string> batch = NewOption.File(
        "--batch",
        "Solve a scenario from each line. Each result is a line of JSON. Give - for standard input. The solver's options hold for all.");

    private readonly Option<bool> json = CommonOptions.Json();
    private readonly OutputOption csv = CommonOptions.Csv("segment");
    private readonly OutputOption report = CommonOptions.Report();

    public SolveCommand(Terminal terminal)
        : base("solve", Help, terminal)
    {
        path.Arity = ArgumentArity.ZeroOrOne;
        Add(path);
        AddOptions([.. solver.Options, arrivals, batch, json, csv, report]);
    }

    protected override int Run(ParseResult given)
    {
        SolveRequest request = solver.Read(given);
        if (given.GetValue(batch) is { } lines)
        {
            RefuseBesideBatch(given);
            return SolveBatch.Run(Terminal, lines, request);
        }

        string file = given.GetValue(path) ?? throw new InputException(Name, "name a scenario file, or give --batch");
        Scenario scenario = Scenario.LoadAny(file, given.GetValue(arrivals), Terminal.Warn);
        Solution solution = request.Solve(scenario);
        if (solution.Status == SolveStatus.Undeliverable)
        {
            return ShowShortfall(given, scenario, solution);
        }

        Save(given, scenario, solution);
        if (scenario.HasRadio && !request.OnRadio)
        {
            Terminal.Note("This schedule is for ideal codes. Add --radio to plan for the scenario's radio.");
        }

        return Show(given, scenario, solution);
    }

    private void RefuseBesideBatch(ParseResult given)
    {
        if (given.GetValue(path) is { } file)
        {
            throw new InputException(file, "--batch reads its own scenarios. Give either it or a scenario file");
        }

        if (given.FirstOf(arrivals, solver.Repeat, csv, report) is { } option)
        {
            throw new InputException(option, "is for one scenario, and does not go with --batch");
        }
    }

    private void Save(ParseResult given, Scenario scenario, Solution solution)
    {
        if (given.GetValue(csv) is { } csvPath)
        {
            OutputFile.WriteText(csvPath, output => SolutionCsv.Write(output, solution));
        }

        if (given.GetValue(report) is { } reportPath)
        {
            SolveReport.Write(reportPath, scenario.Name, solution, [Explanation.Outcome(solution), .. Explanation.Details(solution)]);
        }
    }

    private int Show(ParseResult given, Scenario scenario, Solution solution)
    {
        if (given.GetValue(json))
        {
            Terminal.Json(SolutionJson.Of(solution));
        }
        else
        {
            SolutionText.Print(Terminal, scenario.Name, solution);
        }

        if (solution.StoppedEarly)
        {
            Terminal.Warn($"{scenario.Root.File}: {Explanation.Outcome(solution)}");
        }

        return solution.DeliversEverything || solution.HasDeadline ? ExitCode.Done : ExitCode.Failure;
    }

    private int ShowShortfall(ParseResult given, Scenario scenario, Solution solution)
    {
        var shortfall = Shortfall.Of(solution.Problem);
        bool deadlineHelps = !solution.HasDeadline && !solution.IsStarved;
        string advice = deadlineHelps ? " With deadline_s, solve gives the best share that can be delivered." : "";
        string verdict = solution switch
        {
            { IsProven: false } => "the solver found no schedule, but could not prove that there is none",
            { HasDeadline: true } => "no schedule keeps the node running",
            _ => "no schedule delivers everything",
        };
        Terminal.Fail($"{scenario.Root.File}: {verdict}. {shortfall.Reason}{advice}");
        if (given.GetValue(json))
        {
            Terminal.Json(SolutionJson.Of(solution, shortfall));
        }

        return ExitCode.NotMet;
    }
}
