namespace HarvestNode.Tool.Commands;

/// <summary>One of the tool's commands. It turns its options into calls of the libraries, and their results into text.</summary>
internal abstract class Subcommand : Command
{
    private readonly List<OptionGroup> groups = [];

    /// <param name="description">The command's help. Its first line stands alone in the list of commands and in the manual.</param>
    protected Subcommand(string name, string description, Terminal terminal)
        : base(name, description)
    {
        Terminal = terminal;
        Summary = description.Split('\r', '\n')[0];
        SetAction(Run);
    }

    public string Summary { get; }

    /// <summary>The groups of options that this command shares with others.</summary>
    public IReadOnlyList<OptionGroup> Groups => groups;

    protected Terminal Terminal { get; }

    /// <returns>The exit code.</returns>
    protected abstract int Run(ParseResult given);

    protected void AddOptions(params Option[] options) => Array.ForEach(options, Add);

    protected void AddGroups(params OptionGroup[] shared)
    {
        groups.AddRange(shared);
        AddOptions([.. shared.SelectMany(group => group.Options)]);
    }
}
