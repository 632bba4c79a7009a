using System.Diagnostics;
using System.Text.Json;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Sizing;
using HarvestNode.Tests.Field;
using HarvestNode.Tests.Support;
using HarvestNode.Tool.Commands;

namespace HarvestNode.Tests.Simulation.Sizing;

public sealed class ResumeTests : IDisposable
{
    private static readonly string[] Small =
        ["sweep", Sensors.Stored, "--days", "0.5", "--vary", "harvester.panel_area_cm2=0.25,4", "--seeds", "2", "--json"];

    private readonly Scratch scratch = new();

    private string Kept => scratch.PathOf("kept");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void WhereverTheFileIsCutOrDamagedTheResultIsThatOfOneRun()
    {
        string whole = Cli.Run(Small).Output;
        Assert.Equal(whole, Cli.Run([.. Small, "--progress", Kept]).Output);
        string text = File.ReadAllText(Kept);
        int header = text.IndexOf('\n', StringComparison.Ordinal);
        string[] broken =
        [
            "", text[..header], text[..(header + 40)], text[..(text.Length / 2)], text[..^1], text[..^99] + new string('\0', 99),
            text.Replace("\"brown_outs\":0", "\"brown_outs\":7", StringComparison.Ordinal),
        ];
        Assert.All(broken, left =>
        {
            Assert.Equal(whole, Cli.Run([.. Small, "--progress", scratch.Write("kept", left)]).Output);
            string mended = File.ReadAllText(Kept);
            Assert.Contains("holds 4 of the 4 runs", Cli.Run([.. Small, "--progress", Kept]).Error, StringComparison.Ordinal);
            Assert.Equal(mended, File.ReadAllText(Kept));
        });
    }

    [Theory]
    [InlineData("--harvest", "time_s,ghi\n0,100\n600,200\n", "time_s,ghi\n0,100\n900,200\n")]
    [InlineData("--harvest", "time_s,ghi\n0,100\n600,200\n", "time_s,lux\n0,100\n600,200\n")]
    [InlineData("--forecast", "time_s,ghi\n0,100\n600,200\n", "time_s,ghi\n0,200\n600,100\n")]
    [InlineData("--arrivals", "time_s,energy_j,bits_1,bits_2\n5,0,8,8\n", "time_s,energy_j,bits_1,bits_2\n9,0,8,8\n")]
    [InlineData("--link", "time_s,path_loss_db_1,path_loss_db_2\n0,90,90\n", "time_s,path_loss_db_1,path_loss_db_2\n0,90,91\n")]
    public void NeitherAResumptionNorAMergeMixesTheRunsOfAChangedFile(string option, string before, string after)
    {
        string[] sweep =
            ["sweep", Repository.Example("field-node.json"), "--days", "0.02", "--seeds", "2", option, scratch.PathOf("in.csv")];
        scratch.Write("in.csv", before);
        string shard = scratch.Write("shard.json", Cli.Json([.. sweep, "--progress", Kept]).GetRawText());
        scratch.Write("in.csv", after);
        Cli.Run([.. sweep, "--progress", Kept]).AssertBadInput("kept", "another sweep");
        Cli.Run([.. sweep, "--merge", shard]).AssertBadInput("shard.json", "another sweep");
    }

    [Fact]
    public void ABadLastPointIsRefusedBeforeAnyRun()
    {
        Cli.Run("sweep", Sensors.Stored, "--days", "0.02", "--vary", "node.storage_j=70,100,1e15", "--threads", "1", "--progress", Kept)
            .AssertBadInput("storage_j");
        Assert.False(File.Exists(Kept));
    }

    [Fact]
    public void AStopCountsOnlyTheRunsThatTheFileHolds()
    {
        var sweep = new Sweep(Scenario.Load(Sensors.Stored, null, _ => { }), new RunOptions { Days = 0.02 }, [], seeds: 3);
        int? kept = null;
        using (SweepProgress progress = SweepProgress.Open(Kept, sweep, Assert.Fail))
        {
            sweep.Run([0], threads: 1, progress, () => kept ??= progress.Stop([0]));
        }

        using SweepProgress resumed = SweepProgress.Open(Kept, sweep, Assert.Fail);
        Assert.Equal((1, 1), (kept, resumed.RunsOf([0])));
    }

