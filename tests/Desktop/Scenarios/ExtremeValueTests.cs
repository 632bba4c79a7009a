using System.Text.Json.Nodes;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Scenarios;

/// <summary>A value that the reader takes either works later on, or is refused by its key.</summary>
public sealed class ExtremeValueTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("field-node.json", "channel node board radio harvester traffic")]
    [InlineData("lorawan-node.json", "channel node radio")]
    [InlineData("paper-node.json", "node")]
    public void EachEndOfEachRangeMakesAPlanOrNamesItsKey(string example, string sections)
    {
        var cases =
            from section in SchemaRule.Root.Members
            where sections.Split(' ').Contains(section.Key)
            from rule in section.Members
            where rule.Json["type"]?.ToString() is "number" or "integer"
            from value in new[] { (double?)rule.Json["minimum"] ?? 0, (double?)rule.Json["maximum"] ?? 1e15 }
            select (section: section.Key, rule.Key, value);
        string[] days = example == "paper-node.json" ? [] : ["--days", "1"];
        Assert.All(cases, one =>
        {
            string path = With(example, $$"""{ "{{one.section}}": { "{{one.Key}}": {{JsonValue.Create(one.value)}} } }""");
            Cli run = Cli.Run(["plan", path, "-o", scratch.PathOf("plan.bin"), .. days]);
            Assert.True(run.ExitCode == 0 || (run.ExitCode == 2 && run.Error.Contains(one.Key, StringComparison.Ordinal)), run.Error);
        });
    }

    [Theory]
    [InlineData("field-node.json", """{ "node": { "storage_j": 1e15 } }""", "node.storage_j")]
    [InlineData("sensor-node.json", """{ "node": { "storage_j": 1e15 } }""", "node.storage_j")]
    [InlineData("field-node.json", """{ "node": { "idle_power_w": 1e18 } }""", "node.idle_power_w")]
    [InlineData("field-node.json", """{ "node": { "storage_j": 1e10 }, "board": { "preset": "heltec-v3" } }""", "node.storage_j")]
    [InlineData("field-node.json", """{ "node": { "storage_j": 0 }, "board": { "preset": "heltec-v3" } }""", "node.storage_j")]
    [InlineData("field-node.json", """{ "board": { "preset": "heltec-v3", "awake_w": 1e6 } }""", "board.awake_w")]
    [InlineData("paper-node.json", """{ "arrivals": [{ "time_s": 1e12, "energy_j": 1 }] }""", "arrivals: time_s")]
    [InlineData(
        "paper-node.json", """{ "arrivals": [{ "time_s": 0, "energy_j": 1e18 }, { "time_s": 1, "energy_j": 1e18 }] }""", "energy_j")]
    public void WhatOnlyANodeCannotHoldIsRefusedByItsKey(string example, string changes, string key)
    {
        string path = With(example, changes);
        Cli.Run("simulate", path).AssertBadInput(key);
        Cli.Run("plan", path, "-o", scratch.PathOf("plan.bin")).AssertBadInput(key);
    }

    [Fact]
    public void AHugeStoreStillStandsForNoLimitOnListedEnergy() =>
        Assert.Equal(0, Cli.Run("simulate", With("paper-node.json", """{ "node": { "storage_j": 1e15 } }""")).ExitCode);

    [Fact]
    public void ARunThatCouldLastForAgesSaysSoFirst()
    {
        Cli run = Cli.Run("simulate", With("paper-node.json", """{ "deadline_s": 1e12 }"""));
        Assert.Contains("deadline_s lets the run last 11,574,074 days", run.Error, StringComparison.Ordinal);
    }

    private string With(string example, string changes)
    {
        JsonNode root = JsonNode.Parse(File.ReadAllText(Repository.Example(example)))!;
        foreach ((string section, JsonNode? value) in JsonNode.Parse(changes)!.AsObject())
        {
            if (value is JsonObject members && root[section] is JsonObject own)
            {
                members.ToList().ForEach(member => own[member.Key] = member.Value!.DeepClone());
            }
            else
            {
                root[section] = value!.DeepClone();
            }
        }

        return scratch.Write("extreme.json", root.ToJsonString());
    }
}
