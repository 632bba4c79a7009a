using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace HarvestNode.Simulation.Sizing;

/// <summary>Changes values in a scenario's JSON and reads it again, so that any key can be varied and each keeps its own checks.</summary>
internal static class ScenarioEdit
{
    public static Scenario With(Scenario scenario, IEnumerable<(string Key, string Value)> changes)
    {
        JsonNode root = JsonOf(scenario);
        bool changesRows = false;
        foreach ((string key, string value) in changes)
        {
            Set(root, key, value);
            changesRows |= key.StartsWith("arrivals", StringComparison.Ordinal);
        }

        return changesRows ? Parse(scenario, root) : Read(scenario, root);
    }

    /// <summary>A copy that may be changed.</summary>
    public static JsonNode JsonOf(Scenario scenario) => JsonSerializer.SerializeToNode(scenario.Root.Element)!;

    /// <summary>Reads a scenario's changed JSON, and keeps its rows, since they may have come from a table.</summary>
    public static Scenario Read(Scenario original, JsonNode changed)
    {
        Scenario edited = Parse(original, changed);
        return original.ListsArrivals ? edited.WithArrivals(original.Arrivals) : edited;
    }

    private static Scenario Parse(Scenario original, JsonNode changed) =>
        Scenario.Read(JsonPlace.Parse(original.Root.File, JsonSerializer.SerializeToUtf8Bytes(changed)));

    // A key's steps are names and list items, as in "streams", "[1]" and "bytes". A section on the way is made if it is missing.
    private static void Set(JsonNode root, string key, string value)
    {
        string[] steps = key.Replace("[", ".[").Split('.');
        JsonNode node = root;
        foreach ((int at, string step) in steps.Index())
        {
            JsonValue? leaf = at == steps.Length - 1 ? NodeOf(value) : null;
            if (step[0] == '[')
            {
                node = EnterItem(node, step, leaf) ?? throw new InputException(
                    key, $"the scenario has no item {step} there. Items count from 0, and the list must be in the file");
            }
            else if (node is not JsonObject members)
            {
                throw new InputException(key, $"\"{steps[at - 1]}\" has no keys in the scenario");
            }
            else if (leaf is null)
            {
                node = members[step] ??= new JsonObject();
            }
            else if (value == "null")
            {
                members.Remove(step);
            }
            else
            {
                members[step] = leaf;
            }
        }
    }

    // Returns the item, after replacing it with the leaf if there is one. Null means that there is no such item.
    private static JsonNode? EnterItem(JsonNode node, string step, JsonValue? leaf)
    {
        int index = int.Parse(step.AsSpan()[1..^1], CultureInfo.InvariantCulture);
        if (node is not JsonArray list || index >= list.Count)
        {
            return null;
        }

        return leaf is null ? list[index] : list[index] = leaf;
    }

    private static JsonValue NodeOf(string value) => value switch
    {
        "true" or "false" => JsonValue.Create(value == "true"),
        _ => Axis.NumberIn(value) is double number ? JsonValue.Create(number) : JsonValue.Create(value),
    };
}
