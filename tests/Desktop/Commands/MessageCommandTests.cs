using System.Text.Json;
using HarvestNode.Field.Flashing;
using HarvestNode.Node.Plans;
using HarvestNode.Scenarios;
using HarvestNode.Tests.Field;
using HarvestNode.Tests.Simulation;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Commands;

/// <summary>simulate, compare, tune, plan and flash on scenarios with messages.</summary>
public sealed class MessageCommandTests : IDisposable
{
    private const string DimPanel = "0.5";

    private static readonly string[] Fates = ["on_time", "skipped", "dropped", "expired", "lost", "queued"];
    private static readonly string[] DryRun = ["--target", "ESP32_S3_QUAD", "--port", "COM5", "--dry-run"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void SimulateAccountsForEveryMessageAndItsWorth()
    {
        JsonElement run = Cli.Json("simulate", Sensors.Example, "--days", "4", "--panel-area", DimPanel);
        JsonElement[] streams = [.. run.GetProperty("streams").EnumerateArray()];
        double Worth(string count) => streams.Zip([50, 1, 4], (stream, worth) => worth * stream.Number(count)).Sum();

        Assert.Equal(["alarm", "reading", "picture"], streams.Select(stream => stream.GetProperty("name").GetString()));
        Assert.Equal(4 * 96, streams[1].Number("offered"));
        Assert.All(streams, stream => Assert.Equal(stream.Number("offered"), Fates.Sum(fate => stream.Number(fate))));
        Assert.All(streams, stream => Assert.InRange(stream.Number("longest_silence_s"), 900, 4 * 86_400));
        Assert.Equal((Worth("offered"), Worth("on_time")), (run.Number("offered_worth"), run.Number("delivered_worth")));
        Assert.True(Worth("on_time") < Worth("offered"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(8)]
    public void EveryCommandTakesOneToEightReceivers(int receivers)
    {
        string path = Sensors.Write(scratch, Sensors.ToReceivers(receivers));
        string[] given = [path, "--days", "0.25", "--report", scratch.PathOf("page.html")];
        string log = scratch.PathOf("node.log");
        JsonElement[] runs = [.. Cli.Json(["compare", .. given]).GetProperty("policies").EnumerateArray()];
        JsonElement simulated = Cli.Json(["simulate", .. given, "--console", log]);
        long[] offered = [.. Enumerable.Range(1, receivers).Select(receiver => receiver < Math.Max(2, receivers) ? 6 * 80L * receiver : 0)];

        Assert.All(runs, run => Assert.Equal(offered, run.Longs("delivered_bits")));
        Assert.Equal(simulated.Longs("sent_bits"), Cli.Json("field", log, "--report", given[^1]).Longs("sent_bits"));
        Assert.Equal(offered, Cli.Json("field", log).Longs("offered_bits"));
        Assert.All(
            [["simulate", .. given], ["compare", .. given], ["sweep", .. given, "--seeds", "2"], (string[])["field", log]],
            command => Assert.Contains($"s{Math.Max(1, receivers - 1)}", Cli.Run(command).Output, StringComparison.Ordinal));
        Assert.Equal("receiver", Cli.Json("plan", path, "--receiver", $"{receivers}", "-o", log).GetProperty("role").GetString());
    }

    [Fact]
    public void MinOnTimeJudgesEachStreamOrTheNamedOnes()
    {
        string[] run = ["simulate", Sensors.Example, "--days", "7", "--min-on-time", "0.95"];
        Cli all = Cli.Run([.. run, "--json"]);

        Assert.Equal((3, 3), (all.ExitCode, JsonElement.Parse(all.Output).GetProperty("streams").GetArrayLength()));
        Assert.Contains("--min-on-time: the share of \"picture\" on time", all.Error, StringComparison.Ordinal);
        Assert.Equal(0, Cli.Run([.. run, "--stream", "alarm"]).ExitCode);
        Cli.Run([.. run, "--stream", "alarms"]).AssertBadInput("--stream", "Did you mean \"alarm\"");
        Cli.Run("simulate", Sensors.Example, "--stream", "alarm").AssertBadInput("--stream: needs --min-on-time");
        Cli.Run("simulate", Repository.Example("field-node.json"), "--min-on-time", "1").AssertBadInput("needs streams of messages");
    }

    [Fact]
    public void TheStartersComparisonFitsAScreenAndIsPlainAboutThresholds()
    {
        string path = scratch.PathOf("node.json");
        Assert.Equal(0, Cli.Run("init", path).ExitCode);
        Cli run = Cli.Run("compare", path);
        string[] lines = run.Output.TrimEnd().Split('\n');

        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.InRange(lines.Length, 10, 22);
        Assert.InRange(lines.Max(line => line.Length), 40, 120);
        Assert.Matches(@"Policy +\| +replan \| threshold \| greedy \| clairvoyant", run.Output);
        Assert.Matches(@"alarm on time( +\| +[0-9.]+%){4}", run.Output);
        Assert.Matches("replan delivers [0-9]+.[0-9] points more of the offered worth than greedy", run.Output);
        Assert.Contains("threshold does as well as replan here", run.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void CompareSaysWhenGreedyDoesAsWellAndThresholdsAreUntuned()
    {
        string output = Cli.Run("compare", Sensors.Write(scratch, Sensors.ToReceivers(1)), "--days", "1").Output;
        Assert.All(["greedy does as well as replan", "`harvestnode tune`"], text =>
            Assert.Contains(text, output, StringComparison.Ordinal));
    }

    [Fact]
    public void TheBoundOnBulkTrafficHasADelayAsInRelease1()
    {
        string[] command = ["simulate", Repository.Example("field-node.json"), "--days", "1", "--policy", "clairvoyant"];
        JsonElement delay = Cli.Json([.. command, "--max-delay", "86400"]).GetProperty("delay_s");

        Assert.InRange(delay.Number("mean"), 900, delay.Number("p95"));
        Assert.Equal(3, Cli.Run([.. command, "--max-delay", "60"]).ExitCode);
    }

    [Fact]
    public void TheBoundOnMessagesShowsNoDelayOrSilence()
    {
        string path = Repository.Example("sensor-node.json"), csv = scratch.PathOf("policies.csv");
        JsonElement bound = Cli.Json("compare", path, "--days", "1", "--csv", csv).GetProperty("policies").EnumerateArray()
            .Single(run => run.GetProperty("policy").GetString() == "clairvoyant");
        JsonElement[] times =
        [
            bound.At("delay_s.mean"), bound.At("delay_s.p95"),
            .. bound.GetProperty("streams").EnumerateArray().Select(stream => stream.GetProperty("longest_silence_s")),
        ];

        Assert.All(times, time => Assert.Equal(JsonValueKind.Null, time.ValueKind));
        Assert.Matches(
            @"^policy,delivered_share,mean_delay_s,p95_delay_s,brown_outs,spilled_j(?s:.*)\nclairvoyant,[0-9.]+,,,", File.ReadAllText(csv));
        Cli.Run("simulate", path, "--policy", "clairvoyant", "--max-delay", "60").AssertBadInput("--max-delay", "has no delay");
    }

    [Fact]
    public void AStreamsNameStaysTextInCsvAndPagesAndOnTheTerminal()
    {
        string path = Sensors.Write(scratch, """ "streams": [{ "name": "=[b]<i>\u001b", "bytes": 9000, "period_s": 600 }] """);
        string csv = scratch.PathOf("out.csv"), page = scratch.PathOf("out.html");
        Assert.All([["compare"], (string[])["sweep", "--seeds", "2"]], command =>
        {
            Cli run = Cli.Run([.. command, path, "--days", "1", "--csv", csv, "--report", page]);
            Assert.Contains("=[b]<i>? on time", run.Output, StringComparison.Ordinal);
            Assert.Contains(",'=[b]<i>", File.ReadAllText(csv), StringComparison.Ordinal);
            Assert.Contains("=[b]&lt;i&gt;", File.ReadAllText(page), StringComparison.Ordinal);
            Assert.DoesNotContain("[b]<i>", File.ReadAllText(page), StringComparison.Ordinal);
        });
    }

    [Fact]
    public void TuneWritesTheScenarioThatGaveItsResult()
    {
        string[] weather = ["--days", "4", "--panel-area", DimPanel];
        string tuned = scratch.PathOf("tuned.json"), untuned = Sensors.Write(scratch, """
            "streams": [
              { "name": "reading", "bytes": 24, "period_s": 900, "lifetime_s": 14400 },
              { "name": "picture", "bytes": 4000, "period_s": 3600, "worth": 2, "lifetime_s": 86400 }
            ]
            """);
        JsonElement result = Cli.Json(["tune", untuned, .. weather, "-o", tuned]);
        double Worth(string path) => Cli.Json(["simulate", path, .. weather, "--policy", "threshold"]).Number("delivered_worth");

        Assert.Equal((Worth(untuned), Worth(tuned)), (result.Number("before.delivered_worth"), result.Number("after.delivered_worth")));
        Assert.True(Worth(tuned) > Worth(untuned));
        Assert.True(result.GetProperty("streams")[1].Number("floor") > result.GetProperty("streams")[0].Number("floor"));
        Assert.Contains($"Wrote {tuned}", Cli.Run(["tune", untuned, .. weather, "-o", tuned]).Output, StringComparison.Ordinal);
        Cli.Run("tune", untuned, "--days", "0.1", "-o", untuned).AssertBadInput("would be overwritten");
        Cli.Run("tune", Repository.Example("field-node.json"), "-o", tuned).AssertBadInput("only streams of whole messages");
    }

    // The tuner edits a copy of the scenario that is all on one line. This fault shows only once a run starts.
    [Fact]
    public void TuneNamesTheTrueLineOfAFault()
    {
        string path = scratch.Write("busy.json", """
            {
              "channel": { "bandwidth_hz": 1000, "noise_w_per_hz": 1e-12, "path_loss_db": [70] },
              "streams": [
                { "name": "reading", "bytes": 24, "period_s": 900 },
                { "name": "tick", "bytes": 24, "period_s": 1 }
              ]
            }
            """);

        Cli run = Cli.Run("tune", path, "--days", "200", "-o", scratch.PathOf("tuned.json"));

        run.AssertBadInput("line 5, streams[1].period_s", "makes over 10,000,000 messages");
    }

    [Fact]
    public void WithNoForecastTheNodeIsToldNothingAndStillDelivers()
    {
        string log = scratch.PathOf("node.log");
        JsonElement run = Cli.Json("simulate", Sensors.Example, "--days", "7", "--forecast", "none", "--console", log);
        Assert.InRange(run.Number("delivered_share"), 0.8, 1);
        Assert.Equal(0, Cli.Json("field", log).Number("harvest_j.planned"));
    }

    [Fact]
    public void NoForecastIsRefusedForABoardWithoutAGauge()
    {
        string path = Sensors.Write(scratch, """ "board": { "preset": "reference", "gauge": false } """);
        string[][] commands =
        [
            ["simulate", path], ["compare", path], ["sweep", path, "--seeds", "2"], ["plan", path, "-o", scratch.PathOf("plan.bin")],
            ["flash", "--scenario", path, .. DryRun],
        ];
        Assert.All(commands, command =>
            Cli.Run([.. command, "--forecast", "none", "--days", "1"]).AssertBadInput("--forecast none", "gauge"));
    }

    [Fact]
    public void PlanAndFlashPackThresholdsAndNoForecast()
    {
        string[] choices = ["--forecast", "none", "--policy", "threshold"];
        string path = scratch.PathOf("plan.bin");
        JsonElement summary = Cli.Json(["plan", Sensors.Example, .. choices, "-o", path]);
        Plan plan = DeployablePlan.Load(path).Plan;

        Assert.Equal((PolicyKind.Threshold, true, 1), (plan.Policy, plan.HarvestFlows, summary.Number("rows")));
        Assert.Equal(
            Scenario.Load(Sensors.Example).Thresholds.Select(stream => stream.Floor), plan.Streams.Select(stream => stream.FloorShare));
        Assert.EndsWith(
            $"plan {summary.GetProperty("crc")}",
            Cli.Run(["flash", "--scenario", Sensors.Example, .. choices, .. DryRun]).Output.TrimEnd(),
            StringComparison.Ordinal);
        Cli.Run(["flash", path, .. choices, .. DryRun]).AssertBadInput("--forecast: needs --scenario");
        Cli.Run(["flash", path, "--scenario", Sensors.Example, .. DryRun]).AssertBadInput("cannot go with a plan file");
        Cli.Run("plan", Sensors.Example, "--receiver", "2", "-o", path).AssertBadInput("--receiver: there is no receiver 2");
        Cli.Run("plan", Repository.Example("paper-node.json"), "--forecast", "none", "-o", path).AssertBadInput("needs weather");
    }

    [Fact]
    public void SimulateAndSweepWarnOfADesignThatPlanRefuses()
    {
        string path = scratch.Write("large.json", Examples.FieldJson("""
            "traffic": { "source": "application", "queue_bytes": 1000000 }
            """));
        Cli.Run("plan", path, "-o", scratch.PathOf("plan.bin")).AssertBadInput("of flash");
        Cli run = Cli.Run("simulate", path, "--days", "0.1");
        JsonElement sweep = Cli.Json("sweep", path, "--days", "0.1", "--vary", "traffic.queue_bytes=4096,1000000");

        Assert.Equal(0, run.ExitCode);
        Assert.All([run.Error, sweep.At("warnings").GetRawText()], text => Assert.Matches("would not fit its board.*of flash", text));
        Assert.Equal([true, false], sweep.At("points").EnumerateArray().Select(point => point.At("fits_board").GetBoolean()));
    }
}
