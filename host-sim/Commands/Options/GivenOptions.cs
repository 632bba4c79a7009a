namespace HarvestNode.Tool.Commands.Options;

/// <summary>Which options a user has given, and whether they go together.</summary>
internal static class GivenOptions
{
    public static bool Has(this ParseResult given, Option option) => given.GetResult(option) is { Implicit: false };

    /// <summary>The name of the first of these that was given, or null.</summary>
    public static string? FirstOf(this ParseResult given, params Option[] options) => Array.Find(options, given.Has)?.Name;

    /// <summary>Refuses an option that was given without another that it needs.</summary>
    public static void Require(this ParseResult given, Option option, Option needed)
    {
        if (given.Has(option) && !given.Has(needed))
        {
            throw new InputException(option.Name, $"needs {needed.Name}");
        }
    }
}
