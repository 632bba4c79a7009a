namespace HarvestNode.Tool.Commands.Options;

/// <summary>Options that belong together, and mean the same on every command that takes them. The manual lists a group once.</summary>
internal abstract class OptionGroup(string title)
{
    public string Title => title;

    public abstract Option[] Options { get; }
}
