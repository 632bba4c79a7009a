using System.Globalization;
using System.Numerics;

namespace HarvestNode.Tool.Commands.Options;

/// <summary>
/// Makes an option of each kind. A description opens with a short sentence, which is all that the manual shows. The rest is for --help.
/// </summary>
internal static class NewOption
{
    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    /// <param name="value">What the help calls the value.</param>
    public static Option<string> Text(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };

    /// <summary>A file to read. One to write is an <see cref="OutputOption"/>.</summary>
    public static Option<string> File(string name, string description) => Text(name, "FILE", description);

    public static Option<string[]> Repeated(string name, string value, string description) =>
        new(name) { Description = $"{description} May be repeated.", HelpName = value };

    public static Option<string> Choice(string name, string description, params string[] choices) =>
        new Option<string>(name) { Description = description }.AcceptOnlyFromAmong(choices);

    /// <summary>A number that must lie in a range. It is null when the option is absent.</summary>
    public static Option<T?> Number<T>(string name, string description, T least, T most, string value = "N")
        where T : struct, INumber<T> => new(name)
        {
            Description = description,
            HelpName = value,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                if (T.TryParse(text, NumberStyles.Float, null, out T number) && number >= least && number <= most)
                {
                    return number;
                }

                string kind = typeof(T) == typeof(double) ? "number" : "whole number";
                result.AddError($"{name}: '{text}' is not a {kind} from {least} to {most}");
                return null;
            },
        };
}
