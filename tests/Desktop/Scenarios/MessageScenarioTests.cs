using System.Text.RegularExpressions;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Plans;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Results;
using HarvestNode.Tests.Field;
using HarvestNode.Tests.Simulation;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Scenarios;

/// <summary>Reading scenarios with streams of whole messages, and refusing them where they are not known.</summary>
public sealed class MessageScenarioTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(""" "bytes": 12 """, "streams[0]: \"period_s\" is missing")]
    [InlineData(""" "bytes": 65537, "period_s": 9 """, "streams[0].bytes: must be from 1 to 65536")]
    [InlineData(""" "bytes": 1, "period_s": 9, "name": "" """, "streams[0].name: needs from 1 to 32 characters")]
    [InlineData(""" "bytes": 1, "period_s": 9, "hold": 1 """, "Did you mean \"hold_s\"")]
    [InlineData(""" "bytes": 1, "period_s": 9, "receiver": 2 """, "streams[0].receiver: there is no receiver 2")]
    [InlineData(""" "bytes": 1, "period_s": 9, "lifetime_s": 0.5 """, "streams[0].lifetime_s: must be at least 1")]
    [InlineData(""" "bytes": 1, "period_s": 9, "worth": 1, "worth_per_bit": 1 """, "streams[0].worth_per_bit: give either")]
    [InlineData(""" "bytes": 1, "period_s": 9, "worth_per_bit": 1e9 """, "streams[0].worth_per_bit: makes a message worth 8E+09")]
    [InlineData(""" "bytes": 1, "period_s": 1, "kind": "bursty", "burst_s": 1, "gap_s": 1e9 """, "period_s: is the mean over spells")]
    [InlineData(""" "bytes": 1, "period_s": 1e9, "kind": "bursty", "burst_s": 1, "gap_s": 0 """, "period_s: is so long")]
    [InlineData(""" "bytes": 1, "period_s": 9 }, { "name": "bits" """, "streams[1]: \"bytes\" is missing")]
    public void ABadStreamNamesThePlaceAndTheCause(string keys, string message) =>
        Cli.Run("simulate", Sensors.Write(scratch, $$""" "streams": [{ {{keys}} }] """)).AssertBadInput("sensor.json", message);

    [Theory]
    [InlineData(""" "traffic": { "period_s": 60 } """, "traffic.period_s: the streams bring the node's data")]
    [InlineData(""" "traffic": { "queue_bytes": 4000 } """, "traffic.queue_bytes: cannot hold one message of \"picture\"")]
    [InlineData(""" "arrivals": [{ "time_s": 0, "bits": [8] }] """, "the rows must not list any bits")]
    [InlineData(""" "arrivals": [{ "time_s": 9, "energy_j": 1 }], "harvester": null """, "messages need weather")]
    [InlineData(""" "radio": { "kind": "superposition" } """, "channel.path_loss_db: the superposition radio has two receivers")]
    [InlineData(""" "radio": null, "node": { "max_power_w": 0 } """, "node.max_power_w: must be above zero")]
    [InlineData(""" "radio": null, "node": { "modes": [{ "name": "m", "draw_w": 1, "rate_bps": [0] }] } """, "no mode has a rate for")]
    public void ASectionThatCannotGoWithMessagesIsNamed(string sections, string message) =>
        Cli.Run("simulate", Sensors.Write(scratch, sections)).AssertBadInput("sensor.json", message);

    [Fact]
    public void WhatKnowsNoMessagesSaysSo()
    {
        Cli.Run("solve", Sensors.Example).AssertBadInput("streams: these streams have whole messages");
        Cli.Run("region", Sensors.Example, "--time", "9").AssertBadInput("a region is for two receivers, and this lists 1");
        Cli.Run("region", Sensors.Write(scratch, Sensors.ToReceivers(2)), "--time", "9").AssertBadInput("have whole messages");
        Cli.Run("link", Sensors.Example).AssertBadInput("link needs");
        Cli.Run("plan", Sensors.Example, "--solver", "duopt").AssertBadInput("DuOpt cannot honour streams");
        Cli.Run("simulate", Sensors.Example, "--policy", "ewma").AssertBadInput("--policy", "only bulk data");
    }

    [Fact]
    public void AConfirmedStreamOnARadioWithoutAcknowledgementsIsAcceptedWithAWarning()
    {
        using var folder = new Scratch();
        string stored = File.ReadAllText(Sensors.Stored);
        string path = folder.Write("node.json", Regex.Replace(stored, "\"radio\": {.*}", "\"radio\": { \"kind\": \"console\" }"));
        Cli onConsole = Cli.Run("simulate", path, "--days", "0.1"), onChip = Cli.Run("simulate", Sensors.Stored, "--days", "0.1");

        Assert.Equal((0, 0), (onConsole.ExitCode, onChip.ExitCode));
        Assert.Contains("acknowledgements, so \"confirmed\" changes nothing for \"alarm\"", onConsole.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("confirmed", onChip.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(600, true)]
    [InlineData(86_400, false)]
    public void AStreamThatCanNeverBeOnTimeIsNamed(int lifetime, bool isNamed)
    {
        string path = Sensors.Write(scratch, $$""" "streams": [{ "bytes": 30000, "period_s": 86400, "lifetime_s": {{lifetime}} }] """);
        string warnings = Cli.Run("simulate", path, "--days", "0.1").Error;
        Assert.Equal(isNamed, warnings.Contains("no message of \"stream 1\" can be on time", StringComparison.Ordinal));
    }

    [Fact]
    public void TheUsualQueueHoldsASpellOfABurstyStream()
    {
        string path = Sensors.Write(scratch, """
            "streams": [{ "bytes": 40, "kind": "bursty", "period_s": 600, "burst_s": 60, "gap_s": 6000, "lifetime_s": 120 }]
            """);
        RunResult run = Simulator.Run(Scenario.Load(path), new RunOptions { Days = 14 });
        Assert.Equal(0, run.Streams[0].Dropped);
    }

    [Fact]
    public void OfTooManyModesEachStreamKeepsOne()
    {
        // Only the last mode reaches receiver 2, and it is slow and dear.
        IEnumerable<string> modes = Enumerable.Range(1, 40)
            .Select(at => $$"""{ "name": "m{{at}}", "draw_w": {{at * at}}e-4, "rate_bps": [{{1000 * at}}, 0, 0] }""")
            .Append("""{ "name": "far", "draw_w": 0.2, "rate_bps": [0, 500, 0] }""");
        string path = Sensors.Write(
            scratch, Sensors.ToReceivers(3) + $$""", "radio": null, "node": { "modes": [{{string.Join(',', modes)}}] } """);

        Assert.Contains(PlanBuilder.Build(Scenario.Load(path), new PlanOptions()).Plan.AirModes, air => air.Mode.Name == "far");
        Assert.Equal([8 * 10 * 6, 8 * 20 * 6, 0], Cli.Json("simulate", path, "--days", "0.25").Longs("delivered_bits"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    public void WithoutARadioMessagesGoOnIdealCodes(int receivers)
    {
        string path = Sensors.Write(scratch, Sensors.ToReceivers(receivers) + """, "radio": null """);
        Assert.Equal(1, Cli.Json("simulate", path, "--days", "0.25").Number("delivered_share"));
    }

    [Theory]
    [InlineData("periodic")]
    [InlineData("poisson")]
    [InlineData("bursty")]
    public void EveryKindBringsAMessageEachPeriodOnAverage(string kind)
    {
        string path = Sensors.Write(scratch, $$""" "streams": [{ "bytes": 1, "period_s": 600, "kind": "{{kind}}" }] """);
        double[] times = [.. Scenario.Load(path).Messages[0].Times(seed: 1, index: 0).Take(100_000)];
        Assert.Equal(times.Order(), times);
        Assert.Equal(600, times[^1] / times.Length, 30.0);
    }
}
