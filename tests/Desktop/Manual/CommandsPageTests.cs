using System.CommandLine;
using System.CommandLine.Completions;
using System.Text.RegularExpressions;
using HarvestNode.Tool.Commands;
using HarvestNode.Tool.Commands.Options;

namespace HarvestNode.Tests.Manual;

/// <summary>Writes the manual's page of commands from their own descriptions.</summary>
public sealed partial class CommandsPageTests
{
    /// <summary>A longer list of choices is left to --help.</summary>
    private const int MostChoices = 5;

    private const string Introduction = """
        <!-- CommandsPageTests generates this page from host-sim/Commands. -->

        # Commands

        This page gives a line to each option of `harvestnode`. `harvestnode COMMAND --help` says more, and has examples.
        [Shared options](#shared-options) stand once, at the end.

        Errors go to standard error, and name the file, the place and the cause. An output file is replaced whole or not at all, and never
        replaces an input.

        The exit code is:

        - 0 when done.
        - 2 for bad input or usage.
        - 3 when no schedule delivers everything, or `simulate` misses a [target](#target).
        - 1 for anything else, such as a missing board.
        """;

    private static readonly string[] SharedAlone = ["--json", "--csv", "--report", "--radio"];

    private readonly Subcommand[] commands = CommandLine.Commands(new Terminal(TextWriter.Null, TextWriter.Null));

    [Fact]
    public void ThePageIsUpToDate()
    {
        IEnumerable<OptionGroup> groups = commands.SelectMany(command => command.Groups).DistinctBy(group => group.Title);
        IEnumerable<Option> alone = commands.SelectMany(command => command.Options).DistinctBy(Line).Where(IsSharedAlone);
        string[] paragraphs =
        [
            Introduction,
            .. commands.SelectMany(Section),
            "## Shared options",
            List(alone),
            .. groups.SelectMany(group => new[] { $"### {group.Title}", List(group.Options) }),
        ];

        GeneratedPage.AssertHolds("commands.md", string.Join("\n\n", paragraphs.Where(text => text.Length > 0)) + "\n");
    }

    private static string[] Usage(Subcommand command) =>
    [
        command.Name,
        .. command.Arguments.Select(argument => argument switch
        {
            { Arity.MaximumNumberOfValues: > 1 } => $"{argument.Name.ToUpperInvariant()}…",
            { Arity.MinimumNumberOfValues: 0 } => $"[{argument.Name.ToUpperInvariant()}]",
            _ => argument.Name.ToUpperInvariant(),
        }),
        .. command.Options.Where(option => option.Required).Select(Syntax),
    ];

    private static string List(IEnumerable<Option> options) => string.Join('\n', options.Select(Line));

    private static string Line(Option option) => $"- `{Syntax(option)}`: {Opening(option)}";

    /// <summary>The first sentence of a description, and any that gives the default.</summary>
    private static string Opening(Symbol symbol)
    {
        string[] sentences = SentenceEnd().Split(symbol.Description!);
        IEnumerable<string> defaults = sentences.Skip(1).Where(sentence => sentence.StartsWith("The default", StringComparison.Ordinal));
        return string.Join(' ', defaults.Prepend(sentences[0]));
    }

    private static string Syntax(Option option)
    {
        string name = option.Aliases.Append(option.Name).FirstOrDefault(alias => alias.Length == 2, option.Name);
        if (option.ValueType == typeof(bool))
        {
            return name;
        }

        string[] choices = [.. option.GetCompletions(CompletionContext.Empty).Select(choice => choice.Label)];
        return $"{name} {option.HelpName ?? (choices.Length <= MostChoices ? string.Join('|', choices) : "NAME")}";
    }

    [GeneratedRegex(@"(?<=\.) ")]
    private static partial Regex SentenceEnd();

    // A command may give one of these names a meaning of its own.
    private bool IsSharedAlone(Option option) =>
        SharedAlone.Contains(option.Name) && commands.Count(command => command.Options.Any(other => Line(other) == Line(option))) > 1;

    private string[] Section(Subcommand command)
    {
        Option[] ungrouped = [.. command.Options.Except(command.Groups.SelectMany(group => group.Options))];
        string[] lines =
        [
            .. command.Arguments.Where(argument => argument.Description != CommonOptions.Scenario().Description)
                .Select(argument => $"- `{argument.Name.ToUpperInvariant()}`: {Opening(argument)}"),
            .. ungrouped.Where(option => !IsSharedAlone(option)).Select(Line),
        ];
        string[] shared =
        [
            .. ungrouped.Where(IsSharedAlone).Select(option => $"`{option.Name}`"),
            .. command.Groups.Select(group => $"[{group.Title}](#{group.Title.ToLowerInvariant()})"),
        ];
        return
        [
            $"## `{string.Join(' ', Usage(command))}`",
            command.Summary,
            string.Join('\n', lines),
            shared.Length > 0 ? $"Shared options: {string.Join(", ", shared)}." : "",
        ];
    }
}
