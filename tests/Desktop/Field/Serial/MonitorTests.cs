using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Serial;

public sealed class MonitorTests : IDisposable
{
    private const int StampLength = 25;

    private readonly Scratch scratch = new();

    private string Port => scratch.PathOf("tty");

    private string Log => scratch.PathOf("node.log");

    [SkippableFact]
    public async Task KeepsEveryLineThroughUnpluggingAndNoise()
    {
        Task<Cli> monitor;
        using (var board = new PseudoTerminal(Port))
        {
            board.Write("\u00FF\u0000\u001B[0mrst:0x5\r\nfirst\r\ncut sh");
            monitor = Monitor("--until", "last");
            await Logged("first");
        }

        await Logged("cut sh");
        using var again = new PseudoTerminal(Port);
        again.Write("second\nlast\r\n");
        Cli run = await monitor;
        Assert.Equal(0, run.ExitCode);
        Assert.Equal(["???[0mrst:0x5", "first", "cut sh", "second", "last"], File.ReadLines(Log).Select(line => line[StampLength..]));
        Assert.Matches(@"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z ", File.ReadAllText(Log));
        Assert.Contains("Lost", run.Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task LosesNothingOfALongDumpAndAppendsToAnEarlierLog()
    {
        File.WriteAllText(Log, "earlier");
        using var board = new PseudoTerminal(Port);
        string[] lines = [.. Enumerable.Range(0, 3000).Select(number => $"{number} {new string('x', number % 200)}"), "last"];
        Task<Cli> monitor = Monitor("--until", "last", "--quiet");
        board.Write(string.Concat(lines.Select(line => line + "\r\n")));
        Assert.Empty((await monitor).Output);
        Assert.Equal("earlier", File.ReadLines(Log).First());
        Assert.Equal(lines, File.ReadLines(Log).Skip(1).Select(line => line[StampLength..]));
    }

    [SkippableFact]
    public async Task WaitsForAPortWhenAskedTo()
    {
        PseudoTerminal.SkipUnlessAvailable();
        Task<Cli> monitor = Monitor("--wait", "--until", "last");
        await Logged("");
        using var board = new PseudoTerminal(Port);
        board.Write("last\n");
        Assert.Equal("last", (await monitor).Output.Trim());
    }

    [SkippableFact]
    public async Task FailsWhenTheTimeIsUpBeforeTheAwaitedLine()
    {
        using var board = new PseudoTerminal(Port);
        Assert.Equal(0, (await Monitor("--seconds", "0.05")).ExitCode);
        Assert.Equal(1, (await Monitor("--seconds", "0.05", "--until", "last")).ExitCode);
    }

    [Fact]
    public void NamesAPortThatIsMissingOrIsAFile()
    {
        foreach (string port in new[] { Port, scratch.Write("file.txt", "text") })
        {
            Cli run = Cli.Run("monitor", "--port", port);
            Assert.Equal(1, run.ExitCode);
            Assert.Contains($"{port}: cannot be opened as a serial port", run.Error, StringComparison.Ordinal);
        }
    }

    public void Dispose() => scratch.Dispose();

    private Task<Cli> Monitor(params string[] options) =>
        OwnThread.Run(() => Cli.Run(["monitor", "--port", Port, "--log", Log, .. options]));

    private async Task Logged(string text)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (!File.Exists(Log) || !File.ReadAllText(Log).Contains(text, StringComparison.Ordinal))
        {
            await Task.Delay(10, patience.Token);
        }
    }
}
