using System.Diagnostics;
using HarvestNode.Tests.Field;
using HarvestNode.Tests.Support;
using HarvestNode.Tool.Commands;

namespace HarvestNode.Tests.Commands;

/// <summary>What must hold for every command, whatever files it is given.</summary>
public sealed class HardUseTests : IDisposable
{
    private const string Weather = "time_s,ghi\n0,100\n600,200\n1200,300\n";

    private static readonly string FieldNode = Repository.Example("field-node.json");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("solve BAD")]
    [InlineData("solve NODE --arrivals BAD")]
    [InlineData("forecast BAD")]
    [InlineData("simulate NODE --harvest BAD")]
    [InlineData("compare BAD")]
    [InlineData("sweep NODE --seeds 2 --merge BAD")]
    [InlineData("plan NODE --forecast BAD")]
    [InlineData("link BAD")]
    [InlineData("receive BAD")]
    [InlineData("field BAD")]
    [InlineData("flash BAD --target ESP32_REV3 --port COM5 --dry-run")]
    public void AnEmptyWrongOrHalfWrittenFileIsNamedInTheError(string line)
    {
        byte[] noise = new byte[4096];
        new Random(1).NextBytes(noise);
        string[] files =
        [
            scratch.Write("empty", ""), scratch.Write("noise", noise), scratch.Write("zeros", new byte[4096]), scratch.Folder,
            scratch.Write("half", File.ReadAllText(FieldNode)[..200]), scratch.Write("page", "<html><body>404 Not Found</body></html>"),
        ];
        Assert.All(files, file =>
            Cli.Run([.. line.Split(' ').Select(word => word switch { "BAD" => file, "NODE" => FieldNode, _ => word })])
                .AssertBadInput(file));
    }

    [Fact]
    public void AnOutputNeverReplacesAnInputOrAnotherOutput()
    {
        string log = scratch.Write("log.csv", Weather), both = scratch.PathOf("both");
        Cli.Run("forecast", log, "--csv", Path.Combine(scratch.Folder, ".", "log.csv")).AssertBadInput("is also an input");
        Cli.Run("plan", FieldNode, "--forecast", log, "-o", log).AssertBadInput("is also an input");
        Cli.Run("monitor", "--port", "COM5", "--log", scratch.Folder).AssertBadInput("names no file to write");
        Cli.Run("simulate", FieldNode, "--harvest", log, "--console", both, "--report", both).AssertBadInput("is also another output");
        Assert.Equal(Weather, File.ReadAllText(log));
    }

    [SkippableFact]
    public void ALinkDoesNotHideThatAnOutputIsAnInput()
    {
        Skip.If(OperatingSystem.IsWindows(), "Making a link takes a privilege.");
        string log = scratch.Write("log.csv", Weather);
        Directory.CreateSymbolicLink(scratch.PathOf("link"), ".");
        Cli.Run("forecast", log, "--csv", Path.Combine(scratch.PathOf("link"), "log.csv")).AssertBadInput("is also an input");
    }

    [Fact]
    public void AnOutputThatCannotBeWrittenIsExplainedByItsOwnName()
    {
        string log = scratch.Write("log.csv", Weather), lost = Path.Combine(scratch.Folder, "none", "out.csv");
        Cli.Run("forecast", log, "--csv", "").AssertBadInput("names no file to write");
        Cli run = Cli.Run("forecast", log, "--csv", lost);
        Assert.Equal(ExitCode.Failure, run.ExitCode);
        Assert.Equal($"error: {lost}: cannot be written, and is unchanged: its folder does not exist", run.Error.Trim());
    }

    [Fact]
    public void ALongDocumentIsStillOneDocument()
    {
        string log = scratch.Write("log.csv", "time_s,W\n" + string.Concat(Enumerable.Range(0, 2000).Select(second => $"{second},1\n")));
        Assert.Equal(2000, Cli.Json("forecast", log).GetProperty("intervals").GetArrayLength());
    }

    [SkippableFact]
    public void AProcessThatIsStoppedLeavesTheOldFileAndNoDraft()
    {
        Skip.If(OperatingSystem.IsWindows(), "It sends SIGTERM.");
        string log = scratch.Write("node.log", "old");
        using Process tool = Process.Start(ChildProcess.Tool(["simulate", FieldNode, "--days", "3650", "--console", log]))!;
        while (Directory.GetFiles(scratch.Folder).Length == 1)
        {
            Assert.False(tool.WaitForExit(10), "The run ended before it began its file.");
        }

        ChildProcess.Terminate(tool);
        tool.WaitForExit();
        Assert.Equal([log], Directory.GetFiles(scratch.Folder));
        Assert.Equal("old", File.ReadAllText(log));
    }
}
