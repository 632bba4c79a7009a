using System.Collections;
using System.Reflection;
using HarvestNode.Files;

namespace HarvestNode.Tests.Scenarios;

/// <summary>Writes out every field that an object leads to, so that two scenarios can be compared by what was read from them.</summary>
internal static class ObjectState
{
    private const BindingFlags OwnFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    public static string Of(object? value) => value switch
    {
        // The text that a scenario was read from is no part of its meaning.
        null or JsonPlace or Delegate => "",

        // A default that is worked out may differ from its decimal form in the last bit.
        double number => $"{number:G14}",
        IFormattable or string or bool => $"{value}",
        IEnumerable items => $"[{string.Join(',', items.Cast<object?>().Select(Of))}]",
        _ => $"({string.Join(',', value.GetType().GetFields(OwnFields).Select(field => Of(field.GetValue(value))))})",
    };
}
