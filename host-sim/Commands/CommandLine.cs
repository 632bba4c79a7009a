using System.CommandLine.Help;
using System.CommandLine.Invocation;
using HarvestNode.Tool.Commands.Collecting;
using HarvestNode.Tool.Commands.Deploying;
using HarvestNode.Tool.Commands.Describing;
using HarvestNode.Tool.Commands.Simulating;
using HarvestNode.Tool.Commands.Solving;
using HarvestNode.Tool.Commands.Superposition;

namespace HarvestNode.Tool.Commands;

/// <summary>Parses the arguments, runs a command, and turns every failure into a message and an exit code.</summary>
internal static class CommandLine
{
    private const string Description = """
        Plan, simulate, flash and field-test an energy-harvesting node that sends messages to its receivers.

        Examples:
          harvestnode init node.json
          harvestnode compare node.json --report node.html
          harvestnode solve --help
        """;

    /// <summary>Every command, in the order in which a user comes to need them.</summary>
    public static Subcommand[] Commands(Terminal terminal) =>
    [
        new InitCommand(terminal), new ForecastCommand(terminal),
        new SolveCommand(terminal), new RegionCommand(terminal),
        new SimulateCommand(terminal), new CompareCommand(terminal), new TuneCommand(terminal), new SweepCommand(terminal),
        new KeysCommand(terminal), new PlanCommand(terminal), new FlashCommand(terminal), new MonitorCommand(terminal),
        new GatewayCommand(terminal), new CodecCommand(terminal), new FieldCommand(terminal),
        new LinkCommand(terminal), new ReceiveCommand(terminal),
    ];

    public static int Run(string[] arguments, Terminal terminal)
    {
        // By default the parser takes an argument that starts with @ for a file of further arguments.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        ParseResult parsed = Root(terminal, arguments.FirstOrDefault()).Parse(arguments, configuration);
        if (parsed.Errors.Count > 0 && parsed.Action is ParseErrorAction)
        {
            ReportUsage(parsed, terminal);
            return ExitCode.BadInput;
        }

        try
        {
            return FilesInUse.During(() => Invoke(parsed, terminal));
        }
        catch (Exception error)
        {
            ReportFailure(error, terminal);
            return ExitCode.Of(error);
        }
    }

    private static void ReportUsage(ParseResult parsed, Terminal terminal)
    {
        foreach (string message in parsed.Errors.Select(error => error.Message).Distinct())
        {
            // The parser lists an option's choices on lines of their own.
            terminal.Fail(message.Replace($"{Environment.NewLine}\t", " ", StringComparison.Ordinal));
        }

        terminal.Note("Add --help to see the commands, options and examples.");
    }

    // A failure may quote what another program printed. In any other message, a line break is part of a user's text.
    private static void ReportFailure(Exception error, Terminal terminal)
    {
        string[] lines = error is FailureException ? ErrorText.Of(error).Split('\n') : [ErrorText.Of(error)];
        terminal.Fail(lines[0]);
        Array.ForEach(lines[1..], terminal.Note);
    }

    private static int Invoke(ParseResult parsed, Terminal terminal)
    {
        bool asksForHelp = parsed.Action != parsed.CommandResult.Command.Action;
        if (!asksForHelp)
        {
            OutputOption.CheckAll(parsed);
        }

        return parsed.Invoke(
            new InvocationConfiguration { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false });
    }

    private static Command Root(Terminal terminal, string? chosen)
    {
        var root = new Command("harvestnode", Description) { new HelpOption(), new VersionOption() };
        foreach (Subcommand command in Commands(terminal))
        {
            // The list of commands shows one line for each. Examples belong to a command's own help.
            if (command.Name != chosen)
            {
                command.Description = command.Summary;
            }

            root.Add(command);
        }

        return root;
    }
}
