using System.CommandLine.Parsing;

namespace HarvestNode.Tool.Commands.Options;

/// <summary>An option that names a file to write. All of a command's are checked before it starts.</summary>
internal sealed class OutputOption : Option<string>
{
    public OutputOption(string name, string description, params string[] aliases)
        : base(name, aliases) => (Description, HelpName) = (description, "FILE");

    /// <summary>The file that is written when the option is absent.</summary>
    public string? UsualPath { get; init; }

    /// <summary>The files that a name stands for.</summary>
    public Func<string, IEnumerable<string>> Files { get; init; } = path => [path];

    /// <summary>Whether the command adds to the file, rather than replaces it.</summary>
    public Func<ParseResult, bool> Appends { get; init; } = _ => false;

    /// <summary>An option that names a folder which the command makes first, so that the file may lie in it.</summary>
    public Option<string>? MadeFolder { get; init; }

    /// <summary>Refuses an output that cannot be written, or that is an input or another output. It changes no file.</summary>
    public static void CheckAll(ParseResult parsed)
    {
        foreach (Token input in parsed.CommandResult.Children.Where(NamesInputs).SelectMany(given => given.Tokens))
        {
            if (File.Exists(input.Value))
            {
                FilesInUse.AddInput(input.Value);
            }
        }

        foreach (OutputOption option in parsed.CommandResult.Command.Options.OfType<OutputOption>())
        {
            option.Check(parsed);
        }
    }

    // A file that only another file names, such as the samples of a SigMF recording, is checked when it is opened.
    private static bool NamesInputs(SymbolResult given) => given switch
    {
        ArgumentResult => true,
        OptionResult { Option: not OutputOption and { HelpName: { } value } } =>
            value.Contains("FILE", StringComparison.Ordinal) || value == "PATH",
        _ => false,
    };

    private void Check(ParseResult parsed)
    {
        if ((parsed.GetValue(this) ?? UsualPath) is not { } name)
        {
            return;
        }

        string? madeFolder = MadeFolder is null ? null : parsed.GetValue(MadeFolder);
        foreach (string path in Files(name))
        {
            OutputFile.Reserve(path, Appends(parsed), madeFolder);
        }
    }
}
