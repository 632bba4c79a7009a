using System.Text.Json;
using HarvestNode.Simulation.Sizing;
using HarvestNode.Tests.Support;
using HarvestNode.Tool.Commands;

namespace HarvestNode.Tests.Simulation.Sizing;

public sealed class SweepTests : IDisposable
{
    private static readonly string Node = Repository.Example("field-node.json");

    private static readonly string[] Small =
        ["sweep", Node, "--days", "1", "--policy", "greedy", "--vary", "harvester.panel_area_cm2=1,2,40",
            "--seeds", "2", "--min-delivered", "0.01"];

    private readonly Scratch scratch = new();

    [Fact]
    public void NeitherThreadsNorShardsChangeADigit()
    {
        string whole = Cli.Json([.. Small, "--threads", "1"]).GetRawText();
        Assert.Equal(whole, Cli.Json([.. Small, "--threads", "5"]).GetRawText());

        string[] shards =
            [.. Enumerable.Range(1, 4).Select(at => scratch.Write($"{at}.json", Cli.Json([.. Small, "--shard", $"{at}/4"]).GetRawText()))];
        Assert.Equal(whole, Cli.Json([.. Small, "--merge", .. shards.Reverse()]).GetRawText());
        Cli.Run([.. Small, "--merge", shards[0], shards[1]]).AssertBadInput("a shard is missing");
        Cli.Run([.. Small, "--merge", shards[0], shards[0]]).AssertBadInput("1.json", "given already");
        Cli.Run([.. Small, "--forecast", "yesterday", "--merge", .. shards]).AssertBadInput("1.json", "another sweep");
        Cli.Run([.. Small, "--seed", "9", "--merge", .. shards]).AssertBadInput("1.json", "another sweep");
    }

    [Fact]
    public void NullLeavesAKeyOutAndAKeyWithoutEffectIsPointedOut()
    {
        Cli run = Cli.Run(
            "sweep", Node, "--days", "0.5", "--policy", "greedy",
            "--vary", "harvester.panel_area_cm2=null,2", "--vary", "harvester.lux_per_w_per_m2=100,300");
        Assert.Contains("No result depends on harvester.lux_per_w_per_m2", run.Output, StringComparison.Ordinal);
        Assert.DoesNotContain("depends on harvester.panel_area_cm2", run.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void APointIsTheSameRunAsSimulateGives()
    {
        string[] common = [Node, "--days", "1", "--seed", "7", "--panel-efficiency", "0.05"];
        JsonElement run = Cli.Json(["simulate", .. common, "--panel-area", "30", "--policy", "ewma"]);
        Cli.Json(
            ["sweep", .. common, "--vary", "policy=ewma", "--vary", "harvester.panel_area_cm2=30", "--csv", scratch.PathOf("out.csv")]);
        string[][] csv = [.. File.ReadLines(scratch.PathOf("out.csv")).Select(line => line.Split(','))];
        Assert.Equal(["1", "ewma", "30", "1"], csv[1][..4]);
        Assert.Equal(run.GetProperty("delivered_share").GetRawText(), csv[1][Array.IndexOf(csv[0], "delivered_share")]);
        Assert.Equal(run.GetProperty("energy_j").GetProperty("spilled").GetRawText(), csv[1][Array.IndexOf(csv[0], "spilled_j")]);
    }

    [Fact]
    public void TheSmallestDesignsAreThoseThatNoOtherUndercutsInBoth()
    {
        (string Store, string Panel, double Low, int BrownOuts)[] grid =
        [
            ("200", "5", 0.89, 0), ("200", "10", 0.95, 0), ("200", "20", 1, 0),
            ("100", "10", 0.95, 1), ("100", "20", 0.9, 0), ("100", "40", 1, 0), ("200", "40", 1, 0), ("100", "5", 0.5, 0),
        ];
        var none = new SeedMean(0, null, null);
        SweepPoint[] points = [.. grid.Select(
            (one, at) => new SweepPoint(at + 1, [one.Store, one.Panel], new(1, one.Low, 1), null, null, none, none, one.BrownOuts))];
        var result = new SweepResult(
            1, "", [Axis.Parse("node.storage_j=100,200"), Axis.Parse("harvester.panel_area_cm2=5,10,20,40")], 2, points, []);
        Assert.Equal([2, 5], SmallestDesigns.Of(result, new Target(0.9, 0)).Select(point => point.Point));
        Assert.False(new Target(null, null, 60).IsMetBy(points[0] with { P95DelayS = new(50, 39, 61) }));
        Assert.True(new Target(null, null, 61).IsMetBy(points[0] with { P95DelayS = new(50, 39, 61) }));
        Assert.Equal([4], SmallestDesigns.Of(result, new Target(0.9, null)).Select(point => point.Point));
    }

    [Fact]
    public void TheIntervalIsStudents()
    {
        // The standard error is √0.5, and t at 97.5% with four degrees of freedom is 2.776445.
        SeedMean estimate = SeedMean.Of([1, 2, null, 3, 4, 5])!;
        Assert.Equal(3 + 2.776445 * Math.Sqrt(0.5), estimate.High!.Value, 1e-5);
        Assert.Equal(new SeedMean(3, null, null), SeedMean.Of([3]));
    }

    [Fact]
    public void RangesIncludeTheirEndAndHideRounding() =>
        Assert.Equal(["0.1", "0.2", "0.3", "7"], Axis.Parse("a.b[1] = 0.1:0.3:0.1, 7").Values);

    [Fact]
    public void AWatchedSweepShowsItsProgressOnStandardErrorAlone()
    {
        using StringWriter output = new(), error = new();
        Assert.Equal(0, CommandLine.Run([.. Small, "--json"], new Terminal(output, error, isInteractive: true)));
        Assert.Contains("Simulating", error.ToString(), StringComparison.Ordinal);
        Assert.Equal(3, JsonElement.Parse(output.ToString()).GetProperty("points").GetArrayLength());
    }

    [Theory]
    [InlineData("--vary node.storage=1,2", "with node.storage=1: ", "Did you mean \"storage_j\"")]
    [InlineData("--vary node.storage_j=100,-1,-2", "with node.storage_j=-1: ", "negative")]
    [InlineData("--vary node.storage_j=9:1:1", "--vary", "not a range")]
    [InlineData("--vary node.storage_j", "--vary", "not KEY=VALUES")]
    [InlineData("--vary channel.path_loss_db[2]=90", "no item [2]", "count from 0")]
    [InlineData("--vary policy=gredy", "policy=gredy", "\"greedy\"")]
    [InlineData("--vary a=1 --vary a=2", "--vary", "twice")]
    [InlineData("--vary a=1:9999:1 --vary b=1:9999:1", "--vary", "the limit is")]
    [InlineData("--seeds 2 --shard 0/2", "--shard", "from 1 to n")]
    [InlineData("--seeds 1", "nothing to vary", "--vary")]
    public void BadOptionsNameTheirCause(string options, string place, string cause) =>
        Cli.Run(["sweep", Node, "--days", "0.1", .. options.Split(' ')]).AssertBadInput(place, cause);

    [Fact]
    public void APanelBeyondTheConvertersRatingGetsAWarning()
    {
        string Warnings(string panels) => Cli.Run("sweep", Node, "--days", "0.1", "--vary", $"harvester.panel_area_cm2={panels}").Error;

        Assert.Contains("is rated for 0.51 W", Warnings("5,40"), StringComparison.Ordinal);
        Assert.DoesNotContain("is rated for", Warnings("5,20"), StringComparison.Ordinal);
    }

    public void Dispose() => scratch.Dispose();
}