    [Fact]
    public void AFileOfOtherOptionsOrOfAnotherKindIsRefusedAndLeftAlone()
    {
        Cli.Run([.. Small, "--progress", Kept]);
        string text = File.ReadAllText(Kept);
        Assert.All(
            ["--seed=9", "--policy=greedy", "--forecast=yesterday", "--panel-efficiency=0.1", "--start-day=1", "--vary=node.storage_j=9"],
            option => Cli.Run([.. Small, option, "--progress", Kept]).AssertBadInput("another sweep"));
        Assert.Equal(text, File.ReadAllText(Kept));

        scratch.Write("kept", text.Replace("\"version\":1", "\"version\":2", StringComparison.Ordinal));
        Cli.Run([.. Small, "--progress", Kept]).AssertBadInput("Update harvestnode");
        Cli.Run([.. Small, "--progress", scratch.Write("kept", "my notes")]).AssertBadInput("is not a sweep's progress file");
        Assert.Equal("my notes", File.ReadAllText(Kept));
    }

    [Fact]
    public void Version1OfTheFileGoesOn()
    {
        string sample = Repository.PathOf("tests", "Desktop", "Simulation", "Sizing", "Samples", "progress-1.jsonl");
        Cli run = Cli.Run([.. Small, "--progress", scratch.Write("kept", File.ReadAllBytes(sample))]);
        Assert.Contains("holds 3 of the 4 runs", run.Error, StringComparison.Ordinal);
        JsonElement points = JsonElement.Parse(run.Output).At("points");
        Assert.Equal((2, 1067), (points.GetArrayLength(), points[0].Number("delivered_worth.mean")));
    }

    [SkippableFact]
    public void AStoppedProcessShowsItsPointsAndTheSameCommandGoesOn()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It sends SIGINT through GNU env.");

        // The second point takes far longer than the test waits.
        string[] sweep =
            ["sweep", Repository.Example("field-node.json"), "--vary", "simulation.days=0.1,3650,0.2", "--threads", "1", "--json"];
        string csv = scratch.Write("out.csv", "earlier");
        using (Process tool = Start([.. sweep, "--csv", csv]))
        {
            // The shell can read the file while the sweep has locked it, which .NET cannot.
            Shell($"until [ $(cat *.progress | wc -l) = 2 ] || ! kill -0 {tool.Id}; do sleep 0.02; done 2>/dev/null; kill -INT {tool.Id}");
            Assert.Equal(1, JsonElement.Parse(tool.StandardOutput.ReadToEnd()).At("points").GetArrayLength());
            Assert.Contains("Stopped after 1 of 3 runs. They are kept in sweep-", tool.StandardError.ReadToEnd(), StringComparison.Ordinal);
            tool.WaitForExit();
            Assert.Equal((130, "earlier"), (tool.ExitCode, File.ReadAllText(csv)));
        }

        using (Process tool = Start(sweep))
        {
            string? note = tool.StandardError.ReadLine();
            tool.Kill();
            tool.WaitForExit();
            Assert.Contains("holds 1 of the 3 runs", note, StringComparison.Ordinal);
        }

        Cli shard = Cli.Run([.. sweep, "--shard", "1/2", "--progress", Assert.Single(Directory.GetFiles(scratch.Folder, "*.progress"))]);
        Assert.Contains("holds 1 of the 2 runs", shard.Error, StringComparison.Ordinal);
        Assert.Equal(Cli.Run([.. sweep, "--shard", "1/2"]).Output, shard.Output);
    }

    [Fact]
    public void ASweepThatEndsLeavesNoFileThatWasNotAskedFor()
    {
        using Process tool = Start(Small);
        Assert.NotEmpty(tool.StandardOutput.ReadToEnd());
        tool.WaitForExit();
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    private Process Start(string[] arguments)
    {
        // A test run in the background ignores SIGINT, and so would its children.
        string[] launcher = OperatingSystem.IsLinux() ? ["env", "--default-signal=INT"] : [];
        string[] command = [.. launcher, Programs.Dotnet, typeof(Terminal).Assembly.Location, .. arguments];
        return Process.Start(new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = scratch.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
    }

    private void Shell(string script)
    {
        using Process shell = Process.Start(new ProcessStartInfo("sh", ["-c", script]) { WorkingDirectory = scratch.Folder })!;
        shell.WaitForExit();
    }
}
