using System.Text.Json.Nodes;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Scenarios;

/// <summary>What the scenario's JSON Schema says of one place in a scenario.</summary>
/// <param name="Path">The keys that lead to the place. <see cref="Item"/> stands for an item of a list.</param>
internal sealed record SchemaRule(string[] Path, JsonNode Json)
{
    public const string Item = "0";

    public static SchemaRule Root { get; } =
        new([], JsonNode.Parse(File.ReadAllText(Repository.PathOf("host-sim", "Scenarios", "scenario.schema.json")))!);

    public string Key => Path[^1];

    public string Description => (string?)Json["description"] ?? "";

    /// <summary>The rules of an object's keys, in the schema's order.</summary>
    public SchemaRule[] Members =>
        [.. Json["properties"]?.AsObject().Select(member => new SchemaRule([.. Path, member.Key], member.Value!)) ?? []];

    /// <summary>The rule of a list's items, or null if this is no list.</summary>
    public SchemaRule? Items => Json["items"] is { } items ? new SchemaRule([.. Path, Item], items) : null;

    /// <summary>The texts that the value may be. Empty unless it is a choice.</summary>
    public string[] Words =>
        [.. Json["enum"]?.AsArray().Select(value => value!.AsValue().TryGetValue(out string? word) ? word : null).OfType<string>() ?? []];

    /// <summary>This rule and all within it.</summary>
    public IEnumerable<SchemaRule> All() => [this, .. Items?.All() ?? [], .. Members.SelectMany(member => member.All())];

    public override string ToString() => string.Join('.', Path.Where(key => key != Item));
}
